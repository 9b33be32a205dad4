"""Flow shops, open shops and large flexible shops, as PyJobShop's experiments hold them."""

import csv
import math
from collections.abc import Iterable
from functools import cache

from attrs import evolve

from shopbench import Reference
from suite_maker.draft import Draft, Row
from suite_maker.public import draft_of, mirror, pinned

_DATA = "PyJobShop/Experiments/754bb11172686cad63094e339f63e9b48242d5a6/data"
_WHERE = "PyJobShop/Experiments at commit 754bb11"
_COLLECTION = "Naderi, Ruiz and Roshanaei, INFORMS J. on Computing 35(4), 2023"
_SOLVERS = {"ortools": "OR-Tools", "cpoptimizer": "CP Optimizer"}
_ROUNDING = 1e-6

Line = dict[str, str]


def hybrid_flow_shop() -> Draft:
    """``tests/benchmarks/test_listed_makespans.py`` refutes many listed values."""
    rows = _rows("HFSP", range(10, 1441, 10), "hybrid-flow-shop", with_listed=False)
    description = (
        "Flow shops with identical machines at each stage: every tenth of 1,440. The references "
        "are CP runs of 900 s, since many of the source's best known values are impossible"
    )
    return draft_of("hybrid-flow-shop", description, _COLLECTION, _folder("HFSP"), rows)


def flow_shop() -> Draft:
    rows = _rows("NPFSP", range(1, 121), "flow-shop")
    description = "Taillard's flow shops, with any order on each machine"
    citation = f"Taillard 1993; {_COLLECTION}"
    return draft_of("flow-shop", description, citation, _folder("NPFSP"), rows)


def open_shop() -> Draft:
    rows = _rows("OSP", range(1, 193), "open-shop")
    description = (
        "Shops in which a job visits the machines in any order: 1 to 60 are Taillard's, 61 to 140 "
        "Guéret and Prins's, and the rest Brucker and others'"
    )
    citation = f"Taillard 1993; Guéret and Prins 1999; Brucker and others 1997; {_COLLECTION}"
    return draft_of("open-shop", description, citation, _folder("OSP"), rows)


def large_flexible() -> Draft:
    rows = _rows("FJSP", range(194, 290), "flexible-matrix")
    return draft_of(
        "large-flexible", "Large flexible job shops", _COLLECTION, _folder("FJSP"), rows
    )


def listed_value(problem: str, file: str) -> int:
    """The source's best known value."""
    [line] = _lines("bks.csv")[problem, file]
    return int(line["bks"])


def _folder(problem: str) -> str:
    return f"{_DATA}/instances/{problem}"


def _rows(problem: str, numbers: Iterable[int], layout: str, with_listed: bool = True) -> list[Row]:
    rows = []
    for number in numbers:
        file = f"{number}.txt"
        row = pinned(f"{problem.lower()}-{number}", _folder(problem), file, format=layout)
        runs = _lines("results.csv").get((problem, file), [])
        rows.append(_bounded(row, listed_value(problem, file) if with_listed else None, runs))
    return rows


def _bounded(row: Row, listed: int | None, runs: list[Line]) -> Row:
    """The list names no sources, so a run that is as good comes first."""
    lower = max(map(_proved, runs), key=lambda each: each.value, default=None)
    uppers = [_reached(run) for run in runs]
    if listed and lower and listed < lower.value:
        note = f"{_WHERE} lists {listed}, which is below the bound that its own runs prove."
        row = evolve(row, note=note)
    elif listed:
        uppers.append(Reference(listed, f"second-hand, in the best known values of {_WHERE}"))
    return evolve(row, lower=lower, upper=min(uppers, key=lambda each: each.value))


def _proved(run: Line) -> Reference:
    bound = math.ceil(float(run["lower_bound"]) - _ROUNDING)
    return Reference(bound, f"proved by {_SOLVERS[run['solver']]}, in {_WHERE}")


def _reached(run: Line) -> Reference:
    value, solver = round(float(run["objective"])), _SOLVERS[run["solver"]]
    if run["status"] == "Optimal":
        return Reference(value, f"proved by {solver}, in {_WHERE}")
    return Reference(
        value, f"a time-limited run, of {solver} for {run['time_limit']} s, in {_WHERE}"
    )


@cache
def _lines(file: str) -> dict[tuple[str, str], list[Line]]:
    """By problem and instance."""
    found: dict[tuple[str, str], list[Line]] = {}
    for line in csv.DictReader((mirror() / _DATA / file).read_text("utf-8").splitlines()):
        found.setdefault((line["problem"], line["instance"]), []).append(line)
    return found
