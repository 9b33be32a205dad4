"""What a workbook says for people, which goes into the metadata and from there onto the plan."""

import re
from collections import defaultdict
from typing import Any

from shopbench.formats import Table
from shopbench_plugins.readers.instances.planner import names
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
    found: dict[str, Any] = {"orders": dict(orders), "operations": dict(operations)}
    if setups := _setups(book):
        found["setups"] = setups
    told = (found if orders or operations else {}) | _listed(book)
    return {"details": told} if told else {}


def _listed(book: Book) -> dict[str, list[str]]:
    """Machines and workers in the order of their sheets, unless that is the instance's order."""
    rows = names.listed_machines(book.sheets["machines"])
    listed = {
        "machines": [each for _, name, _, _ in rows for each in book.machines.get(name, ())],
        "workers": [each for t in book.sheets["workers"] for each in t.ids(names.subject_of(t))],
    }
    once = {kind: list(dict.fromkeys(its)) for kind, its in listed.items()}
    return {kind: its for kind, its in once.items() if its != sorted(its, key=names.natural)}


def _setups(book: Book) -> dict[str, dict[str, int]]:
    """By job and operation, the part of its time that makes no pieces."""
    found: dict[str, dict[str, int]] = {}
    if "setup" in book.routings:
        times = book.scale.lengths(book.routings, "setup")
        for job, name, time in zip(book.routings.ids("job"), told_apart(book), times, strict=True):
            if time:
                found.setdefault(job, {}).setdefault(name, round(time))
    return found


def _descriptions(table: Table) -> list[str]:
    heading = next(filter(_DESCRIBES.search, table.others), None)
    return [*map(str, table.others[heading])] if heading else []
