"""What the slots of a batch share, so that they do not all compile the same thing."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

from shopbench.runner.process.source import Source
from shopbench.runner.referee.task import Task


class Preparations:
    """One slot prepares a solver for a new kind of shop. The others wait, and load its work."""

    def __init__(self, tell: Callable[[str], None] = lambda _: None) -> None:
        self._tell = tell
        self._lock = threading.Lock()
        self._turns: dict[Source, threading.Lock] = {}
        self._tried: set[Hashable] = set()
        self._told: set[Source] = set()

    @contextmanager
    def turn(self, task: Task) -> Iterator[None]:
        source, outlook = task.entrant.source, task.outlook
        kind = source, outlook.features, outlook.objective, outlook.flexible, outlook.stages > 0
        with self._lock:
            turn = self._turns.setdefault(source, threading.Lock())
        if kind not in self._tried:
            with turn:
                if kind not in self._tried:
                    try:
                        yield
                    finally:
                        self._tried.add(kind)
                    return
        yield

    def tell_once(self, task: Task) -> None:
        with self._lock:
            if task.entrant.source in self._told:
                return
            self._told.add(task.entrant.source)
        self._tell(f"loading and compiling {task.entrant.name}, off the clock")
