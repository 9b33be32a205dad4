"""Workbooks that a planner can fill in: a small example, or an instance that fits the form."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import datetime

from shopbench import Feature, InputError, Instance, Power, features_of, fingerprint
from shopbench.formats import Clock, Reading, Source, clock_of
from shopbench.model import VERSION_3_FEATURES, Resource
from shopbench_plugins.readers.instances.planner.hours import DAY, DAYS, WEEK
from shopbench_plugins.readers.sheet_writer import Cells, workbook
from shopbench_plugins.readers.words import listed

_HEADERS = {
    "Routings": "Job, Plan, Step, Operation, Machine, Worker, Duration, Pausable, Family, "
    "Min wait, Max wait",
    "Jobs": "Job, Release, Due date, Deadline, Weight, After",
    "Shifts": "Who, Days, From, To, Period, Available from",
    "Breaks": "Who, Days, From, To",
    "Changeovers": "Machine, From, To, Time",
    "Transport": "From, To, Time",
    "Machines": "Machine, Blocking, Working power, Idle power",
    "Vehicles": "Vehicle",
    "Settings": "Setting, Value",
}


def template() -> bytes:
    """A week of a small workshop, with every sheet that it may have."""
    monday = datetime(2026, 3, 2, 6)
    return workbook(
        {
            "Routings": [
                ["Job", "Step", "Operation", "Machine", "Worker", "Duration", "Pausable"],
                ["Shafts", 10, "saw", "Saw", "Early, Late", 90, ""],
                ["Shafts", 20, "turn", "Lathe 1", "Early", 600, "yes"],
                ["Shafts", 20, "turn", "Lathe 2", "Late", 660, "yes"],
                ["Shafts", 30, "harden", "Oven", "", 720, ""],
                ["Flanges", 10, "saw", "Saw", "Early, Late", 120, ""],
                ["Flanges", 20, "turn", "Lathe 1, Lathe 2", "Early, Late", 900, "yes"],
                ["Flanges", 30, "drill", "Mill", "Late", 210, ""],
                ["Housings", 10, "mill", "Mill", "Early", 780, "yes"],
                ["Housings", 20, "anneal", "Oven", "", 480, ""],
                ["Housings", 30, "mill", "Mill", "Early, Late", 540, "yes"],
            ],
            "Jobs": [
                ["Job", "Release", "Due date", "Deadline", "Weight"],
                ["Shafts", "", monday.replace(day=4, hour=12), monday.replace(day=5, hour=14), 2],
                ["Flanges", "", monday.replace(day=4, hour=18), "", 1],
                ["Housings", monday.replace(day=3), monday.replace(day=6, hour=12), "", 1],
            ],
            "Shifts": [
                ["Who", "Days", "From", "To"],
                ["Early", "Mon-Fri", "06:00", "14:00"],
                ["Late", "Mon-Fri", "14:00", "22:00"],
            ],
            "Breaks": [
                ["Who", "Days", "From", "To"],
                ["Early", "Mon-Fri", "10:00", "10:30"],
                ["Late", "Mon-Fri", "18:00", "18:30"],
                ["Mill", "", monday.replace(day=4), monday.replace(day=4, hour=9)],
            ],
            **{
                name: [listed(_HEADERS[name])]
                for name in ("Changeovers", "Transport", "Machines", "Vehicles")
            },
            "Settings": [
                ["Setting", "Value"],
                ["Origin", monday],
                ["Unit", "min"],
                ["Objective", "makespan=1,total_weighted_tardiness=10"],
            ],
        }
    )


def checked_workbook(instance: Instance, read: Callable[[Source, str], Reading]) -> bytes:
    """The instance in that form, if it reads back as the same problem."""
    if unknown := features_of(instance) - {*VERSION_3_FEATURES}:
        raise InputError(f"a workbook cannot hold {', '.join(sorted(unknown))}; write .json")
    if Feature.PARTIAL_ORDER in features_of(instance):
        raise InputError("a workbook cannot hold this instance's partial_order; write .json")
    data = workbook(_sheets(instance))
    try:
        copy = read(Source(workbook=data), instance.name).instance
    except InputError as error:
        cause = f"this instance would not read back from a workbook ({error.cause})"
        raise InputError(f"{cause}; write .json") from None
    if fingerprint(copy) != fingerprint(instance):
        raise InputError("this instance would not read back the same from a workbook; write .json")
    return data


def _sheets(instance: Instance) -> dict[str, Cells]:
    clock, stated = clock_of(instance), instance.metadata.get("clock", {})

    def when(time: int | None) -> object:
        if time is None:
            return ""
        return clock.at(time) if clock else time

    used = {name for each in instance.operations() for mode in each.modes() for name in mode[:2]}
    rows: dict[str, list[list[object]]] = {name: [[*listed(h)]] for name, h in _HEADERS.items()}
    rows["Routings"] += _routings(instance)
    for job in instance.jobs:
        dates = map(when, (job.release or None, job.due, job.deadline))
        rows["Jobs"].append([job.id, *dates, job.weight, ", ".join(job.after)])
    for each in (r for r in (*instance.machines, *instance.workers) if r.id in used):
        rows["Shifts"] += _shifts(each, clock)
        rows["Shifts"] += [[each.id, *[""] * 4, when(t)] for t in [each.available_from] if t]
        rows["Breaks"] += [[each.id, "", when(start), when(end)] for start, end in each.breaks]
    for machine, its in instance.setups.items():
        for before, times in (("", its.initial), *its.between.items()) if machine in used else ():
            rows["Changeovers"] += [[machine, before, *pair] for pair in times.items()]
    for own in (
        m for m in instance.machines if m.id in used and (m.blocking or m.power != Power())
    ):
        rows["Machines"].append(
            [own.id, "yes" if own.blocking else "", own.power.working, own.power.idle]
        )
    places = {*used, instance.depot}
    for origin, times in instance.transport.items():
        rows["Transport"] += [[origin, to, t] for to, t in times.items() if {origin, to} <= places]
    rows["Vehicles"] += [[each.id] for each in instance.vehicles]
    if instance.depot:
        rows["Settings"].append(["Depot", instance.depot])
    rows["Settings"] += [[name.capitalize(), stated.get(name, "")] for name in ("origin", "unit")]
    return {**rows, "Settings": [*rows["Settings"], ["Objective", instance.objective.value]]}


def _routings(instance: Instance) -> Iterator[list[object]]:
    for job in instance.jobs:
        for plan in job.plans:
            for step, operation in enumerate(plan.operations, start=1):
                workers = defaultdict(list)
                for machine, worker, time in operation.modes():
                    workers[machine, time].append(worker or "")
                for (machine, time), names in workers.items():
                    ids = [job.id, plan.id, 10 * step, operation.id, machine, ", ".join(names)]
                    family, wait = operation.family or job.family, operation.wait
                    yield [
                        *ids,
                        time,
                        "yes" if operation.pausable else "",
                        family,
                        wait.min or None,
                        wait.max,
                    ]


def _shifts(resource: Resource, clock: Clock | None) -> Iterator[list[object]]:
    """With clock times where they repeat by the week, and otherwise as numbers with a period."""
    if (shifts := resource.shifts) is None:
        return
    lengths = [(end - start) for start, end in shifts.open]
    is_weekly = clock and shifts.period * clock.unit == WEEK and max(lengths) * clock.unit <= DAY
    for start, end in shifts.open:
        if clock and is_weekly:
            times = [f"{clock.at(each):%H:%M:%S}".removesuffix(":00") for each in (start, end)]
            yield [resource.id, DAYS[clock.at(start).weekday()], *times, "", ""]
        else:
            yield [resource.id, "", start, end, shifts.period, ""]
