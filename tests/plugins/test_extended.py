"""``cpsat`` and ``auto`` on shops with an extension."""

from itertools import product
from random import Random

import pytest
from attrs import evolve

from shopbench import (
    VERSION_4_FEATURES,
    Feature,
    Instance,
    Job,
    Machine,
    Operation,
    Outlook,
    Plan,
    Run,
    ScheduledOperation,
    Shifts,
    Solution,
    UnsupportedError,
    Vehicle,
    check,
)
from shopbench.model import CATALOGUE, ExtensionError
from shopbench.plugin import Registry
from shopbench.testing import random_instance
from shopbench.toolkit import Timing
from tests.toy_extension import TOY, constrain, with_toy

SOLVERS = Registry().solvers
PAIR = Instance(
    machines=[Machine("M1"), Machine("M2")],
    jobs=[Job(f"J{n}", [Plan("P1", [Operation("O1", {f"M{n}": 3})])]) for n in (1, 2)],
)


@pytest.fixture(autouse=True)
def use(monkeypatch):
    def use(**changes):
        monkeypatch.setitem(CATALOGUE.added, "toy", evolve(TOY, **changes))

    use()
    return use


def proved(instance, solver="cpsat", **options):
    """The optimum, or None if there is no schedule. It fails unless that is proved."""
    solver, found, bounds, refusals = SOLVERS[solver], [], [], []
    params = solver.resolve({})
    solver.get_ready(Outlook.of(instance, 60, 1, params))
    run = Run(
        time_limit=60,
        params=params,
        on_solution=found.append,
        on_bound=bounds.append,
        on_infeasible=lambda: refusals.append(True),
        **options,
    )
    solver.solve(instance, run)
    assert all(check(instance, each).feasible for each in found)
    assert bool(found) != bool(refusals)
    assert not found or max(bounds) == found[-1].objective
    return found[-1].objective if found else None


def enumerated(instance, last_start):
    timing = Timing(instance)

    def ways(job):
        for plan in job.plans:
            [operation] = plan.operations
            for (machine, worker, _), start in product(operation.modes(), range(last_start + 1)):
                span = timing.earliest(operation, machine, worker, start)
                if span and span[0] == start:
                    yield ScheduledOperation(
                        job=job.id,
                        plan=plan.id,
                        operation=operation.id,
                        machine=machine,
                        worker=worker,
                        start=start,
                        end=span[1],
                    )

    every = product(*(list(ways(job)) for job in instance.jobs))
    every = [rows for rows in every if max(row.end for row in rows) <= last_start]
    ties = [rows[::-1] for rows in every if rows[0].start == rows[1].start]
    listings = [*every, *ties]
    reports = (check(instance, Solution(operations=rows)) for rows in listings)
    return min((each.objective for each in reports if each.feasible), default=None)


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(n, marks=pytest.mark.slow) for n in range(quick, slow))]


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_optima_and_refusals_are_those_of_enumeration(seed):
    dice = Random(seed)
    features = {each for each in VERSION_4_FEATURES if dice.random() < 0.4} - {Feature.VEHICLES}
    shop = random_instance(seed, features, jobs=2, machines=2, operations=1)
    objective = dice.choice(["miss", "miss=2,makespan=1", "makespan", "total_machine_load"])
    shop = with_toy(shop, objective, closes=22, **TOY.example(shop, dice))
    assert proved(shop, dice.choice(["cpsat", "auto"])) == enumerated(shop, 22)


@pytest.mark.parametrize("seed", seeds(3, 20))
def test_an_extension_that_restates_the_core_gives_the_cores_answer(seed):
    dice = Random(seed)
    features = {each for each in VERSION_4_FEATURES if dice.random() < 0.5}
    shop = random_instance(seed, features, jobs=2, operations=2)
    jobs = [evolve(job, weight=1) for job in shop.jobs]
    shop = evolve(shop, jobs=jobs, objective="total_weighted_completion")
    assert proved(with_toy(shop, "miss")) == proved(shop)


@pytest.mark.parametrize("solver", ["cpsat", "auto"])
def test_waiting_may_go_far_past_the_usual_horizon(solver):
    assert proved(with_toy(PAIR, gap=10**6), solver) == 10**6 + 3
    assert proved(with_toy(PAIR, "miss", gap=7, target=5000), solver) == 7
    assert proved(with_toy(PAIR, gap=7, closes=9), solver) is None


def test_waiting_that_the_data_does_not_hint_at_is_found(use):
    fixed = {"gap": 50_000}
    use(
        check=lambda shop, solution, _: TOY.check(shop, solution, fixed),
        constrain=lambda model, _: (
            model.cp.add(model.end("J1", "O1") >= model.end("J2", "O1") + 50_000) and None
        ),
    )
    assert proved(with_toy(PAIR)) == 50_003


def test_shifts_are_kept_and_proved_far_out():
    shifts = Shifts(10, [(0, 4)])
    shop = evolve(PAIR, machines=[evolve(each, shifts=shifts) for each in PAIR.machines])
    assert proved(with_toy(shop, "miss", target=10**7 + 8)) == 8
    assert proved(with_toy(shop, gap=2, closes=12)) is None


def test_a_search_of_its_own_is_run_on_each_thread_and_checked(use):
    shop = with_toy(random_instance(0, (), jobs=70, operations=1), gap=1)
    calls = []

    def search(instance, run, data):
        calls.append(run.seed)
        run.submit(Solution(operations=(), objective=0))

    use(search=search, prepare=lambda: calls.append("prepared"))
    found = []
    run = Run(
        time_limit=600,
        threads=2,
        on_solution=found.append,
        on_bound=lambda _: None,
        stop_requested=lambda: bool(found),
    )
    SOLVERS["auto"].get_ready(Outlook.of(shop, 600, 2, {}))
    SOLVERS["auto"].solve(shop, run)
    assert (calls[0], sorted(calls[1:])) == ("prepared", [0, 1])
    assert check(shop, found[0]).feasible  # CP-SAT has taken over


def _too_tight(model, data):
    model.cp.add(model.start("J1", "O1") >= 1)
    return constrain(model, data)


@pytest.mark.parametrize(
    ("fault", "data", "words"),
    [
        (lambda *_: 1 / 0, {}, "failed in its constrain: ZeroDivisionError"),
        (lambda model, _: model.start("J3", "O1"), {}, "'J3' is no job"),
        (lambda model, _: model.end("J1", "O2"), {}, "'O2' is no operation of job 'J1'"),
        (lambda model, _: model.on("J1", "O1", "M3"), {}, "'M3' is no machine"),
        (lambda model, _: model.follows("J1", "P2"), {}, "'P2' is no plan"),
        (lambda *_: None, {}, "no expression for its metric 'miss'"),
        (lambda *_: {"miss": 0.5}, {}, "in whole numbers"),
        (lambda *_: {"miss": 0}, {}, "gives miss as 0 for a schedule whose metric is 6"),
        (lambda model, _: constrain(model, {}), {"gap": 5}, "allows a schedule that its check"),
        (_too_tight, {}, "rules out a schedule that its check accepts"),
    ],
)
def test_a_faulty_constrain_is_an_error_that_names_it(use, fault, data, words):
    use(constrain=fault)
    with pytest.raises(ExtensionError, match=f"extension 'toy'.*{words}"):
        proved(with_toy(PAIR, "miss", **data))


def test_a_faulty_constrain_shows_even_if_the_rules_reach_the_bound(use):
    use(constrain=lambda *_: 1 / 0)
    with pytest.raises(ExtensionError, match="'toy' failed in its constrain"):
        proved(with_toy(PAIR))


def test_a_search_that_raises_is_named(use):
    use(search=lambda *_: 1 / 0)
    with pytest.raises(ExtensionError, match="'toy' failed in its search"):
        proved(with_toy(random_instance(0, (), jobs=70, operations=1), gap=1), "auto")


def test_vehicles_need_make_no_trip():
    jobs = [Job(f"J{n}", [Plan("P1", [Operation("O1", {"M1": 1, "M2": 9})])]) for n in (1, 2)]
    shop = evolve(PAIR, jobs=jobs, vehicles=[Vehicle("V1"), Vehicle("V2")], depot="M1")
    assert proved(with_toy(shop, gap=2)) == 3


def test_other_solvers_and_fronts_are_refused(use):
    shop = with_toy(PAIR)
    takers = {name for name, each in SOLVERS.items() if not each.reason_to_skip(shop)}
    assert takers == {"auto", "cpsat"}
    with pytest.raises(UnsupportedError, match="no front"):
        proved(shop, "auto", front=["makespan", "tardy_jobs"])
    use(constrain=None)
    assert "toy, which has no constrain" in SOLVERS["auto"].reason_to_skip(shop)
