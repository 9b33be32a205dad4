"""The columns in which a replan's table keeps its history, for the floor and the next replan."""

from collections.abc import Sequence

from shopbench import ScheduledOperation, Solution
from shopbench.formats import Clock


def status_columns(
    solution: Solution, rows: Sequence[ScheduledOperation], clock: Clock | None
) -> dict[str, list[object]]:
    """By heading, a cell for each row. There are none unless the solution is a replan."""
    from shopbench.planning import Snapshot, Stage

    if (snapshot := Snapshot.of(solution)) is None:
        return {}

    def when(time: int | None) -> object:
        if time is None:
            return ""
        return clock.at(time) if clock else time

    every = [snapshot.status(row.job, row.operation) for row in rows]
    return {
        "Status": ["started" if each.state == "running" else each.state or "" for each in every],
        "Actual start": [when(each.actual_start) for each in every],
        "Actual end": [when(each.actual_end) for each in every],
        "Remaining": [""] * len(rows),
        "Locked": ["yes" if each.locked else "" for each in every],
        "Change": ["" if each.stage is Stage.UNCHANGED else each.stage.value for each in every],
        "Was on": [each.was_on or "" for each in every],
        "Was at": [when(each.was_at) for each in every],
        "Left at replan": ["" if each.left is None else each.left for each in every],
        "Replanned at": [when(snapshot.now)] * len(rows),
        "Frozen until": [when(snapshot.frozen_until)] * len(rows),
    }
