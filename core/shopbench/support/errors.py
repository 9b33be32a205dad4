"""The error that bad input raises, wherever it is found."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice
from os import PathLike

_NAMES_SHOWN = 12
_NAMES_COMPARED = 2000


class InputError(ValueError):
    """Input that cannot be used. The command line prints it and exits with 2."""

    concerns_the_file = True  # that is being read when it is raised

    def __init__(self, cause: str, place: str = "", file: str | PathLike[str] = "") -> None:
        super().__init__(cause, place, str(file))
        self.cause = cause
        self.place = place
        self.file = str(file)

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class UnsupportedError(InputError):
    """Raised by a solver for an instance that it cannot take. The run is recorded as skipped."""


@contextmanager
def naming_file(file: str | PathLike[str]) -> Iterator[None]:
    """Add the file's name to input errors, and turn the system's refusals into input errors."""
    try:
        yield
    except InputError as error:
        if not error.concerns_the_file:
            raise
        raise InputError(error.cause, error.place, error.file or file) from None
    except OSError as error:
        raise InputError(error.strerror or str(error), file=file) from None


def suggest(name: str, known: Iterable[str]) -> str:
    """The end of an "unknown name" message: the nearest known name, or else the choices."""
    names = [str(other) for other in islice(known, _NAMES_COMPARED)]
    if nearest := get_close_matches(name, names, n=1):
        return f"did you mean {nearest[0]!r}?"
    if not names:
        return "there are none"
    more = ", …" if len(names) > _NAMES_SHOWN else ""
    return f"expected one of {', '.join(names[:_NAMES_SHOWN])}{more}"
