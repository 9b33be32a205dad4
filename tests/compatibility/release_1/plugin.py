"""A plug-in as the first release's manual showed one."""

import shopbench


def solve(instance, run):
    arrays = shopbench.to_arrays(instance)
    assert arrays.setup.shape[0] == len(instance.machines)
    builder = shopbench.ScheduleBuilder(instance)
    while choices := builder.choices():
        builder.take(min(choices, key=lambda choice: choice.end * run.params["greed"]))
    modes, starts = shopbench.from_solution(instance, arrays, builder.solution())
    run.submit(shopbench.to_solution(instance, arrays, modes, starts))


@shopbench.hookimpl
def shopbench_solvers():
    greed = shopbench.Parameter("greed", 1, "Scales the ends.", minimum=1)
    return [shopbench.Solver("first", "1", solve, parameters=[greed], prepare=lambda: None)]
