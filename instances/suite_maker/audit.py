"""``python -m suite_maker.audit``: checks every certificate that ships."""

import sys

from shopbench.suites import Unavailable, best_of, certificate_path
from shopbench_instances.manifest import CERTIFICATES, built_in_suites
from suite_maker.release import run


def main() -> None:
    """Exit 1 if a certificate fails the checker, refutes a lower bound, or has no instance."""
    entries = {
        certificate_path(CERTIFICATES, suite, entry): entry
        for suite in sorted(built_in_suites(), key=lambda suite: suite.version)
        for entry in suite.entries
    }
    paths, faults = sorted(CERTIFICATES.rglob("*.json")), 0
    for path in paths:
        fault, entry = "", entries.get(path)
        try:
            if entry is None:
                fault = "belongs to no instance"
            elif not (certified := best_of(entry.load(), [path])):
                fault = "does not pass; `shopbench check` says why"
            elif entry.lower and certified.objective < entry.lower.value:
                fault = f"refutes the lower bound {entry.lower.value}, which needs an erratum"
        except Unavailable as error:
            sys.exit(f"error: {error}")
        if fault:
            faults += 1
            print(f"{path.relative_to(CERTIFICATES)} {fault}")
    print(f"{len(paths) - faults} of {len(paths)} certificates hold.")
    if faults:
        sys.exit(1)


if __name__ == "__main__":
    run(main)
