"""What a column's heading and cells say that it is. These are hints: structure decides."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import permutations
from typing import Any

from shopbench import InputError, Instance, formats
from shopbench.formats import Columns, Rows, Source, Table, candidate_columns, folded
from shopbench.model import FURTHER_COLUMNS
from shopbench.support import limits
from shopbench_plugins.readers import words
from shopbench_plugins.readers.schedules.claims import Claim

_OPERATION = words.listed("activity, position in job, node, o")
_MACHINE = words.listed("resource, assigned machine, machine assignment, mach, workstation")
COLUMNS: Columns = {
    "job": (*words.JOB, "work order", "WO", *words.PART, *words.ORDER, "j"),
    "plan": words.PLAN,
    "operation": (*words.OPERATION, *words.TASK, "step", *words.STEP, *_OPERATION),
    "machine": (*words.MACHINE, *_MACHINE, "station", *words.CENTRE, "m"),
    "worker": (*words.WORKER, "who", "assigned worker", "worker assignment", "w"),
    "start": words.START,
    "end": words.END,
    "duration": (*words.DURATION, "length"),
    "position": ("pos", *words.POSITION, "rank", "order"),
    "kind": ("activity type", "type", "phase", "Vorgangsart"),
    "vehicle": words.VEHICLE,
    "pickup": words.listed(
        "pickup time, picked up, pick up at, transport start, trip start, load time, Abholung"
    ),
}

# Figures that the instance has, or that describe a run: they are never a row's times.
_BESIDE_THE_POINT: Columns = {
    "due": (*words.DUE, "release", "deadline", "weight", "priority", "quantity", "qty"),
    "run": words.listed("makespan, objective, seed, instance, colour, color, alt, mode, critical"),
}
_IDS = ("job", "operation", "machine")
_SAMPLED = 200


def fewest_operations(instance: Instance) -> int:
    return sum(min(len(plan.operations) for plan in job.plans) for job in instance.jobs)


def table_of(lists: Mapping[str, list[Any]], source: Source, place: Callable[[int], str]) -> Table:
    """From named lists. ``--columns`` gives their roles in turn."""
    names, hints = list(lists), source.hints
    positions = formats.match_columns(hints.columns or names, COLUMNS, hints=hints)
    headings = {role: names[position] for role, position in positions.items()}
    lengths = {name: len(lists[name]) for name in headings.values() or names}
    if len(set(lengths.values())) != 1:
        shown = ", ".join(f"{name!r} has {length:,}" for name, length in lengths.items())
        raise InputError(f"the lists must be equally long, but {shown}")
    limits.enforce(length := max(lengths.values()), limits.MAX_ROWS, "rows")
    cells = {role: cells_of(lists[name], name, place) for role, name in headings.items()}
    rest = (name for name in names if name not in headings.values() and len(lists[name]) == length)
    others = {name: ["" if cell is None else cell for cell in lists[name]] for name in rest}
    lines = range(length)
    table = Table(cells=cells, headings=headings, lines=lines, row_place=place, others=others)
    return labelled(table, source)


def cells_of(values: Sequence[object], key: str, place: Callable[[int], str]) -> list[object]:
    cells: list[object] = []
    for index, cell in enumerate(values):
        if isinstance(cell, list) and len(cell) == 1:  # some libraries list an operation's machines
            cell = cell[0]
        if isinstance(cell, bool | list | dict):
            cause = f"expected a name or a number, not {formats.describe(cell)}"
            raise InputError(cause, f"{place(index)}.{key}")
        if cell is None:
            cell = ""
        cells.append(cell.strip() if isinstance(cell, str) else cell)
    return cells


def labelled(table: Table, source: Source) -> Table:
    """Cells such as ``Machine 1`` outweigh a heading: charts call any column Task or Resource."""
    for role in (each.name for each in FURTHER_COLUMNS if not each.applies_to(source.instance)):
        table = table.with_role(table.headings[role], None) if role in table.headings else table
    if source.hints.columns:
        return table
    given = {heading for _, heading in source.hints.column}
    if "start" in table and (order := table.headings.get("position")) and order not in given:
        is_job = "job" not in table and order.casefold().startswith("order")
        table = table.with_role(order, "job" if is_job else None)
    table, instance = _with_order_and_part(table, source.instance), source.instance
    steps = (each for job in instance.jobs[:_SAMPLED] for each in job.plans[0].operations)
    names = [{folded(e.id) for e in some} for some in (instance.jobs, steps, instance.machines)]
    columns = {h: table.cells[role] for role, h in table.headings.items() if role in _IDS}
    columns |= table.others
    says = {heading: _role_in(columns[heading], names) for heading in columns.keys() - given}
    for role in _IDS:
        if says.get(heading := table.headings.get(role, "")) not in (None, role):
            table = table.with_role(heading, None)
    for role in _IDS:
        found = [heading for heading in table.others if says.get(heading) == role]
        is_silent = says.get(table.headings.get(role, ""), role) is None
        is_open = role not in table or (is_silent and not table.ids(role)[0].isdigit())
        if len(found) == 1 and is_open:
            table = table.with_role(found[0], role)
    aside = [h for h in table.others.keys() - given if candidate_columns([h], _BESIDE_THE_POINT)]
    return table.without(*aside).having(*table.without(*table.others.keys() - aside).unread())


def described(what: str, table: Table, claim: Claim) -> Rows:
    """The roles are named, each with its heading where that is another word."""
    roles = (
        role + (f" ({h!r})" if h.casefold() != role else "") for role, h in table.headings.items()
    )
    return Rows(f"{what} with {', '.join(roles) or 'no labels'}{claim.note}", table, claim.value)


def _role_in(cells: Sequence[object], names: Sequence[set[str]]) -> str | None:
    """By the instance's names, or by a word before numbers, which alone could be anything."""
    texts = {folded(str(cell)) for cell in cells[:_SAMPLED]} - {""}
    if not texts or any(map(str.isdecimal, texts)):
        return None
    if roles := [_IDS[at] for at, own in enumerate(names) if len(texts & own) > len(texts) / 2]:
        return roles[0] if len(roles) == 1 else None
    stems = {re.sub(r"[\W_]*\d+$", "", text) for text in texts}
    roles = [*candidate_columns([*stems], COLUMNS)] if len(stems) == 1 and stems != texts else []
    return next((role for role in roles if role in ("job", "machine")), None)


def _with_order_and_part(table: Table, instance: Instance) -> Table:
    """A planner's job may be an order and a part, which the instance calls ``1001/shaft``."""
    jobs = {job.id for job in instance.jobs if "/" in job.id}
    loose = table.with_role(table.headings.get("job", ""), None)
    for first, second in permutations(list(loose.others)[:10] if jobs else (), 2):
        joined = list(map("{}/{}".format, loose.others[first], loose.others[second]))
        if sum(job in jobs for job in joined) > len(joined) / 2:
            return loose.without(second).with_role(first, "job").having(job=joined)
    return table
