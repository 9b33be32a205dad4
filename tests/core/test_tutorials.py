"""Follows the tutorials and how-tos as a reader would, in an environment of its own."""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sysconfig
import venv
from datetime import datetime

import openpyxl
import pytest

from tests.support import PRINTED_SCHEDULES, ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("awk"), reason="the pages need sh and awk"),
]

_BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
_CAT = re.compile(r"^\$ cat (\S+)\n([^$]*)", re.MULTILINE)


def blocks_of(page):
    """The language, the title and the text of each."""
    return _BLOCK.findall((ROOT / page).read_text("utf-8"))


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
        for name in ("dask", "pip", "pytest", "shopbench"):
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
            start_new_session=True,  # so `kill 0` ends only what the script started
        )
        assert done.returncode == 0, f"{script}\n{done.stdout}\n{done.stderr}"
        return done.stdout

    def follow(self, page, blocks=slice(None)):
        """Saves each file that is a block's title or is shown by ``cat``, and runs shell blocks."""
        printed = []
        for language, title, text in blocks_of(page)[blocks]:
            for name, content in [(title, text)] if title else _CAT.findall(text):
                (self.folder / name).parent.mkdir(exist_ok=True)
                (self.folder / name).write_text(content, "utf-8")
            if language == "sh":
                printed.append(self.type(text))
        return "".join(printed)

    def rows(self, arguments):
        [track] = json.loads(self.type(f"shopbench board {arguments} --json"))["tracks"]
        return {row["solver"]: row for row in track["rows"]}


@pytest.fixture
def reader(tmp_path):
    return Reader(tmp_path)


def test_a_first_solve_finds_the_pictures_makespan(reader):
    printed = reader.follow("docs/first-solve.md")
    assert re.search(r"status +optimal\n +makespan +8 ", printed)
    assert re.search(r"optimal 8\n.*Feasible.* makespan 8", printed)
    assert "makespan 8" in reader.type("shopbench check shop.csv best.json")


def test_a_first_plug_in_gets_its_place_in_the_league(reader, mirror):
    printed = reader.follow("docs/first-plugin.md")
    assert "mine conforms" in printed
    assert re.search(r"> mine scores [\d.]+, a provisional place \d+ of", printed)
    with (reader.folder / "mine.py").open("a") as file:
        file.write(blocks_of("docs/first-plugin.md")[-1][2])
    shutil.rmtree(reader.folder / "league-results")
    assert reader.follow("docs/league.md").count("a provisional place") == 2
    gaps = reader.rows("league-results --instance 'workers-*'")["mine"]["gaps"]
    assert len(gaps) == 12


def test_how_to_check(reader):
    printed = reader.follow("docs/checking.md")
    assert "best_lee2002-chain.json" in printed
    assert {"chart.html", "chart.svg", "plan.xlsx"} <= {f.name for f in reader.folder.iterdir()}


def test_how_to_audit_from_python(reader):
    shutil.copytree(PRINTED_SCHEDULES, reader.folder / PRINTED_SCHEDULES.relative_to(ROOT))
    assert reader.follow("docs/audit.md") == "[420, 78875, 77165]\n"
    assert "contradicted" in (reader.folder / "report.md").read_text("utf-8")


def test_how_to_benchmark(reader):
    assert "@article" in reader.follow("docs/benchmarking.md", slice(-1))
    assert "toprule" in (reader.folder / "table.tex").read_text("utf-8")
    assert (reader.folder / "convergence.pdf").read_bytes().startswith(b"%PDF")


def test_how_to_use_a_cluster(reader):
    pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = unused.getsockname()[1]
    *_, script = blocks_of("docs/benchmarking.md")[-1]
    end_the_cluster = """trap "trap '' TERM; kill 0" EXIT\n"""
    reader.type(end_the_cluster + script.replace("8786", str(port)))
    assert reader.rows("results")["rules"]["runs"] == 11


def test_how_to_plan_and_replan(reader):
    reader.follow("docs/workshop.md", slice(1))
    week = openpyxl.load_workbook(reader.folder / "week.xlsx")
    week["Breaks"].append(["Mill", None, datetime(2026, 3, 3, 12), datetime(2026, 3, 4, 12)])
    week.save(reader.folder / "week.xlsx")
    assert re.search(r"feasible +no +yes", reader.follow("docs/workshop.md", slice(1, None)))
    assert "Feasible" in reader.type("shopbench check week.xlsx new.xlsx")
    assert "(on Mill " in reader.type("! shopbench check week.xlsx plan.xlsx")


def test_how_to_trade_off_objectives(reader):
    assert "nsga2:iterations=2000" in reader.follow("docs/fronts.md")
    assert len(list((reader.folder / "points").iterdir())) > 1
    assert (reader.folder / "fronts.pdf").read_bytes().startswith(b"%PDF")


def test_how_to_publish(reader):
    printed = reader.follow("docs/publishing.md")
    assert "Not stored" in printed
    assert "of 12 instances are proved optimal" in printed
    assert (reader.folder / "site/suites/papers/roketsan-week3.json").exists()
    assert "example.org/you/shopbench" in (reader.folder / "site/use.html").read_text("utf-8")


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
