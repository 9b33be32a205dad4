"""CP-SAT on a shop with extensions. It searches within a likely horizon, and proves in a safe one.

Wherever ``constrain`` is seen to disagree with the checker, the run ends in an error.
"""

from contextlib import suppress

from attrs import evolve
from ortools.sat.python import cp_model

from shopbench import Instance, Run, Solution, check
from shopbench_plugins.engine.cp.hinted import InterruptedBuildError
from shopbench_plugins.engine.cp.model import Formulation, build
from shopbench_plugins.engine.cp.modes import TooManySpansError
from shopbench_plugins.engine.cp.search import follow, most_arcs, numbers_fit
from shopbench_plugins.engine.cp.settings import Focus, make_solver, turns
from shopbench_plugins.engine.extended.horizons import Horizons, end_of
from shopbench_plugins.engine.extended.replay import blame, invalid_model, replay
from shopbench_plugins.engine.incumbent import Incumbent

_EXHAUSTED = (cp_model.OPTIMAL, cp_model.INFEASIBLE)
_CONFLICTS_A_PROBE = 100


class ExactSearch:
    """``near`` keeps the core's rules, and is the hint until some schedule passes the check."""

    def __init__(self, instance: Instance, incumbent: Incumbent, near: Solution) -> None:
        self._instance, self._incumbent = instance, incumbent
        self._near = evolve(near, objective=None)
        self._horizons = Horizons(instance)
        self._is_proving = False  # nothing better is left within the likely horizon
        self._bound = 0

    def work(self, run: Run, *, prove: bool = False) -> None:
        """Until ``run`` ends, or nothing is left to find. It reports to the incumbent."""
        with suppress(InterruptedBuildError, TooManySpansError):
            for number, (focus, seconds) in enumerate(turns(run, Focus.PROOF if prove else None)):
                if run.should_stop() or not self._turn(run, focus, seconds, run.seed + number):
                    break
        if self._bound >= self._incumbent.objective > self._incumbent.bound:
            self.confirm(run)
            self._incumbent.raise_bound(self._bound)

    def confirm(self, run: Run) -> None:
        """Holds ``constrain`` against the best schedule."""
        with suppress(InterruptedBuildError, TooManySpansError):
            if numbers_fit(self._instance, horizon := self._horizons.for_search(self._known)):
                self._model(run, horizon)

    @property
    def _known(self) -> Solution:
        return self._near if self._incumbent.best.objective is None else self._incumbent.best

    def _turn(self, run: Run, focus: Focus, seconds: float, seed: int) -> bool:
        """False if a further one would be in vain."""
        known, incumbent = self._known, self._incumbent
        reach = self._horizons.for_proof if self._is_proving else self._horizons.for_search
        if not numbers_fit(self._instance, reach(known)):
            return False
        problem = self._model(run, reach(known))
        is_safe = problem.variables.horizon >= self._horizons.safe(known)
        bounds_count = is_safe and problem.complete
        if known.objective is None or (self._is_proving and run.threads == 1):
            focus, seconds = Focus.PROOF, run.remaining()
        solver = make_solver(focus, run.threads, seed)
        solver.parameters.max_time_in_seconds = min(seconds, run.remaining())
        solver.parameters.stop_after_first_solution = known.objective is None
        if self._instance.objective.of_extensions:  # only the LP sees how long to wait
            solver.parameters.linearization_level = 1
        if self._is_proving:  # or it would creep down from the horizon
            solver.parameters.binary_search_num_conflicts = _CONFLICTS_A_PROBE
        status = follow(
            solver,
            problem,
            self._hear_schedule,
            self._hear_bound if bounds_count else lambda _: None,
            lambda: run.should_stop() or self._bound >= incumbent.objective,
        )
        if status == cp_model.MODEL_INVALID:
            if self._is_proving:  # its numbers may overflow in so vast a horizon
                return False
            raise invalid_model(problem)
        if status == cp_model.INFEASIBLE and known.objective is not None:
            raise blame(self._instance, "rules out a schedule that its check accepts")
        if status == cp_model.INFEASIBLE and bounds_count:
            incumbent.rule_out_all()
        if self._bound >= incumbent.objective:
            return False
        if status not in _EXHAUSTED or self._known is not known:
            return True
        was_proving, self._is_proving = self._is_proving, True
        return not (was_proving or is_safe)

    def _model(self, run: Run, horizon: int) -> Formulation:
        known, limits = self._known, (max(0, self._incumbent.bound), cp_model.INT_MAX)
        try:
            problem = build(self._instance, known, limits, most_arcs(run), run.should_stop, horizon)
        except TooManySpansError:
            horizon = end_of(known) + end_of(known) // 2
            problem = build(self._instance, known, limits, most_arcs(run), run.should_stop, horizon)
        if known.objective is not None:
            self._start_from(known, problem, run)
            problem.variables.model.add(problem.total <= known.objective)
        return problem

    def _start_from(self, known: Solution, problem: Formulation, run: Run) -> None:
        """Completes the hint with the extensions' own variables, if they agree on the schedule."""
        status, values, metrics = replay(problem, run.should_stop)
        if status == cp_model.INFEASIBLE:
            raise blame(self._instance, "rules out a schedule that its check accepts")
        measured = check(self._instance, known).extension_metrics
        for name, value in metrics.items():
            if value != measured[name]:
                fault = f"gives {name} as {value} for a schedule whose metric is {measured[name]}"
                raise blame(self._instance, fault, name)
        if values:
            model = problem.variables.model
            model.clear_hints()  # type: ignore[no-untyped-call]
            model.proto.solution_hint.vars.extend(range(len(values)))
            model.proto.solution_hint.values.extend(values)

    def _hear_schedule(self, solution: Solution) -> None:
        report = check(self._instance, evolve(solution, objective=None), most_listed=1)
        for violation in report.violations:
            if violation.rule in self._instance.extensions:
                fault = f"allows a schedule that its check refuses: {violation.message}"
                raise blame(self._instance, fault, violation.rule)
        if report.feasible:  # far out, the model lets a pool have all its members
            self._require_sound(self._bound, report.objective)
            self._incumbent.offer(evolve(solution, objective=report.objective))

    def _hear_bound(self, bound: int) -> None:
        """One that would end the run waits until the best schedule has been replayed."""
        self._require_sound(bound, self._incumbent.objective)
        self._bound = max(self._bound, bound)
        if bound < self._incumbent.objective:
            self._incumbent.raise_bound(bound)

    def _require_sound(self, bound: int, objective: int) -> None:
        if bound > objective:
            fault = f"puts the objective at {bound} or more, but a checked schedule has {objective}"
            raise blame(self._instance, fault)
