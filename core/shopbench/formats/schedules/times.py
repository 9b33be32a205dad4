"""Gives entries the times that their table states, or the order that stands in for times."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple, TypeVar, cast

from attrs import evolve

from shopbench.formats.clock import UNITS, Clock, heading_unit, moment_text, own_clock, unit_text
from shopbench.formats.moments import NO_DAY, DateOrder, is_moment, time_of_day
from shopbench.formats.numbers import in_range
from shopbench.formats.schedules.entries import Draft, Entry, sample
from shopbench.formats.schedules.rows import NOBODY, TIMES, lacking
from shopbench.formats.tables import Table
from shopbench.formats.timescale import Timescale
from shopbench.model import FURTHER_COLUMNS
from shopbench.support.errors import InputError

T = TypeVar("T")

_LATEST = 10**18


class Dated(NamedTuple):
    """A table's dates and times, by row."""

    starts: dict[int, datetime]
    ends: dict[int, datetime]

    def lengths(self) -> dict[int, timedelta]:
        return {row: end - self.starts[row] for row, end in self.ends.items() if row in self.starts}


def with_times(draft: Draft) -> None:
    table, hints = draft.table, draft.hints
    if "start" not in table and "end" not in table:
        lanes = ["" if draft.rows.dispatched else entry.machine for entry in draft.entries]
        draft.entries = [draft.entries[row] for row in order_of_positions(table, lanes)]
        draft.notes.append("sequences, timed as early as possible with the instance's durations")
        return
    scale = Timescale(*own_clock(draft.instance, hints.origin, hints.unit), hints.dates)
    units = (heading_unit(table.headings.get(column, "")) for column in TIMES)
    named = min(filter(None, units), default=None)
    if dated := read_dates(table, scale):
        _set_clock(draft, dated, scale, named)
    scale.unit = scale.unit or named
    timed = zip(draft.entries, *read_times(draft, scale), strict=True)
    draft.entries = [Entry(*entry[:-2], start, end) for entry, start, end in timed]
    _read_further_times(draft, scale)
    draft.notes += scale.notes


def _read_further_times(draft: Draft, scale: Timescale) -> None:
    table = draft.table
    for column in (each for each in FURTHER_COLUMNS if each.applies_to(draft.instance)):
        name = column.name
        if name not in table and not draft.hints.as_is:
            raise lacking(
                table, name, f"the shop has {column.needs}, but no column gives the {name}"
            )
        if name in table and column.type is int:
            cells = ["" if str(cell) in NOBODY else cell for cell in table.cells[name]]
            draft.further[name] = scale.times(table.having("", **{name: cells}), name)


def read_dates(table: Table, scale: Timescale) -> Dated | None:
    """None if the times are numbers. It settles the scale's order of day and month, if it can."""

    def under(order: DateOrder | None) -> Dated:
        return Dated(*(evolve(scale, order=order).moments(table, each) for each in TIMES[:2]))

    scale.settle(cells := [cell for column in TIMES[:2] for cell in table.cells.get(column, ())])
    if scale.order is None and is_moment(cells[0]):
        # An operation that passes midnight tells days from months. In one day it does not matter.
        longest = {o: max([timedelta(), *map(abs, under(o).lengths().values())]) for o in DateOrder}
        days = {moment.date() for each in under(DateOrder.DMY) for moment in each.values()}
        if len({*longest.values()}) > 1 or (len(days) == 1 and not scale.origin):
            scale.order = min(longest, key=longest.__getitem__)
    return dated if any(dated := under(scale.order)) else None


def read_times(draft: Draft, scale: Timescale) -> tuple[Sequence[int], Sequence[int | None]]:
    """Any two of start, end and duration give the third. An end may be left to the instance."""
    table, has_pauses = draft.table, draft.candidates.has_pauses
    starts = _column(table, "start", scale.times(table, "start"))
    stated = scale.times(table, "end")
    if draft.rows.by_hand and starts and "end" in table and None in stated:
        draft.notes.append(
            f"{table.place(stated.index(None))} has no end; such rows take the instance's durations"
        )
        _column(table, "end", [end or 0 for end in stated])
        return starts, stated
    ends = _column(table, "end", stated)
    if starts and ends:
        durations = () if draft.clock or has_pauses else scale.wholes(table, "duration")
        for row, time in enumerate(durations):
            if time not in (None, length := ends[row] - starts[row]):
                cause = f"the duration is {time}, but the row lasts {length}"
                raise table.fault(cause, row, "duration")
        return starts, ends
    lengths = _column(table, "duration", scale.wholes(table, "duration"))
    if not starts and (has_pauses or not lengths):
        raise lacking(table, "start", "no column gives the start")
    if not lengths:
        draft.notes.append("no column gives ends, so durations are the instance's")
        return starts, [None] * len(starts)
    starts = starts or [end - length for end, length in zip(ends, lengths, strict=True)]
    return starts, list(map(draft.candidates.end_after, draft.entries, starts, lengths))


def order_of_positions(table: Table, machines: Sequence[str]) -> list[int]:
    """The indexes of the rows, sorted by position."""
    if not (positions := _column(table, "position", table.whole_numbers("position"))):
        cause = "no column gives the 'start' or, in machine sequences, the 'position'"
        raise lacking(table, "start", cause)
    taken: dict[tuple[str, int], int] = {}
    for row, (machine, position) in enumerate(zip(machines, positions, strict=True)):
        if (first := taken.setdefault((machine, position), row)) != row:
            cause = f"machine {machine} already has position {position}, in {table.place(first)}"
            raise table.fault(cause, row, "position")
    return sorted(range(len(table)), key=positions.__getitem__)


def required(table: Table, column: str, cells: list[T | None]) -> list[T]:
    """The cells of a column, none of which may be empty."""
    if None in cells:
        raise table.fault(f"the {column} is missing", cells.index(None), column)
    return cast(list[T], cells)


def _column(table: Table, column: str, numbers: list[int | None]) -> list[int]:
    """Empty if the table lacks it. A date may be before the origin: the checker names that."""
    times = required(table, column, numbers) if column in table else []
    for row in (times.index(min(times)), times.index(max(times))) if times else ():
        if times[row] >= 0 or str(table.cells[column][row])[0] in "-−":
            in_range(times[row], table.place(row, column), _LATEST)
    return times


def _set_clock(draft: Draft, dated: Dated, scale: Timescale, named: timedelta | None) -> None:
    """What the user and the instance leave open comes from the dates themselves."""
    origin = scale.origin or min((dated.starts or dated.ends).values())
    draft.clock = clock = Clock(origin, scale.unit or _fitting_unit(draft, dated, named))
    on_origin = f"time 0 is {moment_text(origin).removeprefix(f'{NO_DAY.date()} ')}"
    if not scale.origin:
        on_origin += ", the earliest start (--origin sets another)"
    on_unit = f"one unit is {unit_text(clock.unit)}"
    if not scale.unit:
        on_unit += ", under which the durations fit (--unit sets another)"
    draft.notes += [on_origin, on_unit]
    scale.origin, scale.unit = origin, clock.unit
    if time_of_day(draft.table.cells["start" if dated.starts else "end"][0]) is not None:
        scale.origin = datetime.combine(NO_DAY, origin.timetz())
        if any(length < timedelta() for length in dated.lengths().values()):
            raise draft.table.fault("the times of day pass midnight; give each its date", 0)


def _fitting_unit(draft: Draft, dated: Dated, named: timedelta | None) -> timedelta:
    """The unit under which most rows last as long as the instance says, or else a heading's."""
    lengths = {row: each for row, each in dated.lengths().items() if each > timedelta()}
    voters = sample([entry for entry in draft.entries if entry.row in lengths])
    if named and not voters:
        return named
    pairs = ((lengths[e.row], time) for e in voters for time in draft.candidates.times(e) if time)
    votes = Counter(length / time for length, time in pairs if length / time * time == length)
    most = max(votes.values(), default=0)
    best = [unit for unit, count in votes.items() if count == most]
    best = [unit for unit in best if unit in UNITS.values()] or best
    if len(best) != 1 or most <= len(voters) / 2:
        seen = "several units fit" if most > len(voters) / 2 else "no unit fits"
        cause = f"the times are dates, and {seen} the instance's durations"
        raise InputError(f"{cause}; say what one unit is, as in --unit min")
    return best[0]
