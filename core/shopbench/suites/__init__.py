"""Versioned sets of instances with reference values, and the schedules that certify them."""

from shopbench.suites.certificates import (
    Certificate,
    Certified,
    all_certificates,
    best_certificate,
    best_of,
    certificate_files,
    certificate_path,
    certificates_in,
    write_certificate,
)
from shopbench.suites.downloads import Pinned, Unavailable
from shopbench.suites.fetching import adopt_copies, fetch_suite, is_at_hand, load_pinned
from shopbench.suites.folders import store_suite
from shopbench.suites.lookup import (
    Resolved,
    all_suites,
    entries_matching,
    entries_with_fingerprint,
    find_suite,
    read_instance,
    resolve_instance,
    suite_of_results,
)
from shopbench.suites.standing import Standing, gap, standing_of, standings
from shopbench.suites.submission import Submission, submit
from shopbench.suites.suite import Basis, Naming, Outline, Published, Reference, Suite, SuiteEntry

__all__ = [
    "Basis",
    "Certificate",
    "Certified",
    "Naming",
    "Outline",
    "Pinned",
    "Published",
    "Reference",
    "Resolved",
    "Standing",
    "Submission",
    "Suite",
    "SuiteEntry",
    "Unavailable",
    "adopt_copies",
    "all_certificates",
    "all_suites",
    "best_certificate",
    "best_of",
    "certificate_files",
    "certificate_path",
    "certificates_in",
    "entries_matching",
    "entries_with_fingerprint",
    "fetch_suite",
    "find_suite",
    "gap",
    "is_at_hand",
    "load_pinned",
    "read_instance",
    "resolve_instance",
    "standing_of",
    "standings",
    "store_suite",
    "submit",
    "suite_of_results",
    "write_certificate",
]
