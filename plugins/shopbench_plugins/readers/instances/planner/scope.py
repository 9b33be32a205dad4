"""``--column`` holds on every sheet, or on one alone if it is written as ``Jobs!Machine``."""

from collections.abc import Collection

from attrs import evolve

from shopbench.formats import Columns, Hints, candidate_columns, folded


def on_one_sheet(sheet: str | None, heading: str) -> str:
    return f"{sheet}!{heading}" if sheet else heading


def roles_meant(
    hints: Hints, columns: Columns, kept: Collection[str] = ()
) -> list[tuple[str, str]]:
    """``--column`` with each word for a role, such as ``qty``, as that role, unless it is kept."""

    def meant(word: str, heading: str) -> str:
        is_a_schedules = heading in hints.shared and word in ("start", "end")
        if word in columns or word in kept or is_a_schedules:
            return word
        return next(iter(candidate_columns([word], columns)), word)

    return [(meant(word, heading), heading) for word, heading in hints.column]


def hints_on(sheet: str | None, hints: Hints) -> Hints:
    """What is said of this sheet alone, with plain headings, beside what is said of all."""
    column = []
    for role, name in hints.column:
        cuts = (at for at, letter in enumerate(name) if letter == "!" and name[at + 1 :].strip())
        cut = next((at for at in cuts if sheet and folded(name[:at]) == folded(sheet)), -1)
        column.append((role, name[cut + 1 :]))
    return evolve(hints, column=column)
