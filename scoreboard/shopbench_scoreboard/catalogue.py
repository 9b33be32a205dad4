"""All that is known about every instance of a suite, whether or not a solver was run on it."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Self

from attrs import evolve, frozen

from shopbench import Reference, Registry, Solution, Suite, SuiteEntry
from shopbench.suites import (
    Basis,
    Standing,
    all_certificates,
    all_suites,
    best_of,
    fetch_suite,
    find_suite,
    gap,
)
from shopbench_scoreboard.board import Board, InstanceFacts


@frozen(kw_only=True)
class Line:
    """An instance's row in the table. To save memory, ``known`` lacks its schedule's rows.

    Attributes:
        name: What commands take for it.
        other_names: What else a visitor may call it or its suite.
        description: Its suite's.
    """

    suite: str
    name: str
    other_names: Sequence[str]
    description: str
    known: Standing
    objective: str
    jobs: int
    machines: int
    workers: int
    operations: int

    @classmethod
    def of(cls, facts: InstanceFacts) -> Self:
        instance = facts.instance
        best = evolve(facts.best, solution=Solution(operations=())) if facts.best else None
        suite = facts.registry.suites.get(facts.suite) if facts.registry else None
        return cls(
            suite=facts.suite,
            name=_command_name(suite, facts) if suite else facts.name,
            other_names=_other_names(suite, facts.entry) if suite else (),
            description=suite.description if suite else "",
            known=evolve(facts.standing, certificate=best),
            objective=instance.objective.label,
            jobs=facts.jobs,
            machines=len(instance.machines),
            workers=len(instance.workers),
            operations=sum(1 for _ in instance.operations()),
        )

    @property
    def entry(self) -> SuiteEntry:
        return self.known.entry

    @property
    def suite_name(self) -> str:
        return self.suite.partition("@")[0]

    @property
    def schedule(self) -> Reference | None:
        """The objective and the author of the best schedule that passed the checker."""
        best = self.known.certificate
        return Reference(best.objective, best.author) if best else None

    @property
    def best_known(self) -> Reference | None:
        """A schedule's value is credited to its author, be it a certificate's or a run's."""
        best = self.known.best
        return self.schedule if best and best.is_certificate and self.known.certified else best

    @property
    def open_gap(self) -> float | None:
        """How far the lower bound is below the best known value, in per cent of that."""
        best, lower = self.known.best, self.known.lower
        return round(0 - gap(lower.value, best.value), 3) if best and lower else None

    @property
    def is_uncompared(self) -> bool:
        """Whether it is other people's instance, and yet none of their values is listed."""
        entries = [self.entry, *self.known.elsewhere]
        has_value = (e.published or (e.upper and e.upper.basis is not Basis.OWN) for e in entries)
        return self.entry.pinned is not None and not any(has_value)

    def to_data(self) -> dict[str, Any]:
        known = self.known
        bounds = {
            "lower_bound": known.lower,
            "best_known": self.best_known,
            "listed": known.listed,
            "schedule": self.schedule,
            "published_lower_bound": known.published_lower,
            "proved_lower_bound": known.proved_lower,
            "baseline": known.baseline,
        }
        data: dict[str, Any] = {"suite": self.suite, "instance": self.entry.name}
        for name in ("objective", "jobs", "machines", "workers", "operations"):
            data[name] = getattr(self, name)
        for name, bound in bounds.items():
            data |= {name: bound and bound.value, f"{name}_by": bound and bound.source}
        return data | {
            "certified": known.certified,
            "optimal": known.optimal,
            "record": known.is_record,
            "listed_basis": known.listed and known.listed.basis.value,
            "errata": "; ".join(known.errata),
            "fingerprint": self.entry.fingerprint,
        }


def _command_name(suite: Suite, facts: InstanceFacts) -> str:
    """A suite's bare name means its newest version."""
    is_newest = find_suite(suite.name, facts.registry).version == suite.version
    return f"{suite.name if is_newest else suite.id}/{facts.name}"


def _other_names(suite: Suite, entry: SuiteEntry) -> list[str]:
    """Those in papers, its file's, and the authors in its publisher's folders: ``Taillard1993``."""
    url = entry.pinned.url if entry.pinned else ""
    authors = re.findall("[A-Z][a-z]+", " ".join(re.findall(r"/([A-Za-z]+)\d{4}/", url)))
    names = [*suite.naming.titles, *suite.naming.aliases(entry.name), *authors, Path(url).stem]
    return sorted({name.lower() for name in names} - {"", entry.name})


class Catalogue:
    """The installed suites and certificates, and the best schedules of a leaderboard's runs."""

    def __init__(self, registry: Registry, board: Board | None = None) -> None:
        self._suites = sorted(all_suites(registry), key=lambda suite: -suite.version)
        self._runs = {f.entry.fingerprint: f.best for f in board.instances} if board else {}
        self._registry = registry
        self._files: dict[str, list[Path]] = {}
        for certificate in all_certificates(registry):
            self._files.setdefault(certificate.fingerprint, []).append(certificate.path)

    def versions(self, suite: Suite) -> list[Suite]:
        """The newest first."""
        return [each for each in self._suites if each.name == suite.name] or [suite]

    def survey(self, suite: Suite) -> Iterator[InstanceFacts]:
        """Check each instance's certificates. One that a later version has dropped stays in."""
        seen = set()
        for version in self.versions(suite):
            fetch_suite(version)
            for entry in version.entries:
                if entry.name not in seen:
                    seen.add(entry.name)
                    yield self._facts(version, entry)

    def _facts(self, suite: Suite, entry: SuiteEntry) -> InstanceFacts:
        instance = entry.load()
        certificate = best_of(instance, self._files.get(entry.fingerprint, ()))
        schedules = filter(None, (certificate, self._runs.get(entry.fingerprint)))
        return InstanceFacts(
            suite=suite.id,
            entry=entry,
            instance=instance,
            upper=entry.upper,
            certificate=certificate,
            best=min(schedules, key=lambda schedule: schedule.objective, default=None),
            registry=self._registry,
        )
