"""Ovens in a planner's workbook: a machine with 4 under Places becomes four places."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from attrs import evolve

from shopbench import InputError, Instance, Job, Machine, Operation, Power, Setups
from shopbench.model import WorkbookCells, WorkbookColumn, WorkbookColumns
from shopbench.support import limits
from shopbench_plugins.extensions.batching.rule import ovens_of

T = TypeVar("T")

_ANY = "any"  # the family of all that goes into ovens, where the planner names none
_PLACES = WorkbookColumn(
    "places",
    "machines",
    "number",
    "how many orders an oven takes at once",
    ("orders per load", "orders at once", "jobs per load", "Plätze", "Aufträge je Charge"),
    units="orders?|jobs?|aufträge",
)
_IS_OVEN = WorkbookColumn(
    "batch machine", "machines", "yes or no", "whether it is an oven, even with one place"
)


def read(
    instance: Instance, cells: WorkbookCells
) -> tuple[Instance, dict[str, Any] | None, list[str]]:
    machines = {each.id: each for each in instance.machines}
    counts, are_ovens = cells[_PLACES.name], cells[_IS_OVEN.name]
    for name in (each for each in {**counts, **are_ovens} if each in machines):
        if (name not in counts and are_ovens[name]) or counts.get(name) == 0:
            raise InputError(f"{name!r} needs a number of Places, from 1")
        if are_ovens.get(name) is False and counts.get(name, 1) > 1:
            raise InputError(f"{name!r} has {counts[name]} places, but is no batch machine")
    sizes = {m: n for m, n in counts.items() if m in machines and (n > 1 or are_ovens.get(m))}
    if not sizes:
        return instance, None, []
    limits.enforce(len(machines) + sum(sizes.values()), limits.MAX_MACHINES, "places")
    places = {oven: _places(oven, size) for oven, size in sizes.items()}
    for oven in places:
        if doubt := _doubt(instance, machines[oven]):
            raise InputError(f"{oven!r} is an oven, and {doubt}")
    between = {oven: instance.setups.get(oven, Setups()).between for oven in places}
    ovens = [{"id": oven, "places": its, "between": between[oven]} for oven, its in places.items()]
    notes = [
        f"{oven!r} is an oven with the places {its[0]} to {its[-1]}" for oven, its in places.items()
    ]
    instance, rule = _with_families(instance, places)
    notes.append(f"orders share an oven's load if they take equally long{rule}")
    if any(between.values()):
        notes.append("an oven's changeovers lie between its loads, and pass at all hours")
    setups = {name: its for name, its in instance.setups.items() if name not in places}
    return _renamed(instance, places, setups), {"ovens": ovens}, notes


def write(instance: Instance, data: Mapping[str, Any]) -> tuple[Instance, WorkbookCells]:
    ovens, names = ovens_of(data), dict[str, list[str]]()
    for oven in ovens:
        if list(oven.places) != _places(oven.id, len(oven.places)):
            cause = f"a workbook calls the places of {oven.id!r} {oven.id}.1 and so on"
            raise InputError(f"{cause}; rename them, or write .json")
        names |= {place: [] for place in oven.places} | {f"{oven.id}.1": [oven.id]}
    setups = {name: its for name, its in instance.setups.items() if name not in names}
    setups |= {oven.id: Setups({}, oven.between) for oven in ovens}

    def with_family(job: Job, each: Operation) -> Operation:
        is_baked = not names.keys().isdisjoint(each.machines())
        return evolve(each, family=job.family_of(each)) if is_baked else each

    return _renamed(_each_operation(instance, with_family), names, setups), {
        _PLACES.name: {oven.id: len(oven.places) for oven in ovens},
        _IS_OVEN.name: {oven.id: True for oven in ovens if len(oven.places) == 1},
    }


def _places(oven: str, count: int) -> list[str]:
    return [f"{oven}.{number + 1}" for number in range(count)]


def _doubt(instance: Instance, oven: Machine) -> str:
    """What would hold for each place, although the planner means the oven."""
    if any(oven.id in each.workers for each in instance.operations()):
        return "one worker for a whole load cannot be modelled; write - as its steps' worker"
    if any(instance.setups.get(oven.id, Setups()).initial.values()):
        return "a changeover before its first load cannot be modelled; give it an Available from"
    if oven.blocking or oven.power != Power():
        return "blocking or power for a whole load cannot be modelled; leave them empty"
    if oven.id == instance.depot:
        return "cannot be the depot too"
    return ""


def _with_families(instance: Instance, ovens: Mapping[str, object]) -> tuple[Instance, str]:
    """Without a family a job is its own, and would never have company. Also that rule in words."""

    def is_baked(each: Operation) -> bool:
        return not ovens.keys().isdisjoint(each.machines())

    baked = [(j, o) for j in instance.jobs for p in j.plans for o in p.operations if is_baked(o)]
    if any(job.family or o.family or instance.setups.keys() & {*o.machines()} for job, o in baked):
        return instance, " and have one family; a job without one is its own"
    shared = _each_operation(instance, lambda _, o: evolve(o, family=_ANY) if is_baked(o) else o)
    return shared, "; a column Family would keep some apart"


def _each_operation(instance: Instance, changed: Callable[[Job, Operation], Operation]) -> Instance:
    return evolve(instance, jobs=_jobs(instance, changed))


def _jobs(instance: Instance, changed: Callable[[Job, Operation], Operation]) -> list[Job]:
    return [
        evolve(
            job,
            plans=[
                evolve(p, operations=[changed(job, o) for o in p.operations]) for p in job.plans
            ],
        )
        for job in instance.jobs
    ]


def _renamed(
    instance: Instance, names: Mapping[str, Sequence[str]], setups: Mapping[str, Setups]
) -> Instance:
    """Each of these machines gives way to like ones of other names, or to none."""

    def spread(by_machine: Mapping[str, T]) -> dict[str, T]:
        return {new: its for old, its in by_machine.items() for new in names.get(old, [old])}

    def moved(_: Job, each: Operation) -> Operation:
        return evolve(each, durations=spread(each.durations), workers=spread(each.workers))

    return evolve(
        instance,
        machines=[evolve(m, id=new) for m in instance.machines for new in names.get(m.id, [m.id])],
        jobs=_jobs(instance, moved),
        setups=setups,
        transport=spread({origin: spread(row) for origin, row in instance.transport.items()}),
    )


COLUMNS = WorkbookColumns([_PLACES, _IS_OVEN], read, write)
