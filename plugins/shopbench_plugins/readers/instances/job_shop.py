"""The OR-Library's job-shop format."""

from collections.abc import Sequence
from itertools import chain, pairwise

from shopbench.formats import Match, Reader, Reading, Source
from shopbench.support import limits
from shopbench_plugins.readers.instances import fjs
from shopbench_plugins.readers.instances.blocks import blocks_of, number_rows
from shopbench_plugins.readers.instances.matrices import Block, is_routes, pair_in, read_blocks
from shopbench_plugins.readers.instances.parts import number_machines
from shopbench_plugins.readers.instances.stream import Stream, has_ended_jobs, numbers_of, stream_of

_HEADER = 2
_LINES_SAMPLED = 50


def read_job_shop(stream: Stream, name: str, by_line: bool = False) -> Reading:
    """``jobs machines``, then for each job a machine and a time for each operation."""
    if len(stream.line(0)) != _HEADER:
        raise stream.error("expected a header of two numbers, 'jobs machines'", 0)
    job_count, machine_count = stream.count(0, "jobs"), stream.count(1, "machines")
    values = stream.values
    limits.enforce((len(values) - _HEADER) // 2, limits.MAX_OPERATIONS, "operations")
    steps = [
        [{values[position]: values[position + 1]} for position in range(start, end, 2)]
        for start, end in pairwise(_job_bounds(stream, job_count, machine_count, by_line))
    ]
    times = list(chain.from_iterable(steps))
    shop = number_machines(machine_count, times, 0, lambda n: stream.place(_HEADER + 2 * n))
    return Reading(shop.instance(name, steps), ("OR-Library job shop", shop.note))


def visits_every_machine(stream: Stream) -> bool:
    """Whether the numbers make jobs that use each machine once, however the lines are wrapped."""
    (jobs, machines), used = stream.line(0), stream.values[_HEADER::2]
    if len(stream.values) != _HEADER + 2 * jobs * machines or not used:
        return False
    routes = [used[start : start + machines] for start in range(0, len(used), machines)]
    return is_routes(routes) or (machines == 1 and set(used) in ({0}, {1}))


def _unsized(source: Source) -> list[Block]:
    """Pairs with no size line, perhaps after each job's number: its machines, and its times."""
    _, rows, places, _ = source.once(number_rows)
    if len({*map(len, rows)}) != 1 or len(rows) < 2:
        return []
    first = len(rows[0]) % 2
    machines, times = ([row[at::2] for row in rows] for at in (first, first + 1))
    is_numbered = not first or is_routes([[row[0] for row in rows]])
    is_such = is_numbered and is_routes(machines)
    return [Block("times", times, places), Block("machines", machines, places)] if is_such else []


def _read(source: Source) -> Reading:
    if blocks := source.once(_unsized):
        return read_blocks(source, blocks)
    return read_job_shop(source.once(stream_of), source.name, has_ended_jobs(source))


def is_job(line: Sequence[int], machines: int) -> bool:
    """Whether a line could be exactly one job."""
    return len(line) % 2 == 0 and max(line[::2]) <= machines


def _job_bounds(stream: Stream, jobs: int, machines: int, by_line: bool) -> Sequence[int]:
    """Where each job starts, and then where the last one ends."""
    size, length = len(stream.values), 2 * machines
    lines = [stream.start(index) for index in range(1, len(stream.lines) + 1)]
    lengths = [end - start for start, end in pairwise(lines)]
    if by_line and len(lengths) != jobs:
        raise stream.error(f"the header has {jobs} jobs, but {len(lengths)} lines follow", 0)
    if by_line or (len(lengths) == jobs and not visits_every_machine(stream)):
        # Jobs may differ in length, but a single odd one out has lost or gained numbers.
        odd = [index for index, count in enumerate(lengths) if count % 2]
        uneven = [index for index, count in enumerate(lengths) if count != length]
        if not odd and (by_line or len(uneven) != 1):
            return lines
        index = (odd or uneven)[0]
        cause = f"job {index + 1} has {lengths[index]} numbers; expected {machines} pairs"
        raise stream.error(f"{cause} of a machine and a time", lines[index])
    needed = _HEADER + jobs * length
    if size < needed:
        raise stream.ends(f"after {(size - _HEADER) // length} of the header's {jobs} jobs")
    if size > needed:
        raise stream.error(f"more numbers follow the header's {jobs} jobs", needed)
    return range(_HEADER, size + 1, length)


def _recognise(source: Source) -> Match:
    if source.once(_unsized):
        return Match.LIKELY
    stream = numbers_of(source)
    if stream is None or len(stream.line(0)) != _HEADER:
        return Match.NO
    if has_ended_jobs(source):
        return Match.SURE
    if visits_every_machine(stream):
        return Match.LIKELY
    if pair_in(source.once(blocks_of))[0] >= Match.LIKELY:
        return Match.NO
    if stream.values[2:3] == [0]:  # machine 0, since no job has 0 operations
        return Match.LIKELY
    lines = [stream.line(index) for index in range(1, min(len(stream.lines), _LINES_SAMPLED))]
    flexible = sum(map(fjs.is_job, lines))
    plain = sum(is_job(line, stream.values[1]) for line in lines)
    return Match.LIKELY if plain > max(flexible + 1, len(lines) / 2) else Match.NO


READERS = [
    Reader(
        name="jobshop",
        reads="instance",
        summary="the OR-Library's job shops: a line a job, of machine and time pairs",
        example="2 3\n0 4  2 6  1 5",
        recognise=_recognise,
        read=_read,
        aliases=("jsp", "orlib", "or-library", "job-shop"),
    )
]
