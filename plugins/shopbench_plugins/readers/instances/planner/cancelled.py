"""Cancelled and finished orders, which are not planned."""

import re

from shopbench.formats import Table, folded
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.columns import yes_or_no
from shopbench_plugins.readers.instances.planner.names import some_of

_CANCELLED = re.compile(r"(?i)cancell?ed|deleted|void(ed)?|storniert|storno|gel(ö|oe)scht")
_FINISHED = re.compile(
    r"(?i)completed?|finished|done|closed|delivered|shipped|abgeschlossen|fertig|erledigt|geliefert"
)
_GONE = re.compile(f"{_CANCELLED.pattern}|{_FINISHED.pattern.removeprefix('(?i)')}")
_TO_BE_PLANNED = re.compile(
    r"(?i)|-|released|open|planned|new|firm|active|confirmed|freigegeben|offen|geplant|neu|aktiv"
)


def set_aside_unknown_statuses(book: Book) -> None:
    """A column with a status such as "on hold" loses its role, and so must be accounted for."""

    def checked(table: Table) -> Table:
        cells = set(table.ids("status"))
        if all(_GONE.fullmatch(cell) or _TO_BE_PLANNED.fullmatch(cell) for cell in cells):
            return table
        return table.with_role(table.headings["status"], None)

    book.routings = checked(book.routings)
    book.sheets["orders"] = [*map(checked, book.sheets["orders"])]


def leave_out_cancelled(book: Book) -> None:
    """From the orders and the routings, whose jobs have the same names by now."""
    tables = [book.routings, *book.sheets["orders"]]
    gone = {folded(job): job for table in tables for job in _cancelled_jobs(table)}
    if not gone:
        return
    gone_as = dict.fromkeys(gone, "cancelled")
    for table in tables:
        rows = (cells for _, cells in table.rows("job", "status"))
        gone_as |= {folded(job): "finished" for job, status in rows if _FINISHED.fullmatch(status)}
    for table in tables[1:]:
        for row, (job, status) in table.rows("job", "status"):
            is_live = status not in ("", "-") and not _is_cancelled(table, row, status)
            if is_live and folded(job) in gone:
                raise table.fault(
                    f"{job!r} is {gone_as[folded(job)]} on another sheet", row, "status"
                )
    book.routings, *book.sheets["orders"] = (
        table.select([row for row, (job,) in table.rows("job") if folded(job) not in gone])
        for table in tables
    )
    if not len(book.routings):
        states = " or ".join(sorted(set(gone_as.values())))
        raise tables[0].fault(f"every order is {states}, so there is nothing to plan")
    for state in sorted(set(gone_as.values())):
        jobs = (job for key, job in gone.items() if gone_as[key] == state)
        book.notes.append(f"left out as {state}: {some_of(jobs)}")


def _cancelled_jobs(table: Table) -> list[str]:
    verdicts: dict[str, bool] = {}
    for row, (job, status) in table.rows("job", "status") if _tells(table) else ():
        is_gone = _is_cancelled(table, row, status)
        if verdicts.setdefault(job, is_gone) != is_gone:
            cause = f"only some rows of {job!r} are cancelled or finished; mark them all if the"
            raise table.fault(f"{cause} order is, and otherwise take those rows out", row)
    return [job for job, is_gone in verdicts.items() if is_gone]


def _is_cancelled(table: Table, row: int, status: str) -> bool:
    return bool(_GONE.fullmatch(status) or yes_or_no(table, row, "cancelled"))


def _tells(table: Table) -> bool:
    return "status" in table or "cancelled" in table
