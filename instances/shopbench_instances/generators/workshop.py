"""A recipe for a shop with people and closing times. Times are minutes from a Monday, 06:00."""

from attrs import evolve

from shopbench import Instance, Job, Objective, Operation, ScheduleBuilder, Shifts, Weights, Worker
from shopbench_instances.generators import parts
from shopbench_instances.generators.dice import Dice
from shopbench_instances.generators.scalable import plain

_DAY, _SHIFT = 1440, 480
_LUNCH = (240, 270)


def workshop(
    dice: Dice,
    *,
    operations: int | None = None,
    jobs: int | None = None,
    machines: int | None = None,
    alternatives: int | None = None,
    workers: int | None = None,
) -> Instance:
    """A plain shop on two shifts. Its deadlines are those of a known schedule, so it has one."""
    shop = plain(
        dice, operations=operations, jobs=jobs, machines=machines, alternatives=alternatives
    )
    count = len(shop.machines) if workers is None else workers
    parts.require("workers", count, 1, 1000)
    names = parts.numbered("W", count)

    def shifts(number: int) -> Shifts:
        opens = _SHIFT * (number % 2)
        return Shifts(_DAY, [(opens, opens + _LUNCH[0]), (opens + _LUNCH[1], opens + _SHIFT)])

    def staffed(number: int, operation: Operation) -> Operation:
        if number % 4 == 3:
            return operation
        able = dice.sample(names, min(count, dice.between(1, 3)))
        times = {
            machine: {worker: time + dice.between(0, time // 4) for worker in able}
            for machine, time in operation.durations.items()
        }
        return Operation(operation.id, workers=times, pausable=number % 2 == 0)

    def with_workers(job: Job) -> Job:
        [plan] = job.plans
        steps = [staffed(*each) for each in enumerate(plan.operations)]
        return evolve(job, plans=[evolve(plan, operations=steps)], weight=dice.between(1, 4))

    shop = evolve(
        shop,
        objective=Weights({Objective.MAKESPAN: 1, Objective.TOTAL_WEIGHTED_TARDINESS: 1}),
        machines=[
            evolve(each, breaks=[(start := dice.between(0, 2 * _DAY), start + 120)])
            for each in shop.machines
        ],
        workers=[Worker(name, shifts=shifts(number)) for number, name in enumerate(names)],
        jobs=map(with_workers, shop.jobs),
    )
    return _with_dates(shop)


def _with_dates(shop: Instance) -> Instance:
    """The jobs are done in turn, each as soon as it can be. Every third must do no worse."""
    builder, jobs = ScheduleBuilder(shop), []
    for number, job in enumerate(shop.jobs):
        while choices := builder.choices(job.id):
            builder.take(min(choices, key=lambda choice: choice.end))
        end = builder.job_ready(job.id)
        jobs.append(evolve(job, due=end // 3, deadline=None if number % 3 else end))
    return evolve(shop, jobs=jobs)
