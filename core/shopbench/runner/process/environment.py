"""A Python environment of a solver's own, built by uv and kept in the cache.

It holds the solver's requirements and the few libraries that a solver's process needs. shopbench
is lent to it as a copy of the running code, so that none of our own pins apply there.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path

from attrs import frozen

from shopbench.support.errors import InputError, naming_file
from shopbench.support.installation import __version__, cache_folder

BASE = ("attrs", "cattrs", "filelock", "lazy-loader", "numpy", "platformdirs", "pluggy", "psutil")
_LENT = ("shopbench", "shopbench_plugins")  # and not those that hold reference values
_WHOLE = "whole"  # the file that marks a folder as finished
_LONGEST_COMPLAINT = 600


@frozen
class Environment:
    """Its interpreter, and the folder with our code."""

    python: Path
    code: Path

    def variables(self) -> dict[str, str]:
        programs = os.pathsep.join([str(self.python.parent), os.environ.get("PATH", "")])
        return {**os.environ, "PYTHONPATH": str(self.code), "PATH": programs}


def build_environment(
    requirements: Sequence[str | Path], tell: Callable[[str], None]
) -> Environment:
    """A requirement is one as pip takes it, or the folder of a package to install as editable."""
    from shopbench.runner.process.indexes import index_options

    described = [str(each) for each in requirements]
    settings = [
        _bytes_of(each / "pyproject.toml") for each in requirements if isinstance(each, Path)
    ]
    name = _digest(repr([sys.version, sys.base_prefix, BASE, described, settings]).encode())
    home = cache_folder() / "environments" / name
    python = home / "venv" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")

    def install() -> None:
        tell(f"installing {', '.join(described) or 'the base libraries'} in {home}")
        (home / "excluded.txt").write_text("shopbench\n")
        wanted = [f"--editable={each}" if isinstance(each, Path) else each for each in requirements]
        _uv("venv", "--clear", f"--python={sys.executable}", str(home / "venv"))
        options = ["--python", str(python), "--excludes=excluded.txt", "--compile-bytecode"]
        _uv("pip", "install", *options, *index_options(), *BASE, *wanted, folder=home)

    _once(home, install)
    return Environment(python, _our_code())


def _our_code() -> Path:
    specs = [spec for name in _LENT if (spec := find_spec(name))]
    packages = [Path(str(spec.origin)).parent for spec in specs]
    sources = [file for package in packages for file in sorted(package.rglob("*.py*"))]
    content = b"".join(file.read_bytes() for file in sources if file.suffix in (".py", ".pyi"))
    home = cache_folder() / "environments" / f"shopbench-{_digest(content)}"

    def copy() -> None:
        compiled = shutil.ignore_patterns("__pycache__")
        for package in packages:
            shutil.copytree(package, home / package.name, ignore=compiled, dirs_exist_ok=True)
        about = home / f"shopbench-{__version__}.dist-info"
        about.mkdir(exist_ok=True)
        lines = f"Metadata-Version: 2.1\nName: shopbench\nVersion: {__version__}\n"
        (about / "METADATA").write_text(lines)

    _once(home, copy)
    return home


def _once(folder: Path, fill: Callable[[], None]) -> None:
    """Fill a folder, unless that was done to the end. Other processes wait for it."""
    from shopbench.support.locks import lock  # slow to import, and no solver's process needs it

    with lock(folder), naming_file(folder):
        if not (folder / _WHOLE).exists():
            fill()
            (folder / _WHOLE).touch()


def _uv(*arguments: str, folder: Path | None = None) -> None:
    from uv import find_uv_bin

    command = [find_uv_bin(), "--quiet", "--color=never", *arguments]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    if done.returncode:
        complaint = " ".join(done.stderr.split())[:_LONGEST_COMPLAINT]
        raise InputError(f"its requirements could not be installed: {complaint}")


def _bytes_of(file: Path) -> bytes:
    with naming_file(file):
        return file.read_bytes()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
