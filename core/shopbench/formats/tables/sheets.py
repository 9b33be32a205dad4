"""Grids of cells, and the ways to cut text into one."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from attrs import evolve, frozen

from shopbench.formats.hints import IGNORE
from shopbench.formats.source import Source
from shopbench.formats.tables.columns import folded
from shopbench.support.errors import InputError
from shopbench.support.limits import MAX_ROWS, MAX_VALUES, enforce, too_many

# A row's number in the file, and its cells: trimmed text, or a workbook's fractional number.
Row = tuple[int, Sequence[str | float]]

_DECIMAL_MARKS = {",": ".", ";": ",", "\t": None, "|": ".", "\uff0c": ".", " ": "."}
_LINE = re.compile(r".*\n|.+")
_END = "\0"  # decoded text never holds it


@frozen(kw_only=True)
class Sheet:
    """A sheet of a workbook, or text under one separator.

    Attributes:
        rows: Gives the rows that are not empty, anew on each call.
        enforce_limits: Raises if the sheet is too large to read to its end.
        may_be_cut: The last line has no line end.
    """

    rows: Callable[[], Iterator[Row]]
    enforce_limits: Callable[[], None] = lambda: None
    name: str | None = None
    separator: str | None = None
    decimal_mark: str | None = None
    may_be_cut: bool = False
    is_hidden: bool = False

    def place(self, line: int) -> str:
        return f"line {line}" if self.name is None else f"sheet {self.name!r}, row {line}"


def sheets_of(source: Source) -> list[Sheet]:
    """A workbook's sheets, or the ways to cut a text. Use it through ``source.once``.

    A hidden sheet is among them only if ``--sheet`` says what it is.
    """
    if source.workbook is None and not source.sheets:
        return text_sheets(source.text)
    left_out = {sheet.name for sheet in hidden_sheets(source)}
    return [sheet for sheet in source.once(_not_ignored) if sheet.name not in left_out]


def hidden_sheets(source: Source) -> list[Sheet]:
    """The hidden sheets of which ``--sheet`` says nothing."""
    named = {folded(name) for _, name in source.hints.sheet}
    sheets = source.once(_not_ignored)
    return [each for each in sheets if each.is_hidden and folded(each.name or "") not in named]


def _not_ignored(source: Source) -> list[Sheet]:
    ignored = {folded(name) for kind, name in source.hints.sheet if kind == IGNORE}
    sheets = list(source.sheets)
    if source.workbook is not None and not sheets:
        from shopbench.formats.tables.workbook import workbook_sheets

        sheets = workbook_sheets(source.workbook, with_hidden=True)
    return [sheet for sheet in sheets if folded(sheet.name or "") not in ignored]


def text_sheets(text: str) -> list[Sheet]:
    """The text as each usual separator would cut it. Its header tells which is right."""
    sheets = [
        Sheet(
            rows=partial(_rows, text, separator),
            enforce_limits=partial(_enforce_limits, text, separator),
            separator=separator,
            decimal_mark=mark,
            may_be_cut=not text.endswith("\n"),
        )
        for separator, mark in _DECIMAL_MARKS.items()
        if separator in text
    ]
    if "  " in text:  # aligned columns, whose cells may hold single spaces
        sheets.append(evolve(sheets[-1], rows=partial(_aligned_rows, text)))
    return sheets


def _aligned_rows(text: str) -> Iterator[Row]:
    for number, line in enumerate(_lines(text), start=1):
        if line != _END and (bare := line.strip()):
            yield number, re.split(r"\s{2,}", bare)


def _enforce_limits(text: str, separator: str) -> None:
    used = text.rstrip(f"{separator} \n")
    enforce(used.count("\n"), MAX_ROWS, "rows")
    if separator != " ":
        enforce(used.count(separator), MAX_VALUES, "cells")


def _lines(text: str) -> Iterator[str]:
    for found in _LINE.finditer(text):
        if len(line := found[0]) > MAX_VALUES:  # too long to split, even to look for a header
            raise too_many(len(line), MAX_VALUES, "characters in one line of a table")
        yield line
    yield _END  # an open quote swallows it, which is how one is noticed


def _rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for written in reader:
            if written == [_END]:
                return
            if written and written[-1].endswith(_END):
                break
            cells = list(map(str.strip, written))
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError("a cell is far too long; is a quote left open?", f"line {line}") from None
    raise InputError(
        "a quote is never closed; close it, or double it if it is part of a name", f"line {line}"
    )
