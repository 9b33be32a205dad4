"""Rule 22: the model as an extension's ``constrain`` sees it, and the metrics that come back."""

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import TypeVar

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from shopbench import Extension, InputError, Instance
from shopbench.model import extensions_of
from shopbench.support import suggest
from shopbench_plugins.engine.cp.variables import OperationVariables, Route, Variables

T = TypeVar("T")


class ShopModel:
    """The decisions by ids. The times of an operation that is not ``present`` are free.

    Attributes:
        horizon: No operation of this model ends later.
    """

    def __init__(self, variables: Variables, completion: Mapping[str, IntVar]) -> None:
        self.cp: CpModel = variables.model
        self.horizon: int = variables.horizon
        self.instance: Instance = variables.instance
        self._completion = completion
        self._routes = variables.routes
        self._machines = {machine.id: machine for machine in self.instance.machines}
        self._made: dict[tuple[str, ...], IntVar] = {}

    def start(self, job: str, operation: str) -> IntVar:
        return self._time("start", job, operation)

    def end(self, job: str, operation: str) -> IntVar:
        return self._time("end", job, operation)

    def on(self, job: str, operation: str, machine: str) -> IntVar:
        """Whether the operation runs on the machine."""
        _look_up("machine", machine, self._machines)
        tasks = dict.fromkeys(self._tasks(job, operation).values())
        there = [task.on[machine] for task in tasks if machine in task.on]
        return self._once(("on", job, operation, machine), lambda: self._any_of(there))

    def present(self, job: str, operation: str) -> IntVar:
        """Whether the job's plan has the operation."""
        chosen = [route.chosen for route in self._tasks(job, operation)]
        return self._once(("present", job, operation), lambda: self._any_of(chosen))

    def follows(self, job: str, plan: str) -> IntVar:
        """Whether the job follows the plan."""
        routes = {route.plan.id: route for route in _look_up("job", job, self._routes)}
        return _look_up(f"plan of job {job!r}", plan, routes).chosen

    def completion(self, job: str) -> IntVar:
        """The end of the job's last operation."""
        routes = _look_up("job", job, self._routes)

        def made_exact() -> IntVar:
            for route in routes:
                ends = [task.end for task in route.tasks.values()]
                last = self.cp.new_int_var(0, max(end.domain.max() for end in ends), "")
                self.cp.add_max_equality(last, ends)
                self.cp.add(self._completion[job] == last).only_enforce_if(route.chosen)
            return self._completion[job]

        return self._once(("completion", job), made_exact)

    def _tasks(self, job: str, operation: str) -> dict[Route, OperationVariables]:
        routes = _look_up("job", job, self._routes)
        tasks = {route: route.tasks[operation] for route in routes if operation in route.tasks}
        if not tasks:
            known = {name: None for route in routes for name in route.tasks}
            _look_up(f"operation of job {job!r}", operation, known)
        return tasks

    def _time(self, which: str, job: str, operation: str) -> IntVar:
        tasks = self._tasks(job, operation)

        def of_the_chosen_plan() -> IntVar:
            if len(tasks) == len(self._routes[job]) and len(set(tasks.values())) == 1:
                shared: IntVar = getattr(tasks[self._routes[job][0]], which)
                return shared
            time = self.cp.new_int_var(0, self.horizon, "")
            for route, task in tasks.items():
                self.cp.add(time == getattr(task, which)).only_enforce_if(route.chosen)
            return time

        return self._once((which, job, operation), of_the_chosen_plan)

    def _any_of(self, exclusive: list[IntVar]) -> IntVar:
        if len(exclusive) == 1:
            return exclusive[0]
        some = self.cp.new_bool_var("")
        self.cp.add_exactly_one([~some, *exclusive])
        return some

    def _once(self, key: tuple[str, ...], make: Callable[[], IntVar]) -> IntVar:
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]


def _look_up(kind: str, name: str, known: Mapping[str, T]) -> T:
    if name not in known:
        raise InputError(f"{name!r} is no {kind}; {suggest(str(name), known)}")
    return known[name]


def add_extensions(variables: Variables, completion: Mapping[str, IntVar]) -> dict[str, LinearExpr]:
    """Gives the expressions of their metrics, by name."""
    model, metrics = ShopModel(variables, completion), dict[str, LinearExpr]()
    for extension, data in extensions_of(variables.instance):
        with extension.blamed("its constrain"):
            if extension.constrain is None:
                raise InputError("it has none, so CP-SAT cannot keep it")
            answer = extension.constrain(model, data)
            metrics |= _expressions(extension, answer, variables.instance)
    return metrics


def _expressions(extension: Extension, answer: object, instance: Instance) -> dict[str, LinearExpr]:
    """Only the metrics that the objective weighs must be there."""
    given = {} if answer is None else answer
    if not isinstance(given, Mapping):
        raise InputError(f"it must return its metrics' expressions by name, not {answer!r}")
    for name in extension.metrics:
        if name in instance.objective.of_extensions and name not in given:
            raise InputError(f"it returned no expression for its metric {name!r}")
    expressions = {}
    for name, term in given.items():
        _look_up("metric of it", name, extension.metrics)
        if isinstance(term, Integral):
            expressions[name] = LinearExpr.constant(int(term))
        elif isinstance(term, LinearExpr) and term.is_integer():
            expressions[name] = term
        else:
            raise InputError(f"{name} must be a linear expression in whole numbers, not {term!r}")
    return expressions
