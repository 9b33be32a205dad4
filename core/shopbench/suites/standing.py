"""What is known today about a suite's instances, beside the references that never change."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from attrs import asdict, frozen

from shopbench.model import Instance, fingerprint
from shopbench.plugin import Registry
from shopbench.suites.certificates import Certified, all_certificates, best_certificate, best_of
from shopbench.suites.downloads import Unavailable
from shopbench.suites.fetching import is_at_hand
from shopbench.suites.lookup import entries_with_fingerprint
from shopbench.suites.suite import Suite, SuiteEntry


@frozen
class Standing:
    """An entry with its best certificate.

    ``unchecked`` says why certificates that are stored could not be checked, and so do not count.
    """

    entry: SuiteEntry
    certificate: Certified | None = None
    unchecked: str = ""

    @property
    def certified(self) -> bool:
        """Whether a checked schedule reaches the reference. Otherwise it is only reported."""
        upper = self.entry.upper
        return bool(self.certificate and upper and self.certificate.objective <= upper.value)

    @property
    def best_known(self) -> int | None:
        """The better of the reference and the certificate."""
        values = [self.entry.upper.value] if self.entry.upper else []
        values += [self.certificate.objective] if self.certificate else []
        return min(values, default=None)

    @property
    def optimal(self) -> bool:
        """Whether the reference meets a lower bound that no certificate refutes."""
        return self.entry.optimum is not None and self.entry.optimum == self.best_known

    @property
    def errata(self) -> list[str]:
        """The optima and lower bounds that the certificate refutes."""
        if self.certificate is None:
            return []
        reached, lower = self.certificate.objective, self.entry.lower
        claims = [
            f"{figure.source} calls {figure.value} optimal"
            for figure in self.entry.published
            if figure.claimed_optimal and figure.value > reached
        ]
        if lower and lower.value > reached:
            claims.append(f"{lower.source} gives the lower bound {lower.value}")
        return [f"{claim}, but a schedule of {reached} passes the checker" for claim in claims]

    def to_data(self) -> dict[str, Any]:
        """Plain data, for JSON."""
        entry, best = self.entry, self.certificate
        return {
            "name": entry.name,
            "fingerprint": entry.fingerprint,
            "lower": entry.lower and asdict(entry.lower),
            "upper": entry.upper and asdict(entry.upper),
            "certified": self.certified,
            "optimal": self.optimal,
            "best_known": self.best_known,
            "certificate": best
            and {"objective": best.objective, "author": best.author, "path": str(best.path)},
            "unchecked": self.unchecked,
            "errata": self.errata,
            "published": [asdict(figure) for figure in entry.published],
            "note": entry.note,
            "pinned": entry.pinned and asdict(entry.pinned),
        }


def best_known_value(instance: Instance, registry: Registry | None = None) -> int | None:
    """The best of its certificates and of its references in any version of any suite."""
    places = entries_with_fingerprint(fingerprint(instance), registry)
    values = [entry.upper.value for _, entry in places if entry.upper]
    certificate = best_certificate(instance, registry)
    return min([*values, certificate.objective] if certificate else values, default=None)


def standings(
    suite: Suite, registry: Registry | None = None, only: Iterable[SuiteEntry] | None = None
) -> list[Standing]:
    """Check the certificates of a suite, or ``only`` of some of its entries.

    Once a download has failed, no other is tried.
    """
    paths: dict[str, list[Path]] = defaultdict(list)
    for certificate in all_certificates(registry):
        paths[certificate.fingerprint].append(certificate.path)

    found, failure = [], ""
    for entry in suite.entries if only is None else only:
        stored = paths[entry.fingerprint]
        if not stored:
            found.append(Standing(entry))
        elif failure and not is_at_hand(entry):
            found.append(Standing(entry, unchecked=failure))
        else:
            try:
                found.append(Standing(entry, best_of(entry.load(), stored)))
            except Unavailable as error:
                failure = str(error)
                found.append(Standing(entry, unchecked=failure))
    return found
