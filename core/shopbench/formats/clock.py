"""What time 0 and one unit of an instance are in the world."""

import re
from datetime import date, datetime, timedelta
from unicodedata import normalize

from attrs import evolve, frozen

from shopbench.formats.moments import DateOrder, date_orders, parse_moment
from shopbench.model import Instance
from shopbench.support.errors import InputError

# The key in an instance's metadata for its clock: {"origin": "2026-03-02 06:00", "unit": "1 min"}.
CLOCK = "clock"

UNITS = {
    "week": timedelta(weeks=1),
    "day": timedelta(days=1),
    "h": timedelta(hours=1),
    "min": timedelta(minutes=1),
    "s": timedelta(seconds=1),
    "ms": timedelta(milliseconds=1),
}
_SPELLINGS = {
    "week": "w|weeks?",
    "day": "d|days?|tage?|jours?|d[ií]as?|giorn[io]|gün|dni|дн\\w*|天|日|일",
    "h": "h|hrs?|hours?|std|stunden?|heures?|horas?|or[ae]|saat|godz\\w*|ч|час\\w*|小时|시간",
    "min": "m|min|mins|minut\\w*|dk|dakika|мин\\w*|分|分钟|분",
    "s": "s|se[ck]s?|se[ckg][ou]nd\\w*|sn|saniye|сек\\w*|秒|초",
    "ms": "ms|milliseconds?",
}
_UNIT_AT_THE_END = re.compile(r"[(\[](\w+)\.?(?: ?/.*)?[)\]]$|(?<!per)[_ ]([^\W_]{2,}|h|(?<=_)s)$")


@frozen
class Clock:
    """Turns an instance's times into dates and times, and back."""

    origin: datetime
    unit: timedelta

    def at(self, time: int) -> datetime:
        try:
            return self.origin + time * self.unit
        except OverflowError:
            raise InputError(f"time {time} is past the year 9999; use a smaller --unit") from None

    def passed(self, moment: datetime) -> timedelta:
        """Since the origin. A moment without a time zone is taken to be in the other's."""
        origin = self.origin.replace(tzinfo=self.origin.tzinfo or moment.tzinfo)
        return moment.replace(tzinfo=moment.tzinfo or origin.tzinfo) - origin

    def time_of(self, moment: datetime) -> int:
        time, rest = divmod(self.passed(moment), self.unit)
        if rest:
            cause = f"{moment_text(moment)} is no whole number of units from the origin ({self})"
            raise InputError(f"{cause}; set them with --origin and --unit")
        return time

    def __str__(self) -> str:
        return f"time 0 is {moment_text(self.origin)}, and one unit is {unit_text(self.unit)}"


def clock_of(
    instance: Instance, origin: datetime | None = None, unit: timedelta | None = None
) -> Clock | None:
    """The clock of this origin and unit. What is not given comes from the instance, if it can."""
    origin, unit = own_clock(instance, origin, unit)
    return Clock(origin, unit) if origin and unit else None


def with_clock(instance: Instance, origin: datetime | None, unit: timedelta | None) -> Instance:
    """The instance with these in its metadata, so that its plans and charts show dates."""
    if not (origin or unit):
        return instance
    origin, unit = own_clock(instance, origin, unit)
    stated = {"origin": origin and moment_text(origin), "unit": unit and unit_text(unit)}
    clock = {key: value for key, value in stated.items() if value}
    if clock == instance.metadata.get(CLOCK):
        return instance
    return evolve(instance, metadata={**instance.metadata, CLOCK: clock})


def own_clock(
    instance: Instance, origin: datetime | None = None, unit: timedelta | None = None
) -> tuple[datetime | None, timedelta | None]:
    """The origin and the unit that are given, or else those in the instance's metadata."""
    stated = instance.metadata.get(CLOCK)
    if not isinstance(stated, dict):
        return origin, unit
    own = parse_origin(stated.get("origin"))
    if origin and own and not origin.tzinfo:
        origin = origin.replace(tzinfo=own.tzinfo)
    return origin or own, unit or parse_unit(stated.get("unit"))


def parse_origin(value: object) -> datetime | None:
    if value is None:
        return None
    order, *others = date_orders([text := str(value).strip()]) or [DateOrder.DMY]
    if others or (origin := parse_moment(text, order)) is None or not re.search(r"\d{4}", text):
        cause = f"expected a date and time such as '2026-03-02 06:00', not {value!r}"
        raise InputError(cause, "--origin")
    return origin


def parse_unit(value: object) -> timedelta | None:
    """``min``, ``15 min``, ``hours`` and the like."""
    if value is None or (isinstance(value, timedelta) and value > timedelta()):
        return value
    found = re.fullmatch(r"\s*(\d{1,6}(?:\.\d+)?)?\s*(\w+)\s*", str(value))
    if found and (unit := named_unit(found[2])) and (length := float(found[1] or 1) * unit):
        return length
    raise InputError(f"expected a unit such as s, min, 15min, h or day, not {value!r}", "--unit")


def named_unit(word: str) -> timedelta | None:
    fits = (name for name, pattern in _SPELLINGS.items() if re.fullmatch(pattern, word.casefold()))
    return UNITS.get(next(fits, ""))


def heading_unit(heading: str) -> timedelta | None:
    """The unit in ``Start (h)``, ``start_min`` or ``Time [min/piece]``."""
    found = _UNIT_AT_THE_END.search(normalize("NFKC", heading))
    return named_unit(found[1] or found[2]) if found else None


def unit_text(unit: timedelta) -> str:
    name = next((name for name, length in UNITS.items() if not unit % length), "ms")
    return f"{unit / UNITS[name]:.12g} {name}"


def moment_text(moment: datetime) -> str:
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")


def due_day(moment: datetime) -> date | None:
    """The day that ends at this moment, if it is midnight: what is due then is due on that day."""
    is_midnight = moment.time() == datetime.min.time() and moment.date() > date.min
    return moment.date() - timedelta(days=1) if is_midnight else None


def time_in(instance: Instance, given: int | str | datetime, flag: str) -> int:
    """A time in the instance's units, from a number of them or from a date."""
    if str(given).strip().isdecimal():
        return int(str(given))
    try:
        moment = parse_origin(given)
        if (clock := clock_of(instance)) is None or moment is None:
            raise InputError("the instance has no dates; give units, or add --origin and --unit")
        if (time := clock.time_of(moment)) < 0:
            raise InputError(f"{given} is before the plan begins ({clock})")
    except InputError as error:
        raise InputError(error.cause, flag) from None
    return time


def length_in(instance: Instance, given: int | str | timedelta, flag: str) -> int:
    """A length in the instance's units, from a number of them or from text such as ``4h``."""
    if found := re.fullmatch(r"\s*(\d+)\s*|\s*(0)\s*[^\W\d]+|(0):00:00", str(given)):
        return int(found[found.lastindex or 1])
    try:
        length = parse_unit(given)
    except InputError:
        raise InputError(f"expected units, or a length such as 4h, not {given!r}", flag) from None
    if (unit := own_clock(instance)[1]) is None or length is None:
        raise InputError("the instance has no unit; give a number, or add --unit", flag)
    return -(-length // unit)


def length_text(instance: Instance, length: int) -> str:
    """Such as ``2 d 3 h 20 min``, or the bare number for an instance without a unit."""
    if (unit := own_clock(instance)[1]) is None or not length:
        return str(length)
    seconds, parts = length * unit.total_seconds(), []
    for name, size in (("d", 86_400), ("h", 3_600), ("min", 60)):
        count, seconds = divmod(seconds, size)
        if count:
            parts.append(f"{count:.0f} {name}")
    if seconds:
        parts.append(f"{seconds:g} s")
    return " ".join(parts)
