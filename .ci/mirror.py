"""Makes a mirror of the public files that the suites pin and the tests read, in a given folder.

It is one git fetch for each repository, where the suites would download thousands of files one by
one. A repository that is already complete is left alone.
"""

import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import shopbench
from shopbench.suites.downloads import GITHUB

_FJSPLIB = "ScheduleOpt/benchmarks/79f0edc1a2e95ed0e3cc105e79a6d03910a6d091"
_EINDHOVEN = (
    "ai-for-decision-making-tue/Job_Shop_Scheduling_Benchmark_Environments_and_Instances/"
    "eabe16a2ed7fcff06c8bb627a05023977121d5f1"
)
_LAB = "SchedulingLab/fjsp-instances/350c28ee848aba766f58e1629235915559ba6bab"
_RECORDS = "Zoommy/FJSP_AWLS/358598167ee6676e9a79de0b47a973b44693d9f2"
_WORKERS = "jrc-rodec/FJSSP-W-Benchmarking/eb1d28381c34525b58736965cddbeb89e095f88a"
_EXPERIMENTS = "PyJobShop/Experiments/754bb11172686cad63094e339f63e9b48242d5a6"
_LEARNING = "wrqccc/FJSP-DRL/2cf81b13f5044451e78cf780f8fb3e7eeac054c1"

# What no suite pins: other copies of instances, tables of bounds, and published schedules.
FOR_TESTS = [
    f"{_FJSPLIB}/flexible-jobshop/instances/fjsp/FattahiMehrabadJolai2007/fattahi*.txt",
    *(
        f"{_FJSPLIB}/flexible-jobshop/instances/json/{name}.json"
        for name in ("abz5_edata", "fattahi1", "mk01")
    ),
    f"{_FJSPLIB}/jobshop/instances/json/ft06.json",
    f"{_FJSPLIB}/flexible-jobshop/solutions/bks.json",
    f"{_FJSPLIB}/jobshop/solutions/*.json",
    f"{_EINDHOVEN}/data/fajsp/dafjs/DAFJS01",
    f"{_EINDHOVEN}/data/fajsp/yfjs/YFJS01",
    f"{_EINDHOVEN}/data/jsp/adams/abz5",
    f"{_LAB}/brandimarte/mk06.txt",
    f"{_LAB}/fattahi/?fjs??.txt",
    f"{_RECORDS}/solutions/*.txt",
    f"{_WORKERS}/instances/InstanceData/FJSSP-W/best_known.csv",
    f"{_EXPERIMENTS}/data/*.csv",
    f"{_LEARNING}/or_solution/SD?/solution_*.npy",
]


def wanted() -> list[str]:
    """Patterns of the form ``OWNER/REPO/COMMIT/PATH``."""
    entries = (entry for suite in shopbench.Registry().suites.values() for entry in suite.entries)
    addresses = {entry.pinned.url for entry in entries if entry.pinned}
    return [url.removeprefix(GITHUB) for url in addresses if url.startswith(GITHUB)] + FOR_TESTS


def fill(folder: Path, patterns: list[str], host: str = "https://github.com") -> None:
    by_commit = defaultdict(list)
    for pattern in patterns:
        owner, repository, commit, path = pattern.split("/", 3)
        by_commit[f"{owner}/{repository}", commit].append(path)
    for (repository, commit), paths in by_commit.items():
        place = folder / repository / commit
        if _lacking(place, paths):
            _check_out(f"{host}/{repository}", commit, paths, place)
        if lacking := _lacking(place, paths):
            sys.exit(f"{repository} has no {lacking[0]} at commit {commit}")


def _lacking(place: Path, paths: list[str]) -> list[str]:
    return [path for path in paths if not any(place.glob(path))]


def _check_out(address: str, commit: str, paths: list[str], place: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:

        def git(*words: str) -> None:
            subprocess.run(["git", "-C", scratch, *words], check=True)

        git("init", "--quiet")
        git("remote", "add", "origin", address)
        git("config", "core.sparseCheckout", "true")
        settings = Path(scratch, ".git", "info")
        settings.mkdir(exist_ok=True)
        (settings / "sparse-checkout").write_text("".join(f"/{path}\n" for path in paths))
        (settings / "attributes").write_text("* -text -filter -ident\n")  # the bytes as stored
        git("fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", commit)
        git("checkout", "--quiet", "FETCH_HEAD")
        shutil.copytree(scratch, place, ignore=shutil.ignore_patterns(".git"), dirs_exist_ok=True)


if __name__ == "__main__":
    fill(Path(sys.argv[1]), wanted())
