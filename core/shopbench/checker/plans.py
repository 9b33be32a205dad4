"""Which plan each job follows, where the schedule names it and where it does not."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from shopbench.checker.findings import Findings, Row
from shopbench.checker.jobs import check_plan
from shopbench.checker.operations import Calendars
from shopbench.checker.puzzle import Effort, Link, Puzzle
from shopbench.checker.report import Rule
from shopbench.checker.resources import departures, room_for_setup
from shopbench.model import Instance, Job, Plan, Setups

_Groups = Mapping[str, Sequence[Row]]


class _Candidate(NamedTuple):
    plan: Plan
    families: Mapping[str, str]

    def family(self, row: Row) -> str:
        return self.families.get(row.operation, "")


class _Gap(NamedTuple):
    """The open time before a row on its machine, into which its setup must fit."""

    before: Row | None
    row: Row
    room: int


def choose_plans(
    instance: Instance,
    calendars: Calendars,
    by_job: _Groups,
    by_machine: _Groups,
    findings: Findings,
) -> tuple[dict[str, Plan], bool]:
    """A plan for every job: under these the schedule is feasible, if it is under any.

    Also says whether every choice that fits the rows would give them the same setups.
    """
    fitting_plans = {
        job.id: _named_plan(job, by_job[job.id], findings)
        or _best_fitting(job, by_job[job.id], calendars, first_will_do=not instance.setups)
        for job in instance.jobs
    }
    if all(len(plans) == 1 for plans in fitting_plans.values()):
        return {job: plans[0] for job, plans in fitting_plans.items()}, True
    candidates = {job.id: _by_families(job, fitting_plans[job.id]) for job in instance.jobs}
    sure = all(len(each) == 1 for each in candidates.values())
    choice = _fit_setups(instance, candidates, list(_gaps(instance, calendars, by_job, by_machine)))
    return choice, sure


def open_choices(
    instance: Instance, calendars: Calendars, by_job: _Groups
) -> dict[str, list[Plan]]:
    """For each job whose rows name no plan and fit several alike, those plans."""
    unnamed = (job for job in instance.jobs if all(row.plan is None for row in by_job[job.id]))
    fitting = {
        job.id: _best_fitting(job, by_job[job.id], calendars, first_will_do=False)
        for job in unnamed
    }
    return {job: plans for job, plans in fitting.items() if len(plans) > 1}


def families_under(job: Job, plan: Plan) -> dict[str, str]:
    """The family of each of the plan's operations, by id."""
    return {operation.id: job.family_of(operation) for operation in plan.operations}


def _named_plan(job: Job, rows: Sequence[Row], findings: Findings) -> list[Plan]:
    """The plan that the job's rows name, in a list; an empty list if they name none."""
    plans = {plan.id: plan for plan in job.plans}
    named: list[Plan] = []
    for row in rows:
        if row.plan is None:
            continue
        if row.plan not in plans:
            fault = f"names plan {row.plan}, but the job's plans are {', '.join(plans)}"
            findings.blame(Rule.UNKNOWN_PLAN, row, fault)
        elif not named:
            named.append(plans[row.plan])
        elif row.plan != named[0].id:
            fault = f"follows plan {row.plan}, but the job began with plan {named[0].id}"
            findings.blame(Rule.MIXED_PLANS, row, fault)
    return named


def _best_fitting(
    job: Job, rows: Sequence[Row], calendars: Calendars, *, first_will_do: bool
) -> list[Plan]:
    """The plans that the rows break least."""
    if len(job.plans) == 1:
        return list(job.plans)
    faults = []
    for plan in job.plans:
        trial = Findings(most_listed=0)
        check_plan(job, plan, rows, calendars, trial)
        faults.append(trial.counts.total())
        if first_will_do and not faults[-1]:
            break
    fewest = min(faults)
    best = [plan for plan, count in zip(job.plans, faults, strict=False) if count == fewest]
    return best[:1] if first_will_do else best


def _by_families(job: Job, plans: Sequence[Plan]) -> list[_Candidate]:
    """One plan for each way of giving the operations families."""
    distinct: dict[frozenset[tuple[str, str]], _Candidate] = {}
    for plan in plans:
        families = families_under(job, plan)
        distinct.setdefault(frozenset(families.items()), _Candidate(plan, families))
    return list(distinct.values())


def _gaps(
    instance: Instance, calendars: Calendars, by_job: _Groups, by_machine: _Groups
) -> Iterator[_Gap]:
    leaves = departures(instance, by_job)
    for machine in instance.machines:
        if machine.id in instance.setups:
            rows = [row for row in by_machine[machine.id] if row.job in by_job]
            for before, row in zip([None, *rows], rows, strict=False):
                free_from = leaves.get(before, before.end) if before else machine.available_from
                if free_from <= row.start:  # otherwise it is wrong under any plans
                    room = room_for_setup(free_from, row, calendars.machines[machine.id])
                    yield _Gap(before, row, room)


def _fit_setups(
    instance: Instance, candidates: dict[str, list[_Candidate]], gaps: Sequence[_Gap]
) -> dict[str, Plan]:
    """Plans that fit a job equally may differ in families, and so in the setups to neighbours."""
    for before, row, room in gaps:
        if before is None or before.job == row.job:
            own = candidates[row.job]
            setups = (
                instance.setup_time(
                    row.machine, each.family(before) if before else None, each.family(row)
                )
                for each in own
            )
            fitting = [each for each, time in zip(own, setups, strict=True) if time <= room]
            candidates[row.job] = fitting or own
    effort = Effort(len(gaps))
    links = [
        link
        for gap in gaps
        if (link := _link(gap, instance.setups[gap.row.machine], candidates, effort))
    ]
    sizes = {job: len(each) for job, each in candidates.items()}
    choice = Puzzle(sizes, links, effort).solve()
    return {job: each[choice[job]].plan for job, each in candidates.items()}


def _link(
    gap: _Gap, setups: Setups, candidates: Mapping[str, Sequence[_Candidate]], effort: Effort
) -> Link | None:
    """What a gap between two jobs forbids. None if no choice changes the verdict there."""
    before, row, room = gap
    if before is None or before.job == row.job:
        return None
    earlier = [each.family(before) for each in candidates[before.job]]
    later = [each.family(row) for each in candidates[row.job]]
    firsts, seconds = set(earlier), set(later)
    clashes = {}
    for family in firsts & setups.between.keys():
        times = setups.between[family]
        given = times.keys() & seconds
        effort.spend(min(len(times), len(seconds)) * 3)
        clashes[family] = {other for other in given if times[other] > room}
    count = sum(map(len, clashes.values()))
    if not 0 < count < len(firsts) * len(seconds):
        return None
    return Link(before.job, row.job, earlier, later, clashes)
