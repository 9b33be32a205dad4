"""Scoring and pages: ``league``, ``board``, ``verify``, ``plot``, ``cite`` and ``site``."""

from collections.abc import Collection
from pathlib import Path

import shopbench


@shopbench.hookimpl
def shopbench_commands() -> list[shopbench.Command]:
    from shopbench_scoreboard.commands import board, cite, plot, site, verify
    from shopbench_scoreboard.league.command import league

    commands = (league, board, verify, plot, cite, site)
    return [shopbench.Command(each.__name__, each) for each in commands]


@shopbench.hookimpl(trylast=True)
def shopbench_leaderboard(folder: Path, as_json: bool, plugin_files: list[Path]) -> str:
    from shopbench_scoreboard.board import Subset, load_board
    from shopbench_scoreboard.choices import Format
    from shopbench_scoreboard.outputs import render

    registry = shopbench.Registry(plugin_files, report=lambda _: None)  # `run` has reported them
    board = load_board(folder, registry, subset=Subset(only_entered=True))
    return render(board, Format.JSON if as_json else Format.TABLE)


@shopbench.hookimpl(trylast=True)
def shopbench_results(
    folder: Path, plugin_files: list[Path], runs: Collection[Path] | None
) -> object:
    from shopbench_scoreboard.results import Results

    return Results.read(folder, shopbench.Registry(plugin_files), runs)
