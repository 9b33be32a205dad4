"""The conditions that runs are done under."""

import re
from numbers import Number
from typing import Any

from attrs import Attribute, field, frozen

from shopbench.support.errors import InputError

PREPARE_LIMIT = 120.0
MAX_SEED = 2**31 - 1
_MAX_SECONDS = 10**8
_MAX_THREADS = 4096
NO_PREPARE_LIMIT = float(_MAX_SECONDS)  # for one who waits for a schedule, and can interrupt


def plain(value: Any) -> Any:
    """A numpy number as Python's own."""
    return value.item() if isinstance(value, Number) and hasattr(value, "item") else value


def require_whole(value: object, name: str, least: int, most: int | None = None) -> None:
    if type(value) is not int or value < least or (most is not None and value > most):
        allowed = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"expected a whole number {allowed}, not {value!r}", name)


def parse_megabytes(text: str | None) -> int | None:
    """Read a size such as ``512``, ``512M`` or ``1.5G``. A bare number is in megabytes."""
    if text is None:
        return None
    match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?(?:([MG])(?:I?B)?)?", text.strip().upper())
    if not match:
        raise InputError(f"expected a size such as 512M or 2G, not {text!r}", "memory limit")
    return round(float(match[1]) * (1024 if match[2] == "G" else 1))


def _seconds(_: object, attribute: "Attribute[Any]", value: object) -> None:
    if not isinstance(value, int | float) or not 0 < value <= _MAX_SECONDS:
        cause = f"expected a number of seconds above 0 and up to {_MAX_SECONDS:,}, not {value!r}"
        raise InputError(cause, attribute.name.replace("_", " "))


@frozen(kw_only=True)
class Settings:
    """A run's limits.

    Attributes:
        prepare_limit: Seconds that a solver may take to load and prepare, off the clock.
        verbose: Pass what the solver prints to standard error, and do not discard it.
        standard: The limit is in standard seconds, and each run is held to one core.
    """

    time_limit: float = field(converter=plain, validator=_seconds)
    threads: int = field(default=1, converter=plain)
    memory_limit_mb: int | None = None
    prepare_limit: float = field(default=PREPARE_LIMIT, validator=_seconds)
    verbose: bool = False
    standard: bool = False

    def __attrs_post_init__(self) -> None:
        require_whole(self.threads, "threads", 1, _MAX_THREADS)
        if self.standard and self.threads != 1:
            raise InputError("a run in standard seconds has one thread", "threads")
        if self.memory_limit_mb is not None:
            require_whole(self.memory_limit_mb, "memory limit", 1)
