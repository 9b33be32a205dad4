"""Other papers' values, from a user's table. They are shown as reported, and never ranked."""

import csv
import re
from collections.abc import Mapping, Sequence
from os import PathLike
from statistics import fmean

from shopbench import InputError
from shopbench.auditing import Judgement, judge
from shopbench.formats import exact_number, read_source
from shopbench.support import naming_file
from shopbench_scoreboard.board.facts import InstanceFacts

Reported = Mapping[str, Mapping[str, float]]  # by method, and then by instance or size


def read_reported(path: str | PathLike[str]) -> Reported:
    """A row for each instance or size, such as ``mk01`` or ``10x5``, and a column a method."""
    with naming_file(path):
        lines = read_source(path).text.splitlines()
        separator = max(",;\t", key=(lines or [""])[0].count)
        rows = [
            (n, row) for n, row in enumerate(csv.reader(lines, delimiter=separator), 1) if any(row)
        ]
        methods = [each.strip() for each in rows[0][1][1:]] if rows else []
        if not methods or "" in methods or len(set(methods)) < len(methods) or len(rows) < 2:
            raise InputError(
                "expected a CSV file with a header such as instance,ONE,OTHER, and rows"
            )
        found: dict[str, dict[str, float]] = {method: {} for method in methods}
        for number, (name, *cells) in rows[1:]:
            if len(cells) != len(methods) or any(_key(name) in each for each in found.values()):
                cause = f"expected a new instance or size, and {len(methods)} further cells"
                raise InputError(cause, f"line {number}")
            for method, cell in zip(methods, map(str.strip, cells), strict=True):
                if cell not in ("", "-"):
                    found[method][_key(name)] = float(exact_number(cell, f"line {number}", None))
        return found


def reported_for(
    values: Mapping[str, float], instances: Sequence[str], size: str = ""
) -> float | None:
    """A method's value for a size, or else its mean over instances if it has them all."""
    each = [values[key] for key in map(_key, instances) if key in values]
    return values.get(_key(size), fmean(each) if len(each) == len(instances) else None)


def reported_verdicts(reported: Reported, facts: InstanceFacts) -> dict[str, Judgement]:
    """By method, what ``audit`` says of its value for one instance. A front has no one value."""
    key = _key(facts.name)
    return {
        method: judge(values[key], facts.standing)
        for method, values in reported.items()
        if key in values and not facts.front
    }


def _key(name: str) -> str:
    """Case, spaces, a suite's name and leading zeros do not count."""
    plain = "".join(name.rpartition("/")[2].casefold().replace("×", "x").split())
    return re.sub(r"(?<!\d)0+(?=\d)", "", plain)
