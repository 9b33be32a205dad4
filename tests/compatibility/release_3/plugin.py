"""A plug-in as the third release's manual showed one."""

import shopbench

outlooks = []


def solve(instance, run):
    assert outlooks[-1].jobs == len(instance.jobs)
    builder = shopbench.ScheduleBuilder(instance)
    while choices := builder.choices():
        builder.take(min(choices, key=lambda choice: choice.end))
    return builder.solution()


@shopbench.hookimpl
def shopbench_solvers():
    third = shopbench.Solver(
        "third",
        "1",
        solve,
        features=list(shopbench.Feature),
        objectives=list(shopbench.Objective),
        prepare_with=outlooks.append,
    )
    return [third]
