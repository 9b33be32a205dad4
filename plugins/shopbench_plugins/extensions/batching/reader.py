"""Knopp, Dauzère-Pérès and Yugma's job shops with batches."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from shopbench import InputError, Instance, Job, Machine, Objective, Operation, Plan
from shopbench.formats import Reader, Source
from shopbench.support import limits
from shopbench_plugins.readers.instances.stream import content_lines, numbers_in

_HEAD = re.compile(r"(\s*#.*)*+\s*\d+[ \t]+\d+[ \t]+\d+[ \t\r]*\n\s*TW[TC][ \t\r]*$", re.MULTILINE)
_OBJECTIVES = {
    "TWT": Objective.TOTAL_WEIGHTED_TARDINESS,
    "TWC": Objective.TOTAL_WEIGHTED_COMPLETION,
}
_BEFORE_ROUTE = 4  # release, due, weight and the number of operations

_Line = tuple[str, list[int]]  # its place, and its numbers


def _read(source: Source) -> Instance:
    numbers, texts = content_lines(source.text)
    if len(texts[0].split()) != 3 or texts[1:2] not in (["TWT"], ["TWC"]):
        cause = "expected 'jobs machines families', and then a line with TWT or TWC"
        raise InputError(cause, f"line {numbers[0]}")
    sizes, objective = numbers_in(texts[0].split(), numbers[0]), _OBJECTIVES[texts[1]]
    job_count, machine_count, family_count = sizes
    if len(texts) != (needed := 2 + job_count + machine_count + 2 * family_count):
        cause = f"the header's jobs, machines and families need {needed} lines, not {len(texts)}"
        raise InputError(cause, f"line {numbers[0]}")
    lines = (
        (f"line {number}", numbers_in(text.split(), number))
        for number, text in zip(numbers[2:], texts[2:], strict=True)
    )
    orders = [next(lines) for _ in range(job_count)]
    places = _places(lines, machine_count)
    times = [_times(next(lines), machine_count) for _ in range(family_count)]
    setups = [_setups(line, family_count) for line in lines]
    durations = [{p: time for m, time in each.items() for p in places[m]} for each in times]
    ovens = [_oven(machine, its, times, setups) for machine, its in enumerate(places)]
    return Instance(
        name=source.name.removesuffix(".cjs"),
        objective=objective,
        machines=[Machine(place) for its in places for place in its],
        jobs=[_job(f"J{n}", line, durations) for n, line in enumerate(orders, start=1)],
        extensions={"batching": {"version": 1, "ovens": ovens}},
    )


def _places(lines: Iterator[_Line], machines: int) -> list[list[str]]:
    places, total = [], 0
    for machine in range(1, machines + 1):
        place, values = next(lines)
        if len(values) != 1 or values[0] == 0:
            raise InputError("expected how many jobs a machine takes at once, from 1", place)
        limits.enforce(total := total + values[0], limits.MAX_MACHINES, "places", place)
        places.append([f"M{machine}.{number}" for number in range(1, values[0] + 1)])
    return places


def _times(line: _Line, machines: int) -> dict[int, int]:
    """Some industrial files list a machine twice. Its slower way can never be the better."""
    place, (count, *pairs) = line
    if count == 0 or len(pairs) != 2 * count:
        raise InputError("expected a count from 1, and so many pairs of machine and time", place)
    times: dict[int, int] = {}
    for machine, time in zip(pairs[::2], pairs[1::2], strict=True):
        if machine >= machines:
            raise InputError(f"expected a machine from 0 to {machines - 1}, not {machine}", place)
        times[machine] = min(time, times.get(machine, time))
    return times


def _setups(line: _Line, families: int) -> list[int]:
    place, row = line
    if len(row) != families:
        raise InputError(f"expected a setup to each of {families} families, not {len(row)}", place)
    return row


def _oven(
    machine: int,
    places: list[str],
    times: Sequence[Mapping[int, int]],
    setups: Sequence[Sequence[int]],
) -> dict[str, Any]:
    """All machines share the table of setups. Each gets the part for its own families."""
    own = [family for family, each in enumerate(times) if machine in each]
    rows = {f"F{a + 1}": {f"F{b + 1}": setups[a][b] for b in own if setups[a][b]} for a in own}
    between = {family: row for family, row in rows.items() if row}
    return {"id": f"M{machine + 1}", "places": places, "between": between}


def _job(name: str, line: _Line, durations: Sequence[Mapping[str, int]]) -> Job:
    place, values = line
    route = values[_BEFORE_ROUTE:]
    if not route or values[_BEFORE_ROUTE - 1] != len(route):
        raise InputError("expected release, due, weight, a count, and so many families", place)
    if max(route) >= len(durations):
        cause = f"expected a family from 0 to {len(durations) - 1}, not {max(route)}"
        raise InputError(cause, place)
    operations = [
        Operation(f"O{number}", durations[family], f"F{family + 1}")
        for number, family in enumerate(route, start=1)
    ]
    release, due, weight = values[:3]
    return Job(name, [Plan("P1", operations)], release=release, due=due, weight=weight)


READER = Reader(
    name="cjs",
    reads="instance",
    summary="Knopp's job shops with batches: sizes, TWT or TWC, jobs, machines, families, setups",
    example="20 3 6\nTWT",
    recognise=lambda source: source.workbook is None and bool(_HEAD.match(source.text)),
    read=_read,
    aliases=("knopp",),
)
