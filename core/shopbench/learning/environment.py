"""The environment: its episodes, actions and rewards, and its observation of tables."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import cloudpickle
import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from shopbench.learning.graph import ShopGraph, graph_spaces
from shopbench.model import Instance, ScheduledOperation, Solution
from shopbench.suites import all_suites, entries_matching, find_suite, read_instance
from shopbench.support.errors import InputError
from shopbench.toolkit import ScheduleBuilder, Timing

Observation = dict[str, NDArray[Any]]
_Instances = Instance | str | Iterable[Instance | str] | Callable[[int], Instance]

_LARGEST = 1e9  # of any feature, in units of the scale
_DUE, _WEIGHT = 3, 4  # columns of a job, after its ready time, its work and its operations


class ShopEnv(gymnasium.Env[Observation, np.int64]):
    """Each step appends one operation: action ``job * machines + machine`` sends a job there.

    Args:
        instances: An instance, ``SUITE/PATTERN``, a suite's name or a list of these, of which each
            episode draws one; or a function that makes an instance from a seed.
        jobs, machines: The size of the spaces. By default that of the largest instance listed,
            or of the one that a function makes from seed 0. Smaller shops are padded with zeros.
        observation: ``"tables"`` of jobs and machines, or a ``"graph"`` of operations and machines.
        online: A job is hidden until its release is no later than the earliest possible start.

    Attributes:
        builder: The ``ScheduleBuilder`` of this episode.
        scale: What times and rewards are divided by: the longest job, or the mean machine load
            if that is more. Online, only the jobs that are released first count.
    """

    def __init__(
        self,
        instances: _Instances,
        jobs: int | None = None,
        machines: int | None = None,
        *,
        observation: str = "tables",
        online: bool = False,
        render_mode: None = None,
    ) -> None:
        if observation not in ("tables", "graph"):
            raise InputError(f"expected 'tables' or 'graph', not {observation!r}", "observation")
        if render_mode is not None:
            raise InputError("there is none; shopbench.gantt draws solution()", "render_mode")
        self._is_graph, self._is_online = observation == "graph", online
        listed = [instances(0)] if callable(instances) else _loaded(instances)
        if not listed:
            raise InputError("expected at least one instance", "instances")
        self._listed, self._make = listed, instances if callable(instances) else None
        jobs = jobs or max(len(each.jobs) for each in listed)
        machines = machines or max(len(each.machines) for each in listed)
        self._shape = jobs, machines

        def box(*shape: int) -> spaces.Box:
            return spaces.Box(0, _LARGEST, shape, np.float32)

        self.action_space = spaces.Discrete(jobs * machines)
        tables = {"jobs": box(jobs, 5), "machines": box(machines), "durations": box(jobs, machines)}
        parts: dict[str, Any] = {**(graph_spaces() if self._is_graph else tables)}
        parts["action_mask"] = spaces.MultiBinary(jobs * machines)
        self.observation_space = spaces.Dict(**parts)  # type: ignore[assignment]
        self._begin(listed[0])

    def __getstate__(self) -> bytes:
        return bytes(cloudpickle.dumps(vars(self)))  # it may hold a lambda

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(cloudpickle.loads(state))

    def _draw(self, seed: int) -> Instance:
        return self._make(seed) if self._make else self._listed[seed % len(self._listed)]

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begin an episode, on ``options["instance"]`` if that is given."""
        super().reset(seed=seed)
        chosen = (options or {}).get("instance")
        self._begin(
            _loaded(chosen)[0] if chosen else self._draw(int(self.np_random.integers(2**31)))
        )
        return self._observe(), {"instance": self.instance.name}

    def step(self, action: int | np.int64) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """A masked action counts as the next one that is not, so that every episode ends."""
        mask = self._mask.reshape(-1)
        if not 0 <= action < len(mask):
            raise InputError(f"expected a number from 0 to {len(mask) - 1}, not {action}", "action")
        if is_masked := not mask[action]:
            if not len(allowed := np.flatnonzero(mask)):
                raise gymnasium.error.ResetNeeded("no action is left; call reset()")
            action = allowed[np.searchsorted(allowed, action) % len(allowed)]
        number, machine = divmod(int(action), self._shape[1])
        builder, job = self.builder, self.instance.jobs[number].id
        before, there = builder.objective(), self.instance.machines[machine].id
        row = builder.take(min((c for c in builder.choices(job) if c.machine == there), key=_end))
        self._machines[machine] = row.end / self.scale
        if self._graph:
            self._graph.place(number, row)
        others = range(len(self.instance.jobs)) if self._choices_may_go else self._assemblies[job]
        for each in (number, *others):
            self._update(each)
        self._reveal()

        reward, info = (before - builder.objective()) / self.scale, dict[str, Any](masked=is_masked)
        if is_over := not mask.any():
            late = builder.late_jobs()
            reward -= len(late)
            info |= {"objective": builder.objective(), "feasible": builder.done() and not late}
        return self._observe(), reward, is_over, False, info

    def action_masks(self) -> NDArray[np.bool_]:
        """Which actions are allowed, as sb3-contrib's ``MaskablePPO`` asks for them."""
        return self._mask.reshape(-1).astype(np.bool_)

    def solution(self) -> Solution:
        """The schedule so far."""
        return self.builder.solution()

    def _begin(self, instance: Instance) -> None:
        if len(instance.jobs) > self._shape[0] or len(instance.machines) > self._shape[1]:
            size = f"jobs={len(instance.jobs)}, machines={len(instance.machines)}"
            raise InputError(f"{instance.name!r} is too large for the spaces; pass {size} or more")
        if instance.extensions:
            names = ", ".join(instance.extensions)
            raise InputError(f"{instance.name!r} has an extension ({names}), which no step keeps")
        self.instance, self.builder = instance, ScheduleBuilder(instance)
        first_release = min(job.release for job in instance.jobs)
        known = [j for j in instance.jobs if j.release == first_release or not self._is_online]
        work = [self.builder.remaining_work(job.id) for job in known]
        self.scale = max(*work, sum(work) / len(instance.machines), 1)
        self._numbers = {machine.id: number for number, machine in enumerate(instance.machines)}
        self._assemblies: dict[str, list[int]] = defaultdict(list)
        self._jobs = np.zeros((self._shape[0], 5), np.float32)
        self._machines = np.zeros(self._shape[1], np.float32)
        self._durations = np.zeros(self._shape, np.float32)
        self._mask = np.zeros(self._shape, np.int8)
        for number, machine in enumerate(instance.machines):
            self._machines[number] = min(machine.available_from / self.scale, _LARGEST)
        self._graph = ShopGraph(instance, self.scale, self._is_online) if self._is_graph else None
        timing = Timing(instance)
        self._choices_may_go = timing.has_storage_limits or any(timing.short_lived())
        for number, job in enumerate(instance.jobs):
            for part in job.after:
                self._assemblies[part].append(number)
        releases = enumerate(job.release * self._is_online for job in instance.jobs)
        self._hidden = dict(sorted(releases, key=lambda pair: pair[1]))
        self._reveal()

    def _reveal(self) -> None:
        """Show the next jobs, until something could start before the next is released."""
        for number, release in list(self._hidden.items()):
            shown = np.flatnonzero(self._mask.any(axis=1)) if release else ()
            choices = (
                c for each in shown for c in self.builder.choices(self.instance.jobs[each].id)
            )
            if any(choice.start < release for choice in choices):
                return
            del self._hidden[number]
            job = self.instance.jobs[number]
            dates = [each for each in (job.due, job.deadline) if each is not None]
            self._jobs[number, _DUE] = min(max(min(dates, default=0) / self.scale, 0), _LARGEST)
            self._jobs[number, _WEIGHT] = job.weight
            if self._graph:
                self._graph.show(number, *self._jobs[number, _DUE:])
            self._update(number)

    def _update(self, number: int) -> None:
        if number in self._hidden:
            return
        builder, job = self.builder, self.instance.jobs[number].id
        ready, work, _ = self._jobs[number, :_DUE] = (
            min(builder.job_ready(job) / self.scale, _LARGEST),
            min(builder.remaining_work(job) / self.scale, _LARGEST),
            builder.remaining_operations(job),
        )
        self._mask[number], self._durations[number] = 0, 0
        choices = sorted(builder.choices(job), key=_end, reverse=True)
        if self._graph:
            self._graph.update(number, ready, work, choices)
        for choice in choices:
            machine = self._numbers[choice.machine]
            self._mask[number, machine] = 1
            self._durations[number, machine] = min(
                (choice.end - choice.start) / self.scale, _LARGEST
            )

    def _observe(self) -> Observation:
        if self._graph:
            return self._graph.observe() | {"action_mask": self._mask.flatten()}
        return {
            "jobs": self._jobs.copy(),
            "machines": self._machines.copy(),
            "durations": self._durations.copy(),
            "action_mask": self._mask.flatten(),
        }


def rollout(
    instance: Instance,
    policy: Callable[[Observation], int | np.integer[Any]],
    jobs: int | None = None,
    machines: int | None = None,
    **options: Any,
) -> Solution:
    """The schedule that a policy builds. A function that returns this is a solver."""
    environment = ShopEnv(instance, jobs, machines, **options)
    observation, _ = environment.reset()
    while observation["action_mask"].any():
        observation, *_ = environment.step(int(policy(observation)))
    return environment.solution()


def _end(choice: ScheduledOperation) -> int:
    return choice.end


def _loaded(given: Instance | str | Iterable[Instance | str]) -> list[Instance]:
    if isinstance(given, Instance):
        return [given]
    if not isinstance(given, str):
        return [instance for each in given for instance in _loaded(each)]
    name, _, pattern = given.partition("/")
    if any(name in (suite.name, suite.id) for suite in all_suites()) and not Path(given).is_file():
        [entries] = entries_matching([pattern] if pattern else [], [find_suite(name)]).values()
        return [entry.load() for entry in entries]
    return [read_instance(given)]
