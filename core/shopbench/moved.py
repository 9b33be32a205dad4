"""Keeps the module paths of earlier releases importable, without a stub file for each."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# A released module, and the modules that now hold its names. If the released one still exists,
# it ends with ``__getattr__ = forwarding(__name__)``.
MOVED: dict[str, tuple[str, ...]] = {
    "shopbench.bibliography": ("shopbench.support.bibliography",),
    "shopbench.errors": ("shopbench.support.errors",),
    "shopbench.escaping": ("shopbench.support.escaping",),
    "shopbench.files": ("shopbench.support.files",),
    "shopbench.installation": ("shopbench.support.installation",),
    "shopbench.limits": ("shopbench.support.limits",),
    "shopbench.locks": ("shopbench.support.locks",),
    "shopbench.shell": ("shopbench.support.shell",),
    "shopbench.checker.machines": ("shopbench.checker.resources",),
    "shopbench.formats.instances.and_or": ("shopbench_plugins.readers.instances.and_or",),
    "shopbench.formats.instances.assembly": (
        "shopbench_plugins.readers.instances.assembly",
        "shopbench_plugins.readers.instances.fjsplib",
    ),
    "shopbench.formats.instances.detection": ("shopbench.formats.instances",),
    "shopbench.formats.instances.fjs": ("shopbench_plugins.readers.instances.fjs",),
    "shopbench.formats.instances.fjs_writer": ("shopbench_plugins.readers.instances.fjs_writer",),
    "shopbench.formats.instances.job_shop": ("shopbench_plugins.readers.instances.job_shop",),
    "shopbench.formats.instances.kim": ("shopbench_plugins.readers.instances.kim",),
    "shopbench.formats.instances.parts": (
        "shopbench_plugins.readers.instances.parts",
        "shopbench.formats.instances",
    ),
    "shopbench.formats.instances.planner": ("shopbench_plugins.readers.instances.planner",),
    "shopbench.formats.instances.planner_columns": (
        "shopbench_plugins.readers.instances.planner.columns",
    ),
    "shopbench.formats.instances.stream": ("shopbench_plugins.readers.instances.stream",),
    "shopbench.formats.native": ("shopbench.formats.writing",),
    "shopbench.formats.schedules.dating": ("shopbench.formats.schedules.times",),
    "shopbench.formats.schedules.entries": ("shopbench.formats.schedules.ids",),
    "shopbench.formats.schedules.joined": ("shopbench.formats.schedules.pieces",),
    "shopbench.formats.schedules.layouts": ("shopbench_plugins.readers.schedules.labels",),
    "shopbench.formats.schedules.timing": ("shopbench.toolkit.sequences",),
    "shopbench.formats.tables.search": ("shopbench.formats.tables.body",),
    "shopbench.formats.limits": ("shopbench.support.limits",),
    "shopbench.runner.child": ("shopbench.runner.process",),
    "shopbench.runner.child.host": ("shopbench.runner.process.host",),
    "shopbench.runner.child.processes": ("shopbench.runner.process.tree",),
    "shopbench.runner.child.startup": ("shopbench.runner.process.startup",),
    "shopbench.runner.child.worker": ("shopbench.runner.process.worker",),
    "shopbench.runner.cluster": ("shopbench.runner.batch.cluster",),
    "shopbench.runner.connection": ("shopbench.runner.process.connection",),
    "shopbench.runner.entrant": ("shopbench.runner.referee.entrant",),
    "shopbench.runner.hardware": ("shopbench.runner.referee.hardware", "shopbench.runner.limits"),
    "shopbench.runner.local": ("shopbench.runner.batch.local",),
    "shopbench.runner.locks": ("shopbench.support.locks",),
    "shopbench.runner.progress": ("shopbench.runner.batch.progress",),
    "shopbench.runner.protocol": ("shopbench.runner.process.protocol",),
    "shopbench.runner.refutation": ("shopbench.runner.referee.refutation",),
    "shopbench.runner.results": ("shopbench.runner.batch.results",),
    "shopbench.runner.selection": ("shopbench.runner.batch.selection",),
    "shopbench.runner.single": ("shopbench.runner.referee.single",),
    "shopbench.runner.slot": ("shopbench.runner.referee.slot",),
    "shopbench.runner.source": ("shopbench.runner.process.source",),
    "shopbench.runner.supervision": ("shopbench.runner.referee.supervision",),
    "shopbench.runner.task": ("shopbench.runner.referee.task",),
    "shopbench.toolkit.settling": ("shopbench.toolkit.longest_paths",),
    "shopbench.toolkit.timing": ("shopbench.toolkit.bookings",),
}
# A released name, and what its new home calls it.
RENAMED = {"shopbench.formats.instances.parts.Shop": "MachineNames"}


def forwarding(old: str) -> Callable[[str], object]:
    """A module's ``__getattr__``, which finds the names that have left it."""

    def find(name: str) -> object:
        name = RENAMED.get(f"{old}.{name}", name)
        for home in () if name.startswith("__") else MOVED[old]:
            if hasattr(module := import_module(home), name):
                return getattr(module, name)
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    return find


class Finder:
    """Makes a module for an old path. Python asks it last, so only when there is no such file."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The default one will do."""

    def exec_module(self, module: ModuleType) -> None:
        old, find = module.__name__, forwarding(module.__name__)
        vars(module)["__getattr__"] = lambda name: _names(old) if name == "__all__" else find(name)


def _names(old: str) -> list[str]:
    """What ``from old import *`` gives."""
    homes = map(import_module, MOVED[old])
    return [name for home in homes for name in dir(home) if not name.startswith("_")]


def install() -> None:
    sys.meta_path.append(Finder())
