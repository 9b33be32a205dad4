import os
from pathlib import Path

import pytest
from hypothesis import settings

from shopbench.cli import main
from tests.support import MIRROR

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _no_real_downloads(tmp_path_factory):
    """Instances come from the mirror or from nowhere, into a cache of the tests' own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SHOPBENCH_CACHE", os.fspath(tmp_path_factory.mktemp("cache")))
        patch.setenv("SHOPBENCH_CERTIFICATES", os.fspath(tmp_path_factory.mktemp("certificates")))
        patch.setenv("SHOPBENCH_MIRROR", os.fspath(MIRROR or tmp_path_factory.mktemp("mirror")))
        yield


@pytest.fixture(scope="session")
def mirror() -> Path:
    """The folder of public instances. Tests that ask for it are skipped where there is none."""
    if MIRROR is None:
        pytest.skip("set SHOPBENCH_MIRROR to a folder of the public instances")
    return MIRROR


@pytest.fixture
def run(capsys):
    """Runs a command in this process, and gives its exit code, output and error output."""

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        return stop.value.code, *capsys.readouterr()

    return call
