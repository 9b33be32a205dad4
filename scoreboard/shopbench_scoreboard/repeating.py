"""``verify --rerun``: does a sample of a folder's runs again, and compares their scores."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from pathlib import Path

from attrs import frozen

from shopbench import InputError, Record, Registry, Status
from shopbench.runner import BatchProgress, Entrant, enter, repeat_runs, this_hardware
from shopbench_scoreboard.board.facts import InstanceFacts, facts_about
from shopbench_scoreboard.league.entrant_file import find_entrant
from shopbench_scoreboard.scoring import luck, score
from shopbench_scoreboard.statistics import mean
from shopbench_scoreboard.verification import Audit, Fault, FaultKind


@frozen
class Rerun:
    """A stored run, the same run done now, and the score of each."""

    file: Path
    stored: Record
    repeated: Record
    stored_score: float
    repeated_score: float

    @property
    def doubt(self) -> str:
        """Why the two may differ through no fault of the stored one."""
        if self.repeated.starved:
            return "this machine was busy"
        if not self.stored.standard and self.stored.hardware != this_hardware():
            return "it was done on other hardware"
        return ""

    def to_data(self) -> dict[str, object]:
        return {
            "run": str(self.stored.key),
            "file": str(self.file),
            "stored": self.stored.objective,
            "repeated": self.repeated.objective,
            "stored_score": self.stored_score,
            "repeated_score": self.repeated_score,
            "not_judged": self.doubt,
        }

    def __str__(self) -> str:
        then, now = map(_outcome, (self.stored, self.repeated))
        doubt = f" (not judged: {self.doubt})" if self.doubt else ""
        return f"{self.stored.key}: stored {then}, now {now}{doubt}"


def rerun(found: Audit, count: int, entrants: Sequence[str], registry: Registry) -> list[Rerun]:
    """The rows take turns in the sample, and the instances are drawn at random."""
    rows: dict[tuple[str, str, str], list[Path]] = defaultdict(list)
    records = found.by_file
    for file, record in records.items():
        if record.status is not Status.SKIPPED:
            rows[record.label, record.solver_version, record.key.params].append(file)
    with BatchProgress() as progress:
        named = [find_entrant(name, registry).entered(registry, progress.tell) for name in entrants]
        solvers: dict[Path, Entrant] = {}
        reasons = []
        for files in rows.values():
            try:
                solvers |= dict.fromkeys(files, _entrant(records[files[0]], named, registry))
            except InputError as error:
                row = f"{records[files[0]].label} (version {records[files[0]].solver_version})"
                reasons.append(f"{row} cannot be run again: {error}")
        if not solvers:
            raise InputError("; ".join(reasons) or "there is no sound run to repeat", "--rerun")
        for reason in reasons:
            progress.tell(reason)
        sample = _sample([files for files in rows.values() if files[0] in solvers], count)
        facts = {file: _facts(records[file], found) for file in sample}
        runs = [(records[file], solvers[file], facts[file].entry) for file in sample]
        repeated = repeat_runs(runs, registry, progress)
    return [
        Rerun(file, records[file], new, *_scores(facts[file], records[file], new))
        for file, new in zip(sample, repeated, strict=True)
    ]


def unrepeated(reruns: Sequence[Rerun]) -> Iterator[Fault]:
    """Single runs are noisy, so a row is judged by its mean."""
    rows: dict[tuple[str, str], list[Rerun]] = defaultdict(list)
    for each in reruns:
        if not each.doubt:
            rows[each.stored.label, each.stored.solver_version].append(each)
    for (label, _), runs in rows.items():
        then = mean(each.stored_score for each in runs)
        now = mean(each.repeated_score for each in runs)
        if now > then + luck(then):
            worst = max(runs, key=lambda each: each.repeated_score - each.stored_score)
            message = (
                f"{label}: the {len(runs)} of its runs that were done again score {now:z.2f}, "
                f"and their records {then:z.2f}"
            )
            yield Fault(FaultKind.UNREPEATED, message, worst.file)


def _entrant(record: Record, named: Sequence[Entrant], registry: Registry) -> Entrant:
    """Only the same version with the same parameters repeats a run."""
    entrant = next((each for each in named if each.row_name == record.name), None)
    if entrant is None and record.solver in registry.solvers:
        entrant = enter(registry.solver(record.solver), record.params, registry)
    if entrant is None:
        raise InputError("install it, or name it by --plugin FILE.py or --entrant NAME")
    if entrant.version != record.solver_version:
        if record.solver_version.startswith(f"{entrant.version}+"):
            raise InputError("it ran in an environment of its own; name it by --entrant")
        raise InputError(f"the one here is version {entrant.version}")
    if entrant.params != record.params:
        raise InputError("its file has other parameters than its records")
    return entrant


def _sample(rows: Sequence[Sequence[Path]], count: int) -> list[Path]:
    shuffled = [random.sample(files, len(files)) for files in random.sample(rows, len(rows))]
    in_turns = chain.from_iterable(zip_longest(*shuffled))
    return [file for file in in_turns if file is not None][:count]


def _facts(record: Record, found: Audit) -> InstanceFacts:
    facts = facts_about(record.suite, record.instance, found.evidence)
    assert facts is not None  # or the record would not be sound
    return facts


def _scores(facts: InstanceFacts, *records: Record) -> list[float]:
    return [score(record, facts.yardstick).value for record in records]


def _outcome(record: Record) -> str:
    if record.objective is None or record.status is Status.INVALID:
        return record.status.replace("_", " ")
    return str(record.objective)
