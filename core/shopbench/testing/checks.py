"""What a solver must do. A check says what it saw, or raises to say why it did not pass."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from itertools import islice

from shopbench.model import VERSION_4_FEATURES, Feature, Instance, Objective, Solution
from shopbench.plugin import Solver, Value
from shopbench.records import COMPILED, STARVED, Status
from shopbench.runner.referee import GRACE_SECONDS
from shopbench.testing.reference import good_objective
from shopbench.testing.trial import Attempt, Trial

Check = Callable[[Trial], str]

BASIC_CHECK = "classic"
_MOST_DECLINED = 10
_ITERATIONS = 20
_ADVICE = {
    Status.ERROR: "The solver must return normally. --verbose shows its traceback.",
    Status.NO_SOLUTION: "Call run.submit(solution) as soon as there is a schedule.",
    Status.INVALID: "Every schedule must pass shopbench.check(instance, solution).",
}
_BOUND_ADVICE = "Call run.bound(value) only with a value that no schedule can be below."


class FailedError(Exception):
    """The solver broke the contract in this attempt."""

    def __init__(self, attempt: Attempt, fault: str, advice: str) -> None:
        super().__init__(fault)
        self.attempt, self.fault, self.advice = attempt, fault, advice


class UntestedError(Exception):
    """Nothing was learnt, for the reason given."""


def checks_for(solver: Solver, instances: int) -> dict[str, Check]:
    """The checks that the solver's declarations call for, by name, in the order to run them."""
    features = [feature for feature in VERSION_4_FEATURES if feature in solver.features]
    schedules = partial(_schedules, instances=instances)
    checks: dict[str, Check] = {BASIC_CHECK: partial(schedules, features=[])}
    for feature in features:  # vehicles that take no time would show little
        also = {Feature.TRANSPORT} & solver.features if feature is Feature.VEHICLES else ()
        checks[str(feature)] = partial(schedules, features=[feature, *also])
    checks |= {
        str(objective): partial(schedules, features=features, objective=objective)
        for objective in Objective
        if objective in solver.objectives
    }
    return checks | {"seeds": _seeds, "time_limit": _time_limit, "bounds": _bounds}


def _schedules(
    trial: Trial,
    features: Collection[Feature],
    instances: int,
    objective: Objective | None = None,
) -> str:
    """Tiny instances with these features get feasible schedules."""
    advice = ""
    if features:
        names = f"{objective} with every declared feature" if objective else ", ".join(features)
        advice = f" Handle {names}, or narrow Solver(features=..., objectives=...)."
    candidates = trial.instances(features, objective)
    solved = 0
    for attempt in _accepted(candidates, trial.run_patiently, instances):
        _require_schedule(attempt, advice)
        solved += 1
    return f"feasible on {solved} of {solved} instances"


def _seeds(trial: Trial) -> str:
    """One seed gives one schedule; any seed does, for a solver that says it is not randomized."""
    budget: dict[str, Value] = {}
    if type(iterations := trial.entrant.params.get("iterations")) is int:
        budget["iterations"] = iterations or _ITERATIONS

    def run(instance: Instance, seed: int = 1) -> Attempt:
        if budget:
            return trial.run(instance, trial.long_limit, seed, budget)
        return trial.run_patiently(instance, seed)

    [one] = _accepted(trial.instances(trial.solver.features, jobs=6, operations=3), run, 1)
    _require_schedule(one)
    other = run(one.instance, 1 if trial.solver.randomized else 2)
    _require_schedule(other)
    what, first, second = _comparable(one, other)
    if first == second:
        return f"the same {what} twice"
    if trial.solver.randomized:
        fault = f"two runs with seed 1 did not give the same {what}"
        advice = "Draw every random number from run.seed, as in random.Random(run.seed)."
    else:
        fault = f"it declares randomized=False, but seeds 1 and 2 did not give the same {what}"
        advice = "Declare randomized=True, so that it is run with several seeds."
    raise FailedError(other, fault, advice)


def _comparable(one: Attempt, other: Attempt) -> tuple[str, Solution | None, Solution | None]:
    """What the clock had no say in: the result of runs that ended early, or else their start."""
    records = one.record, other.record
    if all(record.seconds < record.time_limit / 2 for record in records):
        return "schedule", one.record.solution, other.record.solution
    if all(record.trace[0][0] < record.time_limit / 2 for record in records):
        return "first schedule", one.first, other.first
    raise UntestedError("its schedules depend on the clock; an `iterations` parameter would help")


def _time_limit(trial: Trial) -> str:
    """On an instance too large to finish, it returns on time and keeps to one thread."""
    large = trial.instances(trial.solver.features, jobs=30, machines=8, operations=12)
    [attempt] = _accepted(large, partial(trial.run, time_limit=4 * trial.time_limit), 1)
    if _overran(attempt):  # once may be the machine's doing
        attempt = trial.run(attempt.instance, attempt.record.time_limit)
    record = attempt.record
    if _overran(attempt):
        raise FailedError(
            attempt,
            f"it was still running {record.seconds - record.time_limit:.2f} s after its limit "
            f"of {record.time_limit:g} s",
            "Compile in `prepare`, as with prepare=shopbench.Decoder.prepare."
            if COMPILED in record.flags
            else "Look at run.should_stop() often, and give a back end less than run.remaining().",
        )
    if record.status is not Status.NO_SOLUTION:
        _require_schedule(attempt)
    for flag in (each for each in record.flags if not each.startswith((COMPILED, STARVED))):
        raise FailedError(attempt, f"it {flag}", "Use at most run.threads threads.")
    without = "" if record.solution else ", without a schedule"
    return f"returned after {record.seconds:.2f} s of {record.time_limit:g} s{without}"


def _overran(attempt: Attempt) -> bool:
    return attempt.record.seconds > attempt.record.time_limit + GRACE_SECONDS / 2


def _bounds(trial: Trial) -> str:
    """No bound from the runs so far is above a schedule found by other means."""
    bounded = [attempt for attempt in trial.attempts if attempt.record.bound is not None]
    if not bounded:
        return "it claims none"
    for attempt in bounded:
        same = (each.record for each in trial.attempts if each.instance is attempt.instance)
        known = [record.objective for record in same if record.objective is not None]
        least = min([good_objective(attempt.instance), *known])
        if (attempt.record.bound or 0) > least:
            raise FailedError(
                attempt,
                f"it claimed the lower bound {attempt.record.bound}, but a schedule has {least}",
                _BOUND_ADVICE,
            )
    return f"none of {len(bounded)} is above a known schedule"


def _accepted(
    candidates: Iterable[Instance], run: Callable[[Instance], Attempt], wanted: int
) -> Iterable[Attempt]:
    """Attempts on the first instances that the solver does not decline."""
    taken, reason = 0, ""
    for attempt in map(run, islice(candidates, wanted + _MOST_DECLINED)):
        if attempt.record.status is Status.SKIPPED:
            reason = attempt.record.message
            continue
        yield attempt
        taken += 1
        if taken == wanted:
            return
    if not taken:
        raise UntestedError(f"it declined every instance: {reason}")


def _require_schedule(attempt: Attempt, more_advice: str = "") -> None:
    record = attempt.record
    if record.objective is not None and (record.bound or 0) > record.objective:
        raise FailedError(attempt, f"it {record.message}", _BOUND_ADVICE)
    if record.status not in (Status.OPTIMAL, Status.FEASIBLE):
        advice = _ADVICE.get(record.status, "") + more_advice
        raise FailedError(attempt, f"{record.status}: {record.message}", advice.strip())
