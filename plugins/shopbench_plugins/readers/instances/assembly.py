"""Precedence graphs over numbered operations: Birgin's text files and FJSPLib's JSON.

Branches of such a graph may run in parallel, so each chain becomes a job, joined by ``after``.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from shopbench.errors import InputError, suggest
from shopbench.formats.instances.parts import (
    OPERATION_NUMBERS,
    Reading,
    Shop,
    Times,
    add_time,
    number_machines,
    refuse_cycle,
)
from shopbench.formats.instances.stream import Stream
from shopbench.formats.limits import MAX_MACHINES, MAX_OPERATIONS, enforce
from shopbench.formats.numbers import in_range
from shopbench.formats.structuring import structure
from shopbench.model import Instance

_Arc = tuple[int, int]
_HEADER = 3
_ARC_LENGTHS = (2, 3)  # the third number, where there is one, is the job
_FJSPLIB_ABOUT = ("instance", "family", "family_long", "year", "format")


def looks_like_birgin(stream: Stream) -> bool:
    header = stream.line(0)
    return len(header) == _HEADER and (header[1] == 0 or len(stream.line(1)) in _ARC_LENGTHS)


def read_birgin(stream: Stream, name: str) -> Reading:
    """``operations arcs machines``, then an arc a line, then each operation."""
    if len(stream.line(0)) != _HEADER:
        raise stream.error("expected a header of three numbers, 'operations arcs machines'", 0)
    count, machine_count = stream.count(0, "operations"), stream.count(2, "machines")
    arcs = _birgin_arcs(stream)
    *positions, end = stream.skip_operations(stream.start(1 + len(arcs)), count, "the graph")
    if end < len(stream.values):
        raise stream.error(f"more numbers follow the header's {count} operations", end)

    times = [stream.times(position) for position in positions]
    shop = number_machines(machine_count, times, 0, lambda n: stream.place(positions[n]))
    linked = {number for arc in arcs for number in arc}
    base = 1 if count in linked and 0 not in linked else 0
    operations = dict(enumerate(times, start=base))
    instance = _chains(name, shop, operations, arcs, lambda n: stream.place(stream.start(n + 1)))
    chains = f"operations counted from {base}; each chain of them is a job"
    return Reading(instance, ("Birgin assembly graph", shop.note, chains))


def _birgin_arcs(stream: Stream) -> list[_Arc]:
    count = stream.values[1]
    if count >= len(stream.lines):
        raise stream.truncated(f"after {len(stream.lines) - 1} of the header's {count} arcs")
    arcs = []
    for index in range(1, count + 1):
        line = stream.line(index)
        if len(line) not in _ARC_LENGTHS or len(line) != len(stream.line(1)):
            cause = f"expected arc {index} of {count}, 'before after', not {len(line)} numbers"
            raise stream.error(cause, stream.start(index))
        arcs.append((line[0], line[1]))
    return arcs


def looks_like_fjsplib(data: object) -> bool:
    if not isinstance(data, dict) or str(data.get("format")).startswith("shopbench"):
        return False
    return "precedences" in data or data.get("format") in ("fjsp", "fajsp")


def read_fjsplib(data: object, name: str) -> Reading:
    """A row of ``operations`` for each machine that can do one, and ``precedences``."""
    document = structure(data, dict[str, Any])
    _check_keys(document, ("operations", "precedences"), _FJSPLIB_ABOUT, "$")
    rows = _rows(document, "operations", ("operation", "machine", "duration"), ("option", "job"))
    arcs = [(a, b) for a, b in _rows(document, "precedences", ("before", "after"), ("job",))]
    if not rows:
        raise InputError("at least one operation is needed", "$.operations")

    operations: dict[int, dict[int, int]] = defaultdict(dict)
    for index, (operation, machine, duration) in enumerate(rows):
        try:
            enforce(machine + 1, MAX_MACHINES, "machines")
            add_time(operations[operation], machine, duration)
        except InputError as error:
            raise InputError(error.cause, f"$.operations[{index}]") from None
    enforce(len(operations), MAX_OPERATIONS, "operations", "$.operations")
    machines = range(1 + max(machine for _, machine, _ in rows))
    shop = Shop({n: f"M{n + 1}" for n in machines}, "machines counted from 0, so machine 0 is M1")
    name = structure(document.get("instance", name), str, "$.instance")
    instance = _chains(name, shop, operations, arcs, "$.precedences[{}]".format)
    return Reading(instance, ("FJSPLib JSON", shop.note, "each chain of operations is a job"))


def _check_keys(
    values: Mapping[str, object], required: Sequence[str], optional: Sequence[str], place: str
) -> None:
    for key in values:
        if key not in required and key not in optional:
            raise InputError(f"unknown key {key!r}; {suggest(key, [*required, *optional])}", place)
    for key in required:
        if key not in values:
            raise InputError(f"missing key {key!r}", place)


def _rows(
    document: Mapping[str, object], key: str, required: Sequence[str], optional: Sequence[str]
) -> list[list[int]]:
    rows = []
    for index, row in enumerate(structure(document[key], list[dict[str, int]], f"$.{key}")):
        place = f"$.{key}[{index}]"
        _check_keys(row, required, optional, place)
        rows.append([in_range(row[name], f"{place}.{name}") for name in required])
    return rows


def _chains(
    name: str,
    shop: Shop,
    operations: Mapping[int, Times],
    arcs: Sequence[_Arc],
    place_of: Callable[[int], str],
) -> Instance:
    """Cut the graph wherever it forks or joins. Jobs are numbered by their first operations."""
    successors: dict[int, set[int]] = defaultdict(set)
    predecessors: dict[int, set[int]] = defaultdict(set)
    for index, (earlier, later) in enumerate(arcs):
        if earlier not in operations or later not in operations:
            unknown = later if earlier in operations else earlier
            cause = f"unknown operation {unknown}; expected {min(operations)} to {max(operations)}"
            raise InputError(cause, place_of(index))
        successors[earlier].add(later)
        predecessors[later].add(earlier)
    refuse_cycle(arcs, place_of)

    following = {
        earlier: later
        for earlier, later in arcs
        if len(successors[earlier]) == 1 and len(predecessors[later]) == 1
    }
    chains = {}
    for number, head in enumerate(sorted(operations.keys() - following.values()), start=1):
        chains[f"J{number}"] = chain = [head]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    job_ending_in = {chain[-1]: job for job, chain in chains.items()}
    jobs = [
        shop.chain(
            job,
            (operations[number] for number in chain),
            after=[job_ending_in[number] for number in sorted(predecessors[chain[0]])],
        )
        for job, chain in chains.items()
    ]
    numbers = {
        job: {f"O{index}": number for index, number in enumerate(chain, start=1)}
        for job, chain in chains.items()
    }
    return Instance(
        name=name, machines=shop.machines(), jobs=jobs, metadata={OPERATION_NUMBERS: numbers}
    )
