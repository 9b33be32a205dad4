"""Instances that are large in one way only, and caches that are damaged or cannot be written."""

import os
import subprocess
import sys

import pytest
from attrs import evolve

import shopbench
from shopbench import (
    InputError,
    Instance,
    Job,
    Machine,
    Operation,
    Plan,
    ScheduledOperation,
    Setups,
)
from shopbench.testing import random_instance, solve_in_process
from shopbench.toolkit import arrays as arrays_module


def test_memory_for_setups_follows_the_entries():
    jobs = [Job(f"J{n}", [Plan("P1", [Operation("O1", {"M1": 3, "M2": 4})])]) for n in range(5000)]
    between = {f"J{n}": {f"J{n + 1}": n} for n in range(4999)}
    instance = Instance(
        machines=[Machine("M1"), Machine("M2")], jobs=jobs, setups={"M2": Setups(between=between)}
    )
    arrays = shopbench.to_arrays(instance, compact=True)
    assert sum(getattr(each, "nbytes", 0) for each in arrays) < 2**21
    before, after = arrays.operation_family[[70, 71]]
    assert [
        arrays.setup_time(*key)
        for key in [(1, before, after), (1, after, before), (0, before, after)]
    ] == [70, 0, 0]


def steps_of(instance):
    return [(job, op) for job in instance.jobs for plan in job.plans for op in plan.operations]


@pytest.mark.parametrize("name", ["tabu", "sa", "ga"])
def test_listed_setups_give_the_schedule_that_the_table_gives(name, monkeypatch):
    solver, instance = shopbench.Registry().solver(name), random_instance(4, jobs=6)
    families = sorted({op.family or job.family or job.id for job, op in steps_of(instance)})
    ring = {one: {families[n - 1]: n + 1} for n, one in enumerate(families)}
    instance = evolve(instance, setups={"M1": Setups(between=ring)})
    dense = solve_in_process(solver, instance, params={"iterations": 300})
    monkeypatch.setattr(arrays_module, "_LARGEST_COMPACT_TABLE", 0)
    assert not shopbench.to_arrays(instance, compact=True).setup.size
    assert solve_in_process(solver, instance, params={"iterations": 300}).solution == dense.solution


def test_a_thousand_look_alike_plans_get_a_verdict_or_a_request_for_the_plan():
    plans = [Plan(f"P{n}", [Operation("O1", {"M1": 1}, f"F{n}")]) for n in range(1000)]
    setups = Setups(between={f"F{n}": {f"F{n}": 5, f"F{n // 2}": 1} for n in range(1000)})
    jobs = [Job(f"J{n}", plans) for n in range(20)]
    instance = Instance(machines=[Machine("M1")], jobs=jobs, setups={"M1": setups})
    rows = [
        ScheduledOperation(job=f"J{n}", operation="O1", machine="M1", start=n, end=n + 1)
        for n in range(20)
    ]
    assert shopbench.check(instance, shopbench.Solution(operations=rows)).feasible
    everything = Setups(
        between={f"F{a}": {f"F{b}": 1 for b in range(1000) if a != b} for a in range(1000)}
    )
    with pytest.raises(InputError, match="in a column 'plan'"):
        shopbench.check(
            evolve(instance, setups={"M1": everything}), shopbench.Solution(operations=rows)
        )


KERNEL = """
from shopbench.toolkit.compiled import kernel

@kernel
def double(number):
    return 2 * number

print(double(21))
"""


@pytest.mark.slow
def test_a_damaged_compile_cache_is_made_anew_where_it_was_asked_for(tmp_path):
    (tmp_path / "mine.py").write_text(KERNEL)

    def answer():
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(
            [sys.executable, tmp_path / "mine.py"], env=variables, text=True
        )

    assert answer() == "42\n"
    for pattern in ("*.nbc", "*.nbi"):
        [file] = (tmp_path / "cache").rglob(pattern)
        file.write_bytes(file.read_bytes()[:40])
        assert answer() == "42\n"
        assert file.stat().st_size > 40
