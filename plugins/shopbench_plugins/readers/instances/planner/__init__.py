"""A planner's table or workbook: routings, and the sheets that they refer to."""

from shopbench import InputError, Instance, Worker
from shopbench.formats import (
    Hints,
    Match,
    Reader,
    Reading,
    Source,
    folded,
    heading_unit,
    with_clock,
)
from shopbench.support import limits
from shopbench_plugins.readers.instances.planner import (
    between,
    equipment,
    orders,
    pools,
    routings,
    shapes,
    unread,
    writer,
)
from shopbench_plugins.readers.instances.planner.above import ABOVE
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.columns import require_times
from shopbench_plugins.readers.instances.planner.dates import DATES, tidy_dates
from shopbench_plugins.readers.instances.planner.details import details
from shopbench_plugins.readers.instances.planner.extended import with_extensions_and_objective
from shopbench_plugins.readers.instances.planner.hours import Tool, calendars
from shopbench_plugins.readers.instances.planner.kinds import require_known_roles
from shopbench_plugins.readers.instances.planner.names import natural
from shopbench_plugins.readers.instances.planner.releases import with_releases
from shopbench_plugins.readers.instances.planner.scope import on_one_sheet
from shopbench_plugins.readers.instances.planner.sheets import read_book
from shopbench_plugins.readers.instances.planner.template import template
from shopbench_plugins.readers.instances.stream import has_numbers, has_title


def _recognise(source: Source) -> Match:
    """A title above lines of numbers may happen to name two columns, but hardly three."""
    header = None if source.is_json() else source.once(shapes.routing_header)
    if source.workbook is not None:
        return Match.SURE if header and len(header.columns) >= 3 else Match.MAYBE
    if header is None or source.hints.columns or not has_numbers(source.text):
        return Match.SURE if header else Match.NO
    is_by_job = len(set(header.headings)) < len(header.headings) - 1  # machine, time, machine, time
    is_a_header = len(header.columns) >= 3 and has_title(source.text)
    return Match.SURE if is_a_header and not is_by_job else Match.NO


def read_planner_table(source: Source, name: str) -> Reading:
    require_known_roles(source.hints)
    book, hints = read_book(source, shapes.routing_table(source)), source.hints
    read = [heading for table in book.tables() for heading in table.headings.values()]
    read += filter(hints.ignores, (heading for each in book.tables() for heading in each.others))
    if header := source.once(shapes.routing_header):  # some have gone into the names of jobs
        read += (each for each in header.headings if each not in book.routings.others)
    roles = [(t.sheet, heading) for t in book.tables() for heading in (*t.headings.values(), ABOVE)]
    others = [(table.sheet, heading) for table in book.tables() for heading in table.others]
    sayable = {ABOVE, *(on_one_sheet(*each) for each in (*roles, *others) if each[0])}
    read += (heading for _, heading in hints.column if folded(heading) in map(folded, sayable))
    for role, heading in hints.column:
        if heading not in hints.shared and folded(heading) not in folded(" ".join(read)):
            raise InputError(f"--column {role}={heading} names no column on any sheet")
    require_times(book.routings)
    try:
        found = _reading(book, name)
    except InputError:
        if hints.as_is or not book.unread:  # else what was not read may well be the cause
            raise
    if book.unread and not hints.as_is:
        raise unread.refusal(book.unread, roles)
    doubts = [f"judged as it is, in spite of {each.name()}" for each in book.unread]
    return Reading(found.instance, (*found.notes, *doubts), tuple(read))


def _reading(book: Book, name: str) -> Reading:
    _set_scale(book)
    orders.link_orders(book)
    tidy_dates(book)
    jobs, dates = with_releases(book, orders.read_jobs(book, routings.read_routings(book)))

    steps = [(job, each) for job in jobs for plan in job.plans for each in plan.operations]
    machines = {machine for _, each in steps for machine in each.machines()}
    workers = {worker for _, each in steps for times in each.workers.values() for worker in times}
    limits.enforce(max(len(machines), len(workers)), limits.MAX_MACHINES, "machines or workers")
    in_order = [sorted(sorted(names), key=natural) for names in (machines, workers)]
    used = {pool for _, each in steps for pool in each.pools()}
    rosters = {pool: its for pool, its in book.rosters.items() if pool in used}
    members = [(Tool if r.is_tool else Worker)(name) for r in rosters.values() for name in r.counts]
    named = [*equipment.equipped(book, in_order[0]), *map(Worker, in_order[1])]
    everyone = calendars(book, [*named, *members])
    hours = {each.id: each for each in everyone[len(named) :]}
    instance = Instance(
        name=name,
        machines=everyone[: len(machines)],
        workers=everyone[len(machines) : len(named)],
        pools=[*(pools.as_pool(pool, its, hours) for pool, its in rosters.items()), *dates],
        jobs=jobs,
        setups=between.changeovers(book, in_order[0], {j.family_of(each) for j, each in steps}),
        transport=between.transport(book, in_order[0]),
        metadata=details(book),
        vehicles=equipment.vehicles(book),
        depot=book.setting("depot"),
    )
    instance = with_extensions_and_objective(book, instance)
    scale, notes = book.scale, ["planner's table", *book.routings.notes, *book.notes]
    notes += [*scale.notes, *([str(scale.clock())] if scale.origin and scale.unit else [])]
    return Reading(with_clock(instance, scale.origin, scale.unit), tuple(notes))


def _set_scale(book: Book) -> None:
    """A flag comes before the sheet of settings, and that before the routings' headings."""
    scale, hints = book.scale, book.hints
    named = {unit: h for h in book.routings.headings.values() if (unit := heading_unit(h))}
    scale.unit, scale.order = hints.unit or Hints(unit=book.setting("unit")).unit, hints.dates
    if not scale.unit and len(named) > 1:
        cause = f"{' and '.join(map(repr, named.values()))} differ in unit; add --unit min, say"
        raise book.routings.fault(cause)
    scale.unit = scale.unit or next(iter(named), None)
    roles = ("origin", *DATES)
    dates = [cell for each in book.tables() for role in roles for cell in each.cells.get(role, ())]
    scale.settle(dates)
    stated = (scale.moments(table, "origin").get(0) for table in book.sheets["settings"])
    scale.origin = hints.origin or next(stated, None) or Hints(origin=book.setting("origin")).origin
    scale.settle(dates)


READERS = [
    Reader(
        name="table",
        reads="instance",
        summary="a planner's routings in CSV, xlsx or ods, or an ERP's workbook of linked sheets",
        example="Job,Operation,Machine,Duration\nshaft,turn,Lathe 1,12",
        recognise=_recognise,
        read=lambda source: read_planner_table(source, source.name),
        aliases=("csv", "tsv", "xlsx", "ods"),
        writers={".xlsx": lambda instance: writer.checked_workbook(instance, read_planner_table)},
        template=template,
    )
]
