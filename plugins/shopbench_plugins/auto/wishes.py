"""Simulated annealing that knows every rule, for the shops that the graph searches cannot hold.

A state is a plan for each job, a mode for each operation, and a wished order of all operations.
It is timed from scratch after each move. That is slow, but calendars leave no shortcut.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import shopbench
from shopbench import Arrays, Instance, Run, Solution
from shopbench.toolkit import Integers, Timing
from shopbench_plugins.kernels.calendars import work
from shopbench_plugins.kernels.compiler import inline, kernel, step
from shopbench_plugins.kernels.decoder import NONE, Floor, arrival, clear, new_floor, setup_time
from shopbench_plugins.kernels.ordering import Readiness, follow_wishes, new_readiness
from shopbench_plugins.kernels.pacing import Pacer
from shopbench_plugins.kernels.random import RandomState, below, random_state, uniform
from shopbench_plugins.kernels.schedule import (
    UNSCHEDULED,
    Schedule,
    empty_schedule,
    integers,
    keep_if_better,
)

_HOT, _COLD = 0.08, 0.002  # of the usual loss of a move
_GUIDANCE = 0.3  # of the mean completion, which gives plateaus a slope
_COST, _USUAL_LOSS, _HEAT = range(3)


class State(NamedTuple):
    wishes: Integers
    trial: Integers  # the wishes after a move
    modes: Integers  # by operation
    usable: Integers  # by mode: some shift is long enough for it
    readiness: Readiness
    floor: Floor
    worker_free: Integers
    loads: Integers
    timed: Schedule
    random: RandomState
    figures: NDArray[np.float64]


def anneal(instance: Instance, arrays: Arrays, run: Run, start: Solution, moves: int = 0) -> None:
    """Cool once from ``start``: over the run's time, or over ``moves`` if that is not 0."""
    state, best = _state_at(instance, arrays, start, run.seed), empty_schedule(arrays)
    _walk(arrays, state, best, 0)
    if best.objective[0] == UNSCHEDULED:  # ties of length 0 can put the start out of its reach
        return
    with Pacer(instance, arrays, run, best) as pacer:
        for count in pacer.slices(moves):
            progress = 0.5 if moves else run.elapsed() / run.time_limit
            state.figures[_HEAT] = _HOT * (_COLD / _HOT) ** progress
            _walk(arrays, state, best, count)


def _state_at(instance: Instance, arrays: Arrays, start: Solution, seed: int) -> State:
    timing, usable = Timing(instance), integers(len(arrays.mode_operation)) + 1
    if timing.has_calendars:
        fits = ((set(timing.options(each)), each.options()) for each in instance.operations())
        usable[:] = [option in fitting for fitting, options in fits for option in options]
    chosen, starts = shopbench.from_solution(instance, arrays, start)
    operations, readiness = arrays.mode_operation[chosen], new_readiness(arrays)
    readiness.plans[arrays.operation_job[operations]] = arrays.operation_plan[operations]
    modes = arrays.mode_start[:-1].copy()
    modes[arrays.mode_operation[usable > 0]] = np.flatnonzero(usable)
    modes[operations] = chosen
    # The operations of other plans are wished for when their job begins.
    begins = np.full(len(arrays.job_release), UNSCHEDULED)
    np.minimum.at(begins, arrays.operation_job[operations], np.arange(len(starts)))
    places = begins[arrays.operation_job]
    places[operations] = np.arange(len(starts))
    wishes = np.argsort(places, kind="stable").astype(np.int64)
    return State(
        wishes=wishes,
        trial=wishes.copy(),
        modes=modes,
        usable=usable,
        readiness=readiness,
        floor=new_floor(arrays),
        worker_free=integers(len(arrays.worker_available) + 1),
        loads=integers(len(arrays.machine_available)),
        timed=empty_schedule(arrays),
        random=random_state(seed),
        figures=np.array([math.inf, 0.0, _HOT]),
    )


@kernel
def _walk(arrays: Arrays, state: State, best: Schedule, moves: int) -> None:
    """Try ``moves`` moves. A state that has no cost yet is first timed as it is."""
    plans, figures = state.readiness.plans, state.figures
    for _ in range(moves + (figures[_COST] == math.inf)):
        position = below(state.random, len(state.wishes))
        operation = state.wishes[position]
        job = arrays.operation_job[operation]
        mode, plan = state.modes[operation], plans[job]
        if figures[_COST] < math.inf:
            _move(arrays, state, position)
        cost = _time(arrays, state)
        keep_if_better(state.timed, best)
        loss = cost - figures[_COST]
        if loss > 0:
            usual = figures[_USUAL_LOSS] or loss
            figures[_USUAL_LOSS] = usual + 0.01 * (min(loss, 3 * usual) - usual)
        accepted = loss <= -figures[_HEAT] * figures[_USUAL_LOSS] * math.log(
            1 - uniform(state.random)
        )
        source, target = (state.trial, state.wishes) if accepted else (state.wishes, state.trial)
        for index in range(len(source)):
            target[index] = source[index]
        if accepted:
            figures[_COST] = cost
        else:
            state.modes[operation], plans[job] = mode, plan


@inline
def _move(arrays: Arrays, state: State, position: int) -> None:
    """The operation's plan is taken up, or it changes its mode or its place, or its job moves."""
    random, trial, operation = state.random, state.trial, state.wishes[position]
    job, kind = arrays.operation_job[operation], below(state.random, 10)
    if state.readiness.plans[job] != arrays.operation_plan[operation]:
        state.readiness.plans[job] = arrays.operation_plan[operation]
        return
    if kind < 4:
        first, end = arrays.mode_start[operation], arrays.mode_start[operation + 1]
        mode, other = first + below(random, end - first), first + below(random, end - first)
        if kind and arrays.mode_duration[other] < arrays.mode_duration[mode]:
            mode = other
        if state.usable[mode] and mode != state.modes[operation]:
            state.modes[operation] = mode
            if below(random, 2):
                return
    reach, direction = 1 + below(random, 1 + below(random, len(trial))), 2 * below(random, 2) - 1
    # Those furthest along go first, so that each moves once and the job keeps its order.
    for index in range(len(trial) - 1, -1, -1) if direction > 0 else range(0, len(trial), 1):
        moving = trial[index]
        if moving == operation or (kind == 9 and arrays.operation_job[moving] == job):
            at = index
            while at != index + direction * reach and 0 <= at + direction < len(trial):
                if kind == 9 and arrays.operation_job[trial[at + direction]] == job:
                    break
                trial[at], at = trial[at + direction], at + direction
            trial[at] = moving


@step
def _time(arrays: Arrays, state: State) -> float:
    """Fill ``state.timed``, which has no objective if it is late. Gives the cost to steer by."""
    floor, timed, setups = state.floor, state.timed, 0
    follow_wishes(arrays, state.readiness, state.trial)
    clear(arrays, floor)
    for machine in range(len(state.loads)):
        state.loads[machine] = 0
    for worker in range(len(arrays.worker_available)):
        state.worker_free[worker] = arrays.worker_available[worker]
    # As plain numbers these would have `work` compiled a second time.
    nobody: Any = np.int64(NONE)
    pausable: Any = np.int64(1)
    timed.size[0] = state.readiness.size[0]
    for position in range(timed.size[0]):
        operation = state.readiness.ready[position]
        mode, job = state.modes[operation], arrays.operation_job[operation]
        machine, worker = arrays.mode_machine[mode], arrays.mode_worker[mode]
        family, time = arrays.operation_family[operation], arrays.mode_duration[mode]
        setup = setup_time(arrays, machine, floor.machine_family[machine], family)
        ready = floor.machine_free[machine]
        if setup:
            _, ready = work(arrays, machine, nobody, ready, setup, pausable)
        ready = max(ready, arrival(arrays, floor, job, machine), state.worker_free[worker])
        start, end = work(
            arrays, machine, worker, ready, time, arrays.operation_pausable[operation]
        )
        floor.machine_free[machine], floor.machine_family[machine] = end, family
        floor.job_free[job], floor.job_machine[job] = end, machine
        if worker != NONE:
            state.worker_free[worker] = end
        timed.modes[position], timed.starts[position] = mode, start
        state.loads[machine] += time
        setups += setup
    return _cost(arrays, state, setups)


@inline
def _cost(arrays: Arrays, state: State, setups: int) -> float:
    makespan = completion = tardiness = tardy = load = busiest = late = ends = 0
    for job, end in enumerate(state.floor.job_free):
        makespan, ends = max(makespan, end), ends + end
        completion += arrays.job_weight[job] * end
        tardiness += arrays.job_weight[job] * max(0, end - arrays.job_due[job])
        tardy += end > arrays.job_due[job]
        late += max(0, end - min(arrays.job_deadline[job], arrays.horizon))
    for each in state.loads:
        load, busiest = load + each, max(busiest, each)
    objective = 0
    for metric, value in enumerate((makespan, completion, tardiness, tardy, load, busiest, setups)):
        objective += arrays.weights[metric] * value
    state.timed.objective[0] = UNSCHEDULED if late else objective
    slope = _GUIDANCE * ends / len(state.floor.job_free)
    slope *= min(1.0, (objective + 1) / (makespan + 1))  # small beside a count of tardy jobs
    return objective + slope + late * 10 * (1 + objective / (makespan + 1))
