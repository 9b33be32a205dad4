"""A MIP solver's values for a job shop: a variable a line, of which some are the starts."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from shopbench import InputError, Instance
from shopbench.formats import Match, Reader, Rows, Source, Table, whole_number
from shopbench_plugins.readers.schedules.claims import claim_in_text
from shopbench_plugins.readers.schedules.labels import fewest_operations

# t(1,2) 35, s[1,2] = 35 or start_1_2 35
_VARIABLE = re.compile(
    r"\s*([A-Za-z][A-Za-z_]{0,30}?)[(\[_#](\d{1,9})(?:, ?|_|#|\]\[)(\d{1,9})[)\]]?"
    r"(?: *= *|\s+)(-?\d[\d.eE+-]*)\s*"
)
_INDEXES = [("job", "operation"), ("job", "machine"), ("operation", "job"), ("machine", "job")]
_MOST = 0.75  # of the jobs, whose starts rise under the reading that is meant


class _Value(NamedTuple):
    line: int
    indexes: tuple[int, int]
    text: str


def _families(source: Source) -> dict[str, list[_Value]]:
    """By name, the variables with two indexes of which there is one for each operation."""
    found = defaultdict(list)
    for number, line in enumerate(source.text.split("\n"), start=1):
        if match := _VARIABLE.fullmatch(line):
            found[match[1]].append(_Value(number, (int(match[2]), int(match[3])), match[4]))
    size = fewest_operations(source.instance)
    return {
        name: values
        for name, values in found.items()
        if len({each.indexes for each in values}) == len(values) == size
    }


def _read(source: Source) -> Rows:
    instance = source.instance
    is_flexible = any(len(each.machines()) > 1 for each in instance.operations())
    if is_flexible or any(len(job.plans) > 1 for job in instance.jobs):
        cause = "a solver's variables are read only for a job shop"
        raise InputError(f"{cause}; write a table of job, operation, machine and start")
    name, values = _starts(source)
    starts = [whole_number(each.text, f"line {each.line}") for each in values]
    roles, steps = _indexing(source, name, values, starts)
    cells = {
        "job": [instance.jobs[job].id for job, _ in steps],
        "operation": [instance.jobs[job].plans[0].operations[step].id for job, step in steps],
    }
    table = Table(cells={**cells, "start": starts}, headings={}, lines=[v.line for v in values])
    comments = [line for line in source.text.split("\n") if re.search("(?i)objective", line)]
    claim = claim_in_text([], comments, instance, len(table))
    return Rows(f"the starts {name}({', '.join(roles)}){claim.note}", table, claim.value)


def _starts(source: Source) -> tuple[str, list[_Value]]:
    """Something starts at 0, which tells starts from ends."""
    families = source.once(_families)
    if (named := dict(source.hints.column).get("start")) in families:
        return named, families[named]
    numbers = {name: [float(each.text) for each in its] for name, its in families.items()}
    names = [name for name, its in numbers.items() if min(its) < 0.5 and max(its) > 1]
    if not families:
        raise InputError("found no variable with two indexes and a value for each operation")
    if len(names) != 1:
        flags = " or ".join(f"--column start={name}" for name in names or families)
        raise InputError(f"cannot tell which variables are the starts; add {flags}")
    return names[0], families[names[0]]


def _indexing(
    source: Source, name: str, values: Sequence[_Value], starts: Sequence[int]
) -> tuple[Sequence[str], list[tuple[int, int]]]:
    """What the indexes count. All may fit, so starts that rise along the jobs tell which."""
    instance, said = source.instance, source.hints.columns
    readings = {
        roles: steps
        for roles in _INDEXES
        if said in ((), roles) and (steps := _steps(instance, values, roles))
    }
    if not readings:
        raise InputError(
            f"the indexes of {name!r} are not the jobs and their operations or machines"
        )
    likely = [roles for roles, steps in readings.items() if said or _rise(steps, starts)]
    if len({tuple(readings[roles]) for roles in likely}) != 1:
        flags = " or ".join(f"--columns {','.join(roles)}" for roles in likely or readings)
        raise InputError(f"cannot tell what the indexes of {name!r} count; add {flags}")
    return likely[0], readings[likely[0]]


def _steps(
    instance: Instance, values: Sequence[_Value], roles: Sequence[str]
) -> list[tuple[int, int]]:
    """Each value's job and its place in the job, from 0; or none if the indexes do not fit."""
    machines = {machine.id: number for number, machine in enumerate(instance.machines)}
    known = {}
    for number, job in enumerate(instance.jobs):
        for step, operation in enumerate(job.plans[0].operations):
            counts = {
                "job": number,
                "operation": step,
                "machine": machines[operation.machines()[0]],
            }
            known[counts[roles[0]], counts[roles[1]]] = number, step
    for first, second in product((0, 1), repeat=2):
        keys = [(each.indexes[0] - first, each.indexes[1] - second) for each in values]
        if set(keys) == known.keys():
            return [known[key] for key in keys]
    return []


def _rise(steps: Sequence[tuple[int, int]], starts: Sequence[int]) -> bool:
    by_job = defaultdict(list)
    for (job, _), start in sorted(zip(steps, starts, strict=True)):
        by_job[job].append(start)
    return sum(its == sorted(its) for its in by_job.values()) >= _MOST * len(by_job)


READERS = [
    Reader(
        name="variables",
        reads="schedule",
        summary="for job shops: a MIP solver's values, with a start by job and machine or step",
        example="# Objective value = 60\nt(1,1) 35",
        recognise=lambda source: Match.LIKELY if source.once(_families) else Match.NO,
        read=_read,
    )
]
