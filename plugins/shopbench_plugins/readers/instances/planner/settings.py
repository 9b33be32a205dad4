"""The sheet of settings."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from shopbench import formats
from shopbench.formats import Columns, Hints, Sheet, Table
from shopbench_plugins.readers.instances.planner import shapes
from shopbench_plugins.readers.instances.planner.columns import LABOUR
from shopbench_plugins.readers.instances.planner.unread import Unread

SETTINGS: Columns = {
    "origin": ("start", "time 0", "plan start", "Planungsbeginn", "Planbeginn", "Planungsstart"),
    "unit": ("time unit", "Zeiteinheit"),
    "objective": ("goal",),
    "priority": ("priorities", "priority weights"),
    "depot": ("store", "load station"),
    "handover": LABOUR["handover"],
}


def settings_table(sheet: Sheet, hints: Hints) -> Table:
    """A name and a value a row, as a table of one row. A lone ``name: value`` is not a title."""
    place, pairs = f"sheet {sheet.name!r}", []
    header: list[str] = []
    beside: dict[str, list[str]] = defaultdict(list)  # cells after the value, by heading
    for _, cells in sheet.rows():
        filled = [(at, str(cell)) for at, cell in enumerate(cells) if cell != ""]
        name, *values = (text for _, text in filled)
        if not values:
            name, *values = map(str.strip, re.split("[:=]", name, maxsplit=1))
        if values and values[0].casefold() in ("value", "values", "wert"):
            header = [*map(str, cells)]
        elif any(values):
            pairs.append((name, values[0]))
            for at, text in filled[2:]:
                beside["".join(header[at : at + 1]) or f"column {at + 1}"].append(text)
    names = [name for name, _ in pairs]
    found = formats.match_columns(names, SETTINGS, place, shapes.for_headings(hints, names))
    unknown = {name: [value] for at, (name, value) in enumerate(pairs) if at not in found.values()}
    return Table(
        cells={role: [pairs[at][1]] for role, at in found.items()},
        headings={role: pairs[at][0] for role, at in found.items()},
        others=unknown | beside,
        lines=[1],
        row_place=lambda _: place,
        sheet=sheet.name,
    )


def settings_at_odds(tables: list[Table]) -> Iterator[Unread]:
    """The first sheet's value would hold, and the second's be lost."""
    for first, second in combinations(tables, 2):
        for role, heading in second.headings.items():
            if role in first and first.ids(role) != second.ids(role):
                why = f"a second {role}, beside that on sheet {first.sheet!r}; keep one of the two"
                yield Unread(second.sheet, heading, why)
