"""Reads a folder of results, and parts the sound records from the rest."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path

from attrs import evolve, frozen

from shopbench import InputError, Record, Registry, Status
from shopbench.model import Front, Values
from shopbench.records import read_record, record_files
from shopbench.runner import changed_extensions
from shopbench_scoreboard.verification.attendance import LostRun, lost_runs
from shopbench_scoreboard.verification.evidence import Evidence, without_schedules
from shopbench_scoreboard.verification.figures import Finding, record_faults
from shopbench_scoreboard.verification.problems import Fault, FaultKind, unreadable


@frozen
class Audit:
    """The verdict on a folder. Records are held without their schedules, to save memory.

    Attributes:
        files: Those of the sound records, in their order.
    """

    records_read: int
    sound: list[Record]
    lost: list[LostRun]
    problems: list[Fault]
    evidence: Evidence
    files: Sequence[Path] = ()

    @property
    def by_file(self) -> dict[Path, Record]:
        return dict(zip(self.files, self.sound, strict=True))

    def only(self, files: Collection[Path]) -> "Audit":
        """The verdict on the runs in these files. The evidence is still the whole folder's."""
        wanted = set(files)
        kept = {file: record for file, record in self.by_file.items() if file in wanted}
        rejected = [read_record(file) for file in wanted - kept.keys()]
        runs = {(record.key, record.hardware) for record in rejected}
        lost = [run for run in self.lost if any((run.key, each) in runs for each in run.hardware)]
        return evolve(self, sound=list(kept.values()), files=list(kept), lost=lost)


def audit(folder: Path, registry: Registry, *, own_certificates: bool = True) -> Audit:
    """Recheck everything in the folder. One damaged file does not hide the rest."""
    evidence = Evidence(folder, registry, own_certificates=own_certificates)
    records: dict[Path, Record] = {}
    set_aside: dict[Path, Record] = {}
    problems = []
    unchecked = set()
    for file in record_files(folder):
        try:
            record = read_record(file)
        except InputError as error:
            problems.append(unreadable(error, file))
            continue
        if record.extensions and (outdated := _outdated(record, file)):
            problems.append(outdated)
            set_aside[file] = evolve(record, solution=None)
            continue
        records[file] = evolve(
            record, solution=None, front=record.front and without_schedules(record.front)
        )
        faults = _faults(record, evidence)
        if faults is None:
            unchecked.add(file)
        elif faults:
            problems += [Fault(kind, f"{record.key}: {text}", file) for kind, text in faults]
        else:
            evidence.admit(record, file)

    problems += [*_refuted_bounds(records, evidence), *_doubled_runs(records)]
    rejected = unchecked | {problem.file for problem in problems}
    lost, absences = lost_runs(folder, records | set_aside, rejected)
    if not (records or problems or absences):
        raise InputError("there are no run records here; `shopbench run` makes them", file=folder)
    sound_files = [file for file in records if file not in rejected]
    return Audit(
        records_read=len(records) + len(set_aside),
        sound=[_disputed(records[file], evidence) for file in sound_files],
        files=sound_files,
        lost=lost,
        problems=[*evidence.problems, *problems, *absences],
        evidence=evidence,
    )


def _outdated(record: Record, file: Path) -> Fault | None:
    """A run under another rule is neither sound nor wrong, and refutes no other."""
    if not (changed := changed_extensions(record.extensions, record.extensions_hash)):
        return None
    cause = f"the extension {', '.join(changed)} has changed since this run"
    return Fault(FaultKind.OUTDATED, f"{record.key}: {cause}; run it again, or delete it", file)


def _faults(record: Record, evidence: Evidence) -> list[Finding] | None:
    """What is wrong with a record taken alone, or None if its instance cannot be had."""
    known = evidence.instance(record.suite, record.instance)
    if known is None:
        return None
    faults = list(record_faults(record, known.instance))
    if record.fingerprint != known.entry.fingerprint:
        wrong = f"the fingerprint is {record.fingerprint}, not {known.entry.fingerprint}"
        faults.insert(0, (FaultKind.FINGERPRINT, wrong))
    if known.entry.front and known.entry.front.metrics != (record.front and record.front.metrics):
        faults.append((FaultKind.OBJECTIVE, "it is not a run for the suite's front"))
    if not (faults or record.intact):
        edited = "the trace or another field was edited after the run: the checksum does not match"
        faults.append((FaultKind.EDITED, edited))
    return faults


def _disputed(record: Record, evidence: Evidence) -> Record:
    """Earlier releases stored such runs without the flag."""
    known = evidence.instance(record.suite, record.instance)
    upper = known and known.entry.upper
    return record.held_against(upper.value, upper.source) if upper else record


def _refuted_bounds(records: Mapping[Path, Record], evidence: Evidence) -> Iterator[Fault]:
    for file, record in records.items():
        if record.status is Status.INVALID:  # the runner caught that one
            continue
        if (
            record.front
            and record.front.is_whole
            and (missed := _beyond(record, record.front, evidence))
        ):
            message = f"{record.key}: its front is not whole, since a schedule has {list(missed)}"
            yield Fault(FaultKind.BOUND, message, file)
        best = evidence.best(record.fingerprint)
        if best and record.claims_above(best.objective):
            claim = (
                "infeasibility"
                if record.status is Status.INFEASIBLE
                else f"the bound {record.bound}"
            )
            message = (
                f"{record.key}: {claim} is refuted by "
                f"{best.author}'s schedule of {best.objective} in {best.path}"
            )
            yield Fault(FaultKind.BOUND, message, file)


def _beyond(record: Record, front: Front, evidence: Evidence) -> Values | None:
    known = evidence.instance(record.suite, record.instance)
    others = known and known.entry.front, evidence.front_of_runs(record.suite, record.instance)
    return front.uncovered(
        p for each in others if each and each.metrics == front.metrics for p in each.points
    )


def _doubled_runs(records: Mapping[Path, Record]) -> Iterator[Fault]:
    """Of plain copies one stands. Of two results for one run neither does: one could be picked."""
    copies = defaultdict(list)
    for file, record in records.items():
        copies[record.key, record.hardware].append(file)
    for (key, _), (first, *others) in copies.items():
        for file in others:
            yield Fault(FaultKind.DOUBLED, f"{key}: the run is doubled, in {first}", file)
        if any(records[file] != records[first] for file in others):
            yield Fault(FaultKind.DOUBLED, f"{key}: the run is doubled, with another result", first)
