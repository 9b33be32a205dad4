"""Solvers on the same instances in one resumable batch, 10 s on two threads each.

Set ``BENCHMARK_RESULTS`` to keep the runs in a folder.
"""

import os
from collections import defaultdict
from pathlib import Path

import shopbench
from shopbench.records import read_record, record_files
from tests.support import PYJOBSHOP_PLUGIN, shopbench_cli


def side_by_side(name, instances, solvers, tmp_path, checkout=None):
    """Each solver's record on each instance, both by name. ``checkout`` is another shopbench."""
    folder = Path(os.environ.get("BENCHMARK_RESULTS", tmp_path)) / name
    for key, instance in instances.items():
        shopbench.write_instance(instance, folder / name / f"{key}.json")
    options = ["--time-limit", 10, "--threads", 2, "--output", folder / "runs"]
    options += [f"--solver={solver}" for solver in solvers]
    environment = dict(os.environ)
    if checkout:
        packages = (Path(checkout, each) for each in ("core", "instances", "plugins", "scoreboard"))
        environment["PYTHONPATH"] = os.pathsep.join(map(str, packages))
    else:
        options += ["--plugin", PYJOBSHOP_PLUGIN]
    finished = shopbench_cli("run", "--suite", folder / name, *options, env=environment)
    assert finished.returncode == 0, finished.stderr

    records = defaultdict(dict)
    for record in map(read_record, record_files(folder / "runs")):
        assert record.status not in ("invalid", "error", "skipped"), record.message
        records[record.label][record.instance] = record
    return records


def gap(record, best):
    """Per cent above the best known value. A run with no schedule counts 100."""
    return 100 if record.objective is None else 100 * (record.objective - best) / max(best, 1)
