"""Which modules a file imports, and where the user's own lie. Nothing is imported to find out."""

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.machinery import PathFinder, all_suffixes
from importlib.util import find_spec, resolve_name
from pathlib import Path

BUILT_IN = (
    "shopbench",
    "shopbench_entrants",
    "shopbench_instances",
    "shopbench_plugins",
    "shopbench_scoreboard",
)
LOOSE_PREFIX = "shopbench_loose_"


def imported_by(module: str, names: Iterable[str], level: int, package: str) -> list[str]:
    """The modules that ``from module import names`` may load. ``level`` counts leading dots."""
    with suppress(ImportError):
        module = resolve_name("." * level + module, package)
    return [module, *(f"{module}.{name}" for name in names)]


def imports_in(nodes: Iterable[ast.AST], package: str) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (each.name for each in node.names)
            yield from imported_by(node.module or "", names, node.level, package)


def own_file(name: str, beside: Path | None = None) -> Path | None:
    """The file of a module, if it is the user's own. A script's are looked for ``beside`` it."""
    top, *rest = name.split(".")
    if top in (*BUILT_IN, "__main__") or top.startswith(LOOSE_PREFIX):
        return None
    try:
        spec = PathFinder.find_spec(top, [str(beside)]) if beside else find_spec(top)
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    files = [Path(spec.origin)] if spec.has_location and spec.origin and not rest else []
    for root in (spec.submodule_search_locations or ()) if rest else ():
        stems = Path(root, *rest, "__init__"), Path(root, *rest)
        files += [Path(f"{stem}{suffix}") for stem in stems for suffix in all_suffixes()]
    return next((file for file in files if not is_library(file) and file.is_file()), None)


def is_library(file: Path) -> bool:
    installed = {"site-packages", "dist-packages"} & set(file.parts)
    return bool(installed) or file.is_relative_to(Path(ast.__file__).parent)
