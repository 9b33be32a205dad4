"""What the labels around a value say: a sheet's name, a caption, a row of its own, a cell."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from shopbench.auditing.headings import metric_in, plain, without_method_names
from shopbench.suites.printed import PrintedNames
from shopbench.support.errors import InputError

_OTHER_MEASURES = {
    "time": r"cpu|(run|wall|comp)?times?|seconds|secs?|elapsed|speed ?ups?",
    "workload": r"(work)?loads?|w ?[tm]|w ?max|twl|mwl",
    "gap": r"gaps?|dev|deviations?|std|stdev|sd|variances?|a?rpd|rpi|m?re|errors?|improvements?",
    "count": r"iterations?|generations?|evaluations|evals|nfe|nodes|success|hits|variables"
    r"|hypervolume|igd|p values?",
    "bound": r"lbs?|lower bounds?",
}
# Words about the runs or the shop, which say nothing about what was measured.
_CONDITIONS = re.compile(
    r"\b((cpu |run ?)?time (limits?|budgets?|windows?|lags?)|real time"
    r"|(completion|flow|processing|set ?up|transport\w*|travel|release) times?"
    r"|(?<!table )(?<!tab )\d+ (s|secs?|seconds|times|iterations|generations|evaluations)"
    r"( of( cpu)?( time)?)?)\b"
)


@lru_cache(maxsize=4096)
def other_measures(label: str) -> frozenset[str]:
    """The kinds of things other than objectives that a label names."""
    words = re.sub(r"\(\s*s\s*\)", " seconds ", without_method_names(label))
    words = _CONDITIONS.sub(" ", plain(words))
    return frozenset(
        kind for kind, its in _OTHER_MEASURES.items() if re.search(rf"\b({its})\b", words)
    )


def names_a_measure(label: str) -> bool:
    return bool(other_measures(label) or metric_in(without_method_names(label)))


def is_about_objective(label: str, headings: Sequence[str]) -> bool:
    """Whether the values under a label that names a measure are objectives.

    Its other measures may have columns of their own among ``headings``.
    """
    others = other_measures(label)
    have_columns = others <= {kind for each in headings for kind in other_measures(each)}
    if have_columns == bool(metric_in(label)):
        return have_columns
    raise InputError(
        f"the values under {label!r} may be objectives or something else; add --method "
        f"{label!r} to audit them, or --ignore {label!r}"
    )


def is_called(label: str, given: Collection[str]) -> bool:
    """A title may be given by its first words, as in ``Table 3``."""
    return any(plain(each) and f"{plain(label)} ".startswith(f"{plain(each)} ") for each in given)


def set_in(labels: Sequence[str], name: str, names: PrintedNames) -> str:
    """The part of a suite, such as ``vdata``, in the last label that has any. Two mean none.

    A suite's own name is too common a word to count within a sentence: "8 workers", "job shop".
    """
    for label in reversed(labels):
        parts = {
            part
            for part in _possible_parts(label)
            if not names.suite_titled(part)
            and any(each.is_original for each in names.places(f"{part} {name}"))
        }
        if parts:
            meanings = {str(names.places(f"{part} {name}")[0]) for part in parts}
            return min(parts) if len(meanings) == 1 else ""
    return ""


@lru_cache(maxsize=4096)
def _possible_parts(label: str) -> frozenset[str]:
    """``V-data`` is one word."""
    words = re.sub(r"\b([^\W\d_]) (?=data\b)", r"\1", plain(label)).split()
    return frozenset(word for word in words if len(word) > 2 and word.isalpha())
