"""A schedule that a program printed among the other lines of its log: a block of like tuples."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import evolve

from shopbench import InputError
from shopbench.formats import Match, Reader, Rows, Source
from shopbench.support import limits
from shopbench_plugins.readers.schedules.claims import claim_in_text
from shopbench_plugins.readers.schedules.labels import described, fewest_operations, table_of
from shopbench_plugins.readers.schedules.logs import narrow_text
from shopbench_plugins.readers.schedules.table import recognise_table
from shopbench_plugins.readers.schedules.tuples import WORD, Fields, tuples_in, without_downtime

_IDS = {"job", "operation", "machine"}
_SPAN = r"[\[(][^\[\]()]+[\])]"
_SPANS_UNDER_NAMES = re.compile(rf"(?m)^(.*:)(.*)\n((?:[ \t]*{_SPAN})+)[ \t]*$")


class _Tuple(NamedTuple):
    """``run`` counts the lines of prose above it, and ``words`` are those of its own line."""

    line: int
    fields: Fields
    run: int
    words: frozenset[str]

    @property
    def key(self) -> tuple[str, ...]:
        ids = [self.fields[role] for role in ("job", "operation") if role in self.fields]
        return tuple(ids if len(ids) == 2 else self.fields.values())


def _tuples(source: Source) -> list[_Tuple]:
    limits.enforce(source.text.count("\n"), limits.MAX_ROWS, "lines")
    limits.enforce(sum(map(source.text.count, " \t,;")), limits.MAX_VALUES, "values")
    found: list[_Tuple] = []
    heading: Fields = {}
    run = 0
    text = _SPANS_UNDER_NAMES.sub(_on_one_line, source.once(narrow_text))
    for number, line in enumerate(map(without_downtime, text.split("\n")), start=1):
        head, tuples = tuples_in(line)
        words = frozenset(WORD.findall(line))
        if words and not head and not any(_IDS & each.keys() for each in tuples):
            heading, run = heading if tuples else {}, run + 1
        heading = head if head and len(tuples) != 1 else heading  # it holds for the lines below
        found += (_Tuple(number, heading | head | each, run, words) for each in tuples)
    return found


def _on_one_line(lines: re.Match[str]) -> str:
    names, spans = lines[2].split(), re.findall(_SPAN, lines[3])
    is_paired = len(names) == len(spans) and not re.search(r"\d\D+\d+\D+\d", names[0])
    return f"{lines[1]} {' '.join(map(str.__add__, names, spans))}\n" if is_paired else lines[0]


def _shape(source: Source) -> list[_Tuple]:
    """The tuples of the one shape that may be a schedule: labelled, whole, and last in the file."""
    if source.is_json() or source.workbook is not None:
        return []
    by_shape = defaultdict(list)
    for each in source.once(_tuples):
        by_shape[tuple(each.fields)].append(each)
    fewest, ranks = fewest_operations(source.instance), {}
    for shape, tuples in by_shape.items():
        count = len({each.key for each in tuples})
        values = (value for name, value in tuples[-1].fields.items() if name not in _IDS)
        free = [value for value in values if not re.search(r"\.0*[1-9]", value)]
        may_have_times = "start" in shape or len(free) > (1 if _IDS & {*shape} else 2)
        if count > fewest / 2 and may_have_times and len(source.hints.columns) in (0, len(shape)):
            is_remark = not any(name.startswith(("start", "machine", "field ")) for name in shape)
            is_whole = count >= 0.9 * fewest
            ranks[shape] = (bool(_IDS & {*shape}), is_whole, not is_remark, tuples[-1].line)
    return by_shape[max(ranks, key=ranks.__getitem__)] if ranks else []


def _recognise(source: Source) -> Match:
    if recognise_table(source) is Match.SURE or not (tuples := source.once(_shape)):
        return Match.NO
    return Match.LIKELY if _IDS & tuples[0].fields.keys() or source.hints.columns else Match.MAYBE


def _read(source: Source) -> Rows:
    if not (tuples := source.once(_shape)):
        raise InputError("found no lines that give each operation and its start")
    [(words, _)] = Counter(each.words for each in tuples).most_common(1)
    blocks = [*_blocks([t for t in tuples if t.words == words], fewest_operations(source.instance))]
    whole = [block for block in blocks if len(block) > max(map(len, blocks)) / 2]
    block = _with_remarked(whole[-1], source.once(_tuples))

    columns = {name: [each.fields[name] for each in block] for name in whole[-1][0].fields}
    table = table_of(columns, source, "line {}".format)
    lines, first, last = source.once(narrow_text).split("\n"), block[0].line, block[-1].line
    keys, taken = {each.key for each in block}, {each.line for each in block}
    beside = (t for t in source.once(_tuples) if first - 2 <= t.line <= last + 2)
    odd = {t.line for t in (*beside, *tuples) if t.key not in keys and t.line not in taken}
    skipped = [(number, lines[number - 1].strip()) for number in sorted(odd)]
    table = evolve(table, lines=[each.line for each in block], skipped=skipped)

    claim = claim_in_text(lines[: first - 1], lines[last:], source.instance, len(block))
    among = f"the last of {len(whole)} schedules" if len(whole) > 1 else "a schedule"
    rows = described(f"{among} printed in lines {first} to {last}", table, claim)
    return evolve(rows, doubtful={name for name in columns if "field " in name} - {"field 1"})


def _blocks(tuples: Sequence[_Tuple], size: int) -> Iterator[list[_Tuple]]:
    """A new schedule, or a remark, begins where a run of lines names an operation again."""
    runs = defaultdict(list)
    for each in tuples:
        runs[each.run].append(each)
    block: list[_Tuple] = []
    keys: set[object] = set()
    for run in runs.values():
        is_several = len(run) >= 1.5 * len({each.key for each in run})
        is_full = len(block) >= size and len(run[0].key) != 2
        begins = is_full or any(each.key in keys for each in run)
        for each in run:
            if begins or (is_several and each.key in keys):
                yield block
                block, keys, begins = [], set(), False
            block.append(each)
            keys.add(each.key)
    yield block


def _with_remarked(block: list[_Tuple], tuples: Sequence[_Tuple]) -> list[_Tuple]:
    """Adds the lines in or beside the block that differ only by a remark, such as "critical"."""
    keys, model = {each.key for each in block}, block[0]
    added = {
        each.key: each
        for each in tuples
        if model.line - 2 <= each.line <= block[-1].line + 2
        and each.key not in keys
        and each.fields.keys() >= model.fields.keys()
        and (each.words > model.words or each.words < model.words)
    }
    return sorted([*block, *added.values()], key=lambda each: each.line)


READERS = [
    Reader(
        name="printed",
        reads="schedule",
        summary="a log with lanes, sentences or bare rows, in any words and punctuation",
        example="M1: O(2,1)[0-4] O(3,1)[4-7]\ntask_0_0 starts at 0 (machine 1, duration 16)",
        recognise=_recognise,
        read=_read,
    )
]
