"""Our own model, for every feature and objective.

It has one start for each operation, and two binaries for each pair that may meet on a machine,
whichever machine that is. What makes it smaller and tighter than the papers' models:

- An operation that several plans of a job share is modelled once.
- The warm start's objective gives every operation a time window. Each big-M is the least that its
  two windows allow, and machines and orders that do not fit the windows are left out.
- Setups and transports need immediate neighbours only where the order alone does not settle them,
  and those variables are continuous.
- Each job's work and each machine's load bound the objective without any big-M.
"""

from shopbench_plugins.engine.milp.decoding import Placement
from shopbench_plugins.engine.milp.disjunctive.jobs import sequence_jobs
from shopbench_plugins.engine.milp.disjunctive.machines import sequence_machines
from shopbench_plugins.engine.milp.disjunctive.objective import objective
from shopbench_plugins.engine.milp.disjunctive.variables import Model
from shopbench_plugins.engine.milp.index import Index
from shopbench_plugins.engine.milp.program import Program


def formulate(program: Program, shop: Index) -> list[Placement]:
    model = Model(program, shop)
    sequence_jobs(model)
    sequence_machines(model)
    program.minimize(objective(model))
    return [
        Placement(
            task,
            model.chosen[route],
            step.uses,
            dict.fromkeys(step.uses, step.start.value),
            model.tie_breaks.offset(step),
        )
        for route in shop.all_routes
        for task in route.tasks
        for step in [model.step_of[task]]
    ]
