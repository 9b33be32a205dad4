"""The whole leaderboard as JSON."""

import json
from typing import Any

from attrs import asdict

from shopbench.suites import Certified
from shopbench_scoreboard.board import Board, InstanceFacts, Track
from shopbench_scoreboard.choices import By
from shopbench_scoreboard.outputs import wording
from shopbench_scoreboard.outputs.data import instance_data, run_data, size_data
from shopbench_scoreboard.outputs.data import row_data as row_data


def render(board: Board, by: By = By.SOLVER) -> str:
    """The ranking is always there. ``by`` adds to it."""
    data = {
        "tracks": [_track(track, by) for track in board.tracks],
        "problems": [problem.to_data() for problem in board.problems],
    }
    return json.dumps(data, indent=2, allow_nan=False)


def _track(track: Track, by: By) -> dict[str, Any]:
    data: dict[str, Any] = {
        "suite": track.suite.id,
        "time_limit": track.time_limit,
        "threads": track.threads,
        **({"standard_seconds": True} if track.workload else {}),
        **({"front": list(track.front)} if track.front else {}),
        "hardware": asdict(track.hardware),
        "reference": "best result found" if track.reference_is_best_found else "suite",
        "rows": [
            row_data(row)
            | {"flags": row.flags, "libraries": row.libraries}
            | {"gaps": row.gaps, "scores": row.scores}
            for row in track.rows
        ],
        "comparisons": [asdict(comparison) for comparison in track.comparisons],
        "instances": [_instance(facts) for facts in track.instances],
        "friedman": asdict(track.friedman) if track.friedman else None,
        "subset": wording.subset(track) or None,
    }
    if by is By.RUN:
        data["runs"] = list(run_data(track))
    elif by is By.SIZE:
        data["sizes"] = list(size_data(track))
    elif by is By.INSTANCE:
        for known, facts in zip(data["instances"], track.instances, strict=True):
            known |= instance_data(track, facts)
    return data


def _instance(facts: InstanceFacts) -> dict[str, Any]:
    return {
        "name": facts.name,
        "lower": asdict(facts.standing.lower) if facts.standing.lower else None,
        "reference": asdict(facts.upper) if facts.upper else None,
        "reference_status": facts.reference_status,
        "best_known": facts.standing.best_known,
        "best_schedule": _schedule(facts.best),
        "certificate": _schedule(facts.certificate),
        "published": [asdict(figure) for figure in facts.entry.published],
        "errata": facts.standing.errata,
    }


def _schedule(schedule: Certified | None) -> dict[str, Any] | None:
    return {"objective": schedule.objective, "author": schedule.author} if schedule else None
