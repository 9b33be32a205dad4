"""Turns a table's times, however they are written, into an instance's whole units."""

import re
from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from attrs import Factory, define

from shopbench.formats import moments as dating
from shopbench.formats.clock import UNITS, Clock, heading_unit, named_unit, unit_text
from shopbench.formats.moments import NO_DAY, DateOrder, is_moment, read_moments
from shopbench.formats.numbers import exact_number
from shopbench.formats.source import naming_place
from shopbench.formats.tables import Table
from shopbench.support.errors import InputError

_DAY, _TICK = UNITS["day"], timedelta(microseconds=1)
_SERIAL_ZERO = datetime(1899, 12, 30)
_SERIALS_NEAR = 730  # days from the origin
_SAYS_DATE = re.compile(r"(?i)dat[aeu]|termin|fecha|tarih|дата|срок|[日期]")
_SPAN = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_SAYS_MINUTES = re.compile(r"(?i)(?<![:\w])mm?:ss")
_WITH_UNIT = re.compile(r"(\d{1,9}(?:[.,]\d{1,9})?) ?([^\W\d_]+)\.? ?")
_WITH_UNITS = re.compile(f"(?:{_WITH_UNIT.pattern}){{1,4}}")
_SHORT = (UNITS["min"], UNITS["s"])
_ROUNDED_OFF = Decimal("0.02")  # of a unit, since 20 minutes are written as 0.333 hours


def _length_of(span: re.Match[str], heading: str) -> timedelta:
    """``1:30`` is hours and minutes, unless its heading speaks of smaller units."""
    first, second, third = (int(each or 0) for each in span.groups())
    if _SAYS_MINUTES.search(heading):
        if not span[3]:
            return timedelta(minutes=first, seconds=second)
        if first and not third:  # what a spreadsheet makes of a typed 1:30
            cause = f"{span[0]} is hours, but its heading says minutes; write it as in 0:02:30"
            raise InputError(f"{cause} or '90 min'")
    elif not span[3] and (":ss" in heading.lower() or heading_unit(heading) in _SHORT):
        cause = f"{span[0]} may be hours or minutes; write it with seconds, as in 0:02:30, or end"
        raise InputError(f"{cause} the heading with (mm:ss) or (h:mm)")
    return timedelta(hours=first, minutes=second, seconds=third)


@define
class Timescale:
    """Time 0, the unit and the order of dates, as far as they are known; and notes on their use."""

    origin: datetime | None = None
    unit: timedelta | None = None
    order: DateOrder | None = None
    notes: dict[str, None] = Factory(dict)

    def settle(self, cells: Collection[object]) -> None:
        """Takes the order of day and month, and the origin's zone, from all the dates of a file."""
        dates = [*filter(is_moment, set(cells))]
        if dates and self.order is None and len(orders := dating.date_orders(dates)) == 1:
            self.order = orders[0]
        zones = {each.tzinfo for each in map(dating.parse_moment, dates) if each and each.tzinfo}
        if zones and self.origin and not self.origin.tzinfo:
            if len(zones) > 1:
                cause = "the times are in several zones, and the origin has none; give it one"
                raise InputError(f"{cause}, as in --origin 2026-03-02T06:00+01:00")
            self.origin = self.origin.replace(tzinfo=zones.pop())

    def times(self, table: Table, column: str, *, ends_the_day: bool = False) -> list[int | None]:
        """A column of numbers or dates. A date without a time is that day's start, or its end."""
        moments = self.moments(table, column, ends_the_day)
        if not moments:
            return self.wholes(table, column)
        rest = ["" if row in moments else cell for row, cell in enumerate(table.cells[column])]
        times = self.wholes(table.having("", **{column: rest}), column)
        for row, moment in moments.items():
            with naming_place(table.place(row, column)):
                times[row] = self._time_of(moment, table.cells[column][row])
        return times

    def wholes(self, table: Table, column: str) -> list[int | None]:
        """A column of lengths of time that must be whole units."""
        if self._factor(table, column) == 1 and not self._spans(table, column):
            return table.whole_numbers(column)
        lengths = self.lengths(table, column)
        for row, length in enumerate(lengths):
            if length and abs(length - round(length)) > _ROUNDED_OFF:
                cause = f"this is {length:.2f} units, not a whole number; use a smaller --unit"
                raise InputError(cause, table.place(row, column))
        return [None if length is None else round(length) for length in lengths]

    def lengths(self, table: Table, column: str) -> list[Decimal | None]:
        """A column of exact lengths, converted from the unit in its heading or in a cell."""
        factor = self._factor(table, column)
        spans = self._spans(table, column)
        if spans:
            rest = ["" if row in spans else cell for row, cell in enumerate(table.cells[column])]
            table = table.having("", **{column: rest})
        numbers = enumerate(table.numbers(column))
        return [spans.get(row, number and number * factor) for row, number in numbers]

    def moments(self, table: Table, column: str, ends_the_day: bool = False) -> dict[int, datetime]:
        """The cells that are dates, by row."""
        cells, heading = table.cells.get(column, ()), table.headings.get(column, column)
        dates = {row: cell for row, cell in enumerate(cells) if is_moment(cell)}
        rows, texts = list(dates), list(dates.values())
        found, *others = read_moments(texts, lambda at: table.place(rows[at], column), self.order)
        if others:
            cause = f"{texts[0]!r} may have the day first or the month"
            raise table.fault(f"{cause}; add --dates dmy or --dates mdy", rows[0], column)
        moments = dict(zip(rows, found, strict=True)) or self._serials(table, column)
        for row in moments if ends_the_day else ():
            if ":" not in str(cells[row]) and moments[row].time() == time():
                self.notes[f"in {heading!r}, a date without a time lasts to its day's end"] = None
                moments[row] += _DAY if moments[row].date() < date.max else timedelta()
        return moments

    def units(self, length: timedelta) -> int:
        count, rest = divmod(length, self.clock().unit)
        if rest:
            raise InputError("this is no whole number of units; use a smaller --unit")
        if self.origin is None:
            self.notes["time 0 is a Monday at 00:00 (--origin sets another)"] = None
        return count

    def clock(self) -> Clock:
        """Without an origin, time 0 is a Monday's start."""
        if self.unit is None:
            cause = "dates and clock times need the unit of the durations; add --unit min, say"
            raise InputError(f"{cause}, or put it in their heading, as in 'Duration (min)'")
        return Clock(self.origin or NO_DAY, self.unit)

    def _time_of(self, moment: datetime, cell: object) -> int:
        if self.origin is None:
            cause = f"expected a number, not {cell!r}; for dates, say when the plan begins"
            raise InputError(f"{cause}, as in --origin '2026-03-02 06:00'")
        if moment.year == NO_DAY.year != self.origin.year and str(moment.year) not in str(cell):
            raise InputError(f"{cell} names no day; add the date")
        return self.clock().time_of(moment)

    def _spans(self, table: Table, column: str) -> dict[int, Decimal]:
        """The cells that are written as ``2:30`` or as ``1,5 h``, in units by row."""
        heading, spans = table.headings.get(column, column), {}
        for row, cell in enumerate(table.cells.get(column, ())):
            if not isinstance(cell, str) or cell.isdecimal():
                continue
            if not (span := _SPAN.fullmatch(cell)):
                if (units := self._with_units(cell, table.place(row, column))) is not None:
                    spans[row] = units
                continue
            if self.unit is None:
                cause = f"{cell} is hours and minutes; say what one unit is, as in --unit min"
                raise table.fault(cause, row, column)
            with naming_place(table.place(row, column)):
                length = _length_of(span, heading)
            spans[row] = Decimal(length // _TICK) / (self.unit // _TICK)
            parts = "minutes and seconds" if _SAYS_MINUTES.search(heading) else "hours and minutes"
            self.notes[f"{heading!r} holds {parts}"] = None
        return spans

    def _with_units(self, cell: str, place: str) -> Decimal | None:
        """Such as ``1,5 h`` or ``1 h 30 min``. None for any other cell."""
        found = _WITH_UNIT.findall(cell) if _WITH_UNITS.fullmatch(cell) else []
        parts = [(number, unit) for number, word in found if (unit := named_unit(word))]
        if not parts or len(parts) < len(found):
            return None
        if self.unit is None:
            raise InputError(f"{cell} has a unit; say what one unit is, as in --unit min", place)
        ticks = sum(exact_number(number, place, None) * (unit // _TICK) for number, unit in parts)
        return ticks / Decimal(self.unit // _TICK)

    def _factor(self, table: Table, column: str) -> Decimal:
        heading = table.headings.get(column, "")
        if self.unit is None or (own := heading_unit(heading) or self.unit) == self.unit:
            return Decimal(1)
        if any(cell != "" for cell in table.cells[column]):
            self.notes[f"{heading!r} is converted to units of {unit_text(self.unit)}"] = None
        return Decimal(own // _TICK) / (self.unit // _TICK)

    def _serials(self, table: Table, column: str) -> dict[int, datetime]:
        """A spreadsheet's count of days, which shows where a date has lost its format."""
        heading = table.headings.get(column, column)
        if self.origin is None or heading_unit(heading):
            return {}
        today = (self.origin.replace(tzinfo=None) - _SERIAL_ZERO).days
        days = {row: n for row, n in enumerate(table.numbers(column)) if n is not None}
        if not days or any(abs(day - today) > _SERIALS_NEAR for day in days.values()):
            return {}
        are_whole = all(day == int(day) for day in days.values())
        if are_whole and not _SAYS_DATE.search(heading) and (self.unit or _DAY) < _DAY:
            cause = "these numbers may be a spreadsheet's dates, or units of time; format them as"
            cause += f" dates, or head the column with its unit, as in '{heading} (min)'"
            raise InputError(cause, table.place(min(days), column))
        self.notes[f"{heading!r} holds a spreadsheet's serial numbers of dates"] = None
        step = min(self.unit or _DAY, timedelta(minutes=1))  # their last digits are often cut off
        return {row: _SERIAL_ZERO + round(n * (_DAY // step)) * step for row, n in days.items()}
