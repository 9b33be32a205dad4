"""Compiles on two cores. numba uses one for a process, so a second process fills its cache."""

import gc
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

import cloudpickle
from numba.core import event

Step = Callable[[], object]

_HELPER = "import gc, pickle, sys; gc.disable(); [step() for step in pickle.load(sys.stdin.buffer)]"


class _OnCompiling(event.Listener):  # type: ignore[misc]
    """Calls its action once, as soon as something turns out not to be in the cache."""

    def __init__(self, action: Callable[[], None]) -> None:
        self._actions = [action]

    def on_start(self, _: object) -> None:
        while self._actions:
            self._actions.pop()()

    def on_end(self, _: object) -> None:
        pass


def compile_all(first: Step, others: Sequence[Step], threads: int) -> None:
    """Call every step. A helper works through ``others`` from the front, and this from the back.

    Whatever becomes of the helper, all is compiled in this process by the end.
    """
    with ExitStack() as stack:

        def begin() -> None:
            if gc.isenabled():  # collecting takes a fifth of the time
                gc.disable()
                stack.callback(gc.enable)
            with suppress(OSError):
                if threads > 1 and others:
                    _start_helper(others, stack)

        stack.enter_context(event.install_listener("numba:compile", _OnCompiling(begin)))
        for step in (first, *reversed(others)):
            step()


def _start_helper(steps: Sequence[Step], stack: ExitStack) -> None:
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-P", "-c", _HELPER]
    helper = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
    stack.callback(helper.wait)
    stack.callback(helper.kill)
    if helper.stdin:
        with helper.stdin as pipe:
            cloudpickle.dump(steps, pipe)
