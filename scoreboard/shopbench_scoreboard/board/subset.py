"""The part of a folder's results that a board is made of."""

from collections.abc import Collection
from fnmatch import fnmatchcase

from attrs import frozen

from shopbench import InputError
from shopbench.errors import suggest


@frozen
class Subset:
    """Patterns for the instances and the solvers to keep. With none, all are kept.

    Attributes:
        only_entered: Leave out the instances that no solver has been run on.
    """

    instances: tuple[str, ...] = ()
    solvers: tuple[str, ...] = ()
    only_entered: bool = False

    def keeps_solver(self, name: str, solver: str) -> bool:
        """``name`` is that of a row, with its parameters and perhaps its version."""
        return not self.solvers or any(_matches(each, name, solver) for each in self.solvers)

    def refuse_idle_solvers(self, rows: Collection[tuple[str, str]]) -> None:
        for pattern in self.solvers:
            if not any(_matches(pattern, name, solver) for name, solver in rows):
                advice = suggest(pattern, dict.fromkeys(name for name, _ in rows))
                raise InputError(f"no solver in these results matches {pattern!r}; {advice}")


def _matches(pattern: str, name: str, solver: str) -> bool:
    return pattern in (name, solver) or fnmatchcase(name, pattern)
