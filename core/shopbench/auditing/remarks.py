"""What a referee should know about a claim, beside its verdict."""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from shopbench.auditing.claims import Claim
from shopbench.auditing.matching import Checked, is_named_by
from shopbench.auditing.recognition import Shop
from shopbench.suites import Standing


def on_the_value(claim: Claim, value: float, known: Standing) -> Iterator[str]:
    """Optima that a schedule refutes, and what is known of the same figure in print."""
    best = known.certificate
    printed = [each for each in known.entry.published if each.value == value]
    if best and best.objective < value:
        refuted = f"a schedule of {best.objective} passes the checker"
        if claim.is_called_optimal:
            yield f"The table calls it optimal, but {refuted}."
        elif claim.value.is_starred:
            yield f"If the star means optimal, that is wrong: {refuted}."
    for each in printed:
        if each.note:
            yield f"{each.source} prints this value ({each.note})."


def on_the_instance(claim: Claim, shop: Shop) -> Iterator[str]:
    """Why the paper's instance may not be ours, which would explain an impossible value."""
    entry, (jobs, machines) = shop.place.entry, shop.size
    if entry.published and entry.note:
        yield f"Our note on this instance: {entry.note}"
    if shop.place.suite.naming.other_numbering and not claim.size:
        yield f"Papers number these in several ways: ours has {jobs} jobs on {machines} machines."


def on_the_file(claim: Claim, submitted: Sequence[PurePosixPath]) -> Iterator[str]:
    if claim.file and not any(is_named_by(path, claim.file) for path in submitted):
        yield f"The table names the file {claim.file}, which is not among the schedules."


def on_the_schedules(chosen: Checked, others: Sequence[Checked]) -> Iterator[str]:
    stated = chosen.schedule.solution.objective
    if chosen.passes and stated not in (None, chosen.report.objective):
        yield f"The file itself states {stated}."
    if chosen.is_by_fit:
        yield "The file was matched by fit, not by its name."
    if failing := [str(each.path) for each in others if each is not chosen and not each.passes]:
        yield f"Its other schedules that fail: {', '.join(failing)}."
