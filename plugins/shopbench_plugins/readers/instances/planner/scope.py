"""``--column`` holds on every sheet, or on one alone if it is written as ``Jobs!Machine``."""

from attrs import evolve

from shopbench.formats import Hints, folded


def on_one_sheet(sheet: str | None, heading: str) -> str:
    return f"{sheet}!{heading}" if sheet else heading


def hints_on(sheet: str | None, hints: Hints) -> Hints:
    """What is said of this sheet alone, with plain headings, beside what is said of all."""
    column = []
    for role, name in hints.column:
        cuts = (at for at, letter in enumerate(name) if letter == "!" and name[at + 1 :].strip())
        cut = next((at for at in cuts if sheet and folded(name[:at]) == folded(sheet)), -1)
        column.append((role, name[cut + 1 :]))
    return evolve(hints, column=column)
