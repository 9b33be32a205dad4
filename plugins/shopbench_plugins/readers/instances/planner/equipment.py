"""What a workbook says of machines beside their hours, and its vehicles."""

from collections.abc import Iterable

from attrs import evolve

from shopbench import InputError, Machine, Vehicle
from shopbench.formats import Table
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.columns import not_negative, yes_or_no
from shopbench_plugins.readers.instances.planner.names import listed_machines, names_in


def equipped(book: Book, names: Iterable[str]) -> list[Machine]:
    """The machines, with their blocking and their power."""
    machines = {name: Machine(name) for name in names}
    powers = {
        (id(table), state): not_negative(table, f"{state} power", Table.whole_numbers)
        for table in book.sheets["machines"]
        for state in ("working", "idle")
    }
    for _, listed, table, row in listed_machines(book.sheets["machines"]):
        for old in [machines[name] for name in book.machines[listed] if name in machines]:
            given = {state: powers[id(table), state][row] for state in ("working", "idle")}
            power = evolve(old.power, **{state: value for state, value in given.items() if value})
            blocking = old.blocking or bool(yes_or_no(table, row, "blocking"))
            machines[old.id] = evolve(old, blocking=blocking, power=power)
    return list(machines.values())


def vehicles(book: Book) -> list[Vehicle]:
    cells = (cell for table in book.sheets["vehicles"] for cell in table.ids("vehicle"))
    names = dict.fromkeys(name for cell in cells for name in names_in(cell))
    if names and not book.setting("depot"):
        cause = "vehicles need a place to begin at; add a row 'Depot' to the sheet 'Settings'"
        raise InputError(f"{cause}, or leave them out with --sheet ignore=NAME")
    return list(map(Vehicle, names))
