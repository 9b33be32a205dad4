"""DIDPPy's complete anytime beam search (CABS), the solver that its guide recommends.

DIDPPy has no model of a shop, so this one is ours. A state holds each job's next step, and when
each job and machine is free. A transition appends one operation, as in Giffler and Thompson's
active schedules.
"""

import math
from functools import reduce
from typing import TYPE_CHECKING, Any

import shopbench
from shopbench import Feature, Instance, Job, Objective, Run, ScheduleBuilder

if TYPE_CHECKING:
    from didppy import Model

_NEVER = 2**29  # its integers have 32 bits
_RESERVE_SECONDS = 0.05
_CITATION = """@inproceedings{didp,
  author = {Kuroiwa, Ryo and Beck, J. Christopher},
  title = {Solving Domain-Independent Dynamic Programming Problems with Anytime Heuristic Search},
  booktitle = {International Conference on Automated Planning and Scheduling (ICAPS)},
  year = {2023}
}"""


def prepare() -> None:
    import didppy  # noqa: F401


def _horizon(instance: Instance) -> int:
    work = sum(max(each.durations.values()) for each in instance.operations())
    return work + max(job.release for job in instance.jobs)


def declines(instance: Instance) -> str | None:
    weights = sum(job.weight for job in instance.jobs)
    too_large = _horizon(instance) * max(weights, len(instance.machines)) >= _NEVER
    return "its numbers may not fit in 32 bits" if too_large else None


def _from_each_step(times: list[int]) -> list[int]:
    return [sum(times[step:]) for step in range(len(times) + 1)]


class Progress:
    """One job's part of the state, and what follows from it.

    Attributes:
        times: The time of its next operation by machine, or ``_NEVER``.
        work: The least work that it has left.
        work_on: By machine, the work left that no other machine can do.
    """

    def __init__(self, model: "Model", job: Job) -> None:
        steps = job.plans[0].operations
        self.step = model.add_element_var(model.add_object_type(len(steps) + 1), target=0)
        self.free = model.add_int_resource_var(target=job.release, less_is_better=True)
        self.done = self.step == len(steps)

        def by_step(values: list[int]) -> Any:
            return model.add_int_table(values)[self.step]

        self.work = by_step(_from_each_step([each.shortest() for each in steps]))
        self.times, self.work_on = {}, {}
        for name in dict.fromkeys(name for each in steps for name in each.durations):
            times = [each.durations.get(name, _NEVER) for each in steps]
            self.times[name] = by_step([*times, _NEVER])
            fixed = [each.shortest() if each.machines() == [name] else 0 for each in steps]
            if any(fixed):
                self.work_on[name] = by_step(_from_each_step(fixed))


def build(instance: Instance) -> "Model":
    """The cost is the objective plus a fraction, which steers the beam away from idle machines."""
    import didppy as dp

    model = dp.Model(float_cost=True)
    jobs = [Progress(model, job) for job in instance.jobs]
    free = {
        each.id: model.add_int_resource_var(target=0, less_is_better=True)
        for each in instance.machines
    }
    ways = [(number, name) for number, job in enumerate(jobs) for name in job.times]
    starts = [dp.max(jobs[number].free, free[name]) for number, name in ways]
    ends = [at + jobs[number].times[name] for at, (number, name) in zip(starts, ways, strict=True)]
    first_end = model.add_int_state_fun(_fold(dp.min, ends))
    for (number, name), start, end in zip(ways, starts, ends, strict=True):
        job = jobs[number]
        # Nothing is gained by a start so late that another operation could have ended before it.
        is_active = (start < first_end) | (end == first_end)
        transition = dp.Transition(
            name=f"{number} {name}",
            cost=dp.FloatExpr.state_cost(),
            preconditions=[job.times[name] < _NEVER, is_active],
            effects=[(job.step, job.step + 1), (job.free, end), (free[name], end)],
        )
        model.add_transition(transition)

    # Each of these is a lower bound in every state, and `objective` is exact in a final one.
    machine_time = sum(free.values()) + sum(job.work for job in jobs)
    completions = [job.free + job.work for job in jobs]
    if instance.objective is Objective.MAKESPAN:
        loads = [at + sum(job.work_on.get(name, 0) for job in jobs) for name, at in free.items()]
        objective = _fold(dp.max, [*completions, *loads, machine_time // len(free)])
    else:
        objective = sum(
            job.weight * dp.max(completion - job.due, 0)
            for job, completion in zip(instance.jobs, completions, strict=True)
            if job.due is not None
        )
    cost = objective + dp.float(machine_time) / (2 * len(free) * _horizon(instance) + 1)
    model.add_base_case([job.done for job in jobs], cost=cost)
    model.add_dual_bound(cost)
    return model


def _fold(combine: Any, terms: list[Any]) -> Any:
    """A balanced tree, since a deep expression is slow to copy."""
    if len(terms) <= 2:
        return reduce(combine, terms)
    half = len(terms) // 2
    return combine(_fold(combine, terms[:half]), _fold(combine, terms[half:]))


def solve(instance: Instance, run: Run) -> None:
    import didppy as dp

    model = build(instance)
    seconds = max(0, run.remaining() - _RESERVE_SECONDS)
    search = dp.CABS(model, time_limit=seconds, threads=run.threads, quiet=True)
    has_ended = False
    while not has_ended and not run.should_stop():
        found, has_ended = search.search_next()
        if found.cost is not None:
            builder = ScheduleBuilder(instance)
            steps = [iter(job.plans[0].operations) for job in instance.jobs]
            for transition in found.transitions:
                number, machine = transition.name.split(" ", 1)
                builder.append(instance.jobs[int(number)].id, next(steps[int(number)]).id, machine)
            run.submit(builder.solution())
        if found.best_bound is not None:
            run.bound(math.floor(found.best_bound))


@shopbench.hookimpl
def shopbench_solvers() -> list[shopbench.Solver]:
    return [
        shopbench.Solver(
            name="didppy",
            version="0.11.1-1",  # DIDPPy's, then this file's
            solve=solve,
            description="DIDPPy's complete anytime beam search, on our dynamic program",
            features=[Feature.RELEASE],
            objectives=[Objective.MAKESPAN, Objective.TOTAL_WEIGHTED_TARDINESS],
            declines=declines,
            prepare=prepare,
            exact=True,
            randomized=False,
            libraries=["didppy"],
            citation=_CITATION,
        )
    ]
