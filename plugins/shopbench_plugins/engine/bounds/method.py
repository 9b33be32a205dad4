"""One short turn for the bounds that need a linear program or an assignment."""

from collections.abc import Callable

from shopbench import VERSION_1_OBJECTIVES, Objective, Outlook, Run
from shopbench_plugins.engine.portfolio.team import Method, Team, Turn


def _load(outlook: Outlook) -> Callable[[Team, Run], int]:
    """HiGHS and SciPy are slow to import."""
    if outlook.objective is Objective.MAKESPAN:
        from shopbench_plugins.engine.bounds.workload import workload_bound

        return lambda team, run: workload_bound(
            team.problem.instance, team.incumbent.bound, run.remaining()
        )
    from shopbench_plugins.engine.bounds.positions import position_bound

    return lambda team, run: position_bound(team.problem.instance, run.should_stop)


def _begin(team: Team) -> Turn:
    def turn(_: int, run: Run) -> float:
        run.bound(_load(team.outlook)(team, run))
        return 0

    return turn


RELAXATION_BOUNDS = Method(
    "relaxation bounds",
    share=lambda outlook: 5.0 if outlook.objective in VERSION_1_OBJECTIVES else 0.0,
    prepare=_load,
    begin=_begin,
    first_seconds=0.5,
    alone=True,
)
