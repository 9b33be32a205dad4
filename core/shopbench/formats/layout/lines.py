"""The items that a pattern finds in a text, such as a log or a matrix."""

import re

from shopbench.formats.layout.description import Field, Part
from shopbench.formats.layout.items import Count, Found, Item, chosen_lines
from shopbench.formats.source import Source
from shopbench.support.errors import InputError
from shopbench.support.limits import MAX_ROWS, enforce

# In a line whose matches are replaced by NUL: a digit, or a number's sign or decimal point.
_CUT_OFF = re.compile(r"\d|(?<![^\s,;:=(\[])-\0|\0\.\0")


def line_records(part: Part, pattern: re.Pattern[str], source: Source) -> Found:
    """Each match is an item, unless none of its groups took part. No number may be left over."""
    if source.workbook is not None:
        raise InputError("the layout has a pattern, but this is a workbook")
    items: list[Item] = []
    lines_read = 0
    numbered = ((at, text, text) for at, text in enumerate(source.text.split("\n"), start=1))
    for at, text in chosen_lines(part, numbered):
        opening = part.line.match(text) if part.line else None
        rest = text[opening.end() :] if opening else text
        if part.line and not opening:
            _require_no_numbers(text, text, at)
            continue
        _require_no_numbers(pattern.sub("\0", rest), text, at)
        matches = [each for each in pattern.finditer(rest) if any(each.groupdict().values())]
        lines_read += bool(matches)
        for number, match in enumerate(matches, start=1):
            values: dict[Field, object] = {"#line": Count(lines_read), "#match": Count(number)}
            values["#row"] = Count(len(items) + 1)
            for groups in (opening.groupdict("") if opening else {}, match.groupdict("")):
                values.update({name: cell.strip() for name, cell in groups.items()})
            items.append(Item(f"line {at}", values))
        enforce(len(items), MAX_ROWS, "rows")
    return Found(items, [*(part.line.groupindex if part.line else ()), *pattern.groupindex])


def _require_no_numbers(left_over: str, text: str, at: int) -> None:
    if _CUT_OFF.search(left_over):
        cause = f"the layout's pattern does not take all the numbers in {text.strip()[:80]!r}"
        advice = "widen it, or leave the line out with lines, after or skip"
        raise InputError(f"{cause}; {advice}", f"line {at}")
