"""What stands above a table's header: titles and prose pass, and data stops the reading."""

import re
from collections.abc import Collection, Iterator, Sequence

from shopbench import formats
from shopbench.formats import Columns, Header, Hints
from shopbench_plugins.readers.instances.planner.harmless import is_figure, is_harmless_heading
from shopbench_plugins.readers.instances.planner.names import names_in
from shopbench_plugins.readers.instances.planner.unread import Unread

ABOVE = "rows above the header"  # what ``--column ignore=`` calls them
_OF_A_TITLE = re.compile(
    r"(?i)(date|datum|as of|stand|printed( on)?|generated( on)?|page|seite|version|plant|werk|site"
    r"|week|kw|year)\W*"
)


def data_above(
    header: Header, hints: Hints, ids: Collection[str], settings: Columns, *, has_dates: bool
) -> Iterator[Unread]:
    """The first such row. ``has_dates`` says that a date alone could be a row of the table."""
    sheet, names = header.sheet, {*map(formats.folded, ids)} - {""}
    for line, row in () if hints.ignores(ABOVE) else formats.top_rows(sheet):
        cells = [str(cell) for cell in row if cell != ""]
        if sheet.separator == " ":
            cells = [" ".join(cells)]
        if line >= header.line or (sheet.separator and cells[0].startswith(("#", "%", "//"))):
            continue
        is_a_day = has_dates and formats.is_moment(cells[0])
        if is_a_day or _is_a_setting(cells, settings) or _is_a_row(cells, names, has_dates):
            shown = " | ".join(cell[:40] for cell in cells[:4])
            why = f"{'row' if sheet.name else 'line'} {line} has {shown!r}; move it under its "
            yield Unread(sheet.name, ABOVE, why + "header, or to a sheet of its own kind")
            return


def _is_a_setting(cells: Sequence[str], settings: Columns) -> bool:
    """Such as ``Unit | h`` or ``Unit: h``, wherever in the row it stands."""
    parts = [part for cell in cells for part in re.split("[:=]", cell, maxsplit=1) if part.strip()]
    return bool(formats.candidate_columns(parts[:-1], settings))


def _is_a_row(cells: Sequence[str], names: Collection[str], has_dates: bool) -> bool:
    """It names something of the shop, or has a figure that no label shows to be harmless."""
    for label, cell in zip(["", *cells], cells, strict=False):
        if is_harmless_heading(label) or _OF_A_TITLE.fullmatch(label):
            continue
        if is_figure(cell):
            is_date_of_title = len(cells) == 2 and formats.is_moment(cell) and not has_dates
            if len(cells) > 1 and not is_date_of_title:
                return True
        elif any(formats.folded(name) in names for name in names_in(cell)):
            return True
    return False
