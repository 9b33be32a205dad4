"""Methods take turns on the threads, around one best schedule and one bound."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count, islice

from attrs import frozen

from shopbench import Outlook, Run, Solution
from shopbench.toolkit import Integers
from shopbench_plugins.engine.incumbent import Incumbent
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.problem import Problem

Turn = Callable[[int, Run], float]
"""Works on a thread until the run that it is given ends.

It gives a factor for its method's share from now on: mostly 1, and 0 if it has no more to do.
"""

_SECONDS_AN_OPERATION = 5e-5  # that a turn lasts at least, since it may end in a submission
_LAST_SECONDS = 0.03  # in which no turn begins


@frozen(eq=False)
class Method:
    """One way to a better schedule or bound.

    Attributes:
        share: The weight of its claim on the time. 0 if it does not apply, or meets a rule or a
            metric that it does not know.
        prepare: Imports and compiles what it will run.
        begin: Gives its turns, or None if a look at the shop itself rules it out.
        resumes: It goes on where it paused. Otherwise each turn lasts as long as all its earlier
            ones, so that little is lost by starting over.
        alone: Two turns at once would only repeat each other.
        after: A method that must first have done all that it can, if that takes part.
    """

    name: str
    share: Callable[[Outlook], float]
    prepare: Callable[[Outlook], object]
    begin: Callable[["Team"], Turn | None]
    first_seconds: float = 0.1
    resumes: bool = False
    alone: bool = False
    after: "Method | None" = None


def shares_of(methods: Sequence[Method], outlook: Outlook) -> dict[Method, float]:
    """Of the methods that apply."""
    return {method: share for method in methods if (share := method.share(outlook))}


class Team:
    """The methods that work on one problem, and what they share."""

    def __init__(
        self, methods: Sequence[Method], problem: Problem, run: Run, incumbent: Incumbent
    ) -> None:
        self.problem, self.run, self.incumbent = problem, run, incumbent
        self.outlook = Outlook.of(problem.instance, run.time_limit, run.threads, run.params)
        self._known: tuple[Solution, Integers] | None = None
        self._seeds = count(run.seed * 1000)
        shares = {} if incumbent.finished() else shares_of(methods, self.outlook)
        self._turns = {method: turn for method in shares if (turn := method.begin(self))}
        shortest = _SECONDS_AN_OPERATION * self.outlook.operations
        self._rota = Rota({method: shares[method] for method in self._turns}, shortest)

    def best_modes(self) -> Integers:
        """Those of the best schedule so far, in an order of dispatching."""
        known, best = self._known, self.incumbent.best
        if known is None or known[0] is not best:
            known = self._known = best, self.problem.modes_of(best)
        return known[1]

    def pacer(self, run: Run) -> Pacer:
        return Pacer(self.problem, run, lambda: self.incumbent.objective)

    def resuming(self, search: Callable[[Pacer, int], Iterator[None]]) -> Turn:
        """Turns at a search for each thread, which yields every few milliseconds."""
        begun: dict[int, tuple[Pacer, Iterator[None]]] = {}

        def turn(thread: int, run: Run) -> float:
            if thread not in begun:
                whole = self.incumbent.sub_run(self.run.remaining(), self.run.seed, self.run.params)
                begun[thread] = (pacer := self.pacer(whole)), search(pacer, thread)
            pacer, steps = begun[thread]
            with pacer:
                return float(any(run.should_stop() for _ in steps))

        return turn

    def work(self, thread: int) -> None:
        if self.run.params.get("iterations"):
            for turn in islice(self._turns.values(), 1):  # turns would depend on the clock
                turn(thread, self.incumbent.sub_run(self.run.remaining(), self.run.seed))
            return
        while self.take_turn(thread):
            pass

    def take_turn(self, thread: int) -> bool:
        """False if nothing is left to do."""
        if self.incumbent.finished() or self.run.remaining() < _LAST_SECONDS:
            return False
        with self._rota.turn() as (method, seconds):
            if method:
                run = self.incumbent.sub_run(seconds, next(self._seeds), self.run.params)
                self._rota.weigh(method, self._turns[method](thread, run), run.elapsed() - seconds)
        return method is not None


class Rota:
    """Gives each free thread the method that is furthest behind its share."""

    def __init__(self, shares: Mapping[Method, float], shortest: float = 0) -> None:
        self._usual, self._shares = shares, dict(shares)
        self._shortest = shortest
        self._given = dict.fromkeys(shares, 0.0)
        self._charged = dict.fromkeys(shares, 0.0)  # seconds given, each over its share then
        self._busy: Counter[Method] = Counter()
        self._lock = threading.Lock()

    @contextmanager
    def turn(self) -> Iterator[tuple[Method | None, float]]:
        """A method and its seconds, or None if none is free."""
        with self._lock:
            method = min(filter(self._is_free, self._shares), key=self._charge_after, default=None)
            if method:
                seconds = self._length(method)
                for waiting in (each for each in self._shares if each.after is method):
                    self._charged[waiting] = self._charged[method]  # or it would catch up later
                self._charged[method] = self._charge_after(method)
                self._given[method] += seconds
                self._busy[method] += 1
        if method is None:
            yield None, 0
            return
        try:
            yield method, seconds
        finally:
            with self._lock:
                self._busy[method] -= 1

    def weigh(self, method: Method, factor: float, overrun: float) -> None:
        with self._lock:
            if self._shares[method]:
                self._charged[method] += max(0, overrun) / self._shares[method]
                self._shares[method] = self._usual[method] * factor

    def _is_free(self, method: Method) -> bool:
        waits = method.after in self._shares and self._shares[method.after] > 0
        return self._shares[method] > 0 and not waits and not (method.alone and self._busy[method])

    def _charge_after(self, method: Method) -> float:
        return self._charged[method] + self._length(method) / self._shares[method]

    def _length(self, method: Method) -> float:
        earlier = 0 if method.resumes else self._given[method]
        return max(method.first_seconds, self._shortest, earlier)
