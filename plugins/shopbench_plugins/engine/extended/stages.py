"""The ways to a schedule for a shop with extensions, which a solver takes one after another."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from attrs import evolve

from shopbench import Extension, Instance, Objective, Run, Solution, UnsupportedError, check
from shopbench.toolkit import without_extensions
from shopbench_plugins.engine.bounds.simple import lower_bound
from shopbench_plugins.engine.incumbent import Incumbent
from shopbench_plugins.engine.opening import Search, construct, open_run

if TYPE_CHECKING:
    from shopbench_plugins.engine.extended.exact import ExactSearch


class Stages:
    """One run. Each stage lasts a share of the time that is left."""

    def __init__(self, instance: Instance, run: Run) -> None:
        if run.front:
            raise UnsupportedError("no front is made for a shop with extensions; weigh the metrics")
        self.incumbent = Incumbent(run)
        self._instance, self._run = instance, run
        self._plain = without_extensions(instance)
        self._near: Solution | None = None  # the latest that keeps the core's rules
        if run.start:
            self.incumbent.offer(run.start)
        self._hear_plain_bound(lower_bound(self._plain))

    def without_extensions(self, search: Search, share: float) -> None:
        """Solve the shop as if it had none, and keep the schedules that pass all the same."""
        if not self.incumbent.finished():
            search(self._plain, self._sub_run(share, self._hear_plain, self._hear_plain_bound))

    def own_search(self, extension: Extension, share: float) -> None:
        """It is given the shop with its own extension alone, and what passes the check is kept."""
        if self.incumbent.finished():
            return
        if self._near is None:
            self._offer(construct(self._plain, self._run.seed))
        instance = _with_only(extension, self._instance)
        is_whole = instance is self._instance

        def work(thread: int) -> None:
            assert extension.search is not None
            if is_whole:
                part = self._sub_run(share, self._hear_searched, self.incumbent.raise_bound)
            else:
                part = self._sub_run(share, self._offer, lambda _: None)
            part.seed, part.threads = self._run.seed * self._run.threads + thread, 1
            part.start = self._run.start if is_whole else None
            with extension.blamed("its search"):
                data = self._instance.extensions[extension.name]
                if isinstance(result := extension.search(instance, part, data), Solution):
                    part.submit(result)

        self.incumbent.on_all_threads(work)

    def cp_sat(self, share: float = 1, *, prove: bool = False) -> None:
        part = self._sub_run(share, self.incumbent.offer, self.incumbent.raise_bound)
        if self._near is None:
            self.without_extensions(_first_schedule, 1)
        if not self.incumbent.finished() and (self._near or self.incumbent.best.operations):
            self._exact.work(part, prove=prove)
        elif self.incumbent.best.operations and not self._run.should_stop():
            self._exact.confirm(self._run)  # a faulty constrain should not depend on luck to show

    @cached_property
    def _exact(self) -> "ExactSearch":
        from shopbench_plugins.engine.extended.exact import ExactSearch  # slow to import

        return ExactSearch(self._instance, self.incumbent, self._near or self.incumbent.best)

    def _sub_run(
        self, share: float, submit: Callable[[Solution], None], bound: Callable[[float], None]
    ) -> Run:
        run = self._run
        return Run(
            time_limit=share * run.remaining(),
            seed=run.seed,
            threads=run.threads,
            params=run.params,
            on_solution=submit,
            on_bound=bound,
            on_infeasible=self.incumbent.rule_out_all,
            stop_requested=self.incumbent.finished,
            memory_mb=run.memory_mb,
        )

    def _hear_plain(self, solution: Solution) -> None:
        self._near = solution
        self._offer(solution)

    def _hear_plain_bound(self, bound: float) -> None:
        """Extensions only add, but a makespan that stands in for their metrics bounds nothing."""
        self.incumbent.raise_bound(bound if self._instance.objective.weights else 0)

    def _hear_searched(self, solution: Solution) -> None:
        if solution.objective is None or solution.objective < self.incumbent.objective:
            self._offer(solution)

    def _offer(self, solution: Solution) -> None:
        report = check(self._instance, evolve(solution, objective=None), most_listed=1)
        if report.feasible:
            named = solution.with_plans(report.plans)
            self.incumbent.offer(evolve(named, objective=report.objective))


def _with_only(extension: Extension, instance: Instance) -> Instance:
    """Without the other extensions and their metrics."""
    if len(instance.extensions) == 1:
        return instance
    weights = {name.value: weight for name, weight in instance.objective.weights.items()}
    weights |= {n: w for n, w in instance.objective.of_extensions.items() if n in extension.metrics}
    own = {extension.name: instance.extensions[extension.name]}
    return evolve(instance, extensions=own, objective=weights or Objective.MAKESPAN)


def _first_schedule(instance: Instance, run: Run) -> None:
    open_run(instance, run, _by_cp_sat)


def _by_cp_sat(instance: Instance, run: Run) -> None:
    from shopbench_plugins.engine.cp.search import improve

    if incumbent := open_run(instance, run, _by_cp_sat):
        improve(instance, run, incumbent.best)
