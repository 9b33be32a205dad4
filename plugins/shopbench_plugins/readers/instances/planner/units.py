"""Headings whose unit does not fit their role, such as ``Weight (kg)``."""

import re
from collections.abc import Iterator
from unicodedata import normalize

from shopbench.formats import IGNORE, Hints, Table, folded, heading_unit
from shopbench_plugins.readers.instances.planner.columns import columns_of_extensions
from shopbench_plugins.readers.instances.planner.unread import Unread, flag
from shopbench_plugins.readers.words import listed

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_REMARK = r"|optional|required|plan(ned)?|standard|total|integer|number|default.*"
_LENGTH = r"(time )?units?|h+:mm(:ss)?|mm:ss"
_DATE = r"date|time|date ?(and|&|/)? ?time|local( time)?|hard|soft|incl\w*\.?"
_DATE_FORM = r"(?=.*[-./:])[dmyhstj]{1,4}([-./: ]+[dmyhstj]{1,4}){1,5}"
_PIECES = r"(pcs?|pieces?|units?|parts?|items?|ea|each|stk?|stück|件|个|個|개|шт)\.?"
_PEOPLE = r"people|persons?|operators?|workers?|heads?|fte|personen"
_A_TIME = "a unit of time, as in (min) or (h)"
# For each role with numbers: what its brackets may hold beside a unit of time, and that in words.
_TIMES = {
    **dict.fromkeys(listed("duration, setup, start-up, min wait, max wait"), (_LENGTH, _A_TIME)),
    # How many pieces it is for is read, or refused, with the times themselves.
    "unit time": (rf"{_LENGTH}|.*(/|\b(per|je|pro) ).*", _A_TIME),
    **dict.fromkeys(
        listed("release, material date, due, deadline, date, from, to")
        + listed("available from, valid from, valid to"),
        (f"{_LENGTH}|{_DATE}|{_DATE_FORM}", f"dates, or {_A_TIME}"),
    ),
}
_NUMBERS = {
    "weight": (
        r"priority|importance|factor|points|\d+ ?(-|to) ?\d+",
        "its importance, without a unit",
    ),
    "lot size": (_PIECES, "a count of pieces"),
    "base quantity": (_PIECES, "a count of pieces"),
    "count": (f"{_PIECES}|{_PEOPLE}|machines?", "a count"),
    "operators needed": (_PEOPLE, "a number of people, such as 2 or 0.5"),
    "machines per operator": ("machines?", "a number of machines"),
    "period": (r"(time )?units?", "the plan's own units"),
}
_NAMES = listed("job, plan, operation, step, machine, worker, family, priority")
_POWERS = ("working power", "idle power")


def misfits(table: Table, hints: Hints) -> Iterator[Unread]:
    """The columns that would lose their unit, unless the user has given them their role."""
    said = {(role, folded(heading)) for role, heading in hints.column}
    for role, heading in table.headings.items():
        is_filled = any(cell != "" for cell in table.cells[role])
        if hints.columns or (role, folded(heading)) in said or not is_filled:
            continue
        if expected := _expected_instead(table, role):
            why = f"its unit does not fit the {role}: expected {expected}; convert it, or "
            why += f"{flag('--column', role, heading)} reads the cells as they are"
            is_needed = role in ("duration", "unit time", "lot size", "from", "to", "date")
            is_needed |= role in ("job", "operation", "machine")
            yield Unread(table.sheet, heading, why, role if is_needed else IGNORE)


def _expected_instead(table: Table, role: str) -> str:
    """Nothing if the heading fits its role."""
    heading = table.headings[role]
    has_time_unit = heading_unit(heading) is not None
    brought = columns_of_extensions("machines", "jobs", "operations")
    if column := next((each for each in brought if each.name == role), None):
        if column.holds == "number":
            fits = _holds_only(column.units, heading) and not has_time_unit
            return "" if fits else column.meaning
        role = {"length": "duration", "due date": "due"}.get(column.holds, "")
    if role in _NAMES:
        return "names" if has_time_unit else ""
    if role in _POWERS:
        units = {_brackets(table.headings.get(each, "")) for each in _POWERS} - {()}
        return "one unit for both powers" if len(units) > 1 else ""
    if role in _NUMBERS:
        allowed, expected = _NUMBERS[role]
        return "" if _holds_only(allowed, heading) and not has_time_unit else expected
    if role not in _TIMES or has_time_unit or _is_a_name(table, role):
        return ""
    allowed, expected = _TIMES[role]
    return "" if _holds_only(allowed, heading) else expected


def _is_a_name(table: Table, role: str) -> bool:
    """Changeovers go from a name to a name, and a matrix's times are headed by names."""
    if role in ("from", "to"):
        return "duration" in table
    return role == "duration" and any(
        r in table and r not in table.headings for r in ("machine", "to")
    )


def _holds_only(allowed: str, heading: str) -> bool:
    return all(re.fullmatch(f"{_REMARK}|{allowed}", text) for text in _brackets(heading))


def _brackets(heading: str) -> tuple[str, ...]:
    found = _BRACKETS.findall(normalize("NFKC", heading[:200]))
    return tuple(text.strip().casefold() for text in found)
