"""A whole run of a list of methods: compiling them, the first schedule, and then their turns."""

from collections.abc import Sequence
from functools import partial

from attrs import evolve

from shopbench import Feature, Instance, Outlook, Run
from shopbench_plugins.engine.opening import TIME_PAST_DEADLINES, open_run, prepare_opening
from shopbench_plugins.engine.portfolio.compiling import compile_all
from shopbench_plugins.engine.portfolio.team import Method, Team, shares_of
from shopbench_plugins.engine.problem import Problem


def prepare(methods: Sequence[Method], outlook: Outlook, if_late: Sequence[Method] = ()) -> None:
    """Compile what ``solve`` will run with the same methods, and no more."""
    steps = [partial(method.prepare, outlook) for method in shares_of(methods, outlook)]
    if Feature.DEADLINES in outlook.features:
        features = outlook.features - {Feature.DEADLINES, Feature.WEIGHTED_OBJECTIVE}
        late = evolve(outlook, features=features, objective=TIME_PAST_DEADLINES)
        steps += [partial(method.prepare, late) for method in shares_of(if_late, late)]
    compile_all(partial(prepare_opening, outlook.features), steps, outlook.threads)


def solve(
    methods: Sequence[Method], instance: Instance, run: Run, if_late: Sequence[Method] = ()
) -> None:
    """Improve the rules' best schedule until the run ends, or meets a proved bound.

    ``if_late`` are the methods that first look for a schedule, if all the rules miss a deadline.
    """
    problem = Problem(instance, run.start if run.steady else None)
    if incumbent := open_run(problem, run, partial(solve, if_late)):
        incumbent.on_all_threads(Team(methods, problem, run, incumbent).work)
