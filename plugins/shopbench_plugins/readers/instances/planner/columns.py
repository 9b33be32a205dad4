"""The columns of a planner's routings, and the values in them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import product
from math import ceil, floor
from typing import TypeVar

from shopbench import Extension, InputError
from shopbench.formats import IGNORE, Columns, Table, Timescale, heading_unit, in_range
from shopbench.model import CATALOGUE, WorkbookColumn, WorkbookColumns
from shopbench_plugins.readers import words
from shopbench_plugins.readers.instances.planner.unread import flag
from shopbench_plugins.readers.words import listed

V = TypeVar("V")
N = TypeVar("N", int, Decimal)
_Read = Callable[[Table, str], Sequence[V | None]]

# What an operation takes of people. A sheet of machines may say it for all of theirs.
LABOUR: Columns = {
    "crew": listed("team, pool, labour pool, labor pool, operator group, Personalgruppe"),
    "setup crew": listed("setup team, setup pool, Rüstteam, Einrichtergruppe"),
    "setup only": listed(
        "operator for setup only, operator only for setup, runs unattended, unattended",
        "nur Rüsten, mannlos",
    ),
    "handover": listed("shift handover, any operator, Übergabe, Schichtübergabe"),
    "operators needed": listed(
        "operators required, workers needed, workers required, number of operators",
        "no of operators, number of workers, crew size, operator share, Anzahl Mitarbeiter",
        "Anzahl Bediener, Personalbedarf",
    ),
    "machines per operator": listed(
        "machines per worker, machines tended, Maschinen je Bediener, Maschinen pro Bediener",
        "Mehrmaschinenbedienung",
    ),
}
_FOR_MANY = product(
    listed("time per, run time per, run time, Zeit je, Zeit pro, Stückzeit je, Stückzeit pro"),
    ("100", "1000"),
    ("", "pcs", "pieces", "units", "Stück", "Stk"),
)
COLUMNS: Columns = {
    "job": (*words.JOB, "work order", "WO"),
    "order": ("production order", "sales order", *words.ORDER),
    "part": words.PART,
    "plan": words.PLAN,
    "operation": words.OPERATION,
    "task": words.TASK,
    "step": ("position", "operation sequence", "op seq", *words.POSITION, *words.STEP),
    "machine": (
        *listed("capable machine, capable m/c, eligible machine, alternative machine, m/c"),
        "machine list",
        *words.MACHINE,
        "resource",
        *words.CENTRE,
        "workstation",
    ),
    "worker": (*words.WORKER, "who"),
    "duration": (*words.DURATION, "operation time", "total time", *words.TIME, "minutes"),
    "setup": listed("setup time, setup duration, Rüstzeit"),
    "lot size": listed(
        "lot, batch size, quantity, qty, lot quantity, order quantity, batch",
        "Menge, Auftragsmenge, Stückzahl, Losgröße",
    ),
    "unit time": (*words.UNIT_TIME, *map(" ".join, _FOR_MANY)),
    "base quantity": listed("base qty, per, per quantity, time base, Basismenge, Bezugsmenge"),
    "start-up": listed("start-up time, attended time, Anlaufzeit"),
    "tool": listed("fixture, jig, mould, mold, tooling, Werkzeug, Vorrichtung"),
    **LABOUR,
    "pausable": listed("can pause, may pause, interruptible, unterbrechbar"),
    "min wait": listed("minimum wait, min wait before, least wait"),
    "max wait": listed("maximum wait, max wait before, longest wait"),
    "release": listed("release time, release date, ready, ready time, arrival, arrival time"),
    "material date": listed(
        "material available, material available from, material availability, material arrival",
        "material ready, Materialtermin, Material verfügbar, Material verfügbar ab",
        "Materialverfügbarkeit, Materialeingang",
    ),
    "due": listed(
        *words.DUE,
        "delivery date, promised date, promise date, required date, need date, Lieferdatum",
        "Fälligkeit, fällig am, Bedarfstermin",
    ),
    "status": listed("order status, job status, Auftragsstatus"),
    "cancelled": listed("canceled, storniert, Storno"),
    "deadline": listed("hard deadline, Frist, date limite, 截止日期, крайний срок"),
    "weight": ("job weight", "priority weight"),
    "priority": listed("prio, Priorität, priorité, prioridad, 优先级"),
    "family": listed("setup family, product family, setup group, Rüstfamilie"),
    "after": listed("needs, component, assembled from, after job, after order"),
    "parent": listed("parent order, parent job, goes into"),
}

_YES = listed("yes, y, x, true, 1, ja, oui, si, sí, sim, evet, tak, да, 是")
_NO = listed("no, n, -, false, 0, nein, non, não, hayır, nie, нет,否")
# What a time is for, as in "Run time (min/100 pcs)": a count, and a word.
_PER = re.compile(r"(?i)[(\[][^()\[\]]*?(?:/|\b(?:per|je|pro) ) *(\d[\d,. ]*)?([^()\[\]]*)[)\]]")
_BARE_PER = re.compile(r"(?i)(?:/|\b(?:per|je|pro|time) ) *(\d[\d,. ]*)")  # "Time per 100"
_PIECE = re.compile(
    r"(?i)(|pcs?|pieces?|units?|parts?|items?|ea|each|stk?|stück|件|个|個|개|шт)\.?"
)
_FLOAT_ERROR = Decimal("0.000005")


def extensions_with_columns() -> list[tuple[Extension, WorkbookColumns]]:
    known = {**CATALOGUE.installed(), **CATALOGUE.added}
    return [(each, each.workbook) for _, each in sorted(known.items()) if each.workbook]


def columns_of_extensions(*about: str) -> list[WorkbookColumn]:
    forms = extensions_with_columns() if about else []
    return [column for _, form in forms for column in form.columns if column.of in about]


def with_extensions(columns: Columns, *about: str) -> Columns:
    """With the extensions' columns about machines, jobs or operations. They displace none."""
    brought = (each for each in columns_of_extensions(*about) if each.name not in columns)
    return {**columns, **{each.name: each.headings for each in brought}}


def job_values(tables: Iterable[Table], column: str, read: _Read[V]) -> dict[str, V]:
    """A value that belongs to a job. Any of its rows may give it, but they must agree."""
    values: dict[str, V] = {}
    cells: dict[str, object] = {}
    for table in (each for each in tables if column in each):
        for row, (job, value) in enumerate(zip(table.ids("job"), read(table, column), strict=True)):
            if value is None or value == "":
                continue
            first = cells.setdefault(job, cell := table.cells[column][row])
            if values.setdefault(job, value) != value:
                cause = f"job {job!r} has {first} on an earlier row, but {cell} here"
                raise table.fault(cause, row, column)
    return values


def not_negative(table: Table, column: str, read: _Read[N]) -> list[N | None]:
    """The numbers of a column, if an instance may hold them all."""
    numbers = list(read(table, column))
    if given := [(number, row) for row, number in enumerate(numbers) if number is not None]:
        for number, row in (min(given), max(given)):
            in_range(floor(number), table.place(row, column))
    return numbers


def yes_or_no(table: Table, row: int, column: str = "pausable") -> bool | None:
    cell = str(table.cells[column][row]).casefold() if column in table else ""
    if cell and cell not in _YES and cell not in _NO:
        raise table.fault(f"expected yes or no, not {cell!r}", row, column)
    return cell in _YES if cell else None


def require_times(table: Table) -> None:
    """Some column gives the times, and its heading does not say that they are something else."""
    if "duration" not in table and "unit time" not in table:
        cause = "no column gives the times; expected 'duration', or 'lot size' and 'unit time'"
        raise table.fault(f"{cause}; name another with --column duration=HEADER")
    for role in ("duration", "setup"):
        per = _PER.search(heading := table.headings.get(role, ""))
        if per and _PIECE.fullmatch(per[2]):
            cause = f"{heading!r} is a time a piece, not the lot's"
            raise table.fault(f"{cause}; add {flag('--column', 'unit time', heading)}")
    per = _PER.search(heading := table.headings.get("unit time", ""))
    if per and (not _PIECE.fullmatch(per[2]) or ("/" in heading and not heading_unit(heading))):
        cause = f"{heading!r} is not a time for a number of pieces"
        raise table.fault(f"{cause}; give one, and head it as in 'Run time (min/100 pcs)'")


def _pieces_timed(table: Table) -> list[Decimal]:
    """How many pieces each row's unit time is for."""
    heading = table.headings.get("unit time", "")
    counts = (per[1] for each in (_PER, _BARE_PER) if (per := each.search(heading)) and per[1])
    headed = max(1, int(re.sub(r"\D", "", next(counts, "1"))[:9]))
    bases = not_negative(table, "base quantity", Table.numbers)
    for row, (base, time) in enumerate(zip(bases, table.ids("unit time"), strict=True)):
        if base not in (None, 1) and not time:
            cause = "a base quantity needs a unit time; name it with --column unit_time=HEADER"
            raise table.fault(cause, row, "base quantity")
        if base == 0 or (headed > 1 and base not in (None, headed)):
            cause = f"expected {headed if headed > 1 else 'a number'} of pieces under {heading!r}"
            raise table.fault(f"{cause}, not {base}", row, "base quantity")
    return [base or Decimal(headed) for base in bases]


def _require_clear_unit_times(table: Table) -> None:
    """A piece may as well take a minute and a half as an hour and a half."""
    heading = table.headings.get("unit time", "")
    if heading_unit(heading) or re.search(r"(?i)h:mm|m:ss", heading):
        return
    for row, (cell,) in table.rows("unit time"):
        if re.fullmatch(r"\d+:\d\d", cell):
            cause = f"{cell} may be hours or minutes; write it with seconds, as in 0:02:30, or end"
            raise table.fault(f"{cause} the heading with (mm:ss) or (h:mm)", row, "unit time")


def _no_lot_size(table: Table, row: int, orders: Sequence[Table]) -> InputError:
    """It names the cell in which the lot size belongs."""
    job, cause = table.ids("job")[row], "a unit time needs a lot size"
    sized = [each for each in orders if "lot size" in each]
    for each in sized:
        if job in (jobs := each.ids("job")):
            return each.fault(f"{cause}; give {job!r} one", jobs.index(job), "lot size")
    if sized:
        return table.fault(f"{cause}; add {job!r} to sheet {sized[0].sheet!r}", row)
    way = "give one" if "lot size" in table else "name its column with --column lot_size=HEADER"
    return table.fault(f"{cause}; {way}", row, "lot size")


def row_durations(table: Table, orders: Sequence[Table], scale: Timescale) -> Iterator[int]:
    """Each row's time: its duration, or setup + lot size × unit time, rounded up.

    An empty setup is 0, and an empty lot size is that of the job's row above, or of its order.
    """
    lot_of = job_values(orders, "lot size", lambda t, c: not_negative(t, c, Table.numbers))
    has_lots = "lot size" in table or lot_of
    if has_lots and "unit time" not in table:
        scale.notes["there is no unit time, so each duration is for the whole lot"] = None
    _require_clear_unit_times(table)
    givens = not_negative(table, "duration", scale.wholes)
    setups, units = (not_negative(table, each, scale.lengths) for each in ("setup", "unit time"))
    pieces = _pieces_timed(table)
    lots = not_negative(table, "lot size", Table.numbers)
    for row, job in enumerate(table.ids("job")):
        given, unit, lot = givens[row], units[row], lots[row]
        if lot is not None:
            lot_of[job] = lot
        if unit is None and setups[row]:
            needed = "a unit time" if job in lot_of else "a lot size and a unit time"
            cause = f"a setup needs {needed}; or add it to the duration instead"
            ignoring = flag("--column", IGNORE, table.headings["setup"])
            if given is not None:
                if table.cells.keys() & {"setup crew", "setup only"}:
                    ignoring = flag("--column", "start-up", table.headings["setup"])
                cause += f". If the duration includes it, add: {ignoring}"
            raise table.fault(cause, row, "setup")
        if unit is not None:
            if job not in lot_of:
                raise _no_lot_size(table, row, orders)
            total = ceil(
                (exact := (setups[row] or 0) + lot_of[job] * unit / pieces[row]) - _FLOAT_ERROR
            )
            if given not in (None, total):
                cause = f"the duration is {given}, but setup + lot size × unit time is {total}"
                raise table.fault(cause, row, "duration")
            if (given := total) - exact > _FLOAT_ERROR:
                scale.notes["setup + lot size × unit time is rounded up to whole units"] = None
        if given is None:
            column = "duration" if "duration" in table else "unit time"
            raise table.fault(f"the row gives no {column}", row, column)
        yield given
