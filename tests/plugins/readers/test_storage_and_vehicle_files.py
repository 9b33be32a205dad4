"""Files with waits, blocking, vehicles and power, in and out."""

import zipfile

import pytest
from attrs import evolve

import shopbench
from shopbench import InputError, check, fingerprint, read_instance, read_solution
from shopbench.formats import instance_from_data, solution_from_data
from shopbench.formats.schedules import read_schedule
from shopbench_instances.generators import generate
from shopbench_instances.manifest import RULES
from shopbench_plugins.solvers.rules import construct
from tests.support import FOUNDRY, FOUNDRY_PLAN

SHOP, PLAN = instance_from_data(FOUNDRY), solution_from_data(FOUNDRY_PLAN)
WITH_TRAVEL = "2 2\n2 1 1 4 1 2 3\n1 2 1 5 2 6\n0 2 {}\n3 0 1\n4 1 0\n"


def saved(folder, text, name="file.txt"):
    (folder / name).write_text(text)
    return folder / name


def test_a_travel_matrix_needs_the_number_of_vehicles(tmp_path):
    file = saved(tmp_path, WITH_TRAVEL.format(5))
    with pytest.raises(InputError, match=r"line 4: .* as in --vehicles 2"):
        read_instance(file)
    shop = read_instance(file, vehicles=3)
    assert [each.id for each in shop.vehicles] == ["V1", "V2", "V3"]
    assert (shop.transport_time("depot", "M2"), shop.transport_time("M1", "depot")) == (5, 3)


def test_half_units_need_a_scale(tmp_path):
    file = saved(tmp_path, WITH_TRAVEL.format(2.5))
    with pytest.raises(InputError, match="--scale 2"):
        read_instance(file, vehicles=2)
    with pytest.raises(InputError, match=r"2\.5 × 3 is not whole"):
        read_instance(file, vehicles=2, scale=3)
    shop = read_instance(file, vehicles=2, scale=2)
    assert shop.transport_time("depot", "M2") == 5
    assert [each.durations for each in shop.operations()] == [
        {"M1": 8},
        {"M2": 6},
        {"M1": 10, "M2": 12},
    ]


@pytest.mark.parametrize("flag", ["vehicles", "scale"])
def test_a_flag_that_would_change_nothing_is_refused(flag, tmp_path):
    with pytest.raises(InputError, match=f"--{flag}"):
        read_instance(saved(tmp_path, "2 2\n0 3 1 2\n1 4 0 1\n"), **{flag: 2})


def test_a_zipped_job_shop_may_end_its_lines_with_minus_ones(tmp_path):
    with zipfile.ZipFile(tmp_path / "shop.zip", "w") as archive:
        archive.writestr("shop.txt", "3 2\n0 3 1 2 0 1 -1 -1\n1 4 -1 -1\n1 2 0 7 -1 -1\n")
    shop = read_instance(tmp_path / "shop.zip")
    assert [len(job.plans[0].operations) for job in shop.jobs] == [3, 1, 2]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
@pytest.mark.parametrize("dated", [False, True])
def test_a_plan_with_trips_reads_back(suffix, dated, tmp_path):
    shop = generate("cell", operations=30)
    if dated:
        shop = evolve(shop, metadata={"clock": {"origin": "2026-03-02 06:00", "unit": "min"}})
    plan = construct(shop)
    shopbench.write_solution(plan, file := tmp_path / f"plan{suffix}", shop)
    assert set(read_solution(file, shop).operations) == set(plan.operations)


@pytest.mark.parametrize("shop", [SHOP, generate("cell", operations=30, objective="energy")])
def test_a_workbook_holds_every_new_rule(shop, tmp_path):
    shopbench.write_instance(shop, tmp_path / "shop.xlsx")
    assert fingerprint(read_instance(tmp_path / "shop.xlsx")) == fingerprint(shop)


def test_a_table_counts_vehicles_and_must_have_them(tmp_path):
    text = "job,op,machine,AGV,pickup,start,end\nhub,cast,press,0,0,3,8\nhub,trim,bench,0,8,18,22\n"
    assert check(SHOP, read_solution(saved(tmp_path, text), SHOP)).objective == PLAN.objective
    bare = "job,op,machine,start,end\nhub,cast,press,3,8\nhub,trim,bench,18,22\n"
    with pytest.raises(InputError, match="--column vehicle=HEADER"):
        read_solution(saved(tmp_path, bare), SHOP)


@pytest.mark.parametrize("rule", sorted(RULES.keys() - {"power"}))
def test_sequences_are_timed_under_storage_limits_or_named_as_a_deadlock(rule, tmp_path):
    shop = RULES[rule](read_instance(saved(tmp_path, "2 2\n0 3 1 2\n1 4 0 5\n")))
    rows = "job,operation,machine,position\nJ1,O1,M1,1\nJ2,O2,M1,2\nJ2,O1,M2,1\nJ1,O2,M2,2\n"
    assert check(shop, read_solution(saved(tmp_path, rows), shop)).objective == 9

    shop = RULES[rule](read_instance(saved(tmp_path, "2 2\n0 3 1 2\n0 4 1 5\n")))
    rows = "job,operation,machine,position\nJ1,O1,M1,1\nJ2,O1,M1,2\nJ2,O2,M2,1\nJ1,O2,M2,2\n"
    assert [*read_schedule(saved(tmp_path, rows), shop).check(shop).counts] == ["deadlock"]
