"""Which instance each submitted file is a schedule for: by its name, or else by fit."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import PurePosixPath

from attrs import evolve, frozen

from shopbench.auditing.recognition import Recognised, Shop
from shopbench.auditing.submitted import SubmittedFile
from shopbench.auditing.verdicts import keeps_the_rules
from shopbench.checker import Report
from shopbench.formats.schedules import Schedule
from shopbench.model import ExtensionError, Instance
from shopbench.suites.printed import PrintedNames
from shopbench.support.errors import InputError

Checker = Callable[[PurePosixPath, bytes, Instance], tuple[Schedule, Report]]

# Rules that a schedule for another instance breaks. Overlaps and precedence say nothing of that.
_OF_THE_FIT = ("unknown", "missing", "ineligible", "duplicate", "duration", "needless")
_MISFITS = 0.2  # the share of its rows that may break them


@frozen
class Checked:
    """A file, as a schedule for one shop."""

    path: PurePosixPath
    shop: Shop
    schedule: Schedule
    report: Report
    is_by_fit: bool = False

    @property
    def passes(self) -> bool:
        return keeps_the_rules(self.report)

    @property
    def fits(self) -> bool:
        misfits = sum(n for rule, n in self.report.counts.items() if rule.startswith(_OF_THE_FIT))
        return misfits <= _MISFITS * len(self.schedule.solution.operations)


@frozen
class Unmatched:
    """A file that is no schedule for the table. ``shops`` has those that its name names."""

    path: PurePosixPath
    reason: str
    shops: Sequence[Shop] = ()


def is_named_by(path: PurePosixPath, cell: str) -> bool:
    """Whether a table's cell names this file, with or without its folders and its ending."""
    parts = PurePosixPath(cell.replace("\\", "/")).parts
    spellings = (path.parts, (*path.parent.parts, path.stem))
    return bool(parts) and any(each[-len(parts) :] == parts for each in spellings)


class Matcher:
    def __init__(self, claims: Sequence[Recognised], names: PrintedNames, check: Checker) -> None:
        self._claims, self._names, self._check = claims, names, check
        self._values: dict[Shop, set[float]] = {}
        for each in claims:
            if each.shop:
                self._values.setdefault(each.shop, set()).add(each.value)
        self._shops = {shop.place.entry.fingerprint: shop for shop in self._values}

    def match(self, file: SubmittedFile) -> Sequence[Checked] | Unmatched:
        named: Sequence[Shop] = ()
        try:
            named = self._named(file.path)
            content = file.read()
            if len(named) == 1:
                return [self._checked(file.path, content, named[0])]
            return self._by_fit(file.path, content, named or list(self._values))
        except ExtensionError:
            raise
        except InputError as error:
            return Unmatched(file.path, ": ".join(filter(None, (error.place, error.cause))), named)

    def _named(self, path: PurePosixPath) -> list[Shop]:
        listed = [each for each in self._claims if each.claim.file]
        if rows := [
            each.shop for each in listed if each.shop and is_named_by(path, each.claim.file)
        ]:
            return list(dict.fromkeys(rows))
        for name in self._names.in_path(path)[:1]:
            places = self._names.places(name)
            if any(each.suite.naming.other_numbering for each in places):
                return []  # the authors may count in the other way, so only the fit can tell
            fingerprints = dict.fromkeys(each.entry.fingerprint for each in places)
            if shops := [self._shops[each] for each in fingerprints if each in self._shops]:
                return shops
            raise InputError(f"it is named after {name!r}, for which no claim was recognised")
        return []

    def _checked(self, path: PurePosixPath, content: bytes, shop: Shop) -> Checked:
        return Checked(path, shop, *self._check(path, content, shop.instance))

    def _by_fit(self, path: PurePosixPath, content: bytes, shops: Sequence[Shop]) -> list[Checked]:
        """Sequences without times fit any job shop of their size, so they can only confirm."""
        fitting = []
        for alike in _likeliest_first(shops, lines=content.count(b"\n")):
            for shop in alike:
                with suppress(InputError):
                    if (checked := self._checked(path, content, shop)).fits:
                        fitting.append(evolve(checked, is_by_fit=True))
            if confirming := [each for each in fitting if _has_a_claimed_value(each, self._values)]:
                return confirming
        if len(fitting) == 1 and not fitting[0].schedule.from_sequences:
            return fitting
        if not fitting:
            raise InputError(
                "its name does not say which instance it is for, and it reads as a schedule of "
                "none in the table; name it after its instance to learn why"
            )
        places = ", ".join(str(each.shop.place) for each in fitting)
        raise InputError(
            f"it could be for {places}, but does not confirm a claimed value; "
            "put its instance's name into its own"
        )


def _likeliest_first(shops: Sequence[Shop], lines: int) -> list[list[Shop]]:
    """Grouped by their number of operations, since most files have a line for each."""
    by_operations = defaultdict(list)
    for shop in shops:
        by_operations[sum(1 for _ in shop.instance.operations())].append(shop)
    return [by_operations[count] for count in sorted(by_operations, key=lambda n: abs(n - lines))]


def _has_a_claimed_value(checked: Checked, values: Mapping[Shop, set[float]]) -> bool:
    return checked.passes and checked.report.objective in values[checked.shop]
