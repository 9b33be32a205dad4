"""How far a model must reach. An extension may ask for any amount of waiting."""

from collections.abc import Iterator, Mapping
from operator import index

from shopbench import Instance, Solution
from shopbench.model import extensions_of
from shopbench.toolkit import Timing
from shopbench_plugins.engine.cp.model import latest_end

VAST = 2**31  # what holds up to here is taken to hold for ever


class Horizons:
    """Any number in an extension's data may be a time, so each horizon leaves room for it."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        numbers = [0, *map(abs, _numbers_in(instance.extensions))]
        numbers += [job.due for job in instance.jobs if job.due is not None]
        self._room = max(number for number in numbers if number < VAST)
        self._usual = Timing(instance).horizon()
        operations = sum(1 for _ in instance.operations())
        self._safe = max(VAST, 2 * (self._usual + operations * max(numbers)))
        (extension, data), *others = extensions_of(instance)
        if extension.horizon and not others:  # it cannot answer for another's waiting
            with extension.blamed("its horizon"):
                self._safe = index(extension.horizon(instance, data))

    def safe(self, known: Solution) -> int:
        """A time by which some best schedule has ended."""
        return int(min(self._safe, latest_end(self._instance, known.objective)))

    def for_proof(self, known: Solution) -> int:
        return max(self.safe(known), end_of(known), self._room)

    def for_search(self, known: Solution) -> int:
        return min(self.for_proof(known), max(self._usual, 2 * end_of(known)) + self._room)


def end_of(solution: Solution) -> int:
    return max(row.end for row in solution.operations)


def _numbers_in(data: object) -> Iterator[int]:
    if isinstance(data, int | float):
        yield int(data)
    elif isinstance(data, Mapping | list | tuple):
        for each in data.values() if isinstance(data, Mapping) else data:
            yield from _numbers_in(each)
