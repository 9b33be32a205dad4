"""The docs' tables and sentences on certificates and records.

They take each certificate at its stated objective, to which ``suite_maker.audit`` holds it.
"""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from shopbench import Registry, Solution
from shopbench.suites import Certified, Standing, find_suite, gap, standing_of

_FJSPLIB = ("barnes", "behnke", "brandimarte", "dauzere", "fattahi", "hurink", "kacem")
_WITH_LISTED_VALUES = (
    *_FJSPLIB,
    "jobshop",
    "tardiness",
    "workers",
    "sdst",
    "sd1",
    "sd2",
    "vehicles",
    "blocking",
    "operators",
    "ovens",
    "just-in-time",
    "large",
    "large-flexible",
    "hybrid-flow-shop",
    "flow-shop",
    "open-shop",
)
_TOO_MANY_TO_LIST = "workers"

Known = Mapping[str, Sequence[Standing]]  # by the name of the suite


def claims(registry: Registry) -> dict[str, str]:
    best = stated_certificates(registry)
    known = {
        suite.name: [standing_of(each, best[each.fingerprint], registry) for each in suite.entries]
        for suite in (find_suite(name, registry) for name in _WITH_LISTED_VALUES)
    }
    return {
        "headline": _headline(known),
        "certificates": _certificates(known),
        "records": _records({n: known[n] for n in known if n != _TOO_MANY_TO_LIST}),
    }


def stated_certificates(registry: Registry) -> dict[str, Certified]:
    """The best that ships for each fingerprint, without its rows."""
    unread, found = Solution(operations=()), []
    for each in registry.certificates:
        objective = json.loads(each.path.read_bytes())["objective"]
        schedule = Certified(objective=objective, author="", path=each.path, solution=unread)
        found.append((each.fingerprint, schedule))
    return dict(sorted(found, key=lambda pair: -pair[1].objective))


def table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Markdown, with names in the first column and figures in the others."""
    lines = ["| " + " | ".join(map(str, cells)) + " |" for cells in (titles, *rows)]
    return "\n".join([lines[0], "|---|" + "--:|" * (len(titles) - 1), *lines[1:]])


def percent(value: float) -> str:
    return f"{value:z.2f}".replace("-", "−")


def _headline(known: Known) -> str:
    def reached(*names: str) -> str:
        every = [each for name in names for each in known[name]]
        return f"{sum(each.certified for each in every)} of {len(every)}"

    records = Counter(name for name in known for each in known[name] if each.is_record)
    return (
        f"The stored schedules reach the best known value on {reached(*_FJSPLIB)} instances of "
        f"FJSPLib, {reached('jobshop')} classic job shops and {reached('workers')} shops with "
        f"workers.\n{records.total()} of them beat the best first-hand value that we know of, "
        f"{records['workers']} of those with workers."
    )


def _certificates(known: Known) -> str:
    def row(name: str, every: Sequence[Standing]) -> Sequence[object]:
        pairs = [_ours_and_listed(each) for each in every]
        return [
            f"`{name}`",
            len(every),
            sum(ours <= listed for ours, listed in pairs),
            sum(ours < listed for ours, listed in pairs),
            sum(each.is_record for each in every),
            sum(each.certified and each.optimal for each in every),
            percent(fmean(gap(ours, listed) for ours, listed in pairs if listed)),
        ]

    titles = ("Suite", "Instances", "Reached", "Beaten", "Records", "Optimal", "Mean % above")
    return table(titles, (row(*each) for each in known.items()))


def _records(known: Known) -> str:
    def row(name: str, each: Standing) -> Sequence[object]:
        ours, listed = _ours_and_listed(each)
        lower = each.lower.value if each.lower else "none"
        return (
            f"{name}/{each.entry.name}",
            lower,
            listed,
            f"{ours}, optimal" if each.optimal else f"{ours}",
        )

    rows = (row(name, each) for name in known for each in known[name] if each.is_record)
    return table(("Instance", "Lower bound", "Listed", "Ours"), rows)


def _ours_and_listed(known: Standing) -> tuple[int, int]:
    if not (known.certificate and known.listed):
        raise ValueError(f"{known.entry.name} needs both a certificate and a listed value")
    return known.certificate.objective, known.listed.value
