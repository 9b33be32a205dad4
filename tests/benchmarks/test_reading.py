"""Reading a large instance, and refusing one past a limit, each as a whole process."""

import subprocess
import sys
import time

import pytest

import shopbench
from shopbench.formats import instance_to_json
from tests import instance_files as files
from tests.support import ROOT

READ = """
import sys, shopbench
try:
    shopbench.read_instance(sys.argv[1])
    print("read")
except shopbench.InputError as error:
    print(error.cause)
with open("/proc/self/status") as status:
    print(next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) // 1024)
"""
WRITERS = {
    "json": instance_to_json,
    "fjs": files.as_fjs,
    "birgin": files.as_birgin,
    "fjsplib": files.as_fjsplib,
    "kim": files.as_kim,
    "csv": lambda instance: files.as_csv(files.as_rows(instance)),
    "xlsx": lambda instance: files.as_xlsx(Plan=files.as_rows(instance)),
}
PAST_A_LIMIT = {
    "a billion jobs": lambda: "1000000000 5\n1 1 1 1\n",
    "bytes": lambda: "1 " * 50_000_001,
    "operations": lambda: "1001 5 1\n" + f"1000{' 1 1 5' * 1000}\n" * 1001,
    "rows": lambda: "job,op,machine,time\n" + "A,1,M,1\n" * 1_000_001,
    "nesting": lambda: "[" * 1_000_000,
    "plans": lambda: files.and_or_choices(100),
}

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="peak memory is read from /proc")


def read_in_a_process(path):
    """What happened, the seconds and the peak megabytes."""
    start = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-c", READ, path], text=True)
    outcome, megabytes = output.splitlines()
    return outcome, time.perf_counter() - start, int(megabytes)


@pytest.mark.parametrize("format", WRITERS)
def test_reading_100_000_operations(benchmark, tmp_path, format):
    small, large = (
        files.save(tmp_path, WRITERS[format](instance), str(jobs))
        for jobs in (500, 5000)
        for instance in [files.classic(0, jobs=jobs, operations=20, machines=50)]
    )
    tenth = read_in_a_process(small)[1]
    outcome, seconds, megabytes = benchmark.pedantic(read_in_a_process, [large])
    print(f"\n{format}: {seconds:.2f} s, {megabytes} MB, {seconds / tenth:.1f} × 10,000 operations")
    assert outcome == "read"


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_refusing_input_past_a_limit(benchmark, tmp_path, limit):
    path = files.save(tmp_path, PAST_A_LIMIT[limit]())
    outcome, seconds, megabytes = benchmark.pedantic(read_in_a_process, [path])
    print(f"\n{limit}: refused in {seconds:.2f} s with {megabytes} MB")
    assert outcome.startswith("too many")


@pytest.mark.parametrize("lines", [5_300, 53_000, 212_000])
def test_reading_a_long_log(benchmark, tmp_path, lines):
    """A search's story, with a sentence in each step that could be a header, and then a plan."""
    case = ROOT / "tests/plugins/readers/more_cases/prose-taken-for-header"
    story, mark, plan = (case / "schedule.log").read_text().partition("Final plan")
    path = files.save(tmp_path, story * (lines // story.count("\n")) + mark + plan)
    instance = shopbench.read_instance(case / "instance.fjs")
    solution = benchmark.pedantic(shopbench.read_solution, [path, instance])
    assert shopbench.check(instance, solution).objective == 71
