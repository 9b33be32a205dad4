"""Stored schedules, which prove that a value can be reached. None is believed unchecked."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from attrs import evolve, frozen

from shopbench import formats
from shopbench.checker import Report, check
from shopbench.formats.certificate import certificate_from_data, certificate_to_data
from shopbench.model import ExtensionError, Instance, Solution, fingerprint
from shopbench.plugin import Registry
from shopbench.suites.lookup import or_installed
from shopbench.suites.suite import BY_CERTIFICATE, Basis, Reference, Suite, SuiteEntry
from shopbench.support.errors import InputError
from shopbench.support.files import write_atomically


@frozen
class Certificate:
    """A file that is said to hold a schedule for the instance with this fingerprint."""

    fingerprint: str
    path: Path


@frozen(kw_only=True)
class Certified:
    """A certificate that the checker has accepted, and the objective that the checker found."""

    objective: int
    author: str
    path: Path
    solution: Solution

    @property
    def reference(self) -> Reference:
        return Reference(self.objective, f"{BY_CERTIFICATE} {self.author}", Basis.OWN)


def user_certificates() -> Path:
    """The user's own folder of certificates: ``SHOPBENCH_CERTIFICATES``, or their data folder."""
    if chosen := os.environ.get("SHOPBENCH_CERTIFICATES"):
        return Path(chosen).expanduser()

    import platformdirs

    return platformdirs.user_data_path("shopbench") / "certificates"


def certificate_path(folder: Path, suite: Suite, entry: SuiteEntry) -> Path:
    return folder / suite.name / _file_name(entry)


def certificates_in(folder: Path, suites: Iterable[Suite]) -> list[Certificate]:
    """The files ``SUITE/NAME.json`` in a folder. None is opened, so this is quick."""
    found = []
    for suite in suites:
        if files := {path.name: path for path in (folder / suite.name).glob("*.json")}:
            named = ((entry, files.get(_file_name(entry))) for entry in suite.entries)
            found += [Certificate(entry.fingerprint, path) for entry, path in named if path]
    return list(dict.fromkeys(found))  # a suite's versions share its files


def all_certificates(registry: Registry | None = None) -> list[Certificate]:
    """The plug-ins' certificates, and then the user's."""
    registry = or_installed(registry)
    return registry.certificates + certificates_in(user_certificates(), registry.suites.values())


def best_certificate(instance: Instance, registry: Registry | None = None) -> Certified | None:
    """The best stored schedule for this instance that passes the checker."""
    return best_of(instance, certificate_files(fingerprint(instance), registry))


def certificate_files(meaning: str, registry: Registry | None = None) -> list[Path]:
    """The files that are offered for the instance with this fingerprint, unchecked."""
    return [each.path for each in all_certificates(registry) if each.fingerprint == meaning]


def best_of(instance: Instance, paths: Iterable[Path]) -> Certified | None:
    """The best schedule in these files that passes the checker; of equals, the first."""
    passed = filter(None, (_checked(instance, path) for path in paths))
    return min(passed, key=lambda certified: certified.objective, default=None)


def write_certificate(
    solution: Solution, report: Report, author: str, path: Path, instance: Instance | None = None
) -> None:
    """Write a checked schedule: compactly, if given its instance and that reads back as good.

    Otherwise it is a solution document without spaces, one row a line.
    """
    rows = [evolve(row, plan=report.plans[row.job]) for row in solution.operations]
    metadata: dict[str, object] = {"author": author}
    if instance is not None and instance.extensions:
        metadata["extensions"] = instance.extension_versions
    complete = evolve(solution, objective=report.objective, operations=rows, metadata=metadata)
    if instance is not None:
        data = certificate_to_data(instance, complete, author)
        with suppress(InputError):
            retimed = evolve(certificate_from_data(data, instance), objective=None)
            if (again := check(instance, retimed)).feasible and again.objective == report.objective:
                write_atomically(path, _compact(data) + "\n")
                return
    head = formats.solution_to_data(complete)
    body = ",\n".join(map(_compact, head.pop("operations")))
    write_atomically(path, f'{_compact(head).removesuffix("}")},"operations":[\n{body}]}}\n')


def _compact(data: object) -> str:
    return json.dumps(data, separators=(",", ":"))


def _file_name(entry: SuiteEntry) -> str:
    return f"{quote(entry.name, safe='', errors='backslashreplace')}.json"


def _checked(instance: Instance, path: Path) -> Certified | None:
    try:
        solution = formats.read_solution(path, instance)
        report = check(instance, solution)
    except ExtensionError:
        raise
    except InputError:
        return None
    if not report.feasible:
        return None
    author = str(solution.metadata.get("author", "unknown"))
    return Certified(objective=report.objective, author=author, path=path, solution=solution)
