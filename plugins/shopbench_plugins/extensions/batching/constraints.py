"""The rule for CP-SAT. A load is named after its first operation in the instance, its *leader*."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, product
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LiteralT

from shopbench import Job, Operation
from shopbench_plugins.engine.cp.extensions import ShopModel
from shopbench_plugins.extensions.batching.rule import Oven, ovens_of


class _Charge(NamedTuple):
    """An operation that may go into an oven, and whether it is in one of its loads."""

    job: str
    family: str
    start: IntVar
    end: IntVar
    loaded: IntVar


def constrain(model: ShopModel, data: Mapping[str, Any]) -> None:
    cp = model.cp
    for oven in ovens_of(data):
        charges = [each for job in model.instance.jobs for each in _charges(model, oven, job)]
        leads = _add_loads(cp, oven, charges)
        cp.add_no_overlap(
            cp.new_optional_interval_var(
                each.start, cp.new_int_var(0, model.horizon, ""), each.end, is_leader, ""
            )
            for each, is_leader in zip(charges, leads, strict=True)
        )
        families = {each.family for each in charges}
        if any(oven.time_between(*pair) for pair in product(families, repeat=2)):
            _add_changes(cp, oven, charges, leads)


def _charges(model: ShopModel, oven: Oven, job: Job) -> Iterator[_Charge]:
    """Plans may reuse an operation's id with another family, or with other times."""
    ways: dict[tuple[str, str], list[tuple[str, Operation]]] = defaultdict(list)
    for plan in job.plans:
        for operation in plan.operations:
            if not set(oven.places).isdisjoint(operation.machines()):
                ways[operation.id, job.family_of(operation)].append((plan.id, operation))
    cp = model.cp
    for (name, family), its in ways.items():
        start, end = model.start(job.id, name), model.end(job.id, name)
        conditions = [_any_of(cp, [model.on(job.id, name, place) for place in oven.places])]
        if len(its) < len(job.plans):
            conditions.append(_any_of(cp, [model.follows(job.id, plan) for plan, _ in its]))
        if any(operation.shortest() == 0 for _, operation in its):
            conditions.append(takes_time := cp.new_bool_var(""))
            cp.add(end > start).only_enforce_if(takes_time)
            cp.add(end <= start).only_enforce_if(~takes_time)
        yield _Charge(job.id, family, start, end, _all_of(cp, conditions))


def _any_of(cp: CpModel, exclusive: Sequence[IntVar]) -> IntVar:
    some = cp.new_bool_var("")
    cp.add_exactly_one([~some, *exclusive])
    return some


def _all_of(cp: CpModel, conditions: Sequence[IntVar]) -> IntVar:
    if len(conditions) == 1:
        return conditions[0]
    cp.add_min_equality(every := cp.new_bool_var(""), conditions)
    return every


def _add_loads(cp: CpModel, oven: Oven, charges: Sequence[_Charge]) -> list[IntVar]:
    """Each that is loaded leads, or has the times of a leader. Gives whether each leads."""
    if len(oven.places) == 1:
        return [each.loaded for each in charges]
    leads: list[IntVar] = []
    for charge in charges:
        roles = [cp.new_bool_var("")]
        for leader, is_leader in zip(charges, leads, strict=False):
            if leader.family == charge.family and leader.job != charge.job:
                roles.append(joins := cp.new_bool_var(""))
                cp.add_implication(joins, is_leader)
                cp.add(charge.start == leader.start).only_enforce_if(joins)
                cp.add(charge.end == leader.end).only_enforce_if(joins)
        cp.add_exactly_one([~charge.loaded, *roles])
        leads.append(roles[0])
    return leads


def _add_changes(
    cp: CpModel, oven: Oven, charges: Sequence[_Charge], leads: Sequence[IntVar]
) -> None:
    """A circuit through the leaders, since a change lies only between neighbours."""
    arcs: list[tuple[int, int, LiteralT]] = [(0, 0, cp.new_bool_var(""))]
    for node, is_leader in enumerate(leads, start=1):
        arcs += [(0, node, cp.new_bool_var("")), (node, 0, cp.new_bool_var(""))]
        arcs.append((node, node, ~is_leader))
    for (tail, one), (head, other) in permutations(enumerate(charges, start=1), 2):
        arcs.append((tail, head, is_next := cp.new_bool_var("")))
        change = oven.time_between(one.family, other.family)
        cp.add(other.start >= one.end + change).only_enforce_if(is_next)
    cp.add_circuit(arcs)
