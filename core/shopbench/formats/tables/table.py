"""The recognised columns of a table, read a column at a time."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import TypeVar

from attrs import evolve, field, frozen

from shopbench.formats.numbers import (
    UNCALCULATED,
    UNCALCULATED_CAUSE,
    decimal_mark_of,
    exact_number,
    whole_number,
)
from shopbench.support.errors import InputError
from shopbench.support.escaping import from_csv_cell

T = TypeVar("T")

_WHOLE_WITH_POINT = re.compile(r"(\d+)(?:\.0+)?|")
_WITH_EXPONENT = re.compile(r"\d(\.\d+)?[eE]\+0\d")  # as numpy saves whole numbers
_WHOLE_WITH_COMMA = re.compile(r"(\d+),0+|")


@frozen(kw_only=True)
class Table:
    """Cells by column. Text is trimmed, and an empty cell is ``""``.

    Attributes:
        headings: What the file calls each column.
        lines: Each row's number in the file.
        row_place: How a message names a row, given its number.
        decimal_mark: What ``1.000`` or ``1,000`` has where its column does not tell.
        notes: How the table was read, for a report.
        others: The cells of the columns that were not recognised, by heading.
        skipped: The number and the text of each line under the header that is no row.
        sheet: The name of the workbook's sheet that it is on.
        restarts: The index of each row that follows a repeat of the header.
    """

    cells: Mapping[str, Sequence[object]]
    headings: Mapping[str, str]
    lines: Sequence[int]
    row_place: Callable[[int], str] = "line {}".format
    decimal_mark: str | None = "."
    notes: tuple[str, ...] = ()
    others: Mapping[str, Sequence[object]] = field(factory=dict)
    skipped: Sequence[tuple[int, str]] = ()
    restarts: Sequence[int] = ()
    sheet: str | None = None

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    def place(self, row: int, column: str = "") -> str:
        """Where the row with this index is, or one of its cells."""
        place = self.row_place(self.lines[row])
        heading = self.headings.get(column)
        return place if heading is None else f"{place}, column {heading!r}"

    def fault(self, cause: str, row: int | None = None, column: str = "") -> InputError:
        """The refusal of a row or of one of its cells, or else of the header."""
        if row is None:
            return InputError(cause, f"the header above {self.place(0)}" if self.lines else "")
        return InputError(cause, self.place(row, column))

    def rows(self, *columns: str) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Each row's index, with its ``ids`` in these columns."""
        return enumerate(zip(*map(self.ids, columns), strict=True))

    def select(self, rows: Sequence[int]) -> "Table":
        """Only the rows with these indexes."""

        def kept(columns: Mapping[str, Sequence[object]]) -> dict[str, list[object]]:
            return {name: [cells[row] for row in rows] for name, cells in columns.items()}

        lines = [self.lines[row] for row in rows]
        return evolve(
            self, cells=kept(self.cells), others=kept(self.others), lines=lines, restarts=()
        )

    def having(self, note: str = "", **cells: Sequence[object]) -> "Table":
        """With these columns added or replaced, and with a note on why."""
        notes = (*self.notes, note) if note else self.notes
        return evolve(self, cells={**self.cells, **cells}, notes=notes)

    def with_role(self, heading: str, role: str | None) -> "Table":
        """The column with this heading takes the role, or none. One that had it is set aside."""
        cells, headings, others = dict(self.cells), dict(self.headings), dict(self.others)
        for each, its_heading in self.headings.items():
            if its_heading == heading or each == role:
                others[headings.pop(each)] = cells.pop(each)
        if role:
            cells[role], headings[role] = others.pop(heading), heading
        return evolve(self, cells=cells, headings=headings, others=others)

    def without(self, *headings: str) -> "Table":
        """Without these columns, whose content has gone elsewhere."""
        roles = {role: each for role, each in self.headings.items() if each not in headings}
        cells = {r: its for r, its in self.cells.items() if r in roles or r not in self.headings}
        others = {each: its for each, its in self.others.items() if each not in headings}
        return evolve(self, cells=cells, headings=roles, others=others)

    def unread(self) -> list[str]:
        """A note that names the columns without a role, if there are any."""
        names = [*map(repr, self.others)][:20]
        noun = "columns" if len(names) > 1 else "column"
        return [f"ignored the {noun} {', '.join(names)}"] if names else []

    def ids(self, column: str) -> list[str]:
        """A column as text, all empty if it is absent. In a column of numbers ``3.0`` is ``3``."""
        if column not in self.cells:
            return [""] * len(self)
        texts = list(map(str, self.cells[column]))
        distinct = set(texts)
        if UNCALCULATED in distinct:
            raise InputError(UNCALCULATED_CAUSE, self.place(texts.index(UNCALCULATED), column))
        if any(map(_WITH_EXPONENT.fullmatch, distinct)):
            texts = [str(whole_number(t)) if _WITH_EXPONENT.fullmatch(t) else t for t in texts]
            distinct = set(texts)
        for pattern in (_WHOLE_WITH_POINT, _WHOLE_WITH_COMMA):
            if all(map(pattern.fullmatch, distinct)):
                names = {text: text.replace(",", ".").partition(".")[0] for text in distinct}
                break
        else:
            names = {text: from_csv_cell(text) for text in distinct}
        return [names[text] for text in texts]

    def whole_numbers(self, column: str) -> list[int | None]:
        """A column of integers, with None for empty cells."""
        return self._convert(column, whole_number)

    def numbers(self, column: str) -> list[Decimal | None]:
        """A column of exact numbers, with None for empty cells."""
        return self._convert(column, exact_number)

    def _convert(
        self, column: str, convert: Callable[[object, str, str | None], T]
    ) -> list[T | None]:
        if column not in self.cells:
            return [None] * len(self)
        cells = self.cells[column]
        texts = [cell for cell in cells if cell and isinstance(cell, str)]
        mark = decimal_mark_of(texts, self.decimal_mark)
        known: dict[str, T | None] = {"": None}
        numbers: list[T | None] = []
        try:
            for cell in cells:
                if not isinstance(cell, str):
                    numbers.append(convert(cell, "", mark))
                    continue
                if cell not in known:
                    known[cell] = convert(cell, "", mark)
                numbers.append(known[cell])
        except InputError as error:
            raise InputError(error.cause, self.place(len(numbers), column)) from None
        return numbers
