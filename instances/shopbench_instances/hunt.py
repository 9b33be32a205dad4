"""``shopbench hunt``: keeps looking for better certificates, for as long as it is left running."""

import json
import math
import os
import time
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from attrs import define

import shopbench
from shopbench import InputError, Registry, Run, Solution, Solver, Suite, SuiteEntry
from shopbench.support import write_atomically

if TYPE_CHECKING:
    from shopbench.suites import Standing

_FIRST_SECONDS, _LONGEST_SECONDS = 0.5, 600.0
_NEAR = 0.005  # a miss of this share of the best known value is half as likely to be made good
_CHANCE_OF_A_RECORD = 0.01  # beside that of making good the narrowest miss


@define
class Quarry:
    """What is known of an instance, and the work that this machine has spent on it so far."""

    suite: Suite
    known: "Standing"
    seconds: float = 0.0
    bound: int = 0
    runs: int = 0
    passed_over: bool = False

    def __str__(self) -> str:
        return f"{self.suite.name}/{self.entry.name}"

    @property
    def entry(self) -> SuiteEntry:
        return self.known.entry

    @property
    def best(self) -> int | None:
        return self.known.certificate.objective if self.known.certificate else None

    def floor(self) -> int:
        return max(self.bound, self.known.lower.value if self.known.lower else 0)

    def is_open(self) -> bool:
        return self.best is None or self.best > self.floor()

    def start(self) -> Solution | None:
        """The stored schedule, in every other run."""
        stored = self.known.certificate
        return stored.solution if stored and self.runs % 2 else None

    def promise(self) -> float:
        """The chance of reaching or beating the best known value, for each second spent."""
        if not self.seconds:
            return math.inf
        if self.best is None:
            return 1 / self.seconds
        miss = 1 - (self.known.best_known or 0) / self.best
        return (_NEAR / (_NEAR + miss) if miss > 0 else _CHANCE_OF_A_RECORD) / self.seconds


def hunt(
    suite: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Repeatable.  [default: all]")
    ] = None,
    instance: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="Such as 'ta*'. Repeatable.")
    ] = None,
    minutes: Annotated[float, typer.Option(min=0, help="When to stop.")] = math.inf,
    threads: Annotated[int | None, typer.Option(min=1, help="[default: all cores]")] = None,
    solver: Annotated[str, typer.Option(metavar="NAME", help="See `shopbench solvers`.")] = "auto",
) -> None:
    """Look for better certificates. Ctrl-C loses one run at most, and the same command resumes."""
    from shopbench.runner import usable_cores
    from shopbench.suites import all_suites, entries_matching, find_suite, standings

    registry = Registry()
    hunter = registry.solver(solver)
    names = suite or sorted({each.name for each in all_suites(registry)})
    suites = [find_suite(name, registry) for name in names]
    chosen = entries_matching(instance or (), suites)
    spent = _read_log()
    quarries: dict[str, Quarry] = {}
    for each in sorted(suites, key=lambda each: each.is_selection):
        for standing in standings(each, registry, chosen[each.id]):
            meaning = standing.entry.fingerprint
            quarries.setdefault(meaning, Quarry(each, standing, *spent.get(meaning, ())))

    until = time.monotonic() + 60 * minutes
    while (left := until - time.monotonic()) > 0 and (quarry := next_quarry([*quarries.values()])):
        seconds = min(max(_FIRST_SECONDS, quarry.seconds), _LONGEST_SECONDS, left)
        _pursue(quarry, hunter, registry, seconds, threads or usable_cores())
        _note(quarry)
    still_open = sum(each.is_open() for each in quarries.values())
    print(f"{len(quarries) - still_open} of {len(quarries)} instances are proved optimal.")


def _log() -> Path:
    return shopbench.cache_folder() / "hunt.json"


def _read_log() -> dict[str, tuple[float, int, int]]:
    """The seconds, the bound proved and the runs, by fingerprint. A damaged log begins anew."""
    try:
        logged = dict(json.loads(_log().read_bytes())).items()
        return {
            key: (float(spent), int(bound), int(sum(runs))) for key, (spent, bound, *runs) in logged
        }
    except (OSError, ValueError, TypeError):
        return {}


def _note(quarry: Quarry) -> None:
    from shopbench.support import lock

    with lock(_log().parent):  # another hunt may be at work on other instances
        noted = {quarry.entry.fingerprint: (round(quarry.seconds, 2), quarry.bound, quarry.runs)}
        write_atomically(_log(), json.dumps(_read_log() | noted))


def next_quarry(quarries: Sequence[Quarry]) -> Quarry | None:
    left = (each for each in quarries if each.is_open() and not each.passed_over)
    return max(left, key=Quarry.promise, default=None)


def _pursue(
    quarry: Quarry, solver: Solver, registry: Registry, seconds: float, threads: int
) -> None:
    """In this process, since starting one would take longer than most runs."""
    from shopbench.suites import submit

    instance = quarry.entry.load()
    if reason := solver.reason_to_skip(instance):
        print(f"{quarry}: passed over, as {reason}")
        quarry.passed_over = True
        return
    found, bound = _solve(solver, instance, seconds, threads, quarry)
    quarry.seconds, quarry.runs = quarry.seconds + seconds, quarry.runs + 1
    if found is None:
        return
    ours = registry.is_built_in(solver.name)
    submission = submit(instance, found, ("shopbench " if ours else "") + solver.name, registry)
    best = submission.standing.certificate
    if not (submission.report.feasible and best and bound <= best.objective):
        cause = f"{solver.name} gave a wrong schedule or bound; `shopbench solve` shows which"
        raise InputError(cause, str(quarry))
    quarry.known = submission.standing
    if ours:  # a bound cannot be checked, and a false one would end the hunt for good
        _keep_bound(quarry, bound, solver, f"in a hunt of {seconds:.3g} s with {threads=}")
    if submission.stored:
        reference = f", reference {quarry.entry.upper.value}" if quarry.entry.upper else ""
        proved = "" if quarry.is_open() else ", optimal"
        print(f"{quarry}: {best.objective}{reference}{proved}", flush=True)


def _keep_bound(quarry: Quarry, bound: int, solver: Solver, run: str) -> None:
    """A proof goes into the checkout whenever a certificate would."""
    from shopbench_instances.manifest import CERTIFICATES
    from shopbench_instances.proofs import keep_proofs, proved_by

    in_checkout = quarry.suite.submit_to == CERTIFICATES
    if bound > quarry.floor() and in_checkout and not os.environ.get("SHOPBENCH_CERTIFICATES"):
        keep_proofs({quarry.entry.fingerprint: proved_by(solver.name, solver.version, bound, run)})
    quarry.bound = max(quarry.bound, bound)


def _solve(
    solver: Solver, instance: shopbench.Instance, seconds: float, threads: int, quarry: Quarry
) -> tuple[Solution | None, int]:
    """The solver is not told the lower bound, but is stopped on reaching it."""
    params, floor = solver.resolve({}), quarry.floor()
    solver.get_ready(shopbench.Outlook.of(instance, seconds, threads, params))
    found: deque[Solution] = deque(maxlen=1)
    bounds: list[float] = [0]
    run = Run(
        time_limit=seconds,
        seed=round(10 * quarry.seconds),
        threads=threads,
        params=params,
        start=quarry.start(),
        on_solution=found.append,
        on_bound=bounds.append,
        stop_requested=lambda: bool(found) and _claim(found[-1]) <= floor,
    )
    solver.run_on(instance, run)
    return next(iter(found), run.start), int(max(bounds))


def _claim(solution: Solution) -> float:
    return math.inf if solution.objective is None else solution.objective
