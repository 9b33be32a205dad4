"""The shipped extensions: their verdicts, their models for CP-SAT, and their searches."""

import json
import re
import subprocess
import sys
from itertools import combinations, islice, product
from math import inf, prod
from random import Random

import pytest
from attrs import evolve

import shopbench
from shopbench import (
    VERSION_4_FEATURES,
    Feature,
    InputError,
    Outlook,
    Run,
    ScheduleBuilder,
    ScheduledOperation,
    Solution,
    check,
)
from shopbench.model import STORAGE_LIMITS
from shopbench.plugin import Registry
from shopbench.testing import random_instance
from shopbench.toolkit import Timing, without_extensions
from shopbench_plugins.extensions import batching, earliness
from tests.instance_files import read
from tests.oracles.batching_and_earliness import earliness_tardiness, ovens_hold
from tests.support import ROOT

EXTENSIONS = {"batching": batching.EXTENSION, "earliness": earliness.EXTENSION}
SOLVERS = Registry().solvers
PAGE = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
MANUAL = dict(zip(EXTENSIONS, re.findall(r"(?s)```json\n(.*?)```", PAGE), strict=True))
SEARCHED = [each for each in VERSION_4_FEATURES if each not in STORAGE_LIMITS]

each_extension = pytest.mark.parametrize("name", EXTENSIONS)


def drawn(name, seed, rules, share=0.4, **size):
    random = Random(seed)
    shop = random_instance(seed, {each for each in rules if random.random() < share}, **size)
    if name == "batching":
        objective = random.choice(["makespan", "total_weighted_completion"])
        return evolve(batching.EXTENSION.example(shop, random), objective=objective)
    objective = {"earliness_tardiness": random.randint(1, 2), "makespan": random.choice([0, 0, 1])}
    data = earliness.EXTENSION.example(shop, random)
    for target in data["targets"]:
        target["due"] = target["due"] * len(shop.jobs) // 5
    return evolve(shop, extensions={name: data}, objective=objective)


def random_schedules(name, count):
    """They keep the core's rules."""
    for seed in range(count):
        instance, random = drawn(name, seed, SEARCHED, 0.2), Random(seed)
        builder = ScheduleBuilder(without_extensions(instance))
        while choices := builder.choices():
            builder.take(random.choice(choices))
        if builder.done() and not builder.late_jobs():
            yield instance, builder.solution()


def test_the_ovens_check_agrees_with_a_walk_through_time():
    verdicts = []
    for instance, solution in random_schedules("batching", 200):
        verdicts.append(check(instance, solution).feasible)
        assert verdicts[-1] == ovens_hold(instance, solution.operations)
    assert min(verdicts.count(True), verdicts.count(False)) > 20


def test_the_metric_agrees_with_a_walk_through_time():
    values = set()
    for instance, solution in random_schedules("earliness", 100):
        values.add(value := earliness_tardiness(instance, solution.operations))
        assert check(instance, solution).extension_metrics == {"earliness_tardiness": value}
    assert len(values) > 30


@pytest.mark.parametrize(
    ("starts", "message"),
    [
        ((0, 1, 200), "job jug operation fire (raw, 1–61) overlaps job cup"),
        ((0, 0, 79), "starts 19 after job cup operation fire (raw, 0–60), but the change"),
    ],
)
def test_a_violation_names_the_oven_and_the_rows(starts, message, tmp_path):
    instance = read(tmp_path, MANUAL["batching"])
    ways = ("cup", "kiln.1", 60), ("jug", "kiln.2", 60), ("vase", "kiln.1", 90)
    rows = [
        ScheduledOperation(job=job, operation="fire", machine=place, start=start, end=start + time)
        for (job, place, time), start in zip(ways, starts, strict=True)
    ]
    [violation] = check(instance, Solution(operations=rows)).violations
    assert violation.message.startswith("in oven kiln, ")
    assert message in violation.message


@pytest.mark.parametrize(
    ("name", "right", "wrong", "message"),
    [
        ("batching", '["kiln.1", "kiln.2"]', '["kiln.3"]', "unknown machine 'kiln.3'"),
        ("batching", '["kiln.1", "kiln.2"]', '["kiln.1", "kiln.1"]', "already a place"),
        ("batching", '"glazed": 20', '"glazed": -1', "between.raw.glazed"),
        ("batching", '"places"', '"place"', "place"),
        ("earliness", '"job": "rye"', '"job": "rey"', "unknown job 'rey'"),
        ("earliness", '"operation": "mix"', '"operation": "bake"', "unknown operation 'bake'"),
        ("earliness", '"early": 1', '"early": -1', "targets[0].early"),
        ("earliness", '"early": 1', '"early": 0.5', "targets[0].early"),
    ],
)
def test_data_that_makes_no_sense_gets_no_verdict(name, right, wrong, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        check(read(tmp_path, MANUAL[name].replace(right, wrong)), Solution(operations=()))


def run_of(found, **options):
    options = {"on_bound": lambda _: None, **options}
    return Run(time_limit=600, on_solution=found.append, **options)


def proved(instance, solver):
    """The best schedule, or None if there is none. It fails unless that is proved."""
    solver, found, bounds, refusals = SOLVERS[solver], [], [], []
    params = solver.resolve({})
    solver.get_ready(Outlook.of(instance, 600, 1, params))
    listeners = {"on_bound": bounds.append, "on_infeasible": lambda: refusals.append(True)}
    solver.solve(instance, run_of(found, params=params, **listeners))
    assert bool(found) != bool(refusals)
    assert not found or max(bounds) == found[-1].objective
    return found[-1] if found else None


def searched(instance, iterations, **options):
    [(name, data)] = instance.extensions.items()
    found = []
    run = run_of(found, params={"iterations": iterations}, **options)
    EXTENSIONS[name].search(instance, run, data)
    return found


def value_of(instance, rows):
    """By the walks, and None if they refuse the rows."""
    if "batching" in instance.extensions and not ovens_hold(instance, rows):
        return None
    ends = {job.id: max(row.end for row in rows if row.job == job.id) for job in instance.jobs}
    weights = instance.objective.weights
    value = weights.get("makespan", 0) * max(ends.values())
    if "total_weighted_completion" in weights:
        value += sum(job.weight * ends[job.id] for job in instance.jobs)
    for weight in instance.objective.of_extensions.values():
        value += weight * earliness_tardiness(instance, rows)
    return value


def schedules_below(instance, limit, last_start):
    timing, plain = Timing(instance), without_extensions(instance)

    def rows_of(job, plan, operation):
        for (machine, worker, _), start in product(timing.modes(operation), range(last_start + 1)):
            if (end := timing.end(operation, machine, worker, start)) is not None:
                names = {"job": job.id, "plan": plan.id, "operation": operation.id}
                yield ScheduledOperation(
                    **names, machine=machine, worker=worker, start=start, end=end
                )

    def clash(one, other):
        shares = one.job == other.job or one.machine == other.machine
        return shares and one.start < other.end and other.start < one.end

    def ways(job):
        for plan in job.plans:
            yield from product(*(list(rows_of(job, plan, each)) for each in plan.operations))

    for choice in product(*(list(ways(job)) for job in instance.jobs)):
        rows = [row for its in choice for row in its]
        if not any(clash(*pair) for pair in combinations(rows, 2)):
            value = value_of(instance, rows)
            if (
                value is not None
                and value < limit
                and check(plain, Solution(operations=rows)).feasible
            ):
                yield rows


def count_of_ways(instance, last_start):
    count = 1
    for job in instance.jobs:
        plans = [[len(each.modes()) for each in plan.operations] for plan in job.plans]
        count *= sum(prod(modes) * (last_start + 1) ** len(modes) for modes in plans)
    return count


@pytest.mark.slow
@each_extension
def test_cpsat_and_auto_prove_what_enumeration_finds(name):
    rules, confirmed = {*VERSION_4_FEATURES} - {Feature.VEHICLES}, 0
    sizes = {"jobs": 2, "operations": 2}, {"jobs": 3, "operations": 1}
    shops = (drawn(name, n, sorted(rules), machines=2, **sizes[n % 2]) for n in range(1000))
    for instance in islice((each for each in shops if count_of_ways(each, 12) < 10_000), 14):
        best, other = proved(instance, "cpsat"), proved(instance, "auto")
        assert (best and best.objective) == (other and other.objective)
        assert not any(schedules_below(instance, best.objective if best else inf, 12))
        if best:
            assert value_of(instance, best.operations) == best.objective
            confirmed += max(row.start for row in best.operations) <= 12
    assert confirmed > 5


@pytest.mark.slow
@each_extension
def test_the_manuals_example_has_the_value_that_it_states(name, tmp_path):
    stated = dict(zip(EXTENSIONS, re.findall(r"Its best value is (\d+)", PAGE), strict=True))
    instance = read(tmp_path, MANUAL[name])
    assert proved(instance, "cpsat").objective == int(stated[name])
    assert searched(instance, 1000)[-1].objective == int(stated[name])


@pytest.mark.slow
@each_extension
def test_a_search_submits_only_true_schedules_under_any_rules_that_it_knows(name):
    solved = 0
    for seed in range(40):
        instance = drawn(name, seed, SEARCHED, jobs=4)
        found = searched(instance, 1000, seed=seed)
        assert all(each.objective is not None and check(instance, each).feasible for each in found)
        solved += bool(found)
    assert solved > 25


@pytest.mark.slow
@each_extension
def test_a_search_mostly_reaches_the_optimum_of_a_small_shop(name):
    hits = []
    for seed in range(16):
        instance = drawn(name, seed, SEARCHED, 0.25)
        if best := proved(instance, "cpsat"):
            found = searched(instance, 30_000)
            assert not found or found[-1].objective >= best.objective
            hits.append(bool(found) and found[-1].objective == best.objective)
    assert sum(hits) > 0.8 * len(hits)


@pytest.mark.slow
@each_extension
def test_a_seed_gives_one_schedule_and_a_start_is_kept(name, monkeypatch):
    instance = drawn(name, 1, [Feature.RELEASE, Feature.SETUPS], 1, jobs=15, operations=4)
    best = searched(instance, 20_000, seed=1)[-1]
    monkeypatch.setattr("shopbench_plugins.engine.portfolio.pacing._SLICE_SECONDS", 0)  # one move
    assert searched(instance, 20_000, seed=1)[-1] == best
    assert searched(instance, 1)[-1].objective > best.objective
    assert searched(instance, 1, start=best)[-1].objective <= best.objective


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "metric"),
    [("batching", "total_weighted_completion"), ("earliness", "earliness_tardiness")],
)
def test_a_search_is_as_hot_as_its_objective_is_dear(name, metric, monkeypatch):
    instance = drawn(name, 1, [], jobs=4)

    def first_temperature(weight):
        seen = []

        def walk(floor, rule, chain, best, temperature, moves):
            seen.append(temperature)

        monkeypatch.setattr(f"shopbench_plugins.extensions.{name}.search.walk", walk)
        searched(evolve(instance, objective={metric: weight}), 100)
        return max(seen)

    assert first_temperature(10) == pytest.approx(5 * first_temperature(2))
    assert first_temperature(2) > 0


@pytest.mark.slow
@each_extension
def test_under_storage_limits_a_search_gives_at_most_a_first_schedule(name):
    instance = drawn(name, 1, [Feature.MAX_WAITS], 1, jobs=4)
    assert Feature.MAX_WAITS in shopbench.features_of(instance)
    assert len(searched(instance, 10)) == {"batching": 1, "earliness": 0}[name]


def test_a_long_change_or_a_far_due_date_lies_within_the_horizon(tmp_path):
    ovens = json.loads(MANUAL["batching"])
    [oven] = ovens["extensions"]["batching"]["ovens"]
    oven["between"] = {"raw": {"glazed": 10**6}, "glazed": {"raw": 10**6}}
    texts = {json.dumps(ovens): 10**6 + 150, MANUAL["earliness"].replace("200", "2000000"): 20}
    for text, value in texts.items():
        instance = read(tmp_path, text)
        assert (
            proved(instance, "cpsat").objective == searched(instance, 1000)[-1].objective == value
        )


def test_importing_them_loads_neither_numba_nor_or_tools():
    code = (
        "import sys; from shopbench_plugins.extensions import batching, earliness; "
        "batching.shopbench_readers(), earliness.shopbench_readers(); "
        "sys.exit('numba' in sys.modules or 'ortools' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
