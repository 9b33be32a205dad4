"""Refuses to judge a file that was probably not understood: "infeasible" accuses its author."""

from collections.abc import Iterator, Sequence
from itertools import product

from attrs import evolve

from shopbench.checker import Report, Rule
from shopbench.formats.clock import heading_unit, own_clock
from shopbench.formats.code_pages import spellings
from shopbench.formats.schedules.entries import Draft
from shopbench.formats.schedules.fitting import attempt
from shopbench.formats.schedules.ids import AS_IS, FEWEST_ROWS, is_most, strangers
from shopbench.formats.schedules.ids import require_known_ids as require_known_ids
from shopbench.formats.schedules.numbering import Base, numbers_in
from shopbench.formats.schedules.roles import figures
from shopbench.formats.schedules.schedule import Schedule
from shopbench.formats.tables import Table, folded
from shopbench.model import ID_COLUMNS, Instance
from shopbench.support.errors import InputError

# Rules that a schedule may break only because time 0 was put in the wrong place.
_OF_THE_ORIGIN = {Rule.RELEASE, Rule.AVAILABILITY, Rule.WORKER_AVAILABILITY}
_OF_THE_ORIGIN |= {Rule.MACHINE_CLOSED, Rule.WORKER_CLOSED, Rule.PAUSED_DURATION}
_OF_THE_ORIGIN |= {Rule.EARLY_PICKUP, Rule.EMPTY_TRAVEL}


def require_own_ids(schedule: Schedule, report: Report, instance: Instance) -> None:
    """Most ids of a solution in our own format, which go straight to the checker, must be known."""
    for column in ("job", "machine", "operation"):
        count = report.counts.get(rule := Rule(f"unknown_{column}"), 0)
        if is_most(count, len(schedule.solution.operations)):
            names = [getattr(each, column) for each in report.violations if each.rule is rule]
            raise InputError(f"{strangers(column, names, f'{count:,}', instance)} {AS_IS}")


def require_same_code_page(schedule: Schedule, instance: Instance) -> None:
    """An unknown name must not be a known one that was read in another code page."""
    rows = schedule.solution.operations
    used = {getattr(row, column) for column in ID_COLUMNS if column != "plan" for row in rows}
    if not (foreign := {name for name in used if name and not name.isascii()}):
        return
    things = (instance.jobs, instance.operations(), instance.machines)
    known = {each.id for some in (*things, instance.workers, instance.vehicles) for each in some}
    theirs = spellings(sorted(foreign - known))
    ours = spellings(known - used) if theirs else {}
    for written in sorted(theirs.keys() & ours.keys()):
        cause = f"{theirs[written]!r} may be the instance's {ours[written]!r} in another code page"
        raise InputError(f"{cause}; name the right one, as in --encoding cp1250; {AS_IS}")


def require_fit(draft: Draft, share: float) -> None:
    """At most this ``share`` of the rows may have a machine or a length that no operation has."""
    if draft.unsuited > share and round(draft.unsuited * len(draft.entries)) >= FEWEST_ROWS:
        raise InputError(
            f"{draft.unsuited:.0%} of the rows have a machine or a length that their operation "
            "cannot have. Is it the right instance, and are the columns as read? Read as: "
            f"{'; '.join([draft.rows.description, *draft.notes])}. {_way_out(draft)}; {AS_IS}"
        )
    has_repeats = draft.fit < 1 - draft.unsuited - 1e-9
    if has_repeats and "operation" not in draft.table and draft.candidates.has_pauses:
        cause = "a job has more rows than operations, and pauses hide which rows belong together"
        raise InputError(f"{cause}; add a column named 'operation'; {AS_IS}")


def _way_out(draft: Draft) -> str:
    for column, base in product(("machine", "job", "operation", "worker"), Base):
        numbering = evolve(draft.numbering, **{column: base})  # type: ignore[arg-type]
        other = attempt(evolve(draft, numbering=numbering), draft.table)
        if other and other.unsuited < 0.1:
            return f"They fit with --{column}-base {base}"
    return "No other numbering fits; --column ROLE=HEADER names a column"


def require_read(draft: Draft) -> None:
    """No column that could change the verdict is passed over, unless it only repeats another."""
    table, entries = draft.table, draft.entries
    said = [[*map(str, cells)] for cells in table.cells.values()] if table.others else []
    said += [[str((each.end or 0) - (each.start or 0)) for each in entries] for _ in said[:1]]
    counters = [{*map(str, range(at, at + len(table)))} for at in (0, 1) if said and len(table) > 4]
    for heading, cells in table.others.items():
        texts = [*map(str, cells)]
        is_new = texts not in said and {*texts} not in counters and not draft.hints.ignores(heading)
        if is_new and (roles := [*_roles_open_to(heading, [c for c in cells if c != ""], draft)]):
            flags = " or ".join(f"--column {role}={heading!r}" for role in (*roles, "ignore"))
            cause = f"{heading!r} may hold the {' or the '.join(roles)}, but nothing proves it"
            raise table.fault(f"{cause}; say what it is with {flags}", 0)
    is_guessed = "start" in table and "start" not in draft.rows.table and "end" not in table
    if is_guessed and all(2 * (each.start or 0) >= (each.end or 0) for each in entries):
        flags = " or ".join(f"--column {r}={table.headings['start']!r}" for r in ("start", "end"))
        raise table.fault(f"these may be starts or ends; add {flags}", 0, "start")


def _roles_open_to(heading: str, cells: Sequence[object], draft: Draft) -> Iterator[str]:
    table, labelled, instance = draft.table, draft.rows.table, draft.instance
    texts = {folded(str(cell)) for cell in cells}
    if not {"job", "operation"} & table.headings.keys() and len(texts) >= len(instance.jobs) > 1:
        yield "job"
    numbers = numbers_in(text.removesuffix(".0") for text in texts).values()
    for role, resources in (("machine", instance.machines), ("worker", instance.workers)):
        names = {folded(each.id) for each in resources}
        known = max(len(texts & names), sum(number <= len(names) for number in numbers))
        if names and role not in table and known > len(texts) / 2:
            yield role
    is_timed = ("start" in table and "end" in table) or (
        "start" in labelled and "duration" in table
    )
    if figures(cells) and heading in draft.rows.doubtful:
        yield from ("start", "end")
    elif figures(cells) and not is_timed and ("duration" not in table or len(texts) > 2):
        yield from ("end", "duration") if "start" in labelled else ("start",)


def require_whole(schedule: Schedule, table: Table, instance: Instance) -> None:
    """Operations must not be missing because lines that held them were taken for prose."""
    suspects = [(line, text) for line, text in table.skipped if sum(map(str.isdigit, text)) > 1]
    if suspects and Rule.MISSING_OPERATION in schedule.check(instance).counts:
        line, text = suspects[0]
        cause = f"operations are missing, and this line was not read as one: {text[:60]!r}"
        raise InputError(f"{cause}; write it like the others, or remove it", table.row_place(line))


def require_origin(schedule: Schedule, draft: Draft) -> None:
    """A time 0 or a unit that we assumed will do, unless it may be why a rule is broken."""
    instance, table = draft.instance, draft.table
    origin, unit = own_clock(instance, draft.hints.origin, draft.hints.unit)
    is_unproved = draft.entries[0].end is None and heading_unit(table.headings.get("start", ""))
    if is_unproved and not unit and not schedule.check(instance).feasible:
        cause = "the verdict depends on the instance's unit; say what it is, as in --unit min"
        raise InputError(cause, table.place(0, "start"))
    if origin or not draft.clock:
        return
    has_initial_setups = any(any(each.initial.values()) for each in instance.setups.values())
    resources = (*instance.machines, *instance.workers)
    has_fixed_times = any(each.available_from or each.has_calendar() for each in resources)
    has_fixed_times |= any(job.release for job in instance.jobs) or bool(instance.vehicles)
    doubtful = _OF_THE_ORIGIN | {Rule.SETUP} if has_initial_setups else _OF_THE_ORIGIN
    if (has_fixed_times or has_initial_setups) and doubtful & {*schedule.check(instance).counts}:
        raise InputError(
            "the times are dates, and the verdict depends on which is the instance's time 0; "
            "say so, as in --origin '2026-03-02 06:00'"
        )
