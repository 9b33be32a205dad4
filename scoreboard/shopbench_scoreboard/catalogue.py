"""All that is known about every instance of a suite, whether or not a solver was run on it."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Self

from attrs import frozen

from shopbench import Reference, Registry, Suite, SuiteEntry
from shopbench.suites import all_certificates, all_suites, best_of, fetch_suite
from shopbench_scoreboard.board import Board, InstanceFacts

Place = tuple[str, SuiteEntry]  # a suite's id, and an instance's entry in it


@frozen(kw_only=True)
class Line:
    """An instance's row in the table. Its bounds are the best of any suite that holds it.

    Attributes:
        listed: The best upper bound that does not come from a certificate.
        schedule: The objective and the author of the best schedule that passed the checker.
    """

    suite: str
    entry: SuiteEntry
    objective: str
    jobs: int
    machines: int
    workers: int
    operations: int
    lower: Reference | None
    upper: Reference | None
    listed: Reference | None
    schedule: Reference | None
    errata: Sequence[str]

    @classmethod
    def of(cls, facts: InstanceFacts, elsewhere: Iterable[Place] = ()) -> Self:
        entries = [facts.entry, *(entry for _, entry in elsewhere)]
        instance, best = facts.instance, facts.best
        uppers = sorted((e.upper for e in entries if e.upper), key=lambda bound: bound.value)
        lowers = (entry.lower for entry in entries if entry.lower)
        return cls(
            suite=facts.suite,
            entry=facts.entry,
            objective=instance.objective.label,
            jobs=len(instance.jobs),
            machines=len(instance.machines),
            workers=len(instance.workers),
            operations=sum(1 for _ in instance.operations()),
            lower=max(lowers, key=lambda bound: bound.value, default=None),
            upper=next(iter(uppers), None),
            listed=next((bound for bound in uppers if not bound.is_certificate), None),
            schedule=Reference(best.objective, best.author) if best else None,
            errata=facts.standing.errata,
        )

    @property
    def suite_name(self) -> str:
        return self.suite.partition("@")[0]

    @property
    def best_known(self) -> Reference | None:
        """Of equals, the credit goes to whoever was listed first."""
        values = filter(None, (self.listed, self.schedule, self.upper))
        return min(values, key=lambda bound: bound.value, default=None)

    @property
    def certified(self) -> bool:
        best = self.best_known
        return bool(best and self.schedule and self.schedule.value == best.value)

    @property
    def optimal(self) -> bool:
        best = self.best_known
        return bool(best and self.lower and self.lower.value == best.value)

    @property
    def is_record(self) -> bool:
        return bool(self.certified and self.listed and self.best_known != self.listed)

    def to_data(self) -> dict[str, Any]:
        bounds = {
            "lower_bound": self.lower,
            "best_known": self.best_known,
            "listed": self.listed,
            "schedule": self.schedule,
        }
        data: dict[str, Any] = {"suite": self.suite, "instance": self.entry.name}
        for name in ("objective", "jobs", "machines", "workers", "operations"):
            data[name] = getattr(self, name)
        for name, bound in bounds.items():
            data |= {name: bound and bound.value, f"{name}_by": bound and bound.source}
        return data | {
            "certified": self.certified,
            "optimal": self.optimal,
            "record": self.is_record,
            "errata": "; ".join(self.errata),
            "fingerprint": self.entry.fingerprint,
        }


class Catalogue:
    """The installed suites and certificates, and the best schedules of a leaderboard's runs."""

    def __init__(self, registry: Registry, board: Board | None = None) -> None:
        self._suites = sorted(all_suites(registry), key=lambda suite: -suite.version)
        self._runs = {f.entry.fingerprint: f.best for f in board.instances} if board else {}
        self._places: dict[str, list[Place]] = {}
        for suite in self._suites:
            for entry in suite.entries:
                self._places.setdefault(entry.fingerprint, []).append((suite.id, entry))
        self._files: dict[str, list[Path]] = {}
        for certificate in all_certificates(registry):
            self._files.setdefault(certificate.fingerprint, []).append(certificate.path)

    def versions(self, suite: Suite) -> list[Suite]:
        """The newest first."""
        return [each for each in self._suites if each.name == suite.name] or [suite]

    def elsewhere(self, facts: InstanceFacts) -> list[Place]:
        """The instance's other places: in earlier versions, and in other suites."""
        places = self._places.get(facts.entry.fingerprint, ())
        return [(suite, entry) for suite, entry in places if entry is not facts.entry]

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
        )
