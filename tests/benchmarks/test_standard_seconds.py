"""How far scores move on a slowed core, with and without standard seconds.

A busy loop on each core takes half of its time. It needs Linux, and about ten minutes.
Set ``BENCHMARK_RESULTS`` to keep the runs in a folder.
"""

import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from statistics import fmean

import psutil
from tabulate import tabulate

import shopbench
from shopbench.runner import BatchProgress, run_batch, select
from shopbench.runner.limits import allowed_cpus
from shopbench.runner.referee import measure_cores
from shopbench.suites import find_suite
from shopbench_scoreboard.league.conditions import SUITE, division_of
from shopbench_scoreboard.league.running import field_of, options_for

ENTRANTS = ("tabu", "cpsat", "pymoo")  # compiled by numba, C++, and mostly Python
DIVISIONS = ("jobshop", "flexible", "tardiness", "workers")
JOBS = 2


@contextmanager
def slowed():
    with ExitStack() as stack:
        for core in allowed_cpus()[:JOBS]:
            loop = subprocess.Popen(
                [sys.executable, "-c", "while True: pass"], start_new_session=True
            )
            stack.callback(loop.kill)
            psutil.Process(loop.pid).cpu_affinity([core])
        yield


def test_scores_on_a_slowed_core(tmp_path, monkeypatch, mirror):
    registry, progress = shopbench.Registry(), BatchProgress()
    names = [entry.name for entry in find_suite(SUITE).entries]
    chosen = [n for d in DIVISIONS for n in [n for n in names if division_of(n) == d][5::4]]
    selections = select([SUITE], chosen, registry, progress.tell)
    entrants = field_of((), ENTRANTS, registry, progress).entrants
    at_full_speed = measure_cores(JOBS)

    def scores(condition, load):
        folder = Path(os.environ.get("BENCHMARK_RESULTS", tmp_path)) / condition
        with load:
            options = options_for(JOBS, retry_errors=False, verbose=False)
            run_batch(folder, selections, entrants, options, registry, progress)
        runs = shopbench.read_results(folder).rows()
        return {(run["solver"], run["instance"]): run["score"] for run in runs}

    first = scores("full speed", nullcontext())
    others = {"again": scores("again", nullcontext()), "scaled": scores("scaled", slowed())}
    monkeypatch.setattr("shopbench.runner.batch.local.measure_cores", lambda _: at_full_speed)
    others["not scaled"] = scores("not scaled", slowed())

    lines = []
    for name in ENTRANTS:
        lines.append([name, fmean(first[name, each] for each in chosen)])
        for other in others.values():
            moves = [other[name, each] - first[name, each] for each in chosen]
            lines[-1].append(f"{fmean(moves):+.2f} ({fmean(map(abs, moves)):.2f})")
    print(f"\n{', '.join(chosen)}\n{tabulate(lines, ['', 'full speed', *others], floatfmt='.2f')}")
    assert len(first) == len(ENTRANTS) * len(chosen)
