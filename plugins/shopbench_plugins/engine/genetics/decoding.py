"""From a chromosome to a schedule, with each operation in the first gap that holds it."""

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NONE, Fitter, Floor, step
from shopbench_plugins.engine.genetics.chromosome import Chromosome
from shopbench_plugins.engine.kernels.ordering import Readiness, follow_wishes
from shopbench_plugins.engine.kernels.schedule import Schedule, Slopes, fit


@step
def decode(
    floor: Floor,
    child: Chromosome,
    readiness: Readiness,
    fitter: Fitter,
    slopes: Slopes,
    schedule: Schedule,
) -> float:
    """Gives the penalised cost, and fills in the modes that are NONE."""
    for job in range(len(child.plans)):
        readiness.plans[job] = child.plans[job]
    follow_wishes(floor, readiness, child.sequence)
    modes = readiness.ready[: readiness.size[0]]
    for position, operation in enumerate(modes):
        modes[position] = ~operation if child.modes[operation] == NONE else child.modes[operation]
    penalised_cost = fit(floor, fitter, modes, slopes, schedule)
    for mode in schedule.modes[: schedule.size[0]]:
        child.modes[floor.modes[mode].operation] = mode
    return penalised_cost


@step
def sort_by_start(floor: Floor, child: Chromosome, schedule: Schedule, order: Integers) -> None:
    """Write the order of the starts into the sequence, so that parents' places can be compared.

    It is a Shell sort of the schedule's positions. Dormant operations stay where they are.
    """
    size, starts = schedule.size[0], schedule.starts
    for position in range(size):
        order[position] = position
    stride = size
    while stride > 1:
        stride = (stride + 1) // 3
        for position in range(stride, size):
            moved, slot = order[position], position - stride
            while slot >= 0 and (starts[order[slot]], order[slot]) > (starts[moved], moved):
                order[slot + stride] = order[slot]
                slot -= stride
            order[slot + stride] = moved

    taken = 0
    for index, operation in enumerate(child.sequence):
        if child.plans[floor.operations[operation].job] == floor.operations[operation].plan:
            child.sequence[index] = floor.modes[schedule.modes[order[taken]]].operation
            taken += 1
