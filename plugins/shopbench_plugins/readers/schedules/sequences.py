"""Each machine's operations in order, without times: a line or a group for each machine."""

import re
from collections.abc import Mapping, Sequence

from shopbench import InputError, Instance
from shopbench.formats import Match, Reader, Rows, Source, Table, whole_number
from shopbench_plugins.readers.schedules.number_lines import Line, claim_around, number_lines

_HEADERLESS = (
    "is the file truncated, or a table that lacks a header row? Then name its columns, as in "
    "--columns job,operation,machine,start,end"
)


def lanes(
    description: str,
    visits: Sequence[Sequence[Mapping[str, int]]],
    places: Sequence[str],
    instance: Instance,
) -> Rows:
    """Rows from the visits of each machine in turn."""
    indexes = [index for index, lane in enumerate(visits) for _ in lane]
    if not indexes:
        raise InputError("no machine has an operation")
    if indexes[-1] >= len(instance.machines):
        cause = f"this is machine {indexes[-1] + 1}, but the instance has {len(instance.machines)}"
        raise InputError(cause, places[indexes[-1]])
    listed = [visit for lane in visits for visit in lane]
    cells: dict[str, Sequence[object]] = {
        column: [visit[column] for visit in listed] for column in listed[0]
    }
    cells["machine"] = [instance.machines[index].id for index in indexes]
    cells["position"] = range(len(listed))
    table = Table(cells=cells, headings={}, lines=indexes, row_place=places.__getitem__)
    if len(places) < len(instance.machines):
        description += f"; it has only the first {len(places)} of {len(instance.machines)} machines"
    return Rows(description, table, lanes=True)


def _pairs(numbers: Sequence[int]) -> list[dict[str, int]]:
    return [{"job": j, "operation": o} for j, o in zip(numbers[::2], numbers[1::2], strict=True)]


def _recognise_counted(source: Source) -> Match:
    """Lines under one of as many words are a table whose headings are unknown."""
    if not (lines := source.once(number_lines)):
        return Match.NO
    above = source.text.split("\n", lines[0].number)[: lines[0].number - 1]
    widths = {len(line.words()) for line in (*lines, *(Line(0, text) for text in above[-1:]))}
    return Match.NO if above and len(widths) == 1 and len(lines) > 1 else Match.MAYBE


def _read_counted(source: Source) -> Rows:
    lines, visits = source.once(number_lines), []
    if len(lines) == len(source.instance.machines) + 1 and re.fullmatch(r"[1-9]\d*", lines[0].text):
        lines = lines[1:]  # a claim
    for line in lines:
        count, *pairs = (whole_number(word, line.place) for word in line.words())
        if len(pairs) != 2 * count:
            cause = f"a count of {count} needs {2 * count} numbers after it, not {len(pairs)}"
            raise InputError(f"{cause}; {_HEADERLESS}", line.place)
        visits.append(_pairs(pairs))
    claim = claim_around(source, lines, sum(map(len, visits))) if lines else None
    description = "a line for each machine, with a count and then job and operation pairs"
    rows = lanes(
        description + (claim.note if claim else ""),
        visits,
        [e.place for e in lines],
        source.instance,
    )
    return Rows(rows.description, rows.table, claim and claim.value, lanes=True)


def _groups(source: Source) -> list[tuple[str, list[str]]]:
    """Each machine's numbers, if together they are a pair for every operation."""
    lines = source.once(number_lines)
    if len(lines) == 1:
        first = source.text.split("\n")[lines[0].number - 1].partition("#")[0]
        parts = re.split(r"[;|]", first.strip().removesuffix(";"))
        groups = [(f"{lines[0].place}, group {at + 1}", part) for at, part in enumerate(parts)]
    else:
        groups = [(line.place, line.text) for line in lines]
    words = [(place, re.findall(r"[^\s,;()\[\]]+", text)) for place, text in groups]
    is_whole = len(lines) == 1 or len(groups) == len(source.instance.machines)
    are_pairs = all(len(each) % 2 == 0 and all(map(str.isdecimal, each)) for _, each in words)
    least = sum(min(len(plan.operations) for plan in job.plans) for job in source.instance.jobs)
    return words if is_whole and are_pairs and sum(len(w) for _, w in words) > 1.5 * least else []


def _read_groups(source: Source) -> Rows:
    if not (groups := source.once(_groups)):
        raise InputError("expected pairs of a job and an operation, for each machine in turn")
    visits = [_pairs([whole_number(word, place) for word in words]) for place, words in groups]
    description = "job and operation pairs for each machine in turn"
    return lanes(description, visits, [place for place, _ in groups], source.instance)


READERS = [
    Reader(
        name="pairs",
        reads="schedule",
        summary="job and operation pairs for each machine, a line each or parted by semicolons",
        example="# job, operation, job, operation; the next machine\n2,1,1,2;1,1,2,2;",
        recognise=lambda source: Match.MAYBE if source.once(_groups) else Match.NO,
        read=_read_groups,
    ),
    Reader(
        name="sequences",
        reads="schedule",
        summary="a line a machine: a count, then that many job and operation pairs",
        example="2 1 0 0 1\n2 0 0 1 1",
        recognise=_recognise_counted,
        read=_read_counted,
    ),
]
