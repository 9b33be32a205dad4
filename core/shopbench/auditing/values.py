"""A claimed value, as a cell prints it."""

import re
from contextlib import suppress
from decimal import Decimal

from attrs import frozen

from shopbench.formats.numbers import exact_number, whole_number
from shopbench.support.errors import InputError

SIZE = re.compile(r"(?<![\w.])(\d{1,6})\s*[x×X*]\s*(\d{1,6})(?:\s*[x×X*]\s*\d+)?(?![\w.-])")
_NO_VALUE = re.compile(
    r"(?i)[-–—−/?*∞×x. ]*|n[/. ]*a\.?|#n/a|nan|null|none|inf|oom|t[./]?[ol]\.?|time ?out|dnf"
)
# A number with its marks, and then perhaps a deviation, or a time or a gap in brackets.
_PRINTED = re.compile(
    r"(?P<before>[*†‡¹²³⁰-⁹]*)\s*(?P<number>[+−-]?\d[\d.,'’\s]*?(?:[eE][+-]?\d+)?)"
    r"\s*+(?P<after>[*∗†‡¹²³⁰-⁹ᵃᵇᶜ]*+)\s*+(?:(?:±|\+/?-)\s*[\d.,]+|\([^()]*\)|\[\d+\])?"  # noqa: RUF001
)


@frozen
class Value:
    """``readings`` has two numbers for text such as ``1,196``, the smaller first."""

    readings: tuple[float, ...]
    is_starred: bool = False

    def near(self, known: int | None) -> float | None:
        """The reading on the scale of a known value. Two readings are a thousand times apart."""
        if len(self.readings) == 1:
            return self.readings[0]
        return next((r for r in self.readings if known and known / 10 < r < known * 10), None)


def is_blank(cell: str) -> bool:
    return bool(_NO_VALUE.fullmatch(cell))


def is_value(cell: str) -> bool:
    return bool(_PRINTED.fullmatch(cell))


def looks_numeric(cell: str) -> bool:
    """Such a cell must be read or listed, even if it is no plain number."""
    return is_value(cell) or bool(
        re.match(r"[-#=<>≤≥~≈\[(] ?\w|\d", cell) and not SIZE.fullmatch(cell)
    )


def value_of(cell: str) -> Value:
    found = _PRINTED.fullmatch(cell)
    number = found["number"] if found else cell
    readings = sorted({exact_number(number, decimal_mark=mark) for mark in ".,"})
    marks = found["before"] + found["after"] if found else ""
    return Value(tuple(map(_plain_number, readings)), is_starred="*" in marks or "\u2217" in marks)


def _plain_number(number: Decimal) -> float:
    with suppress(InputError):
        return whole_number(number)
    return float(number)
