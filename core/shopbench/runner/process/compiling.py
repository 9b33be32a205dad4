"""Notices when a solver spends its time limit on numba."""

import sys
from collections.abc import Callable
from importlib.abc import MetaPathFinder
from importlib.machinery import PathFinder


def when_numba_works(tell: Callable[[], None]) -> None:
    """Call ``tell`` whenever numba begins to compile, or if it is not yet here, to be imported."""
    if "numba" in sys.modules:
        from numba.core import event

        class Listener(event.Listener):  # type: ignore[misc]
            def on_start(self, _: object) -> None:
                tell()

            def on_end(self, _: object) -> None:
                pass

        event.register("numba:compile", Listener())
        return

    class Finder(MetaPathFinder):
        def find_spec(self, name: str, *_: object, **__: object) -> None:
            if name == "numba" and PathFinder.find_spec(name):
                tell()

    sys.meta_path.insert(0, Finder())
