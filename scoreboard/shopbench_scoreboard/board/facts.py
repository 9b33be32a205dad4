"""What is known about an instance, and how well."""

from functools import cached_property

from attrs import field, frozen

from shopbench import Instance, Reference, Registry, SuiteEntry
from shopbench.formats import jobs_as_published
from shopbench.model import ReferenceFront
from shopbench.suites import Certified, Standing, standing_of
from shopbench_scoreboard.scoring import Yardstick
from shopbench_scoreboard.verification import Evidence


@frozen(kw_only=True)
class InstanceFacts:
    """One instance's values.

    Attributes:
        upper: What gaps are measured from: the suite's value, or else the best result found.
        certificate: The best certificate. It is shown, and never ranked.
        best: The best checked schedule, from a certificate or a run.
        front: In a track of fronts, the suite's, or else that of all the runs together.
    """

    suite: str
    entry: SuiteEntry
    instance: Instance
    upper: Reference | None
    certificate: Certified | None
    best: Certified | None
    front: ReferenceFront | None = None
    registry: Registry | None = field(default=None, eq=False, repr=False)

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def reference(self) -> int | None:
        return self.upper.value if self.upper else None

    @cached_property
    def jobs(self) -> int:
        return jobs_as_published(self.instance)

    @property
    def size(self) -> str:
        counts = self.jobs, len(self.instance.machines), len(self.instance.workers)
        return "×".join(str(count) for count in counts if count)

    @property
    def yardstick(self) -> Yardstick:
        return self.front or self.reference

    @cached_property
    def standing(self) -> Standing:
        return standing_of(self.entry, self.best, self.registry)

    @property
    def reference_status(self) -> str:
        if self.reference is None:
            return "unknown"
        return "certified" if self.standing.reaches(self.reference) else "reported"

    @property
    def improvement(self) -> Certified | None:
        """The best schedule, if it beats the reference."""
        if self.best and self.reference is not None and self.best.objective < self.reference:
            return self.best
        return None


def facts_about(suite: str, name: str, evidence: Evidence) -> InstanceFacts | None:
    """None if the instance cannot be had."""
    loaded = evidence.instance(suite, name)
    if loaded is None:
        return None
    entry = loaded.entry
    upper = entry.upper
    if upper is None and (found := evidence.from_runs.get(entry.fingerprint)):
        upper = Reference(found.objective, "the best result found in these runs")
    return InstanceFacts(
        suite=suite,
        entry=entry,
        instance=loaded.instance,
        upper=upper,
        certificate=evidence.from_certificates.get(entry.fingerprint),
        best=evidence.best(entry.fingerprint),
        front=entry.front or evidence.front_of_runs(suite, name),
        registry=evidence.registry,
    )
