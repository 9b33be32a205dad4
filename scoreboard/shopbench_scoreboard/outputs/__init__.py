"""Every form that a leaderboard is shown in."""

from pathlib import Path

from shopbench_scoreboard.board import Board
from shopbench_scoreboard.choices import By as By
from shopbench_scoreboard.choices import FigureKind as FigureKind
from shopbench_scoreboard.choices import Format as Format
from shopbench_scoreboard.outputs.site import write_site
from shopbench_scoreboard.outputs.texts import SUFFIXES as SUFFIXES
from shopbench_scoreboard.outputs.texts import render as render
from shopbench_scoreboard.outputs.texts import write_text


def write_output(board: Board, path: Path, by: By = By.SOLVER) -> Path:
    """Write the file that the path's suffix asks for, or else a site. Gives the file to open."""
    if path.suffix.lower() in SUFFIXES and not path.is_dir():
        write_text(board, path, by)
        return path
    index = path if path.suffix.lower() == ".html" else path / "index.html"
    write_site(board, index)
    return index


Kind = FigureKind  # its released name
