"""When jobs may begin, and the later steps that wait for a date of their own."""

from collections.abc import Mapping, Sequence

from attrs import evolve

from shopbench import Job, Member, Operation, Plan, Pool
from shopbench.formats import Table
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.columns import job_values, not_negative
from shopbench_plugins.readers.instances.planner.routings import told_apart

_ROLES = ("release", "material date")
_Step = tuple[str, str, str]  # job, plan, operation


def with_releases(book: Book, jobs: Sequence[Job]) -> tuple[list[Job], list[Pool]]:
    """A job waits for its release and for its material.

    A later step that has a date needs a pool of its own, which is closed until then.
    """
    table, releases, waits = book.routings, dict[str, int](), dict[_Step, int]()
    firsts = {(job.id, plan.id, plan.operations[0].id) for job in jobs for plan in job.plans}
    for role in _ROLES:
        steps = _steps(book) if role in table else []
        at_first = table.select([row for row, step in enumerate(steps) if step in firsts])
        found = job_values(
            [at_first, *book.sheets["orders"]], role, lambda t, c: _times(book, t, c)
        )
        releases |= {job: max(time, releases.get(job, 0)) for job, time in found.items()}
        dated: dict[_Step, int] = {}
        for row, time in enumerate(_times(book, table, role) if steps else ()):
            if time is not None and dated.setdefault(steps[row], time) != time:
                raise table.fault("this step has another date on an earlier row", row, role)
        waits |= {step: max(time, waits.get(step, 0)) for step, time in dated.items()}
    waits = {step: time for step, time in waits.items() if time > releases.get(step[0], 0)}
    names = {step: f"date of {'/'.join(step)}" for step in waits}
    for job, _, operation in [*waits][:1]:
        book.notes.append(f"a later step's date holds back that step, as {operation!r} of {job!r}")

    def released(job: Job) -> Job:
        plans = [_waiting(job.id, plan, names, book) for plan in job.plans] if waits else job.plans
        return evolve(job, release=releases.get(job.id, 0), plans=plans)

    pools = [Pool(names[step], [Member(breaks=[(0, time)])]) for step, time in waits.items()]
    return list(map(released, jobs) if releases or waits else jobs), pools


def _steps(book: Book) -> list[_Step]:
    table = book.routings
    return list(zip(table.ids("job"), table.ids("plan"), told_apart(book), strict=True))


def _times(book: Book, table: Table, role: str) -> list[int | None]:
    """A date before the origin is time 0."""
    found, dated = book.scale.times(table, role), book.scale.moments(table, role)
    for row, time in enumerate(found):
        if role == "material date" and time is not None and row not in dated:
            cause = "expected a date, since a number may be a quantity; head times 'Release'"
            raise table.fault(cause, row, role)
        if time and time < 0 and str(table.cells[role][row])[0] != "-":
            found[row] = 0
    return not_negative(table, role, lambda *_: found)


def _waiting(job: str, plan: Plan, pools: Mapping[_Step, str], book: Book) -> Plan:
    def waiting(each: Operation) -> Operation:
        if (step := (job, plan.id, each.id)) not in pools:
            return each
        if not each.shortest():
            cause = (
                "a date for a later step of length 0 cannot be modelled; put it on the next step"
            )
            raise book.routings.fault(cause, _steps(book).index(step))
        return evolve(each, uses={**each.uses, pools[step]: 1})

    return evolve(plan, operations=map(waiting, plan.operations))
