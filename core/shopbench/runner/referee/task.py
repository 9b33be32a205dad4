"""One run to be done, and its record."""

import hashlib
import re
from functools import cached_property

from attrs import evolve, field, frozen

from shopbench.model import Front, Instance, Objective, Solution, fingerprint
from shopbench.plugin import Outlook
from shopbench.records import Record, Standard, Status
from shopbench.runner.process.extensions import ExtensionSource, hash_of_code, sources_of
from shopbench.runner.referee.entrant import Entrant, installed_versions
from shopbench.runner.referee.hardware import this_hardware
from shopbench.runner.referee.speed import Core
from shopbench.runner.settings import MAX_SEED, Settings, plain, require_whole
from shopbench.suites import SuiteEntry
from shopbench.support.escaping import terminal_text

_LONGEST_MESSAGE = 500
_FOLDERS = re.compile(r"""(?<![^\s'"(=])(?:/|[A-Za-z]:\\+)(?:[^\s/\\'"]+[/\\]+)+""")


@frozen(kw_only=True)
class NamedInstance:
    """An instance as records name it. ``optimum`` is a suite's proved one; no solver is told."""

    instance: Instance
    name: str
    fingerprint: str
    suite: str = ""
    optimum: int | None = None
    front: tuple[Objective, ...] = ()
    extensions: tuple[ExtensionSource, ...] = field(init=False)

    @extensions.default
    def _find_extensions(self) -> tuple[ExtensionSource, ...]:
        return sources_of(self.instance)

    @property
    def metadata_hash(self) -> str:
        """A solver may read the metadata, which the fingerprint leaves out."""
        if not self.instance.metadata:
            return ""
        return hashlib.sha256(ascii(dict(self.instance.metadata)).encode()).hexdigest()[:16]


def lone_problem(instance: Instance, front: tuple[Objective, ...] = ()) -> NamedInstance:
    meaning = fingerprint(instance)
    return NamedInstance(instance=instance, name=instance.name, fingerprint=meaning, front=front)


def suite_problem(suite_id: str, entry: SuiteEntry, instance: Instance) -> NamedInstance:
    """The metadata of an instance with known values is dropped, since it may quote them."""
    if instance.metadata and (entry.lower or entry.upper or entry.published):
        instance = evolve(instance, metadata={})
    return NamedInstance(
        instance=instance,
        name=entry.name,
        fingerprint=entry.fingerprint,
        suite=suite_id,
        optimum=entry.optimum,
    )


@frozen
class Task:
    """With a ``core``, the run is held to it, and the limit is in standard seconds."""

    entrant: Entrant
    problem: NamedInstance
    settings: Settings
    seed: int = field(converter=plain)
    start: Solution | None = None
    steady: bool = False
    core: Core | None = None

    def __attrs_post_init__(self) -> None:
        require_whole(self.seed, "seed", 0, MAX_SEED)

    @property
    def standard(self) -> Standard | None:
        return self.core.standard(self.settings.time_limit) if self.core else None

    @property
    def time_limit(self) -> float:
        """In seconds of this machine's clock."""
        return self.standard.time_limit if self.standard else float(self.settings.time_limit)

    @cached_property
    def outlook(self) -> Outlook:
        limits = self.time_limit, self.settings.threads
        return Outlook.of(self.problem.instance, *limits, self.entrant.params, self.problem.front)

    def record(self, status: Status, message: str = "") -> Record:
        """The task's record on this machine, without any results."""
        if self.entrant.source.environment and "ModuleNotFoundError" in message:
            message += "; add its package to the entrant's `requirements`"
        return Record(
            solver=self.entrant.name,
            solver_version=self.entrant.version,
            params=self.entrant.params,
            label=self.entrant.label_under(self.settings),
            suite=self.problem.suite,
            instance=self.problem.name,
            fingerprint=self.problem.fingerprint,
            time_limit=self.time_limit,
            threads=self.settings.threads,
            memory_limit_mb=self.settings.memory_limit_mb,
            seed=self.seed,
            hardware=this_hardware(),
            libraries=self.entrant.versions or installed_versions(self.entrant.libraries),
            status=status,
            message=_portable(message),
            front=Front(metrics=self.problem.front) if self.problem.front else None,
            name=self.entrant.row_name,
            origin=self.entrant.origin,
            standard=self.standard,
            metadata_hash=self.problem.metadata_hash,
            extensions=self.problem.instance.extension_versions,
            extensions_hash=hash_of_code(self.problem.extensions),
        )


def _portable(message: str) -> str:
    """One short line, without the folders of this machine that errors tend to name."""
    line = terminal_text(_FOLDERS.sub("…/", " ".join(message[: 4 * _LONGEST_MESSAGE].split())))
    return line if len(line) <= _LONGEST_MESSAGE else line[:_LONGEST_MESSAGE] + "…"


Problem = NamedInstance  # its released name
