"""Takes in a schedule made elsewhere as a certificate."""

import os
from contextlib import nullcontext
from pathlib import Path

from attrs import evolve, frozen

from shopbench.checker import Report, check
from shopbench.model import Instance, Solution, fingerprint
from shopbench.plugin import Registry
from shopbench.suites import certificates
from shopbench.suites.lookup import entries_with_fingerprint, or_installed
from shopbench.suites.standing import Standing, standing_of
from shopbench.suites.suite import Suite, SuiteEntry
from shopbench.support.errors import InputError

_LONGEST_AUTHOR = 200


@frozen(kw_only=True)
class Submission:
    """What became of a schedule. ``standing`` is the instance's afterwards."""

    suite: Suite
    report: Report
    stored: bool
    standing: Standing


def submit(
    instance: Instance, solution: Solution, author: str, registry: Registry | None = None
) -> Submission:
    """Store the schedule if it passes the checker and beats the instance's best certificate.

    The instance is recognised by its fingerprint. Its suite's reference does not change.
    """
    from shopbench.support.locks import lock

    author = author.strip()
    if not (0 < len(author) <= _LONGEST_AUTHOR and author.isprintable()):
        cause = f"expected a name of 1 to {_LONGEST_AUTHOR} printable characters, not {author!r}"
        raise InputError(cause, "author")
    registry = or_installed(registry)
    suite, entry = _place_of(instance, registry)
    report = check(instance, solution)
    path = certificates.certificate_path(_folder_for(suite), suite, entry)
    # The path may have been written since the registry listed its certificates.
    offered = [*certificates.certificate_files(entry.fingerprint, registry), path]
    with lock(path.parent) if report.feasible else nullcontext():  # or the worse might write last
        best = certificates.best_of(instance, offered)
        better = report.feasible and (best is None or report.objective < best.objective)
        if better:
            named = evolve(solution, instance=entry.name)
            certificates.write_certificate(named, report, author, path, instance)
            best = certificates.best_of(instance, [path])
    standing = standing_of(entry, best, registry)
    return Submission(suite=suite, report=report, stored=better, standing=standing)


def _place_of(instance: Instance, registry: Registry) -> tuple[Suite, SuiteEntry]:
    places = entries_with_fingerprint(fingerprint(instance), registry)
    if not places:
        raise InputError(
            f"instance {instance.name!r} is in no suite, so it has no certificate to improve; "
            "`shopbench check` judges a schedule for any instance"
        )
    homes = [(suite, entry) for suite, entry in places if not suite.is_selection] or places
    return next((place for place in homes if place[1].name == instance.name), homes[0])


def _folder_for(suite: Suite) -> Path:
    if suite.submit_to is None or os.environ.get("SHOPBENCH_CERTIFICATES"):
        return certificates.user_certificates()
    return suite.submit_to
