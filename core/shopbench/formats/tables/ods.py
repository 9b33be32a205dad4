"""The cells of an OpenDocument workbook. Libraries would give an error's cell as empty."""

import re
from datetime import datetime, timedelta
from xml.parsers.expat import ParserCreate

from shopbench.support.limits import MAX_ROWS, MAX_VALUES, enforce

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n", "text:p": "\n"}
_LENGTH = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")

# The first row and column of merged cells, and their last, counted from 1.
Merge = tuple[int, int, int, int]


class OdsBook:
    """The rows and the merged cells of each sheet by its name, and which sheets are hidden.

    A few bytes can repeat a cell a billion times, so empty ones are only counted.
    """

    def __init__(self, content: bytes) -> None:
        self.sheets: dict[str, tuple[list[list[object]], list[Merge]]] = {}
        self.hidden: set[str] = set()
        self._rows: list[list[object]] = []
        self._merges: list[Merge] = []
        self._cells: list[object] = []
        self._hiding_styles: set[str | None] = set()
        self._open: dict[str, dict[str, str]] = {}  # the attributes of the elements that we are in
        self._text = ""
        self._row = self._column = self._count = 0
        parser = ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._add_text
        parser.Parse(content, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open[tag] = attributes
        if tag in _CELLS:
            self._text = ""
        elif tag in _SPACES:
            self._add_text(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 100))
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hiding_styles.add(self._open["style:style"]["style:name"])
        elif tag == "table:table":
            self._rows, self._merges, self._row = [], [], 0
            self.sheets[attributes["table:name"]] = self._rows, self._merges
            if attributes.get("table:style-name") in self._hiding_styles:
                self.hidden.add(attributes["table:name"])

    def _add_text(self, text: str) -> None:
        if "text:p" in self._open and "office:annotation" not in self._open:
            self._text += text

    def _end(self, tag: str) -> None:
        attributes = self._open.pop(tag, {})
        if tag in _CELLS:
            bottom = self._row + int(attributes.get("table:number-rows-spanned", 1))
            right = self._column + int(attributes.get("table:number-columns-spanned", 1))
            if (bottom, right) != (first := (self._row + 1, self._column + 1)):
                self._merges.append((*first, bottom, right))
            times = int(attributes.get("table:number-columns-repeated", 1))
            if (value := _value(attributes, self._text)) != "":
                enforce(self._column + times, MAX_VALUES, "cells")
                self._cells += [""] * (self._column - len(self._cells)) + [value] * times
            self._column += times
        elif tag == "table:table-row":
            times = int(attributes.get("table:number-rows-repeated", 1))
            if self._cells:
                self._count += times * len(self._cells)
                enforce(self._row + times - 1, MAX_ROWS, "rows")
                enforce(self._count, MAX_VALUES, "cells")
                self._rows += [[]] * (self._row - len(self._rows)) + [self._cells] * times
            self._row, self._column, self._cells = self._row + times, 0, []


def _value(attributes: dict[str, str], shown: str) -> object:
    if attributes.get("calcext:value-type") == "error":
        return shown.strip() or "#N/A"
    if written := attributes.get("office:date-value"):
        moment = datetime.fromisoformat(written)
        has_time = ":" in shown or moment.time() != datetime.min.time()
        return moment if has_time else moment.date()
    if length := _LENGTH.fullmatch(attributes.get("office:time-value", "")):
        return timedelta(hours=int(length[1]), minutes=int(length[2]), seconds=float(length[3]))
    if number := attributes.get("office:value"):
        return int(number) if number.isdecimal() else float(number)
    return attributes.get("office:boolean-value") or attributes.get("office:string-value") or shown
