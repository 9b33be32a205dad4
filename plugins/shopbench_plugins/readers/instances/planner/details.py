"""What a workbook says for people, which goes into the metadata and from there onto the plan."""

import re
from collections import defaultdict
from typing import Any

from shopbench.formats import Table
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.routings import told_apart

_DESCRIBES = re.compile(r"(?i)descri|^text$|bezeichnung|beschreibung|libell|描述|说明")


def details(book: Book) -> dict[str, Any]:
    """``orders`` has a part, a quantity and a description by job; ``operations``, descriptions."""
    orders: dict[str, dict[str, object]] = defaultdict(dict)
    operations: dict[str, dict[str, str]] = defaultdict(dict)
    for table in (book.routings, *book.sheets["orders"]):
        columns = {"part": table.ids("part"), "quantity": table.ids("lot size")}
        if table is not book.routings:
            columns["description"] = _descriptions(table)
        for name, cells in columns.items():
            for job, cell in zip(table.ids("job"), cells, strict=False):
                if cell:
                    orders[job].setdefault(
                        name, int(cell) if name == "quantity" and cell.isdecimal() else cell
                    )
    if texts := _descriptions(book.routings):
        for job, name, text in zip(book.routings.ids("job"), told_apart(book), texts, strict=True):
            if text:
                operations[job].setdefault(name, text)
    found = {"orders": dict(orders), "operations": dict(operations)}
    return {"details": found} if orders or operations else {}


def _descriptions(table: Table) -> list[str]:
    heading = next(filter(_DESCRIBES.search, table.others), None)
    return [*map(str, table.others[heading])] if heading else []
