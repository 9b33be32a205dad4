"""A solver's version follows the user's own files, so that no run of older code is reused."""

import sys

import pytest

import shopbench
from tests.schedule_files import TWO_JOBS

FILES = {
    "own_rule.py": "from own_kit import deep\ndef delay(): return deep.DELAY\n",
    "own_kit/__init__.py": "",
    "own_kit/deep.py": "from .spaced.deeper import DELAY\n",
    "own_kit/spaced/deeper.py": "DELAY = 1\n",
    "own_kit/plots.py": "COLOUR = 'red'\n",
}
WAYS_TO_IMPORT = [
    "import own_rule\ndef mine(instance, run): run.bound(own_rule.delay())",
    "from own_rule import delay\ndef mine(instance, run): run.bound(delay())",
    "def mine(instance, run):\n import own_rule\n run.bound(own_rule.delay())",
    "def mine(instance, run):\n from own_kit import deep\n run.bound(deep.DELAY)",
    "import own_kit.deep\ndef mine(instance, run): run.bound(own_kit.deep.DELAY)",
]


@pytest.fixture
def project(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    for name in [name for name in sys.modules if name.startswith("own_")]:
        del sys.modules[name]


def defined(source):
    exec(source, names := {"__name__": "__main__"})
    return names["mine"]


@pytest.mark.parametrize("source", WAYS_TO_IMPORT)
def test_a_function_follows_the_code_that_it_imports_and_no_other(project, source):
    mine = defined(source)
    first = shopbench.as_solver(mine).version
    (project / "own_kit/plots.py").write_text("COLOUR = 'blue'\n")
    (project / "own_kit/spaced/deeper.py").write_text("DELAY = 1  # in minutes\n")
    assert shopbench.as_solver(mine).version == first
    (project / "own_kit/spaced/deeper.py").write_text("DELAY = 2\n")
    assert shopbench.as_solver(mine).version != first


@pytest.mark.parametrize("maker", ["Rule", "rule"])
def test_the_values_in_an_object_or_a_closure_from_an_own_module_count(project, maker):
    (project / "own_makers.py").write_text(
        "class Rule:\n def __init__(self, n): self.n = n\ndef rule(n): return lambda: n\n"
    )
    source = "import own_makers\nRULE = own_makers.{}({})\ndef mine(instance, run): return RULE"
    first, again, other = (
        shopbench.as_solver(defined(source.format(maker, number))).version for number in (1, 1, 2)
    )
    assert first == again != other


def test_a_benchmark_runs_again_after_an_edit_and_says_when_it_does_not(project, capsys):
    shopbench.write_instance(TWO_JOBS, project / "shops" / "two.json")
    mine = defined(WAYS_TO_IMPORT[0])

    def bounds():
        results = shopbench.benchmark(project / "shops", mine, time_limit=60, output=project / "r")
        return sorted(row["bound"] for row in results.rows()), capsys.readouterr().err

    assert "reusing" not in bounds()[1]
    assert f"1 of mine (version {shopbench.as_solver(mine).version})" in bounds()[1]
    (project / "own_kit/spaced/deeper.py").write_text("DELAY = 1 + 1\n")
    assert bounds()[0] == [2]
    assert sorted(row["bound"] for row in shopbench.read_results(project / "r").rows()) == [1, 2]


def test_a_solver_follows_the_files_that_it_names_and_a_script_its_modules(project):
    program, script = project / "program", project / "own_rule.py"
    program.write_bytes(b"\0old")
    named = [program, script, project, "--flag", "x" * 5000]
    solver = shopbench.Solver("built", "3", print, files=lambda params: named)
    versions = [solver.version_with({}), solver.version_with({})]
    program.write_bytes(b"\0new")
    versions.append(solver.version_with({}))
    (project / "own_kit/spaced/deeper.py").write_text("DELAY = 2\n")
    versions.append(solver.version_with({}))

    assert all(version.startswith("3+") for version in versions)
    assert (versions[0], len(set(versions))) == (versions[1], 3)


def test_what_a_function_declares_is_part_of_its_version():
    def mine(instance, run):
        pass

    versions = {shopbench.as_solver(mine).version}
    for key, value in {"features": ["workers"], "objectives": ["energy"], "prepare": print}.items():
        setattr(mine, key, value)
        versions.add(shopbench.as_solver(mine).version)
    assert len(versions) == 4


def test_a_loose_file_imports_a_module_beside_it_and_follows_it(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    plugin = tmp_path / "loose.py"
    plugin.write_text(
        "import beside_loose\ndef mine(instance, run):\n    run.bound(beside_loose.N)"
    )
    records = []
    for text in ("N = 1", "N = 1 + 1"):
        (tmp_path / "beside_loose.py").write_text(text)
        records.append(shopbench.solve(TWO_JOBS, "mine", 60, plugins=[plugin]))
    assert [record.bound for record in records] == [1, 2]
    assert records[0].solver_version != records[1].solver_version
