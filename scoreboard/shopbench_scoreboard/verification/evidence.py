"""What records are held against: suites, instances, and the best checked schedules."""

from collections import defaultdict
from pathlib import Path

from attrs import evolve, frozen

from shopbench import (
    InputError,
    Instance,
    Record,
    Registry,
    Suite,
    SuiteEntry,
    check,
    read_solution,
)
from shopbench.model import CATALOGUE, ExtensionError, Front, Point, ReferenceFront, extensions_of
from shopbench.suites import Certified, Unavailable, certificate_files, is_at_hand, suite_of_results
from shopbench_scoreboard.verification.problems import Fault, FaultKind, unreadable


@frozen
class LoadedEntry:
    entry: SuiteEntry
    instance: Instance


class Evidence:
    """Loads each suite and instance once. What cannot be had is one problem, not one a record.

    Attributes:
        from_runs, from_certificates: The best checked schedule of each kind, by fingerprint. The
            author of a run's schedule is its solver.
    """

    def __init__(self, folder: Path, registry: Registry, *, own_certificates: bool) -> None:
        self.problems: list[Fault] = []
        self.from_runs: dict[str, Certified] = {}
        self.from_certificates: dict[str, Certified] = {}
        self._fronts: dict[tuple[str, str], list[Front]] = defaultdict(list)
        self._folder = folder
        self.registry = registry
        self._suites: dict[str, Suite | None] = {}
        self._entries: dict[tuple[str, str], SuiteEntry] = {}
        self._loaded: dict[tuple[str, str], LoadedEntry | None] = {}
        self._offline: set[str] = set()
        self._own_certificates = own_certificates

    def suite(self, suite_id: str) -> Suite | None:
        if suite_id not in self._suites:
            suite = self._suites[suite_id] = self._find_suite(suite_id)
            if suite:
                self._entries |= {(suite_id, entry.name): entry for entry in suite.entries}
        return self._suites[suite_id]

    def instance(self, suite_id: str, name: str) -> LoadedEntry | None:
        if (suite_id, name) not in self._loaded:
            self._loaded[suite_id, name] = self._load(suite_id, name)
        return self._loaded[suite_id, name]

    def admit(self, record: Record, file: Path) -> None:
        """Take note of the schedule of a record that has passed its own checks."""
        if record.front and record.front.points:
            self._fronts[record.suite, record.instance].append(without_schedules(record.front))
        if record.solution is not None and record.objective is not None:
            schedule = Certified(
                objective=record.objective, author=record.label, path=file, solution=record.solution
            )
            _keep_best(self.from_runs, record.fingerprint, schedule)

    def front_of_runs(self, suite_id: str, name: str) -> ReferenceFront | None:
        fronts = self._fronts.get((suite_id, name))
        points = (point for each in fronts or () for point in each.values)
        return ReferenceFront.of(fronts[0].metrics, points) if fronts else None

    def best(self, fingerprint: str) -> Certified | None:
        """The best checked schedule. A certificate keeps the credit until a run beats it."""
        both = (self.from_certificates.get(fingerprint), self.from_runs.get(fingerprint))
        return min(filter(None, both), key=lambda schedule: schedule.objective, default=None)

    def _find_suite(self, suite_id: str) -> Suite | None:
        """In merged results, the copy of a folder suite lies within one of the parts."""
        copies = sorted(path for path in self._folder.rglob("suites/*") if path.name == suite_id)
        part = copies[0].parent.parent if copies else self._folder
        try:
            return suite_of_results(part, suite_id, self.registry)
        except InputError as error:
            self._cannot_check(suite_id, error)
            return None

    def _load(self, suite_id: str, name: str) -> LoadedEntry | None:
        if self.suite(suite_id) is None:
            return None
        entry = self._entries.get((suite_id, name))
        if entry is None:
            self._cannot_check(f"{suite_id}/{name}", InputError("the suite has no such instance"))
            return None
        if suite_id in self._offline and not is_at_hand(entry):
            return None
        try:
            instance = entry.load()
        except Unavailable as error:
            self._offline.add(suite_id)
            self._cannot_check(suite_id, error)
            return None
        except InputError as error:
            self._cannot_check(f"{suite_id}/{name}", error)
            return None
        versions = instance.extension_versions.items()
        if any((own := CATALOGUE.get(name)) and own.version != its for name, its in versions):
            return None  # its runs are reported as outdated
        extensions_of(instance)  # without them no run is sound or invalid
        loaded = LoadedEntry(entry, instance)
        for file in self._certificate_files(entry.fingerprint):
            self._check_certificate(file, loaded)
        return loaded

    def _certificate_files(self, fingerprint: str) -> list[Path]:
        if self._own_certificates:
            return certificate_files(fingerprint, self.registry)
        return [c.path for c in self.registry.certificates if c.fingerprint == fingerprint]

    def _check_certificate(self, file: Path, loaded: LoadedEntry) -> None:
        try:
            solution = read_solution(file, loaded.instance)
            report = check(loaded.instance, solution, most_listed=1)
        except ExtensionError:
            raise
        except InputError as error:
            self.problems.append(unreadable(error, file, FaultKind.CERTIFICATE))
            return
        author = str(solution.metadata.get("author", "unknown"))
        if report.feasible:
            new = Certified(objective=report.objective, author=author, path=file, solution=solution)
            _keep_best(self.from_certificates, loaded.entry.fingerprint, new)
        else:
            whose = f"{author}'s schedule for {loaded.entry.name}"
            message = f"{whose} fails the checker: {report.violations[0].message}"
            self.problems.append(Fault(FaultKind.CERTIFICATE, message, file))

    def _cannot_check(self, what: str, error: InputError) -> None:
        message = f"the runs on {what} cannot be checked: {error.cause}"
        self.problems.append(Fault(FaultKind.UNVERIFIABLE, message, self._folder))


def without_schedules(front: Front) -> Front:
    return evolve(front, points=tuple(Point(each.values) for each in front.points))


def _keep_best(best: dict[str, Certified], fingerprint: str, new: Certified) -> None:
    if fingerprint not in best or new.objective < best[fingerprint].objective:
        best[fingerprint] = new
