"""An instance as a workbook that a planner can go on with."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from shopbench import (
    VERSION_4_FEATURES,
    Feature,
    InputError,
    Instance,
    Job,
    Operation,
    Plan,
    Power,
    features_of,
    fingerprint,
)
from shopbench.formats import Clock, Reading, Source, Table, clock_of
from shopbench.model import Member, Resource, extensions_of, overtime_of
from shopbench_plugins.readers.instances.planner.spans import DAY, DAYS, WEEK
from shopbench_plugins.readers.sheet_writer import Cells, workbook
from shopbench_plugins.readers.words import listed

# Each sheet's usual columns. It gets others if a row fills them.
HEADERS = {
    "Routings": "Job, Plan, Step, Operation, Machine, Worker, Duration, Pausable, Family, "
    "Min wait, Max wait",
    "Jobs": "Job, Release, Due date, Deadline, Weight, After",
    "Shifts": "Who, Days, From, To, Period, Available from",
    "Breaks": "Who, Days, From, To",
    "Overtime": "Who, From, To",
    "Crews": "Crew, Member, Count, Shift",
    "Tools": "Tool, Count",
    "Changeovers": "Machine, From, To, Time",
    "Transport": "From, To, Time",
    "Machines": "Machine, Blocking, Working power, Idle power",
    "Vehicles": "Vehicle",
    "Settings": "Setting, Value",
}
_HELD = {*VERSION_4_FEATURES, Feature.EXTENSIONS} - {Feature.PARTIAL_ORDER}
_ALWAYS_WRITTEN = {*listed("Job, Step, Operation, Machine, Worker, Duration, Pausable")}

_Row = dict[str, object]  # by heading
_Brought = Mapping[tuple[str, object], _Row]  # extensions' cells, by kind of thing and its id


def is_own_sheet(table: Table, routings: Table) -> bool:
    """Whether it is of a workbook in the form that any release writes, whose times are exact."""
    headings = {*routings.headings.values(), *routings.others}
    return routings.sheet == "Routings" and headings >= _ALWAYS_WRITTEN and table.sheet in HEADERS


def checked_workbook(instance: Instance, read: Callable[[Source, str], Reading]) -> bytes:
    """The instance in that form, if it reads back as the same problem."""
    if unknown := features_of(instance) - _HELD:
        cause = f"a workbook cannot hold this instance's {', '.join(sorted(unknown))}"
        raise InputError(f"{cause}; write .json")
    data = workbook(_sheets(*_without_extensions(instance)))
    try:
        copy = read(Source(workbook=data), instance.name).instance
    except InputError as error:
        cause = f"this instance would not read back from a workbook ({error.cause})"
        raise InputError(f"{cause}; write .json") from None
    if fingerprint(copy) != fingerprint(instance):
        lost = [n for n, its in instance.extensions.items() if copy.extensions.get(n) != its]
        what = f"the data of the extension {lost[0]!r}" if lost else "this instance"
        raise InputError(f"{what} would not read back the same from a workbook; write .json")
    return data


def _without_extensions(instance: Instance) -> tuple[Instance, _Brought]:
    """The shop as the usual columns give it, and the cells of the extensions' own."""
    brought: dict[tuple[str, object], _Row] = defaultdict(dict)
    clock = clock_of(instance)
    for extension, data in sorted(extensions_of(instance), key=lambda e: e[0].name, reverse=True):
        if (form := extension.workbook) is None:
            raise InputError(
                f"the extension {extension.name!r} has no columns for a workbook; write .json"
            )
        with extension.blamed("writing a workbook"):
            instance, cells = form.write(instance, data)
        for column in form.columns:
            for key, value in cells.get(column.name, {}).items():
                cell = _when(value, clock) if column.holds == "due date" else value
                if column.holds == "yes or no":
                    cell = "yes" if value else "no"
                brought[column.of, key][column.name.capitalize()] = cell
    return instance, dict(brought)


def _sheets(instance: Instance, brought: _Brought) -> dict[str, Cells]:
    clock, stated = clock_of(instance), instance.metadata.get("clock", {})
    used = {name for each in instance.operations() for mode in each.modes() for name in mode[:2]}
    rows: dict[str, list[_Row]] = {name: [] for name in HEADERS}

    def add(sheet: str, *cells: object, more: _Row | None = None) -> None:
        rows[sheet].append(dict(zip(listed(HEADERS[sheet]), cells, strict=False)) | (more or {}))

    needed = {name for each in instance.operations() for name in each.pools()}
    pools = [each for each in instance.pools if each.id in needed]
    crews = {each.id for each in pools if each.has_calendar()}
    keepers: list[tuple[str, Resource | Member]] = []
    keepers += ((r.id, r) for r in (*instance.machines, *instance.workers) if r.id in used)
    for pool in pools:
        if pool.id not in crews:
            add("Tools", pool.id, sum(member.count for member in pool.members))
        for number, member in enumerate(pool.members if pool.id in crews else (), start=1):
            add("Crews", pool.id, f"{pool.id}.{number}", member.count)
            keepers.append((f"{pool.id}.{number}", member))
    for job in instance.jobs:
        rows["Routings"] += (r for plan in job.plans for r in _routing(job, plan, crews, brought))
        dates = (_when(time, clock) for time in (job.release or None, job.due, job.deadline))
        own = brought.get(("jobs", job.id))
        add("Jobs", job.id, *dates, job.weight, ", ".join(job.after), more=own)
    for name, keeper in keepers:
        rows["Shifts"] += ({"Who": name, **row} for row in _shifts(keeper, clock))
        for start, end in keeper.breaks:
            add("Breaks", name, "", _when(start, clock), _when(end, clock))
        for start, end in overtime_of(keeper):
            add("Overtime", name, _when(start, clock), _when(end, clock))
    for machine, its in instance.setups.items():
        for before, times in (("", its.initial), *its.between.items()) if machine in used else ():
            for pair in times.items():
                add("Changeovers", machine, before, *pair)
    by_id = {each.id: each for each in instance.machines if each.id in used}
    for name in dict.fromkeys([*(str(key) for of, key in brought if of == "machines"), *by_id]):
        each, own = by_id.get(name), brought.get(("machines", name))
        if each and (each.blocking or each.power != Power() or own):
            power = each.power.working, each.power.idle
            add("Machines", name, "yes" if each.blocking else "", *power, more=own)
    places = {*used, instance.depot}
    for origin, times in instance.transport.items():
        for to in (each for each in times if {origin, each} <= places):
            add("Transport", origin, to, times[to])
    for vehicle in instance.vehicles:
        add("Vehicles", vehicle.id)
    if instance.depot:
        add("Settings", "Depot", instance.depot)
    for name in ("origin", "unit"):
        add("Settings", name.capitalize(), stated.get(name, ""))
    add("Settings", "Objective", instance.objective.value)
    return {name: _table(listed(HEADERS[name]), its) for name, its in rows.items()}


def _table(usual: Sequence[str], rows: Sequence[_Row]) -> Cells:
    filled = (heading for row in rows for heading, cell in row.items() if cell not in ("", None))
    header = list(dict.fromkeys([*usual, *filled]))
    return [header, *([row.get(heading) for heading in header] for row in rows)]


def _when(time: int | None, clock: Clock | None) -> object:
    return clock.at(time) if clock and time is not None else time


def _routing(job: Job, plan: Plan, crews: set[str], brought: _Brought) -> Iterator[_Row]:
    for step, operation in enumerate(plan.operations, start=1):
        workers = defaultdict(list)
        for machine, worker, time in operation.modes():
            workers[machine, time].append(worker or "")
        for (machine, time), names in workers.items():
            yield {
                "Job": job.id,
                "Plan": plan.id,
                "Step": 10 * step,
                "Operation": operation.id,
                "Machine": machine,
                "Worker": ", ".join(names),
                "Duration": time,
                "Pausable": "yes" if operation.pausable else "",
                "Family": operation.family or job.family,
                "Min wait": operation.wait.min or None,
                "Max wait": operation.wait.max,
                **_pools(operation, crews),
                **brought.get(("operations", (job.id, operation.id)), {}),
            }


def _pools(operation: Operation, crews: set[str]) -> _Row:
    def amounts(uses: Mapping[str, int]) -> str:
        return ", ".join(name if n == 1 else f"{n} x {name}" for name, n in uses.items())

    row: _Row = {
        "Crew": amounts({name: n for name, n in operation.uses.items() if name in crews}),
        "Tool": amounts({name: n for name, n in operation.uses.items() if name not in crews}),
    }
    if operation.start_up and (at_start := operation.start_up_uses()):
        row |= {"Setup crew": amounts(at_start), "Start-up": operation.start_up.time}
    return row


def _shifts(keeper: Resource | Member, clock: Clock | None) -> Iterator[_Row]:
    """With clock times where they repeat by the week, and otherwise as numbers with a period."""
    if isinstance(keeper, Resource) and keeper.available_from:
        yield {"Available from": _when(keeper.available_from, clock)}
    if (shifts := keeper.shifts) is None:
        return
    if not shifts.open:  # a shift that has expired
        yield {"From": 0, "To": shifts.period, "Period": shifts.period, "Valid to": 0}
        return
    longest = max(end - start for start, end in shifts.open)
    is_weekly = clock and shifts.period * clock.unit == WEEK and longest * clock.unit <= DAY
    for start, end in shifts.open:
        if clock and is_weekly:
            opens, closes = (f"{clock.at(t):%H:%M:%S}".removesuffix(":00") for t in (start, end))
            yield {"Days": DAYS[clock.at(start).weekday()], "From": opens, "To": closes}
        else:
            yield {"From": start, "To": end, "Period": shifts.period}
