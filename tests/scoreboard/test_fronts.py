"""Fronts from the solver to the table, and the tables by size and with other papers' columns."""

import json
import shutil
from random import Random

import pytest
from attrs import evolve

import shopbench
from shopbench import Decoder, InputError, Objective, Registry, Run, Solver, Status, check
from shopbench.model import Front, Point, ReferenceFront, as_front, undominated
from shopbench.records import COMPILED, read_record, record_files, write_record
from shopbench.testing import random_instance
from shopbench_instances.generators import generate
from shopbench_scoreboard.scoring import score
from tests.oracles import classic_rules
from tests.scoreboard import toy
from tests.support import some_features

CLASSIC = "makespan,total_machine_load,max_machine_load"
SHOP = generate("plain", jobs=3, operations=6, machines=3, seed=4)


def true_front(instance):
    rows = (
        [shopbench.ScheduledOperation(**s._asdict()) for s in steps]
        for steps in classic_rules.schedules(instance)
    )
    return undominated(
        {
            check(instance, shopbench.Solution(operations=each)).metrics.of(as_front(CLASSIC))
            for each in rows
        }
    )


def front_of(name, instance, metrics, **params):
    solver, points, proofs = Registry().solver(name), [], []

    def judge(solution):
        report = check(instance, solution)
        assert report.feasible, report.violations
        points.append(report.metrics.of(metrics))

    run = Run(
        time_limit=600,
        params=solver.resolve(params),
        front=metrics,
        on_solution=judge,
        on_bound=lambda _: None,
        on_whole_front=lambda: proofs.append(True),
    )
    solver.run_on(instance, run)
    return undominated(points), bool(proofs)


@pytest.mark.parametrize(
    ("name", "params"),
    [("cpsat", {}), ("auto", {"iterations": 50_000}), ("nsga2", {"iterations": 5_000})],
)
def test_each_solver_finds_the_front_that_enumeration_does(name, params):
    expected = true_front(SHOP)
    assert len(expected) > 2
    assert front_of(name, SHOP, as_front(CLASSIC), **params) == (expected, name == "cpsat")


def test_under_any_rules_no_heuristic_gets_past_the_proved_front():
    for seed in range(12):
        metrics = tuple(Random(seed).sample(list(Objective), 2))
        instance = random_instance(seed, some_features(Random(seed)), Objective.ENERGY)
        exact, is_whole = front_of("cpsat", instance, metrics)
        assert is_whole or not exact
        for name in ("auto", "nsga2"):
            found, _ = front_of(name, instance, metrics, iterations=1_000)
            assert undominated(exact + found) == exact, seed


def test_the_gap_is_the_share_of_the_hypervolume_that_is_lacking():
    front = ReferenceFront.of(["makespan", "energy"], [(10, 40), (20, 30), (20, 35)])
    assert (front.points, front.corner) == (((10, 40), (20, 30)), (22, 44))
    assert [front.gap(each) for each in (front.points, [(10, 40)], [(30, 30)], [])] == [
        0,
        pytest.approx(100 * 20 / 68),
        100,
        100,
    ]
    assert front.igd_plus([(10, 40)]) == pytest.approx(10 / 14 / 2)


@pytest.mark.parametrize(
    ("values", "gap", "value"), [((10, 30), 0, 0), ((10, 33), 100, 50), (None, 100, 100)]
)
def test_a_front_scores_as_any_gap_does_and_so_beats_having_no_schedule(values, gap, value):
    reference = ReferenceFront.of(["makespan", "energy"], [(10, 30)])
    record = toy.record("mine", "a", None)
    if values:
        points = (Point(values=values, solution=toy.schedule("a", 100)),)
        front = Front(metrics=reference.metrics, points=points, trace=((0.0, values),))
        record = toy.record("mine", "a", 100, front=front)
    earned = score(record, reference)
    assert (earned.gap, earned.value, earned.primal_integral) == (gap, value, value)


@pytest.mark.parametrize(
    "text", ["makespan", "makespan,makespan", "makespan,enrgy", CLASSIC + ",energy"]
)
def test_a_front_has_two_or_three_known_metrics(text):
    with pytest.raises(InputError, match="--front"):
        as_front(text)


def at_random(instance, run, count=40):
    decoder = shopbench.Decoder(instance)
    return [
        decoder.solution(*genes) for genes in zip(*decoder.random(count, run.seed), strict=True)
    ]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fronts")
    shopbench.write_instance(SHOP, folder / "shops" / "small.json")
    return shopbench.benchmark(
        folder / "shops", [at_random, "cpsat"], front=CLASSIC, time_limit=60, output=folder / "runs"
    )


@pytest.mark.slow
def test_a_batch_stores_and_ranks_fronts(results, run, tmp_path):
    exact, random = results.rows("solver")
    assert (exact["solver"], exact["mean_gap"], exact["igd_plus"], exact["optima_proved"]) == (
        "cpsat",
        0,
        0,
        1,
    )
    assert 0 < random["mean_gap"] < 100
    assert not random["flagged"]
    assert not results.problems
    assert "IGD+" in results.table("instance")
    results.plot("fronts", tmp_path / "fronts.png")
    assert run("board", results.folder, "--front", CLASSIC, "-o", tmp_path / "site")[0] == 0
    assert run("board", results.folder, "--front", "makespan,energy")[0] == 2


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["value", "whole"])
def test_verify_names_a_false_point_and_a_false_proof(fault, results, run, tmp_path):
    shutil.copytree(results.folder, folder := tmp_path / "copy")
    [file] = (each for each in record_files(folder) if "at_random" in str(each))
    record = read_record(file)
    first, *others = record.front.points
    front = evolve(record.front, points=(evolve(first, values=(1, 1, 1)), *others))
    changed = evolve(record, front=front)
    if fault == "whole":
        changed = evolve(record, status=Status.OPTIMAL, front=evolve(record.front, is_whole=True))
    write_record(changed, file)
    words = {"value": "has a schedule that gives", "whole": "its front is not whole"}[fault]
    assert words in run("verify", folder)[1]


@pytest.mark.slow
def test_what_solve_writes_checks_as_the_same_front(run, tmp_path):
    shopbench.write_instance(SHOP, file := tmp_path / "shop.json")
    flags = "--front", CLASSIC, "--json"
    solved = run(
        "solve", file, "--solver", "cpsat", "--time-limit", 60, "-o", tmp_path / "points", *flags
    )
    checked = json.loads(run("check", file, tmp_path / "points", *flags)[1])
    assert json.loads(solved[1])["front"] == checked["front"] == [*map(list, true_front(SHOP))]
    assert "another front" in run("solve", file, "-o", tmp_path / "points", *flags)[2]


@pytest.mark.slow
def test_another_objective_makes_a_track_of_its_own_and_sizes_take_reported_columns(tmp_path):
    options = {"instances": "roketsan-week[12]", "output": tmp_path / "runs", "time_limit": 60}
    shopbench.benchmark("papers", "rules", **options)
    shopbench.benchmark("papers", "rules", objective="makespan", **options)
    results = shopbench.read_results(tmp_path / "runs")
    assert len({row["suite"] for row in results.rows()}) == 2
    sizes = results.rows("size")
    assert sum(row["instances"] for row in sizes) == 4
    (file := tmp_path / "paper.csv").write_text(
        f"size,Theirs\n{sizes[0]['size'].replace('×', 'x')},123.5\n"
    )
    table = results.table("size", reported=file)
    assert "123.5" in table
    assert "never ranked" in " ".join(table.split())
    file.write_text("instance,Theirs\nmk01,40\n")
    with pytest.raises(InputError, match="no row with a value for 'Theirs'"):
        results.table("instance", reported=file)


@pytest.mark.slow
def test_compiling_on_the_clock_is_named():
    def hasty(instance, run):
        import numba

        numba.njit(lambda x: x + 1)(1)
        return at_random(instance, run, 1)[0]

    assert (
        COMPILED
        in shopbench.solve(SHOP, Solver("hasty", "1", hasty, prepare=Decoder.prepare), 60).flags
    )
