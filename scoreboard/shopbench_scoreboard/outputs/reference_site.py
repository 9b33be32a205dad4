"""The site to cite: a table for every suite, and a page at a lasting address for every instance."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from attrs import frozen

import shopbench
from shopbench import Suite
from shopbench.support import write_atomically
from shopbench_scoreboard import citing
from shopbench_scoreboard.board import Board, InstanceFacts
from shopbench_scoreboard.catalogue import Catalogue, Line
from shopbench_scoreboard.outputs.csv import csv_text
from shopbench_scoreboard.outputs.site import (
    Menu,
    hashed_name,
    write_assets,
    write_instance_page,
    write_leaderboard,
)
from shopbench_scoreboard.outputs.templating import fill

_SAFE_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)\b)[a-z0-9][a-z0-9._-]{0,59}")
_LEADERBOARD, _MANUAL = "leaderboard/index.html", "manual/index.html"


@frozen
class Shelf:
    """The newest version of a suite, with a line for each instance."""

    suite: Suite
    lines: Sequence[Line]

    @property
    def address(self) -> str:
        return _suite_address(self.suite.name)

    def count(self, quality: str) -> int:
        return sum(bool(getattr(line.known, quality)) for line in self.lines)

    @property
    def beaten_second_hand(self) -> list[Line]:
        return [line for line in self.lines if line.known.beats_second_hand]


def write_reference_site(
    catalogue: Catalogue,
    suites: Sequence[Suite],
    board: Board | None,
    folder: Path,
    on_shelf: Callable[[Shelf], None],
    repository: str = "",
    compact: bool = False,
) -> Path:
    """The board's suites are added to those given. Gives the front page, which is written last."""
    links = [("Suites", "index.html"), ("Records and errata", "records.html")]
    links += [("Check or submit", "use.html")]
    if board:
        links.append(("Leaderboard", _LEADERBOARD))
    if (folder / _MANUAL).is_file():
        links.append(("Manual", _MANUAL))
    menu, tracks = Menu(links, search="table.html"), board.tracks if board else []

    def write(address: str, template: str, **values: object) -> None:
        root = "../" * address.count("/")
        text = fill(
            template, menu=menu, root=root, address=_line_address, repository=repository, **values
        )
        write_atomically(folder / address, text)

    write_assets(folder)
    by_name = {suite.name: suite for suite in (*suites, *(track.suite for track in tracks))}
    shelves = []
    for name in sorted(by_name):
        lines = [
            write_instance_page(
                folder,
                _facts_address(facts),
                facts,
                tracks,
                Menu([*links, (name, _suite_address(name))], menu.search),
                compact,
            )
            for facts in catalogue.survey(by_name[name])
        ]
        shelves.append(shelf := Shelf(catalogue.versions(by_name[name])[0], lines))
        bibtex = citing.of_suite(shelf.suite)
        write(shelf.address, "suite.html", shelf=shelf, bibtex=bibtex)
        on_shelf(shelf)

    homes = _without_copies(shelves)
    lines = [line for shelf in homes for line in shelf.lines]
    rows = [line.to_data() | {"page": _line_address(line)} for line in lines]
    write_atomically(folder / "table.csv", csv_text(rows) + "\n")
    data = {"shopbench": shopbench.__version__, "instances": rows}
    write_atomically(folder / "table.json", json.dumps(data, indent=1) + "\n")
    if board:
        write_leaderboard(board, folder / _LEADERBOARD, _facts_address, menu, root="../")
    write(menu.search, "table.html", lines=lines)
    write("records.html", "records.html", shelves=homes, lines=lines)
    example = next((f"{each.suite_name}/{each.entry.name}" for each in lines), "SUITE/NAME")
    write("use.html", "use.html", example=example)
    write("index.html", "home.html", shelves=shelves, lines=lines, bibtex=citing.of_shopbench())
    return folder / "index.html"


def _without_copies(shelves: Sequence[Shelf]) -> list[Shelf]:
    """A selection keeps only the instances that no other shelf has, so that each counts once."""
    others = (shelf for shelf in shelves if not shelf.suite.is_selection)
    held = {line.entry.fingerprint for shelf in others for line in shelf.lines}
    return [
        Shelf(shelf.suite, [line for line in shelf.lines if line.entry.fingerprint not in held])
        if shelf.suite.is_selection
        else shelf
        for shelf in shelves
    ]


def _suite_address(suite: str) -> str:
    return f"suites/{_file_name(suite)}.html"


def _facts_address(facts: InstanceFacts) -> str:
    return _address(facts.suite, facts.name)


def _line_address(line: Line) -> str:
    return _address(line.suite, line.entry.name)


def _address(suite_id: str, name: str) -> str:
    """It holds no version, so that it lasts."""
    return f"suites/{_file_name(suite_id.partition('@')[0])}/{_file_name(name)}.html"


def _file_name(name: str) -> str:
    return name if _SAFE_NAME.fullmatch(name) else hashed_name(name)
