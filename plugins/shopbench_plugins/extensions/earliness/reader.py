"""Baptiste, Flamini and Sourd's just-in-time job shops."""

import re
from typing import Any

from shopbench import InputError, Instance, Job, Machine, Operation, Plan
from shopbench.formats import Reader, Reading, Source, exact_number
from shopbench.model import MAX_WEIGHT
from shopbench.support import limits
from shopbench_plugins.readers.instances.stream import content_lines, numbers_in

_HEAD = re.compile(
    r"(\s*#.*)*+\s*\d+[ \t]+(?P<machines>\d{1,6})[ \t\r]*\n\s*"
    r"(?P<job>((\d+[ \t]+){3}\d+\.\d+[ \t]+\d+\.\d+([ \t\r]+|$))+)$",
    re.MULTILINE,
)
_FIELDS = 5  # machine, time, due, early and late


def _recognise(source: Source) -> bool:
    found = _HEAD.match(source.text) if source.workbook is None else None
    return found is not None and len(found["job"].split()) == _FIELDS * int(found["machines"])


def _read(source: Source) -> Reading:
    lines, texts = content_lines(source.text)
    header, top = numbers_in(texts[0].split(), lines[0]), f"line {lines[0]}"
    if len(header) != 2:
        raise InputError("expected a header of two numbers, 'jobs machines'", top)
    job_count, machines = header
    limits.enforce(machines, limits.MAX_MACHINES, "machines in the header", top)
    if len(texts) - 1 != job_count:
        raise InputError(f"the header has {job_count} jobs, but {len(texts) - 1} lines follow", top)
    read = [_job(f"J{n}", texts[n].split(), lines[n], machines) for n in range(1, len(texts))]
    targets = [target for _, its in read for target in its]
    instance = Instance(
        name=source.name,
        objective="earliness_tardiness",
        machines=[Machine(f"M{number}") for number in range(1, machines + 1)],
        jobs=[job for job, _ in read],
        extensions={"earliness": {"version": 1, "targets": targets}},
    )
    return Reading(instance, ("just-in-time job shop", "weights counted in hundredths"))


def _job(name: str, words: list[str], line: int, machines: int) -> tuple[Job, list[dict[str, Any]]]:
    place, operations, targets = f"line {line}", [], []
    if len(words) != _FIELDS * machines:
        cause = f"expected 'machine time due early late' {machines} times, not {len(words)} numbers"
        raise InputError(cause, place)
    for number, first in enumerate(range(0, len(words), _FIELDS), start=1):
        machine, time, due = numbers_in(words[first : first + 3], line)
        early, late = (_hundredths(word, place) for word in words[first + 3 : first + _FIELDS])
        if machine >= machines:
            raise InputError(f"expected a machine from 0 to {machines - 1}, not {machine}", place)
        operations.append(Operation(f"O{number}", {f"M{machine + 1}": time}))
        targets.append(
            {"job": name, "operation": f"O{number}", "due": due, "early": early, "late": late}
        )
    return Job(name, [Plan("P1", operations)]), targets


def _hundredths(word: str, place: str) -> int:
    weight = exact_number(word, place) * 100
    if not 0 <= weight <= MAX_WEIGHT or weight % 1:
        cause = f"expected a weight from 0 to {MAX_WEIGHT // 100:,} with two decimals, not {word}"
        raise InputError(cause, place)
    return int(weight)


READER = Reader(
    name="just-in-time",
    reads="instance",
    summary="Baptiste's job shops: a line a job, of 'machine time due early late' an operation",
    example="10 2\n0 20 44 0.90 0.45  1 13 75 0.70 0.15",
    recognise=_recognise,
    read=_read,
    aliases=("jit",),
)
