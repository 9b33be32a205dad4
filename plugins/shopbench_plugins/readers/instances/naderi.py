"""Naderi, Ruiz and Roshanaei's tables of times, under a line of jobs and a line of machines."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, islice, pairwise

from shopbench import Instance, Job, Machine, Operation, Plan
from shopbench.formats import Match, Reader, Reading, Source
from shopbench.support import InputError, limits
from shopbench_plugins.readers.instances.stream import Stream, numbers_of, stream_of

_BODY = 2  # the index of the first line under the sizes

Route = Sequence[dict[int, int]]  # each operation's time by machine, from 0


def _has_sizes(stream: Stream) -> bool:
    return len(stream.line(0)) == len(stream.line(1)) == 1


def _recognise(source: Source, *, is_flexible: bool = False) -> Match:
    """The number of lines is left to the readers. A flow shop and an open shop both pass."""
    stream = numbers_of(source)
    if stream is None or not _has_sizes(stream):
        return Match.NO
    jobs, machines = stream.values[:2]
    fits = len(stream.line(_BODY)) == (jobs if is_flexible else machines)
    return Match.LIKELY if fits else Match.NO


def _sized(source: Source) -> tuple[Stream, int, int]:
    stream = source.once(stream_of)
    if not _has_sizes(stream):
        cause = "expected the number of jobs alone on a line, and that of machines on the next"
        raise stream.error(cause, 0)
    return stream, stream.count(0, "jobs"), stream.count(1, "machines")


def _counts(stream: Stream, length: int, what: str) -> Sequence[int]:
    counts = stream.line(_BODY)
    if len(counts) != length or 0 in counts:
        cause = f"expected {length} numbers of at least 1: the {what}"
        raise stream.error(cause, stream.start(_BODY))
    return counts


def _table(stream: Stream, first: int, count: int, width: int) -> list[Sequence[int]]:
    rows = [stream.line(index) for index in range(first, len(stream.lines))]
    for index, row in enumerate(rows, start=first):
        if len(row) != width:
            raise stream.error(f"expected {width} times, not {len(row)}", stream.start(index))
    if len(rows) != count:
        cause = f"expected {count} lines of times, not {len(rows)}"
        raise stream.error(cause, stream.start(first + count))
    return rows


def _shop(name: str, machines: int, routes: Sequence[Route], *, is_open: bool = False) -> Instance:
    limits.enforce(sum(map(len, routes)), limits.MAX_OPERATIONS, "operations")

    def plan(route: Route) -> Plan:
        operations = [
            Operation(f"O{number}", {f"M{machine + 1}": time for machine, time in times.items()})
            for number, times in enumerate(route, start=1)
        ]
        return Plan("P1", operations, precedence=() if is_open else None)

    return Instance(
        name=name,
        machines=[Machine(f"M{number}") for number in range(1, machines + 1)],
        jobs=[Job(f"J{number}", [plan(route)]) for number, route in enumerate(routes, start=1)],
    )


def _read_plain(source: Source, *, is_open: bool) -> Reading:
    stream, jobs, machines = _sized(source)
    rows = _table(stream, _BODY, jobs, machines)
    routes = [[{machine: time} for machine, time in enumerate(row)] for row in rows]
    note = "open shop" if is_open else "flow shop, with any order on each machine"
    return Reading(_shop(source.name, machines, routes, is_open=is_open), (note,))


def _read_hybrid(source: Source) -> Reading:
    stream, jobs, width = _sized(source)
    counts = _counts(stream, width, "machines at each stage")
    rows = _table(stream, _BODY + 1, jobs, width)
    machines, place = sum(counts), stream.place(stream.start(_BODY))
    limits.enforce(machines, limits.MAX_MACHINES, "machines", place)
    limits.enforce(jobs * machines, limits.MAX_VALUES, "modes", place)
    stages = [range(*ends) for ends in pairwise(accumulate(counts, initial=0))]
    routes = [list(map(dict.fromkeys, stages, row)) for row in rows]
    note = f"hybrid flow shop, with {machines} machines in {width} stages"
    return Reading(_shop(source.name, machines, routes), (note,))


def _read_flexible(source: Source) -> Reading:
    stream, jobs, machines = _sized(source)
    counts = _counts(stream, jobs, "operations of each job")
    rows = _table(stream, _BODY + 1, sum(counts), machines)
    for index, row in enumerate(rows, start=_BODY + 1):
        if not any(row):
            cause = "no machine can do this operation, since all its times are 0"
            raise InputError(cause, stream.place(stream.start(index)))
    steps = ({machine: time for machine, time in enumerate(row) if time} for row in rows)
    routes = [list(islice(steps, count)) for count in counts]
    note = "flexible shop as a matrix, where 0 means that a machine cannot do the operation"
    return Reading(_shop(source.name, machines, routes), (note,))


READERS = [
    Reader(
        name="flow-shop",
        reads="instance",
        summary="jobs and machines on a line each, then a line of times a job, done in that order",
        example="20\n5",
        recognise=_recognise,
        read=partial(_read_plain, is_open=False),
    ),
    Reader(
        name="open-shop",
        reads="instance",
        summary="as flow-shop, but a job visits the machines in any order",
        example="4\n4",
        recognise=_recognise,
        read=partial(_read_plain, is_open=True),
    ),
    Reader(
        name="hybrid-flow-shop",
        reads="instance",
        summary="as flow-shop, with a line of each stage's number of machines above the times",
        example="50\n5",
        recognise=_recognise,
        read=_read_hybrid,
    ),
    Reader(
        name="flexible-matrix",
        reads="instance",
        summary="jobs, machines, a line of each job's operations, then a line of times for each",
        example="30\n10",
        recognise=partial(_recognise, is_flexible=True),
        read=_read_flexible,
    ),
]
