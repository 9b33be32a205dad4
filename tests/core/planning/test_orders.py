"""What is said of each order of a plan."""

from shopbench import Instance, Job, Machine, Operation, Plan, ScheduledOperation, Solution
from shopbench.planning import RowStatus, Snapshot, Stage, orders_of

STEPS = [Operation("cut", {"saw": 10}), Operation("bake", {"oven": 10})]


def shop(*breaks):
    machines = [Machine("saw"), Machine("oven", breaks=breaks), Machine("bench")]
    return Instance(machines=machines, jobs=[Job("A", [Plan("P", STEPS)], due=25)])


def plan(*starts):
    return Solution(
        operations=[
            ScheduledOperation(
                job="A", operation=step.id, machine=step.machines()[0], start=at, end=at + 10
            )
            for step, at in zip(STEPS, starts, strict=False)
        ]
    )


def test_an_order_without_its_last_steps_is_not_complete():
    assert [orders_of(shop(), each)[0].is_complete for each in (plan(0), plan(0, 10))] == [
        False,
        True,
    ]


def test_a_breakdown_is_named():
    [order] = orders_of(shop((20, 60)), plan(5, 60))
    assert order.mostly_waited_for == "machine oven, which was down"


def test_a_new_order_has_not_waited_before_the_replan_that_took_it_in():
    rows = {("A", step.id): RowStatus(stage=Stage.NEW) for step in STEPS}
    solution = plan(100, 130)
    assert orders_of(shop(), solution)[0].mostly_waited_for == "machine saw"
    replanned = Snapshot(now=100, frozen_until=100, rows=rows).stored_in(solution)
    assert orders_of(shop(), replanned)[0].mostly_waited_for == "machine oven"
