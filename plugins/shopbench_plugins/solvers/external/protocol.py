"""What a program is given, and what the lines that it prints mean."""

import re
from collections.abc import Sequence

from attrs import evolve

from shopbench import (
    Feature,
    InputError,
    Instance,
    Job,
    Machine,
    Objective,
    Operation,
    Plan,
    Run,
    Solution,
    UnsupportedError,
    features_of,
)
from shopbench.formats import instance_to_fjs, instance_to_json, parse_json, solution_from_data
from shopbench.model import Resource
from shopbench.toolkit import Timing, Visit

_KEYWORD_AND_NUMBER = re.compile(r"(schedule|bound)\s+[-+]?\d")


def load_writers() -> None:
    """The .fjs writer is a plug-in's, so its first use imports every plug-in."""
    job = Job("J1", [Plan("P1", [Operation("O1", {"M1": 1})])])
    for format in ("json", "fjs"):
        instance_text(Instance(machines=[Machine("M1")], jobs=[job]), format)


def instance_text(instance: Instance, format: str) -> str:
    """The file for the program. Metadata is left out, since it may quote known values."""
    instance = evolve(instance, metadata={})
    if format == "json":
        return instance_to_json(instance)
    if Feature.SETUPS in features_of(instance):  # a plain reader would not notice the matrices
        raise UnsupportedError("the classic .fjs format has no setups; use format=json")
    if instance.objective is Objective.MAKESPAN:
        instance = evolve(instance, jobs=[evolve(job, due=None, weight=1) for job in instance.jobs])
    try:
        return instance_to_fjs(instance, renumber=True)
    except InputError as error:
        raise UnsupportedError(f"{error.cause}; use format=json") from None


def report(line: str, instance: Instance, run: Run) -> bool:
    """Pass on the schedule or proof in a line. False if it is only the program's chatter."""
    if line.startswith("{"):
        header = {"format": "shopbench-solution", "version": 3}
        run.submit(solution_from_data(header | parse_json(line)))
    elif line == "infeasible":
        run.infeasible()
    elif _KEYWORD_AND_NUMBER.match(line):
        keyword, *words = line.split()
        if keyword == "bound":
            run.bound(_bound(words))
        else:
            run.submit(_schedule([_whole(word) for word in words], instance))
    else:
        return False
    return True


def _bound(words: Sequence[str]) -> float:
    try:
        [word] = words
        return int(word) if word.isdecimal() else float(word)
    except ValueError:
        raise InputError(f"expected one number after 'bound', not {' '.join(words)!r}") from None


def _whole(word: str) -> int:
    if not re.fullmatch(r"[-+]?\d{1,30}(\.0*)?", word):
        raise InputError(f"expected a whole number, not {word!r}")
    return int(word.partition(".")[0])


def _schedule(numbers: Sequence[int], instance: Instance) -> Solution:
    """A machine and a start for each operation in order; with workers, a worker between the two.

    Machines and workers are counted from 1, and worker 0 is nobody.
    """
    for lacking in features_of(instance) & {Feature.PLANS, Feature.VEHICLES}:
        raise InputError(f"a 'schedule' line cannot name {lacking}; print the solution as JSON")
    steps = [(job, operation) for job in instance.jobs for operation in job.plans[0].operations]
    width, what = (3, "a machine, a worker") if instance.workers else (2, "a machine")
    if len(numbers) != width * len(steps):
        raise InputError(
            f"expected {what} and a start for each of {len(steps)} operations, "
            f"which is {width * len(steps)} numbers, not {len(numbers)}"
        )
    rows, timing = [], Timing(instance)
    for index, (job, operation) in enumerate(steps):
        number, *staff, start = numbers[width * index : width * (index + 1)]
        machine = _counted(instance.machines, number, "machines")
        worker = _counted(instance.workers, staff[0], "workers") if any(staff) else None
        visit = Visit(job.id, job.plans[0].id, operation.id, machine, worker, operation)
        rows.append(visit.at(start, None, timing))  # the checker names a wrong machine
    return Solution(instance=instance.name, operations=rows)


def _counted(resources: Sequence[Resource], number: int, what: str) -> str:
    if not 1 <= number <= len(resources):
        raise InputError(f"{what} are counted from 1 to {len(resources)}, not {number}")
    return resources[number - 1].id
