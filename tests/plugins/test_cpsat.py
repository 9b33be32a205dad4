import pytest
from attrs import evolve
from ortools.sat.python import cp_model

from shopbench import (
    VERSION_1_FEATURES,
    VERSION_1_OBJECTIVES,
    Feature,
    Instance,
    Job,
    Machine,
    Objective,
    Operation,
    Plan,
    Run,
    Setups,
    check,
)
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.engine.bounds.simple import lower_bound
from shopbench_plugins.engine.cp import search
from shopbench_plugins.engine.cp.model import build
from shopbench_plugins.engine.cp.settings import Focus, make_solver
from shopbench_plugins.solvers.cpsat import shopbench_solvers
from shopbench_plugins.solvers.rules import construct
from tests.oracles.classic_rules import optimum
from tests.support import paper, suite_instance

[CPSAT] = shopbench_solvers()


def rescaled(instance, change):
    """The instance with every duration passed through ``change``."""

    def plan(old):
        times = ({m: change(time) for m, time in op.durations.items()} for op in old.operations)
        operations = [evolve(op, durations=t) for op, t in zip(old.operations, times, strict=True)]
        return evolve(old, operations=operations)

    jobs = [evolve(job, plans=map(plan, job.plans)) for job in instance.jobs]
    return evolve(instance, jobs=jobs)


def improve(instance, start, *, threads=1, stop=lambda solutions: False, **options):
    solutions, bounds = [], []
    run = Run(
        time_limit=600,
        threads=threads,
        on_solution=solutions.append,
        on_bound=bounds.append,
        stop_requested=lambda: stop(solutions),
    )
    search.improve(instance, run, start, **options)
    assert all(check(instance, solution).feasible for solution in solutions)
    return solutions, bounds


def assert_proves(instance, value, **options):
    outcome = solve_in_process(CPSAT, instance, time_limit=600, **options)
    assert (outcome.objective, outcome.bound) == (value, value)


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
def test_it_proves_what_brute_force_finds(objective):
    for seed in range(20):
        instance = random_instance(seed, objective=objective, operations=2 + seed % 2)
        assert_proves(instance, optimum(instance), threads=1 + seed % 2)


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
def test_it_is_exact_when_most_operations_have_length_zero(objective):
    features = set(VERSION_1_FEATURES) - {Feature.RELEASE, Feature.AVAILABILITY}
    for seed in range(20):
        instance = random_instance(seed, features, objective, machines=2, operations=2)
        instance = rescaled(instance, lambda time: time // 8)
        assert_proves(instance, optimum(instance))


def test_ties_cannot_be_ordered_one_way_on_machines_and_another_in_jobs():
    """Setups are free only if each job's second operation comes before the other's first."""

    def job(name, one, other):
        steps = [Operation("a", {one: 0}, "first"), Operation("b", {other: 0}, "second")]
        return Job(name, [Plan("P", steps)])

    setups = Setups(between={"first": {"second": 5}})
    instance = Instance(
        machines=[Machine("A"), Machine("B")],
        jobs=[job("x", "A", "B"), job("y", "B", "A")],
        setups={"A": setups, "B": setups},
    )
    assert_proves(instance, 5)


def test_plans_that_share_operations_keep_their_own_orders():
    for seed in range(15):
        instance = random_instance(
            seed, set(VERSION_1_FEATURES) - {Feature.PLANS}, jobs=2, operations=3
        )
        jobs = [
            evolve(job, plans=[plan, Plan("back", plan.operations[::-1]), Plan("slow", extended)])
            for job in instance.jobs
            for plan in job.plans
            for extended in [[Operation("extra", {"M1": 1}), *plan.operations[1:]]]
        ]
        instance = evolve(instance, jobs=jobs)
        assert_proves(instance, optimum(instance))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ozguven-p1-11", 193),
        ("nourali2012-p1-1", 253),
        ("nourali2014-p1-1", 423),
        ("lee2002-chain", 29),
        ("lee2002-free", 22),
    ],
)
def test_it_proves_the_small_paper_problems(name, value):
    assert_proves(paper(name), value)


@pytest.mark.usefixtures("mirror")
def test_it_proves_all_sfjs_and_the_first_eight_mfjs():
    small = [66, 107, 221, 355, 119, 320, 397, 253, 210, 516]
    medium = [468, 446, 466, 554, 514, 634, 879, 884]
    for kind, optima in (("sfjs", small), ("mfjs", medium)):
        for number, value in enumerate(optima, start=1):
            instance = suite_instance(f"fattahi/{kind}{number:02}")
            assert_proves(instance, value, params={"prove": True})


@pytest.mark.parametrize("most_arcs", [0, 10**6])
@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
def test_the_hint_is_complete_and_feasible(objective, most_arcs):
    instance = random_instance(7, objective=objective, jobs=12, operations=4)
    start = construct(instance)
    problem = build(instance, start, (0, start.objective), most_arcs, lambda: False)
    model = problem.variables.model
    assert problem.complete == bool(most_arcs)
    assert len(model.proto.solution_hint.vars) == len(model.proto.variables)
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    assert solver.objective_value == start.objective


def test_one_thread_improves_a_schedule_by_searching_neighbourhoods():
    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            if self.objective_value < start.objective:
                finders.append(self.response_proto.solution_info)
                self.stop_search()

    instance = random_instance(1, [], jobs=15, machines=8, operations=8)
    start, finders = construct(instance), []
    problem = build(instance, start, (0, start.objective), 10_000, bool)
    solver = make_solver(Focus.NEIGHBOURHOODS, threads=1, seed=0)
    solver.parameters.max_deterministic_time = 5
    solver.solve(problem.variables.model, Listener())
    assert "_lns" in finders[0]


def test_a_model_without_all_its_arcs_improves_but_claims_no_bound(monkeypatch):
    monkeypatch.setattr(search, "_MANY_ARCS", 100)
    instance = paper("nourali2012-p1-1")
    solutions, bounds = improve(instance, construct(instance))
    assert solutions
    assert bounds == [lower_bound(instance)]


@pytest.mark.parametrize("threads", [1, 2])
def test_improving_an_optimum_submits_nothing_and_proves_it(threads):
    instance = paper("nourali2012-p1-1")
    solutions, _ = improve(instance, construct(instance))
    again, bounds = improve(instance, solutions[-1], threads=threads, prove=True)
    assert (again, bounds[-1]) == ([], 253)


@pytest.mark.parametrize("threads", [1, 2])
def test_it_stops_when_asked_long_before_its_limit(threads):
    instance = random_instance(1, [], jobs=30, machines=8, operations=8)
    solutions, bounds = improve(instance, construct(instance), threads=threads, stop=bool)
    assert bounds[-1] < solutions[-1].objective


@pytest.mark.parametrize("weight", [1, 10**9])
def test_huge_numbers_give_a_schedule_and_no_false_bound(weight):
    instance = random_instance(3, objective=Objective.TOTAL_WEIGHTED_COMPLETION, operations=2)
    instance = rescaled(instance, lambda time: time * 10**11 + 1)
    instance = evolve(instance, jobs=[evolve(job, weight=weight) for job in instance.jobs])
    outcome = solve_in_process(CPSAT, instance)
    assert outcome.bound <= optimum(instance) <= outcome.objective
