"""An entrant's file: who enters the league, and with what."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from attrs import evolve, field, frozen

from shopbench import InputError, Registry
from shopbench.formats import structure
from shopbench.runner import Entrant, enter, enter_isolated
from shopbench.support import naming_file, suggest

_NAME = re.compile(r"\w[\w.+-]{0,39}")
_PACKAGE = r"[A-Za-z0-9][\w.-]*(\[[\w., -]+\])?"
_VERSION = r"== *[\w.!+-]+( *;.+)?"
_COMMIT = r"@ *git\+\S+@[0-9a-f]{40}(#\S+)?"
_ARCHIVE = r"@ *\S+#sha256=[0-9a-f]{64}"
_PINNED = re.compile(rf"{_PACKAGE} *({_VERSION}|{_COMMIT}|{_ARCHIVE})")


@frozen(kw_only=True)
class EntrantFile:
    """The keys of the file, and its ``path``.

    Attributes:
        plugin: A loose plug-in that offers the solver, relative to the file.
        requirements: Each is pinned. For a trial, one that begins with a dot is a package's folder.
        model_by_shopbench: The project is someone else's, and the model that it is given is ours.
        claimed_score: The overall score that its authors got. It is compared, and never ranked.
    """

    name: str
    method: str
    authors: tuple[str, ...] = ()
    address: str = ""
    licence: str = ""
    citation: str = ""
    solver: str
    parameters: Mapping[str, Any] = field(factory=dict)
    plugin: str = ""
    requirements: tuple[str, ...] = ()
    model_by_shopbench: bool = False
    claimed_score: float | None = None
    path: str = ""

    @property
    def is_ours(self) -> bool:
        """A built-in solver needs nothing installed, and runs in shopbench's own environment."""
        return not (self.requirements or self.plugin)

    def lacks(self) -> Iterator[str]:
        """What will do for a trial, but not for the repository."""
        needed = {"authors": self.authors, "licence": self.licence, "citation": self.citation}
        if not self.is_ours:
            needed["address"] = self.address
        yield from (f"`{key}` is empty" for key, value in needed.items() if not value)
        for each in filter(_is_a_folder, self.requirements):
            yield f"the requirement {each!r} is a local folder"

    def entered(self, registry: Registry, tell: Callable[[str], None]) -> Entrant:
        """Its solver, ready to run. This builds its environment, if the cache lacks it."""
        with naming_file(self.path):
            if self.is_ours:
                return self._built_in(registry).named(self.name)
            folder = Path(self.path).resolve().parent
            requirements = [
                (folder / each).resolve() if _is_a_folder(each) else each
                for each in self.requirements
            ]
            files = [folder / self.plugin] if self.plugin else []
            entrant = enter_isolated(self.solver, self.parameters, requirements, files, tell)
            return entrant.named(self.name)

    def _built_in(self, registry: Registry) -> Entrant:
        if not registry.is_built_in(self.solver):
            cause = f"{self.solver!r} is not built in, so name its package here, or a `plugin` file"
            raise InputError(cause, "$.requirements")
        return enter(registry.solver(self.solver), self.parameters, registry)


def find_entrant(name: str, registry: Registry) -> EntrantFile:
    """By the path of its file, or by its name in the league."""
    if name.endswith(".toml"):
        return read_entrant(Path(name))
    if name not in registry.entrants:
        advice = suggest(name, registry.entrants)
        raise InputError(f"{name!r} is neither an entrant nor a .toml file; {advice}")
    return read_entrant(registry.entrants[name])


def read_entrant(path: Path) -> EntrantFile:
    with naming_file(path):
        try:
            data = tomllib.loads(path.read_text("utf-8-sig"))
        except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
            raise InputError(f"expected TOML in UTF-8: {error}") from None
        entrant: EntrantFile = structure(data, EntrantFile)
        _check(entrant, path)
    return evolve(entrant, path=str(path))


def _check(entrant: EntrantFile, path: Path) -> None:
    if entrant.path:
        raise InputError("unknown key 'path'; a package's folder goes into `requirements`", "$")
    if not _NAME.fullmatch(entrant.name):
        cause = f"expected up to 40 letters, digits and '_.+-', not {entrant.name!r}"
        raise InputError(cause, "$.name")
    if entrant.name != path.stem:
        raise InputError(f"the file of {entrant.name!r} must be {entrant.name}.toml", "$.name")
    if entrant.address and not entrant.address.startswith(("https://", "http://")):
        cause = f"expected an address that begins with https://, not {entrant.address!r}"
        raise InputError(cause, "$.address")
    if entrant.plugin and not (path.parent / entrant.plugin).is_file():
        raise InputError(f"there is no file {entrant.plugin!r} beside this one", "$.plugin")
    for name, value in entrant.parameters.items():
        if not isinstance(value, bool | int | float | str):
            cause = f"expected a number, text, true or false, not {value!r}"
            raise InputError(cause, f"$.parameters.{name}")
    for number, each in enumerate(entrant.requirements):
        if not (_is_a_folder(each) or _PINNED.fullmatch(each)):
            forms = "NAME==VERSION, NAME @ git+URL@COMMIT (40 digits) or NAME @ URL#sha256=HASH"
            cause = f"{each!r} is not pinned; expected {forms}, or for a trial ./FOLDER"
            raise InputError(cause, f"$.requirements[{number}]")


def _is_a_folder(requirement: str) -> bool:
    return requirement.startswith(".")
