"""The cache of compiled code is named after every file that the code may come from."""

import importlib
import sys

import pytest

import shopbench.toolkit.compiled.decoding  # noqa: F401
from shopbench.toolkit.compiled import compiler
from shopbench.toolkit.compiled.sources import sources_behind


def test_an_edited_metric_changes_the_sources_of_a_kernel():
    files = {
        "/".join(file.parts[-2:]) for file in sources_behind("shopbench.toolkit.compiled.decoding")
    }
    assert files >= {"toolkit/metrics.py", "model/objective.py", "compiled/timing.py"}
    assert "numpy/__init__.py" not in files


@pytest.mark.parametrize(
    ("line", "helper"),
    [
        ("from .helper import f", "own_kernels/helper.py"),
        ("from . import helper", "own_kernels/helper.py"),
        ("import own_kernels.helper as helper", "own_kernels/helper.py"),
        ("import own_sibling", "own_sibling.py"),
        ("def prepare():\n    from own_sibling import f", "own_sibling.py"),
        ("def prepare():\n    from .helper import f", "own_kernels/helper.py"),
        ("try:\n    from own_sibling import f\nexcept ImportError:\n    pass", "own_sibling.py"),
    ],
)
def test_a_plug_ins_kernel_follows_its_helpers_however_they_are_imported(
    line, helper, tmp_path, monkeypatch
):
    (tmp_path / "own_kernels").mkdir()
    files = {"own_kernels/__init__.py": "", "own_kernels/main.py": line, helper: "f = 1"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    try:
        importlib.import_module("own_kernels.main")
        first, *others = sources_behind("own_kernels.main")
    finally:
        for name in [name for name in sys.modules if name.startswith(("own_kernels", "own_sib"))]:
            del sys.modules[name]
    assert (first.name, tmp_path / helper in others) == ("main.py", True)


def test_a_folder_that_is_too_long_for_windows_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / ("deep" * 60)))
    monkeypatch.setattr(compiler, "LONGEST_FOLDER", 240)
    folder = compiler._cache_folder.__wrapped__(compiler.__name__)
    assert len(str(folder)) <= 240
    assert not any(tmp_path.iterdir())
