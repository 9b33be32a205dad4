"""Which instance each claim is about, and which number it means."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cache, cached_property

from attrs import frozen

from shopbench.auditing.claims import Claim
from shopbench.auditing.headings import (
    is_the_authors,
    method_in,
    metric_in,
    plain,
    without_citations,
)
from shopbench.auditing.values import SIZE
from shopbench.formats import jobs_as_published
from shopbench.model import Instance, extensions_of
from shopbench.plugin import Registry
from shopbench.suites import Standing, best_of, standing_of
from shopbench.suites.certificates import all_certificates
from shopbench.suites.printed import Place, PrintedNames, name_key, question
from shopbench.support.errors import InputError

_FAR_ABOVE = 3  # times the best known value


@frozen(eq=False)
class Shop:
    """An instance that the table is about. There is one for each fingerprint."""

    place: Place
    instance: Instance
    known: Standing

    @cached_property
    def size(self) -> tuple[int, int]:
        """Jobs, and the machines that an operation can use."""
        operations = self.instance.operations()
        used = {machine for each in operations for machine in (*each.durations, *each.workers)}
        return jobs_as_published(self.instance), len(used)


@frozen(eq=False)
class Recognised:
    """A claim with its number, and its shop or the reason why it has none."""

    claim: Claim
    value: float
    shop: Shop | None = None
    why_unknown: str = ""


def recognise(claims: Sequence[Claim], names: PrintedNames, registry: Registry) -> list[Recognised]:
    meanings = cache(lambda name, context, size: _meanings(name, context, size, names))
    places = [meanings(claim.name, claim.context, claim.size) for claim in claims]
    for claim, (name, found) in zip(claims, places, strict=True):
        if found and not names.is_settled(found, name, claim.context):
            raise InputError(question(claim.name, found), claim.place.partition(", column")[0])
    shop_at, printed = _loader(registry), {name_key(name) for name, _ in places}
    recognised = []
    for claim, (name, found) in zip(claims, places, strict=True):
        if not found:
            recognised.append(_unknown(claim, _why_unknown(name, names)))
            continue
        shop = shop_at(found[0])
        if doubt := _misfit(claim, shop) or _renumbered(claim, shop, printed):
            recognised.append(_unknown(claim, doubt))
        else:
            recognised.append(Recognised(claim, _number(claim, shop), shop))
    return recognised


def require_objectives(recognised: Sequence[Recognised], said: Collection[str]) -> None:
    """A column of something else, under a heading that we do not know, is not "impossible"."""
    columns = defaultdict(list)
    for each in recognised:
        if each.shop and each.shop.known.lower:
            columns[each.claim.table, each.claim.heading].append(each)
    has_objective = any(metric_in(heading) for _, heading in columns)
    doubtful = [
        (table, heading)
        for (table, heading), claims in columns.items()
        if not metric_in(heading)
        and not _is_chosen(heading, said)
        and (len(columns) > 1 or (len(claims) > 2 and method_in(heading)))
        and sum(_is_far(each, has_objective) for each in claims) > len(claims) / 2
    ]
    if not doubtful:
        return
    headings = list(dict.fromkeys(heading for _, heading in doubtful))
    flags = " ".join(f"--ignore {heading!r}" for heading in headings)
    if len({table for table, _ in columns}) > 1:
        flags += f", or --ignore {doubtful[0][0]!r} for the whole table"
    raise InputError(
        f"most values under {', '.join(map(repr, headings))} are far from the known ones, so "
        f"they may be no objectives; add {flags}, or name each column of claims with "
        "--method HEADING"
    )


def _is_chosen(heading: str, said: Collection[str]) -> bool:
    return any(f" {plain(each)} " in f" {plain(heading)} " for each in said)


def _is_far(claim: Recognised, has_objective: bool) -> bool:
    """Where another column says that it holds the objective, there is more reason to doubt."""
    if not claim.shop or not claim.shop.known.lower:
        return False
    known, heading = claim.shop.known, claim.claim.heading
    if has_objective:
        share = 1.0
    elif is_the_authors(heading) or not method_in(heading):
        share = 0.5
    else:
        share = 0.9
    is_above = known.best_known is not None and claim.value > _FAR_ABOVE * known.best_known
    return is_above or claim.value < share * claim.shop.known.lower.value


def _meanings(
    name: str, context: tuple[str, ...], size: tuple[int, int] | None, names: PrintedNames
) -> tuple[str, list[Place]]:
    """The spelling that is known, and what it may mean. A size may be part of it, or stand by."""
    name = without_citations(name)
    bare = re.sub(r"\(\s*\)", "", SIZE.sub("", name)).strip()
    spellings = [name, bare, f"{bare} {size[0]}x{size[1]}"] if size else [name]
    for spelling in filter(None, spellings):
        if found := names.meanings(spelling, context):
            return spelling, found
    return name, []


def _loader(registry: Registry) -> Callable[[Place], Shop]:
    shops: dict[str, Shop] = {}
    stored = defaultdict(list)
    for certificate in all_certificates(registry):
        stored[certificate.fingerprint].append(certificate.path)

    def shop_at(place: Place) -> Shop:
        entry = place.entry
        if entry.fingerprint not in shops:
            instance = entry.load()
            extensions_of(instance)  # without them there is no verdict
            known = standing_of(entry, best_of(instance, stored[entry.fingerprint]), registry)
            shops[entry.fingerprint] = Shop(place, instance, known)
        return shops[entry.fingerprint]

    return shop_at


def _unknown(claim: Claim, why: str) -> Recognised:
    return Recognised(claim, claim.value.readings[-1], None, why)


def _why_unknown(name: str, names: PrintedNames) -> str:
    if elsewhere := names.places(name):
        return f"The suite that was named lacks it. If {elsewhere[0]} is meant, write that."
    return "No suite has an instance of this name."


def _misfit(claim: Claim, shop: Shop) -> str:
    """Papers may count unused machines, or a graph's chains, and may print the machines first."""
    jobs, machines = shop.size
    job_counts = jobs, len(shop.instance.jobs)
    if claim.size and not any(
        n in job_counts and m >= machines for n, m in (claim.size, claim.size[::-1])
    ):
        printed = "×".join(map(str, claim.size))
        return f"The table says {printed}, but {shop.place} has {jobs} jobs on {machines} machines."
    metric, objective = claim.metric, shop.instance.objective
    if metric and metric not in objective.weights:
        return f"The value is about {metric.label}, but {shop.place} is about {objective.label}."
    return ""


def _renumbered(claim: Claim, shop: Shop, printed: Collection[str]) -> str:
    for name in shop.place.suite.naming.other_numbering:
        if name_key(name) in printed and not claim.size and "/" not in claim.name:
            return (
                f"The table has {name}, so it numbers these instances in another way than "
                f"{shop.place.suite.name} does. Add their sizes, or write them as SUITE/NAME."
            )
    return ""


def _number(claim: Claim, shop: Shop) -> float:
    number = claim.value.near(shop.known.best_known)
    if number is None:
        small, large = claim.value.readings
        raise InputError(f"this may mean {large} or {small}; write it without doubt", claim.place)
    return number
