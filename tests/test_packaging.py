"""What a user gets from ``pip install``, as opposed to a checkout."""

import json
import os
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def unpacked_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    [wheel] = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_has_the_five_packages_with_all_their_files(unpacked_wheel):
    def files(folder):
        found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
        return {
            path
            for path in found
            if "__pycache__" not in path.parts and path.name != ".shopbench.lock"
        }

    packages = list(ROOT.glob("*/shopbench*/py.typed"))
    assert len(packages) == 5
    for marker in packages:
        assert files(unpacked_wheel / marker.parent.name) == files(marker.parent)
    [metadata] = unpacked_wheel.glob("*.dist-info/METADATA")
    assert "License-Expression: MIT" in metadata.read_text(encoding="utf-8")


def test_the_wheel_scores_the_papers_suite_away_from_the_checkout(unpacked_wheel, tmp_path):
    """``-S`` leaves out the checkout's own paths, and the mirror is an empty folder."""
    variables = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(unpacked_wheel), sysconfig.get_path("purelib")]),
        "SHOPBENCH_MIRROR": str(tmp_path),
    }
    arguments = ["run", "--suite=papers", "--solver=rules", "--time-limit=60", "--json"]
    printed = subprocess.check_output(
        [sys.executable, "-S", "-m", "shopbench", *arguments], cwd=tmp_path, env=variables
    )
    [track] = json.loads(printed)["tracks"]
    assert [(row["runs"], row["failed"]) for row in track["rows"]] == [(11, 0)]
