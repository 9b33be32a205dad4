"""What ``solve`` and ``check`` do with ``--front``."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import typer

from shopbench.cli.shared import print_json
from shopbench.formats import write_solution
from shopbench.model import Instance, Objective, Point, Values, fingerprint
from shopbench.plugin import Registry
from shopbench.records import Record, Status, record_to_data
from shopbench.suites import entries_with_fingerprint
from shopbench.support.errors import InputError, naming_file
from shopbench.support.escaping import terminal_text

_POINT_FILE = re.compile(r"point(-\d+){2,3}\.json")


def require_folder(output: Path | None) -> None:
    """Find out before the search. The points of an earlier front are never replaced or mixed in."""
    if output is None:
        return
    with naming_file(output):
        if output.is_file():
            raise InputError("this is a file; with --front, --output takes a folder")
        output.mkdir(parents=True, exist_ok=True)
        if any(_POINT_FILE.fullmatch(each.name) for each in output.iterdir()):
            raise InputError(
                "this folder holds another front; empty it, or choose another --output"
            )


def save(points: Sequence[Point], output: Path | None) -> dict[Values, str]:
    """A file for each point, which is named after its values."""
    files = {point.values: "" for point in points}
    for point in points:
        if output and point.solution:
            files[point.values] = str(output / f"point-{'-'.join(map(str, point.values))}.json")
            write_solution(point.solution, files[point.values])
    return files


def report_run(
    record: Record, instance: Instance, output: Path | None, registry: Registry, as_json: bool
) -> None:
    assert record.front is not None
    files = save(record.front.points, output)
    data = front_data(instance, record.front.metrics, files, registry)
    if as_json:
        print_json(record_to_data(record) | data)
    else:
        status = "the front is proved whole" if record.status is Status.OPTIMAL else record.status
        lines = [f"{record.label} on {record.instance}: {status}", record.message, *record.flags]
        if files and not output:
            lines.append("--output DIR keeps the schedules.")
        print("\n".join(map(terminal_text, filter(None, lines))), front_text(data), sep="\n")
    if record.status not in (Status.OPTIMAL, Status.FEASIBLE):
        raise typer.Exit(1)


def front_data(
    instance: Instance,
    metrics: Sequence[Objective],
    files: Mapping[Values, str],
    registry: Registry,
) -> dict[str, Any]:
    """With the gap to a suite's front of the same metrics, if the instance has one."""
    data: dict[str, Any] = {"front_metrics": [*metrics], "front": [*map(list, files)]}
    data |= {"front_files": [*files.values()], "front_reference": None}
    for suite, entry in entries_with_fingerprint(fingerprint(instance), registry)[::-1]:
        if files and entry.front and set(entry.front.metrics) == set(metrics):
            points = [tuple(each[metrics.index(m)] for m in entry.front.metrics) for each in files]
            data["front_reference"] = {
                "entry": f"{suite.id}/{entry.name}",
                "gap": entry.front.gap(points),
                "igd_plus": entry.front.igd_plus(points),
            }
    return data


def front_text(data: Mapping[str, Any]) -> str:
    from tabulate import tabulate

    pairs = zip(data["front"], data["front_files"], strict=True)
    rows = [[*values, terminal_text(file)] for values, file in pairs]
    titles = [
        *(each.label for each in data["front_metrics"]),
        "schedule" if any(data["front_files"]) else "",
    ]
    lines = ["", tabulate(rows, titles), "", f"Points on the front: {len(rows)}."]
    if known := data["front_reference"]:
        lines.append(
            f"They lack {known['gap']:z.2f}% of the hypervolume of {known['entry']}'s front; "
            f"IGD+ is {known['igd_plus']:.4f}."
        )
    return "\n".join(lines)
