"""The five models against brute force, and against the papers' figures."""

from random import Random

import pytest
from attrs import evolve

from shopbench import Feature, Instance, Job, Machine, Operation, Plan, Setups
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.engine.milp import manne, matrix
from shopbench_plugins.engine.milp.index import Index
from shopbench_plugins.engine.milp.program import Program
from shopbench_plugins.solvers.milp import shopbench_solvers
from tests.oracles.classic_rules import optimum
from tests.support import paper, suite_instance

SOLVERS = {solver.name: solver for solver in shopbench_solvers()}
SFJS_OPTIMA = [66, 107, 221, 355, 119, 320, 397, 253, 210, 516]
TABLE_1 = {  # integer variables, other variables and constraints of MILP-1
    "sfjs01": (16, 19, 42),
    "sfjs02": (10, 15, 30),
    "sfjs03": (26, 24, 67),
    "sfjs04": (26, 24, 67),
    "sfjs05": (36, 28, 87),
    "sfjs06": (39, 34, 99),
    "sfjs07": (36, 40, 93),
    "sfjs08": (45, 40, 111),
    "sfjs09": (55, 40, 131),
    "sfjs10": (48, 45, 124),
    "mfjs01": (103, 72, 241),
    "mfjs02": (128, 84, 291),
    "mfjs03": (190, 103, 422),
    "mfjs04": (250, 120, 549),
    "mfjs05": (243, 118, 535),
    "mfjs06": (307, 133, 670),
    "mfjs07": (475, 165, 1022),
    "mfjs08": (519, 182, 1119),
    "mfjs09": (751, 218, 1601),
    "mfjs10": (899, 237, 1906),
}


def proved(name, instance):
    """The objective, which the bound must meet."""
    outcome = solve_in_process(SOLVERS[name], instance, time_limit=600)
    assert outcome.bound == outcome.objective
    return outcome.objective


def tiny(name, seed, objective=None):
    """Every other one has all the solver's features, and the rest a random half."""
    solver, random = SOLVERS[name], Random(seed)
    features = [each for each in sorted(solver.features) if seed % 2 or random.random() < 0.5]
    objective = objective or random.choice(sorted(solver.objectives))
    operations = 3 if name == "milp" else 2
    return random_instance(
        seed, features, objective, machines=random.randint(1, 3), operations=operations
    )


def with_durations(instance, change):
    def plan(old):
        operations = [
            evolve(each, durations={m: change(time) for m, time in each.durations.items()})
            for each in old.operations
        ]
        return evolve(old, operations=operations)

    return evolve(instance, jobs=[evolve(job, plans=map(plan, job.plans)) for job in instance.jobs])


def shop_of(instance):
    return Index(instance, {job.id: 10_000 for job in instance.jobs})


def size_of_manne(instance):
    program = Program("size")
    manne.formulate(program, shop_of(instance))
    return program.size()


def job(name, *durations, precedence=None, **fields):
    operations = [Operation(f"O{number}", each) for number, each in enumerate(durations, 1)]
    return Job(name, [Plan("P1", operations, precedence)], **fields)


def machines(names):
    return [Machine(name) for name in names]


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("seed", range(12))
def test_each_model_proves_the_optimum_that_brute_force_finds(name, seed):
    instance = tiny(name, seed)
    assert proved(name, instance) == optimum(instance)


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("seed", range(20, 26))
def test_each_model_is_exact_when_most_operations_take_no_time(name, seed):
    instance = with_durations(tiny(name, seed), lambda time: max(0, time - 6))
    assert proved(name, instance) == optimum(instance)


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("seed", range(3))
def test_huge_times_and_weights_get_a_true_and_close_bound(name, seed):
    random = Random(seed)
    instance = with_durations(tiny(name, seed), lambda time: time * 10**10 + random.randrange(99))
    heavy = [evolve(each, weight=10**7 + each.weight * 999_983) for each in instance.jobs]
    instance = evolve(instance, jobs=heavy)
    outcome = solve_in_process(SOLVERS[name], instance, time_limit=600)
    assert 0.99 * outcome.objective <= outcome.bound <= optimum(instance)


@pytest.mark.parametrize("name", SOLVERS)
def test_huge_times_with_a_common_unit_are_still_proved(name):
    instance = with_durations(random_instance(5, features=()), lambda time: time * 10**9)
    assert proved(name, instance) == optimum(instance)


@pytest.mark.parametrize("name", SOLVERS)
def test_a_very_slow_machine_does_no_harm_while_it_is_unused(name):
    """As printed, the matrix model's (1) and (10) would put the makespan at a billion."""
    jobs = [job(each, {"A": 3, "B": 10**9}, {"C": 2}) for each in "xy"]
    assert proved(name, Instance(machines=machines("ABC"), jobs=jobs)) == 8


@pytest.mark.parametrize("name", ["milp", "milp-assembly"])
def test_a_ring_of_instant_operations_does_not_escape_the_first_setup(name):
    jobs = [job("x", {"A": 0}), job("y", {"A": 0}), job("z", {"A": 1})]
    setups = {"A": Setups({"x": 5, "y": 5}, {"z": {"x": 7, "y": 7}})}
    assert proved(name, Instance(machines=machines("A"), jobs=jobs, setups=setups)) == 6


@pytest.mark.parametrize("name", ["milp", "milp-assembly"])
def test_an_instant_assembly_may_be_listed_before_its_part_to_save_a_setup(name):
    jobs = [job("part", {"A": 0}), job("whole", {"A": 0}, {"B": 1}, after=["part"])]
    setups = {"A": Setups(between={"part": {"whole": 9}})}
    assert proved(name, Instance(machines=machines("AB"), jobs=jobs, setups=setups)) == 1


@pytest.mark.parametrize("name", ["milp", "milp-matrix"])
def test_transport_counts_between_successive_operations_only(name):
    jobs = [job("x", {"A": 1}, {"C": 1}, {"B": 1}, precedence=[("O1", "O2")])]
    transport = {"A": {"B": 1, "C": 50}, "B": {"A": 50, "C": 1}}
    assert proved(name, Instance(machines=machines("ABC"), jobs=jobs, transport=transport)) == 5


@pytest.mark.parametrize("name", TABLE_1)
@pytest.mark.usefixtures("mirror")
def test_milp_1_has_the_size_of_table_1(name):
    assert size_of_manne(suite_instance(f"fattahi/{name}")) == TABLE_1[name]


def test_milp_2_has_the_size_of_table_8():
    assert size_of_manne(paper("ozguven-p1-11")) == (220, 146, 500)


@pytest.mark.parametrize(
    ("name", "number"),
    [*(("milp-manne", n) for n in range(1, 11)), *(("milp-position", n) for n in range(1, 6))],
)
@pytest.mark.usefixtures("mirror")
def test_the_small_fattahi_optima_are_proved(name, number):
    assert proved(name, suite_instance(f"fattahi/sfjs{number:02}")) == SFJS_OPTIMA[number - 1]


@pytest.mark.parametrize(
    ("problem", "best"),
    [
        ("ozguven-p1-11", 193),
        ("nourali2012-p1-1", 253),
        ("nourali2014-p1-1", 423),
        ("lee2002-chain", 29),
        ("lee2002-free", 22),
    ],
)
def test_our_model_proves_the_small_paper_problems(problem, best):
    assert proved("milp", paper(problem)) == best


def test_matrix_b_relates_arcs_and_open_pairs_but_not_what_a_path_orders():
    arcs = [("O1", "O2"), ("O2", "O3")]
    instance = Instance(machines=machines("A"), jobs=[job("x", *[{"A": 1}] * 4, precedence=arcs)])

    def ids(pairs):
        return [(one.operation.id, other.operation.id) for one, other in pairs]

    assert ids(matrix.matrix_a(shop_of(instance))) == arcs
    assert ids(matrix.matrix_b(shop_of(instance))) == [*arcs, *((f"O{n}", "O4") for n in (1, 2, 3))]


@pytest.mark.parametrize("name", ["milp-manne", "milp-matrix", "milp-position"])
def test_a_model_without_setups_skips_an_instance_that_has_them(name):
    assert "setups" in SOLVERS[name].reason_to_skip(random_instance(1, [Feature.SETUPS]))
