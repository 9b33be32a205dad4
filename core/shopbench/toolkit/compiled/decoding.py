"""The kernels of ``Decoder``."""

from typing import NamedTuple

from shopbench.toolkit.arrays import Integers
from shopbench.toolkit.compiled.compiler import inline, kernel, step
from shopbench.toolkit.compiled.costs import cost_under, overrun
from shopbench.toolkit.compiled.fitting import Fitter, fit_all
from shopbench.toolkit.compiled.floor import NEVER, NONE, Floor
from shopbench.toolkit.compiled.gaps import slot_of
from shopbench.toolkit.compiled.tables import signed, unsigned
from shopbench.toolkit.compiled.timing import book_span, clear, earliest, trip

BAD_JOBS, BAD_OPTIONS, BAD_PLANS = 1, 2, 3


class Genes(NamedTuple):
    """A row a chromosome. ``plans`` and ``orders`` have no rows if they are not given."""

    jobs: Integers
    options: Integers
    plans: Integers
    orders: Integers


class Bench(NamedTuple):
    """Room to decode in. ``rows`` is the last schedule: mode, start, end, vehicle and pickup."""

    is_chains: bool  # every job has one plan, as listed, and no parts
    lengths: Integers  # by job, how often a chromosome names it
    named: Integers  # how often it has so far
    left: Integers  # its operations that are not yet listed
    plans: Integers
    waiting: Integers  # by operation, for predecessors; NONE once it is listed
    coming: Integers  # jobs that may be able to go on
    modes: Integers
    size: Integers
    rows: Integers


@kernel
def appended(
    floor: Floor, bench: Bench, genes: Genes, weights: Integers, values: Integers
) -> tuple[int, int]:
    """Fill in each chromosome's values. Gives a fault and its row, or zeros."""
    for row in range(len(genes.jobs)):
        fault = _list_modes(floor, bench, genes, row)
        if fault:
            return fault, row
        clear(floor)
        keeps_rows = len(genes.jobs) == 1
        for position in range(bench.size[0]):
            mode = bench.modes[unsigned(position)]
            start, end = earliest(floor, mode)
            if keeps_rows:
                vehicle, pickup, _ = trip(floor, mode) if floor.has_vehicles else (NONE, 0, 0)
                _note(bench.rows[position], mode, start, end, vehicle, pickup)
            book_span(floor, mode, start, end)
        _measure(floor, True, weights, values[row])
    return 0, 0


@kernel
def inserted(
    floor: Floor, bench: Bench, genes: Genes, weights: Integers, values: Integers, fitter: Fitter
) -> tuple[int, int]:
    """The same, with each operation in the first gap that holds it."""
    for row in range(len(genes.jobs)):
        fault = _list_modes(floor, bench, genes, row)
        if fault:
            return fault, row
        is_whole = fit_all(floor, fitter, bench.modes[: bench.size[0]]) == bench.size[0]
        for position in range(bench.size[0] if is_whole else 0):
            mode = fitter.placed[position]
            operation, slot = floor.modes[mode].operation, slot_of(floor, fitter.lanes, mode)
            if mode != floor.operations[operation].first_mode + genes.options[row, operation]:
                is_whole = False  # the chromosome's own mode found no room
            _note(bench.rows[position], mode, slot.start, slot.end, slot.vehicle, slot.pickup)
        _measure(floor, is_whole, weights, values[row])
    return 0, 0


@inline
def _note(row: Integers, mode: int, start: int, end: int, vehicle: int, pickup: int) -> None:
    row[0], row[1], row[2], row[3], row[4] = mode, start, end, vehicle, pickup


@inline
def _measure(floor: Floor, is_whole: bool, weights: Integers, values: Integers) -> None:
    is_infeasible = not is_whole or overrun(floor) > 0
    for column in range(len(weights)):
        values[column] = NEVER if is_infeasible else cost_under(floor, weights[column])


@inline
def _list_modes(floor: Floor, bench: Bench, genes: Genes, row: int) -> int:
    jobs, options, count = genes.jobs[row], genes.options[row], len(bench.named)
    bench.size[0] = 0
    for job in range(count):
        plan = genes.plans[row, job] if len(genes.plans) else 0
        if not 0 <= plan < floor.jobs[job].end_plan - signed(floor.jobs[job].first_plan):
            return BAD_PLANS
        bench.named[job], bench.plans[job] = 0, floor.jobs[job].first_plan + plan
    if not bench.is_chains:
        return _list_any(floor, bench, genes, row)
    for position in range(len(jobs)):
        job = jobs[unsigned(position)]
        if not 0 <= job < count or bench.named[unsigned(job)] == bench.lengths[unsigned(job)]:
            return BAD_JOBS
        operation = unsigned(floor.plans[unsigned(job)] + bench.named[unsigned(job)])
        bench.named[unsigned(job)] += 1
        mode = floor.operations[operation].first_mode + options[operation]
        if options[operation] < 0 or mode >= floor.operations[operation].end_mode:
            return BAD_OPTIONS
        bench.modes[unsigned(position)] = mode
    bench.size[0] = len(jobs)
    return 0


@step
def _list_any(floor: Floor, bench: Bench, genes: Genes, row: int) -> int:
    """A job that is named before its parts are complete catches up as soon as they are."""
    for operation, arcs in enumerate(floor.operations):
        bench.waiting[operation] = signed(arcs.end_predecessor) - signed(arcs.first_predecessor)
        if not 0 <= genes.options[row, operation] < signed(arcs.end_mode) - signed(arcs.first_mode):
            return BAD_OPTIONS
    for job, plan in enumerate(bench.plans):
        bench.left[job] = floor.plans[plan + 1] - floor.plans[plan]
    for named in genes.jobs[row]:
        if not 0 <= named < len(bench.named) or bench.named[named] == bench.lengths[named]:
            return BAD_JOBS
        bench.named[named] += 1
        bench.coming[0], count = named, 1
        while count:
            count -= 1
            job = bench.coming[count]
            if _catch_up(floor, bench, genes, row, job):
                for use in floor.links[floor.jobs[job].first_use : floor.jobs[job].end_use]:
                    bench.coming[count], count = use, count + 1
    return 0


@inline
def _catch_up(floor: Floor, bench: Bench, genes: Genes, row: int, job: int) -> bool:
    """List the operations that the job is owed. True if that completes it."""
    first, end = floor.plans[bench.plans[job]], floor.plans[bench.plans[job] + 1]
    owed = min(bench.named[job], end - first) - (end - first - bench.left[job])
    for source in floor.links[floor.jobs[job].first_source : floor.jobs[job].end_source]:
        if bench.left[source]:
            return False
    for _ in range(owed):
        chosen = signed(NONE)
        for operation in range(first, end):
            if bench.waiting[operation] == 0 and (
                chosen == NONE
                or (len(genes.orders) and genes.orders[row, operation] < genes.orders[row, chosen])
            ):
                chosen = operation
        arcs, bench.waiting[chosen] = floor.operations[chosen], NONE
        for later in floor.links[arcs.first_successor : arcs.end_successor]:
            bench.waiting[later] -= 1
        bench.modes[bench.size[0]] = arcs.first_mode + genes.options[row, chosen]
        bench.size[0], bench.left[job] = bench.size[0] + 1, bench.left[job] - 1
    return bool(owed and not bench.left[job])
