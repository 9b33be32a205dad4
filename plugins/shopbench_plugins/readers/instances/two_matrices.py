"""A job shop as two matrices with a line for each job: the times, and then the machines."""

from collections.abc import Sequence

from shopbench import InputError
from shopbench.formats import Match, Reader, Reading, Source
from shopbench_plugins.readers.instances.matrices import Matrix, is_routes, job_shop_of
from shopbench_plugins.readers.instances.stream import Stream, numbers_of, stream_of

_HEADER = 2


def recognise(source: Source) -> Match:
    stream = numbers_of(source)
    if stream is None or (halves := _halves(stream)) is None:
        return Match.NO
    if any(map(is_routes, halves)):
        return Match.LIKELY
    is_pairs = len(stream.line(0)) == _HEADER and visits_every_machine(stream)
    has_size = len(stream.lines) % 2
    are_machines = max(map(max, halves[1])) <= len(halves[1][0])
    return Match.MAYBE if has_size and are_machines and not is_pairs else Match.NO


def visits_every_machine(stream: Stream) -> bool:
    """Whether the numbers make jobs that use each machine once, however the lines are wrapped."""
    jobs, machines = stream.line(0)
    used = stream.values[_HEADER::2]
    if len(stream.values) != _HEADER + 2 * jobs * machines or not used:
        return False
    every = list(range(min(used), min(used) + machines))
    routes = (used[start : start + machines] for start in range(0, len(used), machines))
    return min(used) <= 1 and all(sorted(route) == every for route in routes)


def _halves(stream: Stream) -> tuple[Matrix, Matrix] | None:
    """The two matrices, under a line that begins with their size or under none."""
    count, has_size = divmod(len(stream.lines), 2)
    width = len(stream.line(has_size))
    if not count or len(stream.values) - stream.start(has_size) != 2 * count * width:
        return None
    if has_size and list(stream.line(0)[:2]) != [count, width]:
        return None
    rows: list[Sequence[int]] = [stream.line(at) for at in range(has_size, len(stream.lines))]
    return (rows[:count], rows[count:]) if all(len(row) == width for row in rows) else None


def _read(source: Source) -> Reading:
    stream = source.once(stream_of)
    if (halves := _halves(stream)) is None:
        raise InputError("expected a line of times for each job, and then one of machines for each")
    times, machines = halves
    first, what = len(stream.lines) - len(times), "times, then machines"
    if is_routes(times) and not is_routes(machines):
        times, machines, first, what = machines, times, first - len(times), "machines, then times"
    places = [f"line {line}" for line in stream.lines[first:]]
    return job_shop_of(source.name, times, machines, places, f"two matrices: {what}")


READERS = [
    Reader(
        name="two-matrices",
        reads="instance",
        summary="a job shop's times, a line a job, and then its machines; a size line is optional",
        example="4 6 5\n1 3 2",
        recognise=recognise,
        read=_read,
    )
]
