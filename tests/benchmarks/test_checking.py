"""``shopbench check`` as a whole process: a small schedule, and 100,000 operations."""

import json
import subprocess
import sys
import time

import pytest

from shopbench import ScheduledOperation, Solution, write_instance
from shopbench.formats import solution_to_data
from tests.instance_files import as_csv, as_xlsx, classic, save
from tests.schedule_files import as_objects, position_rows, timed_rows
from tests.support import PAPERS, PRINTED_SCHEDULES, shopbench_cli

CHECK = """
import sys
from shopbench.cli import main
try:
    main(["check", *sys.argv[1:]])
finally:
    with open("/proc/self/status") as status:
        print(next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) // 1024)
"""
WRITERS = {
    "solution": lambda solution: json.dumps(solution_to_data(solution)),
    "csv": lambda solution: as_csv(timed_rows(solution)),
    "numbered csv": lambda solution: WRITERS["csv"](solution).translate(dict.fromkeys(b"JOM")),
    "json rows": lambda solution: json.dumps(as_objects(timed_rows(solution))),
    "xlsx": lambda solution: as_xlsx(Schedule=timed_rows(solution)),
    "positions": lambda solution: as_csv(position_rows(solution)),
    "all overlapping": lambda solution: WRITERS["csv"](solution),
}


def one_after_another(instance, overlapping):
    rows, clock = [], 0
    for job in instance.jobs:
        for operation in job.plans[0].operations:
            machine, duration = next(iter(operation.durations.items()))
            ids = {"job": job.id, "plan": "P1", "operation": operation.id, "machine": machine}
            rows.append(ScheduledOperation(**ids, start=clock, end=clock + duration))
            clock += 0 if overlapping else duration
    return Solution(operations=rows)


def files_of(folder, kind, operations):
    overlapping = kind == "all overlapping"
    instance = classic(0, jobs=operations // 20, operations=20, machines=3 if overlapping else 50)
    write_instance(instance, folder / f"{operations}.json")
    content = WRITERS[kind](one_after_another(instance, overlapping))
    return folder / f"{operations}.json", save(folder, content, f"{operations}.schedule")


def check_in_a_process(*files):
    """The verdict's first word, the seconds and the peak megabytes."""
    start = time.perf_counter()
    command = [sys.executable, "-c", CHECK, *files]
    words = subprocess.run(command, capture_output=True, text=True, check=False).stdout.split()
    return words[0], time.perf_counter() - start, int(words[-1])


@pytest.mark.parametrize("instance", ["papers/ozguven-p1-11", PAPERS / "ozguven-p1-11.json"])
def test_a_small_schedule(benchmark, instance):
    arguments = ["check", instance, PRINTED_SCHEDULES / "ozguven-p1-11.table7.csv"]
    result = benchmark.pedantic(shopbench_cli, arguments, rounds=7, warmup_rounds=1)
    print(f"\nsmall check: {benchmark.stats['median']:.2f} s")
    assert result.returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="peak memory is read from /proc")
@pytest.mark.parametrize("kind", WRITERS)
def test_100_000_operations(benchmark, tmp_path, kind):
    tenth = check_in_a_process(*files_of(tmp_path, kind, 10_000))[1]
    large = files_of(tmp_path, kind, 100_000)
    verdict, seconds, megabytes = benchmark.pedantic(check_in_a_process, large)
    figures = f"{seconds:.2f} s, {megabytes} MB, {seconds / tenth:.1f} × 10,000 operations"
    print(f"\n{kind}: {figures}")
    assert verdict == ("Infeasible:" if kind == "all overlapping" else "Feasible:")
