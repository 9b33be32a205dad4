"""The ways in which a table's ids may give each row's job and operation. Structure picks one."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from shopbench.formats.instances import OPERATION_NUMBERS
from shopbench.formats.tables import Table, folded
from shopbench.model import Instance
from shopbench.moved import forwarding
from shopbench.support.errors import InputError

# For each row, the job and the operation that its id names, if it names both.
_Pairs = Sequence[Sequence[str] | None]
_Known = Mapping[str, Sequence[Sequence[str]]]

_TWO_NUMBERS = re.compile(r"(\D*)(\d{1,9})(\D+)(\d{1,9})(?!\d).*")
_ONE_NUMBER = re.compile(r"\D*(\d{2,18})")
_MOST = 0.75  # of the ids must have one form; the others are then unknown operations


def with_plain_ids(table: Table, instance: Instance) -> Iterator[Table]:
    """The table with jobs and operations in columns of their own, the likeliest way first."""
    if "job" not in table and "operation" not in table:
        yield _in_listed_order(table, instance)
        return
    column = "operation" if "operation" in table else "job"
    texts = table.ids(column)
    own = {each.id for each in (instance.operations() if column == "operation" else instance.jobs)}
    jobs = table.ids("job") if column == "operation" and "job" in table else None
    are_names = len(own.intersection(texts)) > len(set(texts)) / 2
    for pairs in () if are_names else _splits(texts, jobs, instance):
        both = list(zip(texts, pairs, strict=True))
        if sum(map(bool, pairs)) < _MOST * len(pairs):
            continue
        is_number = any(isinstance(cell, float) for cell in table.cells[column])
        if is_number and any(len(p.operations) >= 10 for job in instance.jobs for p in job.plans):
            cause = "1.1 and 1.10 are the same number here; give the job and the operation as text"
            raise InputError(cause, table.place(0, column))
        text, (job, operation) = next((text, pair) for text, pair in both if pair)
        its_jobs = jobs or [pair[0] if pair else text for text, pair in both]
        operations = [pair[1] if pair else text for text, pair in both]
        if column == "job" and len(set(operations)) == 1:  # a count of copies
            yield table.having(f"{text!r} is job {job}", job=its_jobs)
        note = f"{text!r} is job {job}, operation {operation}"
        yield table.having(note, job=its_jobs, operation=operations)
    yield table


def without_dummies(table: Table, instance: Instance) -> Table:
    """A graph's start, end and branch nodes take no time, and are no operations of ours."""
    if OPERATION_NUMBERS not in instance.metadata or "operation" not in table:
        return table
    if "duration" in table:
        real = [length != 0 for length in table.numbers("duration")]
    else:
        real = list(map(str.__ne__, table.ids("start"), table.ids("end")))
    if all(real) or not any(real) or not all(each.shortest() for each in instance.operations()):
        return table
    note = f"left out {real.count(False):,} rows of length 0, as the graph's dummy nodes"
    return table.select([row for row, is_real in enumerate(real) if is_real]).having(note)


def _in_listed_order(table: Table, instance: Instance) -> Table:
    listed = [(job.id, each.id) for job in instance.jobs for each in job.plans[0].operations]
    if len(table) != len(listed) or any(len(job.plans) > 1 for job in instance.jobs):
        cause = f"{len(table):,} rows name no job, and the instance has {len(listed):,} operations"
        raise InputError(f"{cause}; if a column gives it, add --column job=HEADER", table.place(0))
    numbers = instance.metadata.get(OPERATION_NUMBERS)
    if isinstance(numbers, dict):
        listed.sort(key=lambda pair: numbers.get(pair[0], {}).get(pair[1], 0))
    jobs, operations = zip(*listed, strict=True)
    note = "a row for each operation, in the instance's order"
    return table.having(note, job=jobs, operation=operations)


def _splits(texts: Sequence[str], jobs: list[str] | None, instance: Instance) -> Iterator[_Pairs]:
    distinct = set(texts)
    if any(re.search(r"\w[\W_]+\w", text) for text in distinct):  # arm/cut, with any mark between
        pairs = {(j.id, o.id) for j in instance.jobs for p in j.plans for o in p.operations}
        known = _by_text(pairs, lambda job, operation: _words(f"{job} {operation}"))
        yield [_only(text, known.get(_words(text), ())) for text in texts]

    found = list(map(_TWO_NUMBERS.fullmatch, texts))  # J1_O2, O(1,2), job_0_task_1 or 1.2
    if first := next(filter(None, found), None):
        job_first = "j" in first[1].casefold() or "j" not in first[3].casefold()
        for groups in [(2, 4), (4, 2)][:: 1 if job_first else -1]:
            yield [match and match.group(*groups) for match in found]

    digits = {text: match[1] for text in distinct if (match := _ONE_NUMBER.fullmatch(text))}
    if len(digits) < _MOST * len(distinct) or OPERATION_NUMBERS in instance.metadata:
        return
    if jobs:  # O12, for the second operation of the first job
        yield list(map(_after_the_job, map(digits.get, texts), jobs))
    elif max(map(int, digits.values())) > sum(1 for _ in instance.operations()):
        known = max(_gluings(instance), key=lambda each: len(each.keys() & digits.values()))
        yield [_only(text, known.get(digits.get(text, ""), ())) for text in texts]


def _by_text(pairs: Iterable[tuple[object, object]], text: Callable[..., str]) -> _Known:
    known = defaultdict(list)
    for pair in pairs:
        known[text(*pair)].append([*map(str, pair)])
    return known


def _only(text: str, pairs: Sequence[Sequence[str]]) -> Sequence[str] | None:
    if len(pairs) > 1:
        readings = " or ".join(f"job {job}, operation {step}" for job, step in pairs)
        raise InputError(f"{text!r} may be {readings}; add a column named 'job'")
    return pairs[0] if pairs else None


def _after_the_job(digits: str | None, job: str) -> tuple[str, str] | None:
    number = re.sub(r"\D", "", job)
    for prefix in (number, number.zfill(2)) if number else ():
        if digits and digits.startswith(prefix) and digits != prefix:
            return job, str(int(digits.removeprefix(prefix)))
    return None


def _gluings(instance: Instance) -> Iterator[_Known]:
    sizes = [max(len(plan.operations) for plan in job.plans) for job in instance.jobs]
    for base in (1, 0):
        pairs = [(job, base + n) for job, size in enumerate(sizes, base) for n in range(size)]
        for form in ("{}{}", "{}{:02}", "{:02}{:02}"):
            yield _by_text(pairs, form.format)


def _words(text: str) -> str:
    return " ".join(map(folded, re.findall(r"[^\W_]+", text)))


__getattr__ = forwarding(__name__)
