"""What the runner itself costs."""

import time

from shopbench.records import read_record, record_files
from tests.core.runner.support import TINY
from tests.support import shopbench_cli

RUNS = 200


def test_the_runner_adds_under_a_tenth_of_a_second_a_run(benchmark, tmp_path):
    """The whole command on one job, start-up and leaderboard included, less the solver's time."""
    arguments = ("--solver", "unruly", "--seeds", RUNS // 2, "--jobs", 1, "--output", tmp_path)

    def batch():
        started = time.perf_counter()
        assert shopbench_cli("run", *TINY, *arguments).returncode == 0
        return time.perf_counter() - started

    seconds = benchmark.pedantic(batch, rounds=1)

    records = [read_record(path) for path in record_files(tmp_path)]
    added = (seconds - sum(record.seconds for record in records)) / RUNS
    print(f"\nthe runner adds {added:.3f} s a run over {RUNS} runs")
    assert [record.status for record in records] == ["feasible"] * RUNS
    assert added < 0.1
