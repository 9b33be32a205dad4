"""What a chart says about a schedule, before anything has a place on the page."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from datetime import timedelta
from itertools import chain, islice, pairwise
from statistics import median

from attrs import evolve, field, frozen

from shopbench.checker import Report, check
from shopbench.formats import Clock, clock_of, moment_text
from shopbench.model import (
    Instance,
    Resource,
    ScheduledOperation,
    Solution,
    Span,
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

    def details(self, when: Callable[[int], str] = str) -> str:
        row = self.row
        lines = [
            f"Job {row.job}, operation {row.operation}"
            + (f" (plan {row.plan})" if row.plan else ""),
            f"Machine {row.machine}, {when(row.start)}–{when(row.end)} "
            f"(lasts {row.end - row.start})",
        ]
        if row.worker is not None:
            lines.append(f"Worker {row.worker}")
        if self.pauses:
            lines.append(f"Paused for {sum(end - start for start, end in self.pauses)}")
        if self.setup:
            lines.append(f"After a setup of {self.setup}")
        lines += self.moves.lines(row)
        if self.critical:
            lines.append("On the critical path")
        return "\n".join([*lines, *self.faults])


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

    @property
    def span(self) -> Span:
        times = [0, 1, *(time for bar in self.bars for time in (bar.row.start, bar.row.end))]
        first = min(times) if self.window[0] is None else self.window[0]
        return first, max(first + 1, max(times) if self.window[1] is None else self.window[1])

    def closed(self) -> list[Span]:
        """Within the span, when all who keep shifts are off."""
        (first, last), shop = self.span, self.instance
        shifts = {
            Resource("", 0, r.breaks, r.shifts) for r in (*shop.machines, *shop.workers) if r.shifts
        }
        spans = (
            islice(Calendar(each).open_spans(first, last), 10 * _MOST_SPANS) for each in shifts
        )
        edges = [first, *chain.from_iterable(merged(chain.from_iterable(spans))), last]
        gaps = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
        return gaps if len(edges) > 2 and len(gaps) <= _MOST_SPANS else []

    def pages(self) -> list["Chart"]:
        """Cut so that the usual operation has room for its name: at midnights, if there are any."""
        clock = self.clock if self.clock and self.clock.unit <= _DAY else None
        if len(self.bars) <= (0 if clock else _MOST_UNDATED_BARS):
            return [self]
        (first, last), day = self.span, _DAY // clock.unit if clock else 1
        usual = median(bar.row.end - bar.row.start for bar in self.bars)
        days = max(1, int(usual * _BARS_A_PAGE / day), (last - first) // day // _MOST_PAGES + 1)
        midnight = first
        if clock:
            begins = clock.at(first)
            midnight -= (begins - begins.replace(hour=0, minute=0, second=0)) // clock.unit
        cuts = pairwise([first, *range(midnight + days * day, last, days * day), last])
        busy = [
            (a, b)
            for a, b in cuts
            if any(a <= bar.row.start < b or a < bar.row.end <= b for bar in self.bars)
        ]
        return [evolve(self, window=each) for each in busy] or [self]

    def when(self, time: int) -> str:
        return moment_text(self.clock.at(time)) if self.clock else str(time)

    @property
    def title(self) -> str:
        return self.instance.name or "Schedule"

    @property
    def verdict(self) -> str:
        if self.caption:
            return self.caption
        if self.report.feasible:
            return f"feasible, {self.instance.objective.label} {self.report.objective}"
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
    pausable = {key for key, operation in known.items() if operation.pausable}
    bars = [
        Bar(
            row,
            setups[index],
            index in critical,
            tuple(faults[order[index]]),
            closed_within(timing.calendar(row.machine, row.worker), row.start, row.end)
            if (row.job, row.plan, row.operation) in pausable
            else (),
            _open_before(timing.calendar(row.machine), row.start, setups[index]),
            moves[index],
        )
        for index, row in enumerate(timed)
    ]
    return Chart(instance, report, bars, timing, clock_of(instance))


def closed_within(calendar: Calendar, start: int, end: int) -> list[Span]:
    """The closed spans, or none if they are too many to tell apart in a picture."""
    spans = list(islice(calendar.closed_spans(start, end), _MOST_SPANS + 1))
    return spans if len(spans) <= _MOST_SPANS else []


def _open_before(calendar: Calendar, end: int, time: int) -> list[Span]:
    """The last ``time`` of open time before ``end``."""
    if not time or end < time or calendar.open_time(end - time, end) == time:
        return [(end - time, end)] if time else []
    start = bisect_right(range(end), -time, key=lambda each: -calendar.open_time(each, end)) - 1
    return list(islice(calendar.open_spans(max(start, 0), end), _MOST_SPANS))
