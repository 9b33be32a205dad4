"""Schedules written as tables."""

import json

import openpyxl
import pytest
from attrs import evolve

import shopbench
from shopbench import VERSION_4_FEATURES
from shopbench.testing import random_instance
from tests.schedule_files import TWO_JOBS, random_schedule


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
@pytest.mark.parametrize("seed", range(8))
def test_a_table_checks_back_with_the_same_report(tmp_path, suffix, seed):
    instance = random_instance(seed, VERSION_4_FEATURES, jobs=4)
    solution, file = random_schedule(instance, seed), tmp_path / f"plan{suffix}"
    shopbench.write_solution(solution, file, instance if seed % 2 else None)
    found = shopbench.read_solution(file, instance)
    assert set(found.operations) == set(solution.operations)
    assert shopbench.check(instance, found).counts == shopbench.check(instance, solution).counts


@pytest.mark.parametrize(
    "names", [("=1+1", "@x"), ("007", "7"), ("1.0", "2.0"), ("Total", "#1"), ("größe", 'a,"b')]
)
def test_names_stay_text(tmp_path, names):
    instance = evolve(
        TWO_JOBS, jobs=[evolve(j, id=n) for j, n in zip(TWO_JOBS.jobs, names, strict=True)]
    )
    solution = random_schedule(instance)
    for file in (tmp_path / "plan.csv", tmp_path / "plan.xlsx"):
        shopbench.write_solution(solution, file)
        assert set(shopbench.read_solution(file, instance).operations) == set(solution.operations)
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx").active["A"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in names}
    assert "\n=" not in (tmp_path / "plan.csv").read_text(encoding="utf-8")


def test_solve_writes_a_table_under_another_objective_and_convert_rewrites_it(run, tmp_path):
    shop, plan, other = tmp_path / "shop.fjs", tmp_path / "plan.xlsx", tmp_path / "plan.csv"
    shopbench.write_instance(TWO_JOBS, shop)
    flags = ("--objective", "total_weighted_completion", "--json")
    solved = json.loads(run("solve", shop, "--solver", "rules", "-o", plan, *flags)[1])
    assert run("convert", shop, plan, "-o", tmp_path / "plan.json")[0] == 0
    assert run("convert", tmp_path / "plan.json", "-o", other)[0] == 0
    for file in (plan, other):
        assert (
            json.loads(run("check", shop, file, *flags)[1])["objective"]
            == solved["objective"]
            == 17
        )
