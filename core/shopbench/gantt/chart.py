"""What a chart says about a schedule, before anything has a place on the page."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import chain, islice, pairwise
from statistics import median
from typing import NamedTuple

from attrs import evolve, field, frozen

from shopbench.checker import Report, check
from shopbench.formats import Clock, clock_of, due_day, moment_text
from shopbench.formats.clock import length_text
from shopbench.model import (
    Instance,
    Member,
    Operation,
    Resource,
    ScheduledOperation,
    Solution,
    Span,
    counted,
    merged,
)
from shopbench.toolkit import Calendar, Timing
from shopbench.toolkit.critical import critical_rows, operations_by_ids, setups_before
from shopbench.toolkit.moves import Moves, moves_of

_FAULTS_ON_A_BAR = 3
_MOST_SPANS = 400
_BARS_A_PAGE, _MOST_PAGES = 16, 100
_MOST_UNDATED_BARS = 500  # that stay on one page, as a paper's figure should
_DAY = timedelta(days=1)


class Place(NamedTuple):
    """Where and when an earlier plan had an operation."""

    machine: str
    worker: str | None
    start: int


@frozen
class Bar:
    """One scheduled operation, with the setup before it and what is wrong with it."""

    row: ScheduledOperation
    setup: int = 0
    critical: bool = False
    faults: tuple[str, ...] = ()
    pauses: Sequence[Span] = ()
    setting_up: Sequence[Span] = ()  # the open time just before it that the setup takes
    moves: Moves = field(factory=Moves)
    started_up: int | None = None  # when its start-up ends
    holds: Sequence[tuple[str, int, int]] = ()  # each pool, the amount, and until when
    stage: str | None = None  # in a replan: finished, running, frozen, moved or new
    was: Place | None = None  # if it has moved

    def busy(self) -> Iterator[Span]:
        """When it is set up, brought or worked on."""
        yield from self.setting_up
        yield from _gaps(self.pauses, self.row.start, self.row.end)
        if journey := self.moves.journey:
            yield from (journey.empty, journey.loaded)


@frozen
class Chart:
    """The checked schedule, with its bars in order of time."""

    instance: Instance
    report: Report
    bars: Sequence[Bar]
    timing: Timing
    clock: Clock | None
    caption: str = ""  # in place of the verdict
    window: tuple[int | None, int | None] = (None, None)  # the first and the last time shown
    hides_closed: bool = False
    changed: Collection[tuple[str, str]] = ()  # the jobs and operations to mark
    now: int | None = None
    frozen_until: int | None = None

    @property
    def span(self) -> Span:
        times = [0, 1, self.now or 0]
        times += [time for bar in self.bars for time in (bar.row.start, bar.row.end)]
        first = min(times) if self.window[0] is None else self.window[0]
        return first, max(first + 1, max(times) if self.window[1] is None else self.window[1])

    def closed(self) -> list[Span]:
        """Within the span, when all who keep shifts are off and nothing is worked on."""
        (first, last), shop = self.span, self.instance
        members = (member for pool in shop.pools for member in pool.members)
        everyone: list[Resource | Member] = [*shop.machines, *shop.workers, *members]
        keepers = [each for each in everyone if each.shifts] or everyone
        spans: list[Span] = []
        for hours in {Member(1, each.breaks, each.shifts, each.overtime) for each in keepers}:
            own = list(islice(Calendar(hours).open_spans(first, last), 10 * _MOST_SPANS))
            if len(own) == 10 * _MOST_SPANS:
                return []
            spans += own
        busy = chain.from_iterable(bar.busy() for bar in self.bars)
        spans += [(start, end) for start, end in busy if max(first, start) < min(end, last)]
        gaps = _gaps(merged(spans), first, last)
        return gaps if spans and len(gaps) <= _MOST_SPANS else []

    def pages(self) -> list["Chart"]:
        """Cut so that the usual operation has room for its name: at midnights, if there are any."""
        clock = self.clock if self.clock and self.clock.unit <= _DAY else None
        if len(self.bars) <= (0 if clock else _MOST_UNDATED_BARS):
            return [self]
        (first, last), day = self.span, _DAY // clock.unit if clock else 1
        length = int(self.usual_length * _BARS_A_PAGE / day)
        days = max(1, length, (last - first) // day // _MOST_PAGES + 1)
        midnight = first
        if clock:
            begins = clock.at(first)
            midnight -= (begins - begins.replace(hour=0, minute=0, second=0)) // clock.unit
        cuts = pairwise([first, *range(midnight + days * day, last, days * day), last])
        work = [span for bar in self.bars for span in (*bar.busy(), (bar.row.start,) * 2)]
        work += [(start - 1, end) for start, end in work if start == end == last]
        busy = [(a, b) for a, b in cuts if any(a <= s < b or s < a < e for s, e in work)]
        return [evolve(self, window=each) for each in busy] if busy[1:] else [self]

    @property
    def usual_length(self) -> float:
        return median([bar.row.end - bar.row.start for bar in self.bars] or [1])

    def when(self, time: int) -> str:
        return moment_text(self.clock.at(time)) if self.clock else str(time)

    def during(self, start: int, end: int) -> str:
        return f"{self.when(start)}–{self.when(end)}"

    def by_when(self, time: int) -> str:
        """A due date or a deadline."""
        day = self.clock and due_day(self.clock.at(time))
        return f"the end of {day}" if day else self.when(time)

    def length(self, time: int) -> str:
        return length_text(self.instance, time) if time > 0 else str(time)

    def details(self, bar: Bar) -> str:
        row = bar.row
        plan = f" (plan {row.plan})" if row.plan else ""
        lines = [
            f"Job {row.job}, operation {row.operation}{plan}",
            f"Machine {row.machine}, {self.during(row.start, row.end)} "
            f"(lasts {self.length(row.end - row.start)})",
        ]
        if row.worker is not None:
            lines.append(f"Worker {row.worker}")
        if bar.started_up is not None:
            lines.append(f"Start-up until {self.when(bar.started_up)}")
        for pool, amount, until in bar.holds:
            limit = " for the start-up" if until < row.end else ""
            lines.append(f"Holds {amount} of {pool}{limit}")
        if bar.pauses:
            lines.append(f"Paused for {self.length(sum(end - start for start, end in bar.pauses))}")
        if bar.setup:
            lines.append(f"After a setup of {self.length(bar.setup)}")
        lines += bar.moves.lines(row, self.length)
        if bar.stage:
            lines.append(bar.stage.capitalize())
        if was := bar.was:
            worker = f" with {was.worker}" if was.worker else ""
            lines.append(f"Was on {was.machine}{worker}, from {self.when(was.start)}")
        if bar.critical:
            lines.append("On the critical path")
        return "\n".join([*lines, *bar.faults])

    @property
    def title(self) -> str:
        return self.instance.name or "Schedule"

    @property
    def verdict(self) -> str:
        if self.caption:
            return self.caption
        if self.report.feasible:
            scope = "" if self.now is None else " from now on"
            verdict = f"feasible{scope}, {self.instance.objective.label} {self.report.objective}"
            past = len(self.report.deviations)
            return f"{verdict}, {counted(past, 'deviation')}" if past else verdict
        count = sum(self.report.counts.values())
        return f"infeasible, {count:,} violation{'' if count == 1 else 's'}"


def violations_to_mark(solution: Solution) -> int:
    """How many of each rule a report should list, so that the rows at fault turn red."""
    return 1000 + 2 * len(solution.operations)


def make_chart(instance: Instance, solution: Solution, report: Report | None = None) -> Chart:
    rows = solution.operations
    report = report or check(instance, solution, most_listed=violations_to_mark(solution))
    faults: dict[int, list[str]] = defaultdict(list)
    for violation in report.violations:
        for number in violation.rows:
            if len(faults[number]) < _FAULTS_ON_A_BAR:
                faults[number].append(f"{violation.rule}: {violation.message}")

    order = sorted(range(len(rows)), key=lambda number: (rows[number].start, rows[number].end))
    timed = [evolve(rows[n], plan=rows[n].plan or report.plans.get(rows[n].job)) for n in order]
    setups = list(setups_before(instance, timed))
    timing = Timing(instance)
    known = operations_by_ids(instance)
    moves = moves_of(instance, timed, known, timing)
    critical = critical_rows(instance, timed)
    bars = []
    for index, row in enumerate(timed):
        bar = Bar(
            row,
            setups[index],
            index in critical,
            tuple(faults[order[index]]),
            setting_up=_open_before(timing.calendar(row.machine), row.start, setups[index]),
            moves=moves[index],
        )
        operation = known.get((row.job, row.plan, row.operation))
        bars.append(_with_course(bar, operation, timing) if operation else bar)
    return Chart(instance, report, bars, timing, clock_of(instance))


def _with_course(bar: Bar, operation: Operation, timing: Timing) -> Bar:
    """With its pauses, its start-up and its pools. It is seen to work where it begins and ends."""
    row = bar.row
    spans = timing.working_spans(operation, row) if operation.pausable else ()
    working = merged(islice(spans, _MOST_SPANS))
    pauses = [(before[1], after[0]) for before, after in pairwise(working)]
    started_up = min(row.end, timing.start_up_end(operation, row.machine, row.worker, row.start))
    return evolve(
        bar,
        pauses=pauses if len(working) < _MOST_SPANS - 1 else (),
        started_up=started_up if started_up > row.start else None,
        holds=timing.holds(operation, row),
    )


def closed_within(calendar: Calendar, start: int, end: int) -> list[Span]:
    """The closed spans, or none if they are too many to tell apart in a picture."""
    spans = list(islice(calendar.closed_spans(start, end), _MOST_SPANS + 1))
    return spans if len(spans) <= _MOST_SPANS else []


def _gaps(spans: Iterable[Span], start: int, end: int) -> list[Span]:
    """What sorted spans leave from ``start`` to ``end``."""
    edges = [start, *chain.from_iterable(spans), end]
    return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]


def _open_before(calendar: Calendar, end: int, time: int) -> list[Span]:
    """The last ``time`` of open time before ``end``."""
    if not time or end < time or calendar.open_time(end - time, end) == time:
        return [(end - time, end)] if time else []
    start = bisect_right(range(end), -time, key=lambda each: -calendar.open_time(each, end)) - 1
    return list(islice(calendar.open_spans(max(start, 0), end), _MOST_SPANS))
