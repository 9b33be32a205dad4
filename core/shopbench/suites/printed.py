"""From a name as a paper or a file prints it to the instances that it may mean."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from attrs import frozen

from shopbench.plugin import Registry
from shopbench.suites.lookup import all_suites, find_suite, or_installed
from shopbench.suites.suite import Suite, SuiteEntry
from shopbench.support.errors import InputError, suggest

_LONGEST_NAME = 200
_MOST_WORDS = 10


@frozen
class Place:
    """An entry, with the suite that it is in."""

    suite: Suite
    entry: SuiteEntry

    def __str__(self) -> str:
        return f"{self.suite.name}/{self.entry.name}"

    @property
    def is_original(self) -> bool:
        return self.suite.naming.is_original(self.entry.name)


def name_key(name: str) -> str:
    """Case, accents, punctuation and leading zeros do not count: ``MK 01`` is ``mk1``."""
    plain = unicodedata.normalize("NFKD", name[:_LONGEST_NAME].casefold().replace("×", "x"))
    plain = re.sub(r"(?<=\d)[\W_]+(?=\d)", "\0", re.sub(r"\.(fjs|txt|jss?p?)$", "", plain))
    return re.sub(r"[^\w\0]|_", "", re.sub(r"(?<!\d)0+(?=\d)", "", plain))


class PrintedNames:
    """The names of the newest suites' instances, and the suites that the user has ``chosen``.

    A choice is a suite, a folder of instances, or a part of a suite such as ``hurink/rdata``.
    """

    def __init__(self, chosen: Sequence[str] = (), registry: Registry | None = None) -> None:
        registry = or_installed(registry)
        self._versions = {suite.id: suite for suite in all_suites(registry)}
        self._chosen = [_choice(text, registry) for text in chosen]
        by_version = sorted(all_suites(registry), key=lambda suite: suite.version)
        suites = {suite.name: suite for suite in (*by_version, *(s for s, _ in self._chosen))}
        self._has_only_originals = all(_is_all_original(suite) for suite, _ in self._chosen)
        self._titles = {name_key(t): s for s in suites.values() for t in _titles(s)}
        self._bare: dict[str, list[Place]] = defaultdict(list)
        self._with_suite: dict[str, list[Place]] = defaultdict(list)
        for suite in suites.values():
            for entry in suite.entries:
                self._add(Place(suite, entry))

    def _add(self, place: Place) -> None:
        suite, name = place.suite, place.entry.name
        aliases, titles = {name, *suite.naming.aliases(name)}, _titles(suite)
        for key in set(map(name_key, aliases)):
            self._bare[key].append(place)
        both = (each for t in titles for a in aliases for each in (f"{t} {a}", f"{a} {t}"))
        for key in set(map(name_key, both)):
            self._with_suite[key].append(place)

    def places(self, name: str) -> list[Place]:
        """Everything that goes by the name, variants included."""
        version, _, rest = name.partition("/")
        if suite := self._versions.get(version):
            return [Place(suite, e) for e in suite.entries if name_key(e.name) == name_key(rest)]
        key = name_key(name)
        return self._with_suite.get(key) or self._bare.get(key, [])

    def suite_titled(self, text: str) -> Suite | None:
        return self._titles.get(name_key(text))

    def meanings(self, name: str, context: Iterable[str] = ()) -> list[Place]:
        """The different instances that a name may mean. ``context`` has the words around it."""
        context = list(context)
        said = [f"{words} {name}" for words in context]
        said += [f"{one} {other} {name}" for one in context for other in context if one != other]
        if "/" in name and (found := self.places(name)):
            return self._preferred(found)
        for text in reversed(said):
            if found := self._allowed(self.places(text)):
                return self._preferred(found)
        titled = [suite for words in context if (suite := self.suite_titled(words))]
        if not all(map(_is_all_original, titled)):
            return []  # the original of a variant that we lack is another problem
        with_chosen = (f"{suite.name} {name}" for suite, _ in self._chosen)
        found = self.places(name) or [each for text in with_chosen for each in self.places(text)]
        return self._preferred(self._allowed(found))

    def is_settled(self, meanings: Sequence[Place], name: str, context: Iterable[str] = ()) -> bool:
        """Whether there is one meaning, which is no variant unless somebody named its suite."""
        if len(meanings) != 1:
            return False
        place = meanings[0]
        is_named = any(self.suite_titled(words) is place.suite for words in context)
        is_named |= "/" in name or place in self._with_suite.get(name_key(name), ())
        return place.is_original or is_named or bool(self._among_chosen(meanings))

    def variants(self, name: str) -> list[Place]:
        """The variants that a bare name might have meant, had their suite been named."""
        return [each for each in self._bare.get(name_key(name), []) if not each.is_original]

    def in_path(self, path: PurePath) -> list[str]:
        """The names in a file's path: those that reach into the file's own name, longest first."""
        words, own = _words(str(path)), len(_words(path.name))
        runs = [
            (last > len(words) - own, last - first, " ".join(words[first:last]))
            for last in range(len(words), 0, -1)
            for first in range(max(last - _MOST_WORDS, 0), last)
        ]
        runs.sort(key=lambda run: run[:2], reverse=True)
        return [text for *_, text in runs if self.places(text)]

    def _allowed(self, found: list[Place]) -> list[Place]:
        """With a variant or a folder chosen, a name never falls back on the original."""
        return found if self._has_only_originals else self._among_chosen(found)

    def _preferred(self, found: Sequence[Place]) -> list[Place]:
        originals = [each for each in found if each.is_original]
        return _distinct(self._among_chosen(found) or originals or found)

    def _among_chosen(self, found: Iterable[Place]) -> list[Place]:
        return [
            each
            for each in found
            for suite, part in self._chosen
            if each.suite is suite and each.entry.name.startswith(part)
        ]


def question(name: str, meanings: Sequence[Place]) -> str:
    """Why a name is not settled, and the flags that settle it."""
    suites = [each.suite.name for each in meanings]
    choices = [
        str(each).partition("-")[0] if suites.count(each.suite.name) > 1 else each.suite.name
        for each in meanings
    ]
    flags = " or ".join(f"--suite {choice}" for choice in choices)
    if len(meanings) == 1:
        return f"we know {name!r} only as the variant {meanings[0]}; if that is meant, add {flags}"
    return f"{name!r} may mean {', '.join(map(str, meanings))}; choose with {flags}"


def _choice(text: str, registry: Registry | None) -> tuple[Suite, str]:
    name, _, part = text.partition("/")
    if not any(name in (suite.name, suite.id) for suite in all_suites(registry)):
        name, part = text, ""
    suite = find_suite(name, registry)
    if not any(entry.name.startswith(part) for entry in suite.entries):
        parts = dict.fromkeys(entry.name.partition("-")[0] for entry in suite.entries)
        raise InputError(f"no name in {suite.id} begins with {part!r}; {suggest(part, parts)}")
    return suite, part


def _titles(suite: Suite) -> tuple[str, ...]:
    return (suite.name, *suite.naming.titles)


def _is_all_original(suite: Suite) -> bool:
    is_original = suite.naming.is_original
    return suite.folder is None and all(is_original(entry.name) for entry in suite.entries)


def _distinct(places: Iterable[Place]) -> list[Place]:
    """One place for each instance: an original, and of those the one with the shortest name."""
    first: dict[str, Place] = {}
    for each in sorted(places, key=lambda place: (not place.is_original, len(place.entry.name))):
        first.setdefault(each.entry.fingerprint, each)
    return list(first.values())


def _words(text: str) -> list[str]:
    """``MK01schedule`` is two words, but ``mt10xx`` is one."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=\d)(?=[^\W\d_]{4})", " ", text))
