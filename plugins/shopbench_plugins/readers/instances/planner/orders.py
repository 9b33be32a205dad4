"""What belongs to a job as a whole, from its rows in the routings or from a sheet of orders."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from shopbench import InputError, Job, Plan
from shopbench.formats import Table, folded, whole_number
from shopbench.support import limits
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.cancelled import leave_out_cancelled
from shopbench_plugins.readers.instances.planner.columns import job_values, not_negative
from shopbench_plugins.readers.instances.planner.names import look_up, some_of, themselves


def link_orders(book: Book) -> None:
    """Gives orders the routings' names for jobs. A part's routing serves each order for it."""
    rows_of, orders = defaultdict(list), book.sheets["orders"]
    for row, (job,) in book.routings.rows("job"):
        rows_of[job].append(row)
    orders[:] = [t if "job" in t else t.with_role(t.headings["part"], "job") for t in orders]
    pairs = {(job, part): None for t in orders for _, (job, part) in t.rows("job", "part")}
    parts = Counter(order for order, _ in pairs)
    if rows_of.keys().isdisjoint(parts) and any(part in rows_of for _, part in pairs):
        limits.enforce(sum(len(rows_of[p]) for _, p in pairs), limits.MAX_ROWS, "rows for orders")
        picked = [
            (o + (f"/{p}" if parts[o] > 1 else ""), row) for o, p in pairs for row in rows_of[p]
        ]
        jobs, rows = zip(*picked, strict=True)
        book.routings = book.routings.select(rows).having("orders follow their parts", job=jobs)
    known = themselves(book.routings.ids("job"))
    for at, table in enumerate(orders):
        both = ((job, f"{job}/{part}") for _, (job, part) in table.rows("job", "part"))
        names = [joined if joined in known else job for job, joined in both]
        if "" in names:
            raise table.fault("the row names no job", names.index(""), "job")
        orders[at] = table.having(job=names)
    leave_out_cancelled(book)
    book.sheets["orders"] = [
        table.having(job=[job for job, *_ in look_up(table, "job", known)])
        for table in book.sheets["orders"]
    ]
    for table in book.sheets["orders"]:
        _account_for_repeats(table, book)


def _account_for_repeats(table: Table, book: Book) -> None:
    """An order's rows add to each other. A quantity that comes twice may be a second lot."""
    firsts: dict[tuple[str, ...], int] = {}
    for row, key in table.rows("job", "lot size", *table.cells):
        if firsts.setdefault(key, row) != row and key[1]:
            cause = f"order {key[0]!r} repeats {table.place(firsts[key])}; take one out, or if both"
            raise table.fault(f"{cause} are to be made, give each a name of its own", row, "job")
    if repeated := [job for job, count in Counter(table.ids("job")).items() if count > 1]:
        book.note(f"on several rows of {table.sheet!r}, but one order each: {some_of(repeated)}")


def read_jobs(book: Book, plans: Mapping[str, Sequence[Plan]]) -> list[Job]:
    def times(table: Table, column: str) -> list[int | None]:
        found = book.scale.times(table, column, ends_the_day=True)
        if column == "due" or soft:
            return found
        for row, time in enumerate(found):
            if time and time < 0 and str(table.cells[column][row])[0] != "-":
                cause = "this is before the origin, so no schedule can keep it"
                raise table.fault(f"{cause}; make it a due date, or move --origin", row, column)
        return not_negative(table, column, lambda *_: found)

    tables = [book.routings, *book.sheets["orders"]]
    headings = {role: heading for table in tables for role, heading in table.headings.items()}
    soft = "due" not in headings and "deadline" not in dict(book.hints.column)
    values = {each: job_values(tables, each, times) for each in ("due", "deadline")}
    if values["deadline"] and (name := headings["deadline"]):
        note = "a hard deadline, which no job may miss"
        if soft:
            values["due"] = values.pop("deadline")
            note = f"read as a due date, which may pass; --column deadline={name} makes it hard"
        book.notes.append(f"column {name!r} is {note}")
    values["weight"] = _weights(book, tables, headings.get("priority"))
    families, parts = job_values(tables[1:], "family", Table.ids), _parts(tables, plans)

    def job(name: str) -> Job:
        given = {column: its[name] for column, its in values.items() if name in its}
        return Job(name, plans[name], family=families.get(name), after=parts[name], **given)

    return list(map(job, plans))


def _weights(book: Book, tables: Sequence[Table], heading: str | None) -> dict[str, int]:
    weights = job_values(tables, "weight", lambda t, c: not_negative(t, c, Table.whole_numbers))
    if not (scheme := book.hints.priority or book.setting("priority")):
        note = f"column {heading!r} is not a weight until you say how, as in --priority A=5,B=1"
        if heading and not weights:
            book.notes.append(note)
        return weights
    if not heading:
        raise InputError("no column has priorities; add --column priority=HEADER", "--priority")
    terms = (term.partition("=") for term in scheme.split(","))
    known = {folded(name): whole_number(weight, "--priority") for name, _, weight in terms}
    for job, priority in job_values(tables, "priority", Table.ids).items():
        if folded(priority) not in known:
            raise InputError(f"{priority!r} has no weight; add {priority}=N", "--priority")
        weights.setdefault(job, known[folded(priority)])
    return weights


def _parts(tables: Sequence[Table], jobs: Mapping[str, object]) -> dict[str, dict[str, None]]:
    """For each job, those that it is assembled from."""
    parts: dict[str, dict[str, None]] = defaultdict(dict)
    for table in (each for each in tables if "after" in each or "parent" in each):
        needs, serves = (look_up(table, each, themselves(jobs)) for each in ("after", "parent"))
        for row, (job,) in table.rows("job"):
            parts[job] |= dict.fromkeys(needs[row])
            for parent in serves[row]:
                parts[parent][job] = None
    return parts
