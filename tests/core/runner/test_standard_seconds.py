"""Runs that are held to a core, for a limit that follows from its speed."""

import sys

import numpy
import psutil
import pytest

import shopbench
from shopbench.records import Standard
from shopbench.runner import (
    BatchOptions,
    BatchProgress,
    Settings,
    parse_entrants,
    run_batch,
    select,
)
from shopbench.runner.limits import allowed_cpus
from shopbench.runner.process import tree, workload
from shopbench.runner.referee import Core, measure_cores
from tests.core.runner.support import UNRULY, records_in


def test_the_workload_is_the_same_work_as_when_its_version_was_fixed():
    listed = workload.search(50, *workload.shop())
    assert (workload.VERSION, listed) == (1, 2305)
    assert workload.search(50, *map(numpy.array, workload.shop())) == listed


@pytest.mark.slow
def test_a_core_is_measured():
    [core] = measure_cores(1)
    assert core.number == allowed_cpus()[0]
    assert core.speed > 0
    assert 0 <= core.share <= 1


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS holds no process to a core")
def test_a_run_has_its_core_and_a_limit_scaled_by_its_speed(tmp_path, monkeypatch, capsys):
    def telling(instance, run):
        raise shopbench.UnsupportedError(f"{run.time_limit} {psutil.Process().cpu_affinity()}")

    def run_at(speed):
        core = Core(allowed_cpus()[-1], speed, 1.0)
        monkeypatch.setattr("shopbench.runner.batch.local.measure_cores", lambda _: [core])
        registry, progress = shopbench.Registry([UNRULY]), BatchProgress()
        options = BatchOptions(settings=Settings(time_limit=30, standard=True), jobs=1)
        chosen = select(["tiny"], ["shop"], registry, progress.tell)
        run_batch(
            tmp_path, chosen, parse_entrants([telling], (), registry), options, registry, progress
        )
        return records_in(tmp_path)

    [record] = run_at(0.25)
    assert record.message == f"120.0 [{allowed_cpus()[-1]}]"
    assert (record.time_limit, record.standard) == (120, Standard(seconds=30, speed=0.25))
    assert "a standard second takes 4.00 s" in capsys.readouterr().err
    assert run_at(0.3) == [record]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells")
def test_the_time_that_each_thread_waited_for_a_cpu_is_read():
    process = psutil.Process()
    assert tree._waits_of(process)[str(process.pid)] >= 0
