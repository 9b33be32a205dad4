"""A shop without its extensions, for the methods that know only the core's rules."""

from attrs import evolve

from shopbench.model import Instance, Objective, Weights, as_objective


def without_extensions(instance: Instance) -> Instance:
    """The same shop, which has every schedule that it had and perhaps more."""
    if not instance.extensions:
        return instance
    return evolve(instance, extensions={}, objective=own_objective(instance.objective))


def own_objective(objective: Objective | Weights) -> Objective | Weights:
    """Its part that is of the core's metrics. If it has none, the makespan stands in."""
    return as_objective(objective.weights or Objective.MAKESPAN)
