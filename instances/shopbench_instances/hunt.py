"""``shopbench hunt``: keeps looking for better certificates, for as long as it is left running."""

import json
import math
import time
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer
from attrs import define

import shopbench
from shopbench import InputError, Reference, Registry, Run, Solution, Solver, Suite, SuiteEntry
from shopbench.files import write_atomically

_SOLVER = "auto"
_AUTHOR = f"shopbench {_SOLVER}"
_FIRST_SECONDS, _LONGEST_SECONDS = 0.5, 600.0
_WORTH_OF_OPEN_GAP = 0.1  # beside that of a gap to the reference, which is known to be closable
_WIDEST_OPEN_GAP = 0.05  # wider ones tell of a weak bound, not of a poor schedule


@define
class Quarry:
    """An instance, its best certificate's objective, and the work spent on it so far."""

    suite: Suite
    entry: SuiteEntry
    best: int | None
    seconds: float = 0.0
    bound: int = 0

    def floor(self) -> int:
        return max(self.bound, self.entry.lower.value if self.entry.lower else 0)

    def is_open(self) -> bool:
        return self.best is None or self.best > self.floor()

    def promise(self) -> float:
        """What may be gained, for each second spent. What was never tried comes first."""
        if self.best is None or not self.seconds:
            return math.inf if not self.seconds else 1 / self.seconds
        above = max(0, self.best - self.entry.upper.value) if self.entry.upper else 0
        open_gap = min(_WIDEST_OPEN_GAP, 1 - self.floor() / self.best)
        return (above / self.best + _WORTH_OF_OPEN_GAP * open_gap) / self.seconds


def hunt(
    suite: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Repeatable.  [default: all]")
    ] = None,
    instance: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="Such as 'ta*'. Repeatable.")
    ] = None,
    minutes: Annotated[float, typer.Option(min=0, help="When to stop.")] = math.inf,
    threads: Annotated[int | None, typer.Option(min=1, help="[default: all cores]")] = None,
) -> None:
    """Look for better certificates. Ctrl-C loses one run at most, and the same command resumes."""
    from shopbench.runner import usable_cores
    from shopbench.suites import all_suites, entries_matching, find_suite, standings

    registry = Registry()
    names = suite or sorted({each.name for each in all_suites(registry)})
    suites = [find_suite(name, registry) for name in names]
    chosen = entries_matching(instance or (), suites)
    spent = _read_log()
    quarries: dict[str, Quarry] = {}
    for each in suites:
        for standing in standings(each, registry, chosen[each.id]):
            entry, stored = standing.entry, standing.certificate
            best = stored.objective if stored else None
            found = Quarry(each, entry, best, *spent.get(entry.fingerprint, ()))
            quarries.setdefault(entry.fingerprint, found)

    until = time.monotonic() + 60 * minutes
    while (left := until - time.monotonic()) > 0 and (quarry := next_quarry([*quarries.values()])):
        seconds = min(max(_FIRST_SECONDS, quarry.seconds), _LONGEST_SECONDS, left)
        _pursue(quarry, registry, seconds, threads or usable_cores())
        _note(quarry)
    still_open = sum(each.is_open() for each in quarries.values())
    print(f"{len(quarries) - still_open} of {len(quarries)} instances are proved optimal.")


def hunted_bounds() -> dict[str, Reference]:
    """The lower bounds that the hunts on this machine have proved, by fingerprint."""
    proved = {meaning: bound for meaning, (_, bound) in _read_log().items() if bound}
    return {meaning: Reference(bound, f"proved by {_AUTHOR}") for meaning, bound in proved.items()}


def _log() -> Path:
    return shopbench.cache_folder() / "hunt.json"


def _read_log() -> dict[str, tuple[float, int]]:
    """The seconds spent and the bound proved, by fingerprint. A damaged log is begun again."""
    try:
        logged = dict(json.loads(_log().read_bytes())).items()
        return {meaning: (float(seconds), int(bound)) for meaning, (seconds, bound) in logged}
    except (OSError, ValueError, TypeError):
        return {}


def _note(quarry: Quarry) -> None:
    from shopbench.locks import lock

    with lock(_log().parent):  # another hunt may be at work on other instances
        noted = {quarry.entry.fingerprint: (round(quarry.seconds, 2), quarry.bound)}
        write_atomically(_log(), json.dumps(_read_log() | noted))


def next_quarry(quarries: Sequence[Quarry]) -> Quarry | None:
    return max(filter(Quarry.is_open, quarries), key=Quarry.promise, default=None)


def _pursue(quarry: Quarry, registry: Registry, seconds: float, threads: int) -> None:
    """In this process, since starting one would take longer than most runs."""
    from shopbench.suites import submit

    instance, solver = quarry.entry.load(), registry.solver(_SOLVER)
    found, bound = _solve(solver, instance, seconds, threads, quarry)
    quarry.seconds += seconds
    if found is None:
        return
    submission = submit(instance, found, _AUTHOR, registry)
    name, objective = f"{quarry.suite.name}/{quarry.entry.name}", submission.report.objective
    if submission.standing.certificate is None or bound > submission.standing.certificate.objective:
        raise InputError("the solver's schedule or bound is wrong; please report this", name)
    quarry.best, quarry.bound = submission.standing.certificate.objective, max(quarry.bound, bound)
    if submission.stored:
        reference = f", reference {quarry.entry.upper.value}" if quarry.entry.upper else ""
        print(
            f"{name}: {objective}{reference}{'' if quarry.is_open() else ', optimal'}", flush=True
        )


def _solve(
    solver: Solver, instance: shopbench.Instance, seconds: float, threads: int, quarry: Quarry
) -> tuple[Solution | None, int]:
    """The solver is not told the lower bound, but is stopped on reaching it."""
    params, floor = solver.resolve({}), quarry.floor()
    solver.get_ready(params, (shopbench.features_of(instance), instance.objective))
    found: deque[Solution] = deque(maxlen=1)
    bounds: list[float] = [0]
    run = Run(
        time_limit=seconds,
        seed=round(10 * quarry.seconds),
        threads=threads,
        params=params,
        on_solution=found.append,
        on_bound=bounds.append,
        stop_requested=lambda: bool(found) and (found[-1].objective or 0) <= floor,
    )
    solver.run_on(instance, run)
    return next(iter(found), None), int(max(bounds))
