"""The league's suite: eight divisions of twelve instances, drawn from the other suites by a rule.

Each source's candidates are sorted by their number of operations and cut into strata of equal
length, and a seeded order picks one from each. Where too few are left, shops are generated afresh.
``python -m suite_maker.league`` notes the drawn ones that ``rules`` solves, and draws again.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from attrs import evolve

from shopbench import Outlook, Registry, Run, Solution, SuiteEntry, check
from shopbench.suites import entries_matching, find_suite, gap
from shopbench_instances.generators import generate
from shopbench_instances.manifest import MANIFESTS
from suite_maker.draft import Draft, Row
from suite_maker.own_bounds import known_of
from suite_maker.release import run

SEED = 1
OPERATIONS = range(50, 2001)
MOST_MODES = 50_000
LEAST_GAP_OF_RULES = 1.0  # per cent
TUNED_ON = Path(__file__).with_name("league_tuned_on.txt")
EASY = Path(__file__).with_name("league_easy.txt")

_HOST = "https://raw.githubusercontent.com/"
_FIRST_FRESH_SEED = 1001  # no other suite has one this high
_SECONDS_FOR_RULES = 600  # it ends long before, when it has tried every pair of rules
_ORIGIN = ("file", "sha256", "due_factor", "rule", "flags")


class Source(NamedTuple):
    """So many of a suite's instances. ``prefix`` tells the suite where the name would not."""

    suite: str
    share: int
    prefix: str = ""
    patterns: Sequence[str] = ()


class Fresh(NamedTuple):
    """A shop to generate. Its place among all of these gives its seed."""

    name: str
    recipe: str
    options: Mapping[str, int]


def _ozguven(jobs: int, machines: int, alternatives: int) -> Fresh:
    options = {"jobs": jobs, "machines": machines, "plans": 3, "alternatives": alternatives}
    return Fresh(f"like-ozguven-j{jobs}-m{machines}", "ozguven", options)


def _every_feature(operations: int) -> Fresh:
    return Fresh(f"every-feature-{operations}", "every-feature", {"operations": operations})


def _changeovers(operations: int, longest: int) -> Fresh:
    options = {"operations": operations, "changeovers": longest}
    return Fresh(f"plain-{operations}-c{longest}", "plain", options)


def _factory(operations: int, kind: str, **options: int) -> Fresh:
    return Fresh(f"{operations}-{kind}", "factory", {"operations": operations, **options})


_EVERYTHING = {"changeovers": 45, "assembly": 20, "deadlines": 10}
DIVISIONS: Mapping[str, Sequence[Source | Fresh]] = {
    "jobshop": [Source("jobshop@1", 12)],
    "flexible": [
        Source("brandimarte@2", 2),
        Source("dauzere@2", 2, "dauzere-"),
        Source("barnes@1", 1, "barnes-"),
        Source("hurink@2", 5, patterns=["[erv]data-*"]),  # sdata has no flexibility
        Source("behnke@2", 2),
    ],
    "plans": [
        Source("birgin@1", 6),
        _ozguven(15, 8, 2),
        _ozguven(20, 10, 3),
        _ozguven(40, 12, 3),
        _ozguven(60, 15, 4),
        _every_feature(150),
        _every_feature(500),
    ],
    "setups": [
        Source("sdst@1", 6, "sdst-"),
        _changeovers(150, 20),
        _changeovers(200, 60),
        _changeovers(300, 20),
        _changeovers(400, 60),
        _changeovers(600, 20),
        _changeovers(1000, 60),
    ],
    "tardiness": [Source("tardiness@1", 12)],
    "workers": [Source("workers@2", 12)],
    "logistics": [
        Source("vehicles@1", 4, "vehicles-"),
        Source("blocking@1", 4, "blocking-"),
        Source("no-wait@1", 4, "no-wait-"),
    ],
    "factories": [
        _factory(100, "staffed", machines=9, workers=8, load=160),
        _factory(150, "unstaffed", machines=9, workers=0, load=160),
        _factory(200, "everything", machines=11, load=150, **_EVERYTHING),
        _factory(250, "changeovers", machines=11, load=150, changeovers=60),
        _factory(300, "assembly", machines=14, load=150, assembly=40),
        _factory(400, "deadlines", machines=14, load=140, deadlines=20),
        _factory(500, "unstaffed-changeovers", machines=14, workers=0, load=140, changeovers=90),
        _factory(600, "short-staffed", workers=16, load=130),
        _factory(800, "everything", load=130, **_EVERYTHING),
        _factory(1000, "unstaffed", workers=0, load=130),
        _factory(1500, "staffed", load=130),
        _factory(2000, "everything", load=120, **_EVERYTHING),
    ],
}


def league() -> Draft:
    left_out = listed(TUNED_ON) | listed(EASY)
    rows: list[Row] = []
    seed = _FIRST_FRESH_SEED
    for division, parts in DIVISIONS.items():
        files: set[str] = set()
        for part in parts:
            if isinstance(part, Source):
                rows += [_borrowed(division, part, each) for each in _drawn(part, left_out, files)]
            else:
                rows.append(_generated(division, part, seed))
                seed += 1
    return Draft(
        name="league",
        description="The league's eight divisions of twelve, mostly drawn from the other suites",
        citation="The suites that it is drawn from, and the shopbench contributors",
        base_url=_HOST,
        is_selection=True,
        rows=rows,
    )


def listed(file: Path) -> set[str]:
    """The fingerprints of the instances that a list names, by a suite and patterns on each line."""
    found = set()
    for line in file.read_text(encoding="utf-8").splitlines():
        if words := line.partition("#")[0].split():
            [entries] = entries_matching(words[1:], [find_suite(words[0])]).values()
            found |= {entry.fingerprint for entry in entries}
    return found


def _drawn(source: Source, left_out: set[str], files: set[str]) -> Iterator[SuiteEntry]:
    """One from each stratum. ``files`` are those that the division has, so no shop comes twice."""

    def lot(entry: SuiteEntry) -> bytes:
        return hashlib.sha256(f"{SEED}/{source.suite}/{entry.name}".encode()).digest()

    [entries] = entries_matching(source.patterns, [find_suite(source.suite)]).values()
    pool = [each for each in entries if each.fingerprint not in left_out and _is_candidate(each)]
    pool.sort(key=lambda entry: (_size(entry).operations, lot(entry)))
    for number in range(source.share):
        stratum = pool[
            len(pool) * number // source.share : len(pool) * (number + 1) // source.share
        ]
        chosen = min((each for each in stratum if _file(each) not in files), key=lot)
        files.add(_file(chosen))
        yield chosen


def _is_candidate(entry: SuiteEntry) -> bool:
    """No gap can be told from a reference of 0."""
    if entry.upper and entry.upper.value == 0:
        return False
    return _size(entry).operations in OPERATIONS and _size(entry).modes <= MOST_MODES


class _Size(NamedTuple):
    operations: int
    modes: int


@cache
def _size(entry: SuiteEntry) -> _Size:
    operations = list(entry.load().operations())
    return _Size(len(operations), sum(1 for each in operations for _ in each.modes()))


def _file(entry: SuiteEntry) -> str:
    return entry.pinned.sha256 if entry.pinned else entry.fingerprint


def _borrowed(division: str, source: Source, entry: SuiteEntry) -> Row:
    manifest = json.loads((MANIFESTS / f"{source.suite}.json").read_bytes())
    [row] = (each for each in manifest["instances"] if each["name"] == entry.name)
    origin: dict[str, Any] = {key: row[key] for key in _ORIGIN if key in row}
    origin["file"] = manifest["base_url"].removeprefix(_HOST) + row["file"]
    return Row(
        name=f"{division}-{source.prefix}{entry.name}",
        instance=entry.load(),
        origin=origin,
        original=entry,
        note=f"Drawn from {source.suite.partition('@')[0]}/{entry.name}",
    )


def _generated(division: str, fresh: Fresh, seed: int) -> Row:
    options: dict[str, Any] = {**fresh.options, "seed": seed}
    name = f"{division}-{fresh.name}-s{seed}"
    return Row(
        name=name,
        instance=evolve(generate(fresh.recipe, **options), name=name),
        origin={"recipe": fresh.recipe, "options": options},
        note="Generated for the league",
    )


def main() -> None:
    """Draw until `rules` is more than 1% above the best known value on all that are drawn."""
    while easy := [row for row in league().rows if row.original and _is_easy(row)]:
        with EASY.open("a", encoding="utf-8") as file:
            for row in easy:
                print(row.note.removeprefix("Drawn from ").replace("/", " "), file=file)
        print("Put back:", ", ".join(row.name for row in easy), flush=True)


def _is_easy(row: Row) -> bool:
    assert row.original
    best = known_of(row.original).best_known
    return best is not None and gap(value_of_rules(row.original), best) <= LEAST_GAP_OF_RULES


@cache
def value_of_rules(entry: SuiteEntry) -> int:
    instance, solver = entry.load(), Registry().solver("rules")
    params = solver.resolve({})
    solver.get_ready(Outlook.of(instance, _SECONDS_FOR_RULES, 1, params))
    found: list[Solution] = []
    solver.run_on(
        instance,
        Run(
            time_limit=_SECONDS_FOR_RULES,
            params=params,
            on_solution=found.append,
            on_bound=lambda _: None,
        ),
    )
    return check(instance, found[-1]).objective


if __name__ == "__main__":
    run(main)
