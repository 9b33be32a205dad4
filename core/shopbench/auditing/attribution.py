"""Which claims a schedule stands for, where its instance has a claim for each of several methods.

A schedule must never contradict a value that the paper merely cites from another.
"""

import re
from collections.abc import Collection, Sequence

from shopbench.auditing.headings import is_mean, method_in, plain
from shopbench.auditing.matching import Checked, is_named_by
from shopbench.auditing.recognition import Recognised
from shopbench.support.errors import InputError

_THE_AUTHORS = re.compile(r"\b(ours?|proposed|this (paper|work|study))\b")


def claims_of(
    checked: Checked, claims: Sequence[Recognised], methods: Collection[str]
) -> list[Recognised]:
    """``claims`` are those on the schedule's instance, and ``methods`` all that the table has."""
    if named := [each for each in claims if is_named_by(checked.path, each.claim.file)]:
        claims = named
    else:
        claims = [each for each in claims if not each.claim.file]
    claims = [each for each in claims if not is_mean(each.claim.method)]
    if not claims:
        raise InputError("its instance has only means, or claims that name other files")

    all_methods = {method_in(each) for each in methods if not is_mean(each)}
    in_path = {each for each in all_methods if _holds(plain(str(checked.path)), each)}
    in_path = {one for one in in_path if not any(_holds(o, one) for o in in_path - {one})}
    if in_path and not named:
        claims = [each for each in claims if method_in(each.claim.method) in in_path]
        if not claims:
            raise InputError(f"it is named after {min(in_path)!r}, which has no claim on it here")
    if len({method_in(each.claim.method) for each in claims}) == 1:
        return list(claims)
    if by_value := _by_value(checked, claims):
        return by_value
    if own := [each for each in claims if _THE_AUTHORS.search(plain(each.claim.method))]:
        return own
    outcome = f"passes with {checked.report.objective}" if checked.passes else "fails"
    raise InputError(
        f"it {outcome} on {checked.shop.place}, but nothing says which method's it is; put the "
        "method's name into its name or its folder's, or choose one with --method HEADING"
    )


def _holds(words: str, method: str) -> bool:
    return bool(method) and f" {method} " in f" {words} "


def _by_value(checked: Checked, claims: Sequence[Recognised]) -> list[Recognised]:
    """The best claims if it reaches them, or those that it equals, or the one that it states."""
    objective, best = checked.report.objective, min(each.value for each in claims)
    if checked.passes and objective <= best:
        return [each for each in claims if each.value == best]
    if checked.passes and (equal := [each for each in claims if each.value == objective]):
        own = [each for each in claims if _THE_AUTHORS.search(plain(each.claim.method))]
        return equal if all(each.value >= objective for each in own) else own
    stated = [each for each in claims if each.value == checked.schedule.solution.objective]
    return stated if len(stated) == 1 else []
