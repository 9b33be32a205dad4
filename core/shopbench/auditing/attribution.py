"""Which claims a schedule stands for, where its instance has a claim for each of several methods.

A schedule whose method is not certain may confirm a value, but never contradicts one.
"""

from collections.abc import Sequence

from shopbench.auditing.claims import Claims
from shopbench.auditing.headings import is_mean, is_the_authors, method_in
from shopbench.auditing.matching import Checked, is_named_by
from shopbench.auditing.method_names import methods_in_path
from shopbench.auditing.recognition import Recognised
from shopbench.suites.printed import PrintedNames
from shopbench.support.errors import InputError


class Attribution:
    """Places each of a paper's schedules among its claims."""

    def __init__(self, table: Claims, checked: Sequence[Checked], names: PrintedNames) -> None:
        methods = [each for each in table.methods if method_in(each) and not is_mean(each)]
        self._in_path = {each.path: methods_in_path(each.path, methods, names) for each in checked}
        # Where some files are named after the only method, the others may be another's.
        has_one = len(set(map(method_in, methods))) <= 1
        are_named = any(named and not stranger for named, stranger in self._in_path.values())
        self._needs_no_name = table.are_chosen or (has_one and not are_named)

    def claims_of(self, checked: Checked, claims: Sequence[Recognised]) -> list[Recognised]:
        """``claims`` are those on the schedule's instance."""
        named = [each for each in claims if is_named_by(checked.path, each.claim.file)]
        claims = named or [each for each in claims if not each.claim.file]
        claims = [each for each in claims if not is_mean(each.claim.method)]
        if not claims:
            raise InputError("its instance has only means, or claims that name other files")
        if named and len(_methods(claims)) == 1:
            return claims
        if _methods(claims) == {""}:
            return _of_one_method(checked, claims)

        in_path, stranger = self._in_path[checked.path]
        its_own = [each for each in claims if each.claim.method in in_path]
        if stranger:  # it may be what the table calls "ours", or a method that the table lacks
            if reached := [each for each in its_own if _reaches(checked, each)]:
                return reached
            raise _unplaced(checked, f"{stranger!r} is no method of the table")
        if in_path and not its_own:
            method = min(map(method_in, in_path))
            raise InputError(f"it is named after {method!r}, which has no claim on it here")
        claims = its_own or claims
        is_certain = len(set(map(method_in, in_path))) == 1 if in_path else self._needs_no_name
        if is_certain and len(_methods(claims)) == 1:
            return _of_one_method(checked, claims)
        if by_value := _by_value(checked, claims):
            return by_value
        raise _unplaced(checked, "nothing says which method's it is")


def _of_one_method(checked: Checked, claims: list[Recognised]) -> list[Recognised]:
    """Different values for one method are of different runs, and a schedule is of one."""
    if len({each.value for each in claims}) == 1:
        return claims
    if reached := [each for each in claims if _reaches(checked, each)]:
        return reached
    raise _unplaced(checked, "nothing says which of several values it stands for")


def _unplaced(checked: Checked, why: str) -> InputError:
    outcome = f"passes with {checked.report.objective}" if checked.passes else "fails"
    return InputError(
        f"it {outcome} on {checked.shop.place}, but {why}; name it or its folder as the table "
        "heads its method, or name it in a column 'file'"
    )


def _methods(claims: Sequence[Recognised]) -> set[str]:
    return {method_in(each.claim.method) for each in claims}


def _reaches(checked: Checked, claim: Recognised) -> bool:
    return checked.passes and checked.report.objective <= claim.value


def _by_value(checked: Checked, claims: Sequence[Recognised]) -> list[Recognised]:
    """The best claims if it reaches them, those that it equals, or the authors' if it does."""
    objective, best = checked.report.objective, min(each.value for each in claims)
    reached = [each for each in claims if _reaches(checked, each)]
    if len(reached) == len(claims):
        return [each for each in claims if each.value == best]
    own = [each for each in claims if is_the_authors(each.claim.method)]
    if any(each not in reached for each in own):
        return []  # it may be theirs and fall short, or another method's
    return [each for each in reached if each.value == objective] or own
