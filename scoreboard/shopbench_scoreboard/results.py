"""A folder of results for Python: its runs, tables and figures."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from attrs import evolve

from shopbench import InputError, Registry
from shopbench.support import suggest, terminal_text
from shopbench_scoreboard import citing
from shopbench_scoreboard.board import Subset, board_of
from shopbench_scoreboard.choices import By, FigureKind, Format
from shopbench_scoreboard.league.standings import Standings, standings_in
from shopbench_scoreboard.outputs import data, render, wording
from shopbench_scoreboard.outputs.templating import fill
from shopbench_scoreboard.verification import Audit, audit

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Choice = TypeVar("Choice", bound=StrEnum)

_NAMES_SHOWN = 4


class Shown(str):
    """Text that a prompt shows as it prints, and a notebook as ``html`` if there is any."""

    html: str | None = None

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str | None:
        return self.html


class Results:
    """The verified runs of a folder, as ``read_results`` and ``benchmark`` give them.

    Where no solver has been run on all of a suite, solvers are ranked on the instances that were
    run, and each table and figure says so.

    Attributes:
        folder: Where the runs are stored.
        problems: What ``shopbench verify`` would find wrong in the folder.
    """

    def __init__(self, folder: Path, registry: Registry, found: Audit, subset: Subset) -> None:
        self.folder = folder
        self.problems = found.problems
        self._registry, self._found, self._subset = registry, found, subset
        self._board = board_of(found, subset)

    @classmethod
    def read(cls, folder: Path, registry: Registry, runs: Collection[Path] | None = None) -> Self:
        """Check every record in the folder again, and keep all or those in the files ``runs``."""
        found, subset = audit(folder, registry), Subset(only_entered=True)
        if runs is None:
            return cls(folder, registry, found, subset.with_families_of(folder))
        return cls(folder, registry, found.only(runs), subset)

    @property
    def league(self) -> Standings | None:
        """The standings of its runs under the league's conditions, if it has any."""
        return standings_in(self._found, self.folder)

    def select(self, *instances: str, solvers: str | Iterable[str] = ()) -> Self:
        """The results on the instances that match any pattern, of the solvers that match any.

        A pattern is such as ``"mfjs*"``, ``"fattahi/*"`` or ``"tabu*"``. Patterns that are given
        replace those of an earlier call.
        """
        solvers = (solvers,) if isinstance(solvers, str) else tuple(solvers)
        subset = evolve(
            self._subset,
            instances=instances or self._subset.instances,
            solvers=solvers or self._subset.solvers,
        )
        return type(self)(self.folder, self._registry, self._found, subset)

    def rows(self, by: str = "run") -> list[dict[str, Any]]:
        """A dict for each run, or with ``by`` for each ``"instance"`` or ``"solver"``."""
        return data.lines(self._board, _choice(By, by, "by"))

    def to_pandas(self, by: str = "run") -> "DataFrame":
        """``rows`` as a data frame, in which a parameter ``x`` has the column ``param_x``."""
        try:
            import pandas
        except ImportError as error:
            advice = 'to_pandas needs pandas: pip install "shopbench[pandas]", or use rows()'
            raise ImportError(advice) from error
        lines = self.rows(by)
        for line in lines:
            line |= {f"param_{name}": value for name, value in line.pop("params", {}).items()}
        return pandas.DataFrame(lines)

    def table(
        self, by: str = "solver", format: str = "table", reported: str | PathLike[str] | None = None
    ) -> str:
        """What ``shopbench board --by BY --format FORMAT`` prints.

        Args:
            by: What a line stands for: ``"solver"``, ``"instance"``, ``"size"`` or ``"run"``.
            format: ``"table"``, which a notebook shows as one, or ``"markdown"``, ``"csv"``,
                ``"json"`` or ``"latex"``.
            reported: A CSV file of other papers' columns.
        """
        lines, shape = _choice(By, by, "by"), _choice(Format, format, "format")
        subset = self._subset.with_reported(reported, lines)
        board = board_of(self._found, subset) if reported else self._board
        text = Shown(render(board, shape, lines))
        if shape is Format.TABLE:
            text.html = fill("notebook.html", board=board, by=lines)
        return text

    def plot(
        self, kind: str = "convergence", output: str | PathLike[str] | None = None
    ) -> "Figure":
        """A matplotlib figure, also written to ``output`` if that is given.

        Args:
            kind: ``"convergence"``, ``"profile"``, ``"box"``, ``"ranks"`` or ``"fronts"``.
            output: A file whose name ends in .pdf, .svg or .png.
        """
        from shopbench_scoreboard.figures import draw, write_figure

        figure = draw(self._board, _choice(FigureKind, kind, "kind"))
        if output is not None:
            write_figure(figure, Path(output))
        return figure

    def cite(self) -> str:
        """BibTeX for the suites, the references and the solvers that were used."""
        return Shown(citing.of_board(self._board, self._registry))

    def __len__(self) -> int:
        rows = (row for track in self._board.tracks for row in track.rows)
        return sum(len(cell.records) + len(cell.lost) for r in rows for cell in r.cells.values())

    def __repr__(self) -> str:
        tracks = self._board.tracks
        solvers = list(dict.fromkeys(row.solver for track in tracks for row in track.rows))
        names = solvers[:_NAMES_SHOWN] + (["…"] if len(solvers) > _NAMES_SHOWN else [])
        runs = wording.counted(len(self), "run")
        instances = wording.counted(len(self._board.instances), "instance")
        problems = f", {wording.counted(len(self.problems), 'problem')}" if self.problems else ""
        return terminal_text(f"<Results: {runs} of {', '.join(names)} on {instances}{problems}>")

    def _repr_html_(self) -> str:
        return fill("notebook.html", board=self._board, by=By.SOLVER)


def _choice(choices: type[Choice], name: str, argument: str) -> Choice:
    try:
        return choices(name)
    except ValueError:
        raise InputError(f"unknown {argument}={name!r}; {suggest(str(name), choices)}") from None
