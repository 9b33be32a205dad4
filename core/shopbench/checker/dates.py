"""Times as messages show them: as dates where the instance has a clock, and else as numbers."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta

from shopbench.model import Instance

_SECONDS = {"week": 604_800, "day": 86_400, "h": 3_600, "min": 60, "s": 1, "ms": 0.001}
_UNIT = re.compile(rf"([\d.]*) ?({'|'.join(_SECONDS)})")


def time_words(instance: Instance) -> Callable[[int], str]:
    """A function that gives "Sat 11 Apr 08:00" for 27480, if the metadata says what that is."""
    try:
        clock = instance.metadata["clock"]
        origin = datetime.fromisoformat(clock["origin"])
        [(count, name)] = _UNIT.findall(clock["unit"]) if _UNIT.fullmatch(clock["unit"]) else []
        unit = timedelta(seconds=float(count or 1) * _SECONDS[name])
    except (KeyError, TypeError, ValueError, OverflowError):
        return str

    def when(time: int) -> str:
        try:
            moment = origin + time * unit
        except OverflowError:
            return str(time)
        year = f" {moment.year}" if moment.year != origin.year else ""
        exactly = "auto" if moment.second or moment.microsecond else "minutes"
        return f"{moment:%a} {moment.day} {moment:%b}{year} {moment.timetz().isoformat(exactly)}"

    return when
