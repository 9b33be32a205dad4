"""Writes a new plug-in package from the templates beside this file."""

import re
from importlib import resources
from pathlib import Path
from string import Template

from shopbench.plugin.sources import BUILT_IN
from shopbench.support.errors import InputError, naming_file
from shopbench.support.files import write_atomically

__all__ = ["write_plugin"]

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*")
_LONGEST_NAME = 40


def write_plugin(name: str, folder: Path, *, extension: bool = False) -> list[Path]:
    """Write a solver's or an extension's package into a new or empty folder, and list its files."""
    if not _NAME.fullmatch(name) or len(name) > _LONGEST_NAME:
        raise InputError(
            f"{name!r} cannot name a plug-in; expected up to {_LONGEST_NAME} letters and digits, "
            "a letter first, with - or _ between words, such as my-solver"
        )
    module = f"shopbench_{name.lower().replace('-', '_')}"
    if name.lower() == "pyproject":
        raise InputError("its entrant's file would be pyproject.toml; choose another name")
    if module in BUILT_IN:
        raise InputError(f"the package {module} is part of shopbench; choose another name")
    with naming_file(folder):
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError("this already exists; choose another name, or another --output")
    kind = "extension" if extension else "solver"
    own = {"README.md": "README.md", "entrant.toml": f"{name}.toml"}
    if extension:
        own = {"README-extension.md": "README.md", "example.json": "example.json"}
    names = {"pyproject.toml": "pyproject.toml", f"{kind}.py": f"{module}.py", **own}
    names[f"test_{kind}.py"] = f"tests/test_{module}.py"
    files = {source: folder / file for source, file in names.items()}
    for source, file in files.items():
        template = resources.files(__name__) / "templates" / f"{source}.template"
        text = Template(template.read_text(encoding="utf-8")).substitute(
            name=name, module=module, kind=kind
        )
        write_atomically(file, text)
    return list(files.values())
