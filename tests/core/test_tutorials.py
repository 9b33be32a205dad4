"""Follows the pages for contributors as a reader would, in an environment of its own."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import venv

import pytest

from tests.support import ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("awk"), reason="the pages need sh and awk"),
]

_BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


class Reader:
    """A shell whose pip installs into a new environment, which sees this one's packages."""

    def __init__(self, home):
        self.folder = home / "shopbench"
        self.folder.mkdir()
        environment = home / "environment"
        venv.create(environment, symlinks=True)
        [packages] = environment.glob("lib/*/site-packages")
        inherit = f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})\n"
        (packages / "inherit.pth").write_text(inherit)
        programs = environment / "bin"
        for name in ("pip", "pytest", "shopbench"):
            python = shlex.quote(str(programs / "python"))
            (programs / name).write_text(f'#!/bin/sh\nexec {python} -m {name} "$@"\n')
            (programs / name).chmod(0o755)
        self._variables = os.environ | {
            "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
            "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this one the wrong way round
            "PIP_NO_DEPS": "1",
            "PIP_NO_INDEX": "1",
            "SHOPBENCH_CERTIFICATES": str(home / "certificates"),
        }

    def type(self, script):
        done = subprocess.run(
            ["sh", "-ec", script],
            cwd=self.folder,
            env=self._variables,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, f"{script}\n{done.stdout}\n{done.stderr}"
        return done.stdout

    def follow(self, page):
        """Saves each block that has a file's name for a title, and runs each shell block."""
        printed = []
        for language, title, text in _BLOCK.findall((ROOT / page).read_text(encoding="utf-8")):
            if title:
                (self.folder / title).parent.mkdir(exist_ok=True)
                (self.folder / title).write_text(text)
            elif language == "sh":
                printed.append(self.type(text))
        return "".join(printed)

    def rows(self, arguments):
        [track] = json.loads(self.type(f"shopbench board {arguments} --json"))["tracks"]
        return {row["solver"]: row for row in track["rows"]}


@pytest.fixture
def reader(tmp_path):
    return Reader(tmp_path)


def test_contributing_takes_a_new_solver_and_a_new_suite_to_the_board(reader, mirror):
    printed = reader.follow("CONTRIBUTING.md")
    assert "mine:iterations=5 conforms" in printed
    assert "Stored" in printed or "already certified" in printed
    [(name, mine)] = reader.rows("../league-results").items()
    assert (name, mine["runs"]) == ("mine:iterations=1", 12)
    assert re.search(r"> mine:iterations=1 scores [\d.]+, a provisional place \d+ of", printed)
    assert reader.rows("../suite-results --plugin ../shops_plugin.py")["rules"]["mean_gap"] == 0


def test_a_new_package_installs_from_a_wheel_and_passes_its_own_test(reader):
    reader.type("shopbench new-plugin My-solver_2; pip install ./My-solver_2")
    reader.type("rm My-solver_2/shopbench_my_solver_2.py")
    assert "1 passed" in reader.type("pytest My-solver_2")


def test_the_examples_of_the_reference_work(reader):
    printed = reader.follow("docs/plugins.md")
    assert "greedy on ozguven-p1-11" in printed
    assert "feasible" in printed.partition("external:")[2]
    assert "serial conforms" in printed


def test_the_pyjobshop_package_installs_and_enters_its_solver(reader):
    pytest.importorskip("pyjobshop.solvers")  # without it, our folder of that name imports
    reader.type(f"pip install '{ROOT / 'plugins' / 'pyjobshop'}'")
    assert "PyJobShop's OR-Tools model" in reader.type("shopbench solvers pyjobshop")
