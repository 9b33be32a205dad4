"""A chart by machine as a few lists of numbers, for a web page that draws it itself."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from attrs import field, frozen

from shopbench.gantt import palette
from shopbench.gantt.chart import Chart, closed_within, make_chart
from shopbench.gantt.usage import levels_of
from shopbench.model import Instance, Solution, Span


@frozen
class _Lane:
    name: str
    bars: list[tuple[int, ...]] = field(factory=list)
    marks: dict[str, list[Span]] = field(factory=dict)

    def mark(self, kind: str, spans: Iterable[Span]) -> None:
        for start, end in spans:
            if start < end:
                self.marks.setdefault(kind, []).append((start, end))

    def to_data(self) -> dict[str, Any]:
        numbers, last = [], 0
        for start, end, *rest in sorted(self.bars):
            numbers += [start - last, end - start, *rest]
            last = end
        return {"name": self.name, "bars": numbers, "marks": self.marks}


def gantt_data(instance: Instance, solution: Solution) -> dict[str, Any]:
    """For a feasible schedule. It is far smaller than ``gantt_svg``.

    Each of the ``lanes`` has a ``name``, ``bars``, and spans by kind in ``marks``. A bar is six
    numbers: the time since the lane's last end, its length, its job, operation and worker as places
    in ``names``, and 1 if it is critical. The jobs come first there, and take ``colours`` in turn.
    Each of the ``pools`` has a ``name``, and ``levels`` from time 0 on. A level is three numbers:
    its length, the capacity, and the amount held.
    """
    chart = make_chart(instance, solution)
    names = {job.id: number for number, job in enumerate(instance.jobs)}
    machines = {each.id: _Lane(each.id) for each in instance.machines}
    vehicles: dict[str | None, _Lane] = {each.id: _Lane(each.id) for each in instance.vehicles}
    for bar in chart.bars:
        row, lane = bar.row, machines[bar.row.machine]
        texts = row.job, row.operation, row.worker or "", ""
        job, operation, worker, nobody = (names.setdefault(each, len(names)) for each in texts)
        lane.bars.append((row.start, row.end, job, operation, worker, int(bar.critical)))
        lane.mark("setup", bar.setting_up)
        lane.mark("pause", bar.pauses)
        lane.mark("blocked", filter(None, [bar.moves.blocked]))
        if journey := bar.moves.journey:
            vehicles[row.vehicle].bars.append((*journey.loaded, job, operation, nobody, 0))
            vehicles[row.vehicle].mark("empty", [journey.empty])
    for machine in instance.machines:
        calendar, opens = chart.timing.calendar(machine.id), machine.available_from
        machines[machine.id].mark(
            "closed", [(0, opens), *closed_within(calendar, opens, chart.span[1])]
        )
    return {
        "description": f"Gantt chart by machine of {chart.title}: {chart.verdict}",
        "end": chart.span[1],
        "names": [*names],
        "colours": [*dict.fromkeys(palette.colours_for(j.id for j in instance.jobs).values())],
        "lanes": [each.to_data() for each in (*machines.values(), *vehicles.values())],
        "pools": [{"name": each.id, "levels": _levels(chart, each.id)} for each in instance.pools],
    }


def _levels(chart: Chart, pool: str) -> list[int]:
    numbers = []
    for same, levels in groupby(levels_of(chart, pool), lambda each: (each.capacity, each.held)):
        numbers += [sum(each.end - each.start for each in levels), *same]
    return numbers
