"""The metric for CP-SAT."""

from collections.abc import Mapping
from typing import Any

from shopbench_plugins.engine.cp.extensions import ShopModel
from shopbench_plugins.extensions.earliness.rule import targets_of


def constrain(model: ShopModel, data: Mapping[str, Any]) -> dict[str, Any]:
    cp, costs = model.cp, []
    for target in targets_of(data):
        if target.operation is None:
            end = model.completion(target.job)
        else:
            end = _end_or_due(model, target.job, target.operation, target.due)
        early = cp.new_int_var(0, max(0, target.due), "")
        late = cp.new_int_var(0, max(0, model.horizon - target.due), "")
        cp.add_max_equality(late, [0, end - target.due])
        cp.add(end + early - late == target.due)
        costs.append(target.early * early + target.late * late)
    return {"earliness_tardiness": sum(costs)}


def _end_or_due(model: ShopModel, job: str, operation: str, due: int) -> Any:
    """An operation that is not in its job's plan counts as on time."""
    end, present = model.end(job, operation), model.present(job, operation)
    if present.domain.min() == 1:
        return end
    time = model.cp.new_int_var(min(0, due), max(model.horizon, due), "")
    model.cp.add(time == end).only_enforce_if(present)
    model.cp.add(time == due).only_enforce_if(~present)
    return time
