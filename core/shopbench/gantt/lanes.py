"""The lanes of a view, and what each holds."""

from collections.abc import Sequence
from enum import StrEnum

from attrs import field, frozen

from shopbench.formats import as_listed
from shopbench.gantt.chart import Bar, Chart
from shopbench.gantt.usage import Level, levels_of
from shopbench.toolkit import Calendar


class View(StrEnum):
    """What a lane stands for."""

    MACHINE = "machine"
    JOB = "job"
    WORKER = "worker"


@frozen
class Lane:
    """A pool's has ``levels``, and a vehicle's has ``trips``."""

    name: str
    opens: int = 0
    due: int | None = None
    deadline: int | None = None
    calendar: Calendar | None = None
    bars: list[Bar] = field(factory=list)
    trips: list[Bar] = field(factory=list)
    levels: Sequence[Level] | None = None

    @property
    def peak(self) -> int:
        """What a pool's full height stands for."""
        return max((max(each.capacity, each.held) for each in self.levels or ()), default=0)

    @property
    def heading(self) -> str:
        return f"{self.name} (0–{self.peak})" if self.peak else self.name

    @property
    def size(self) -> float:
        """In usual lanes."""
        return 1.6 if self.peak > 2 else 1


def views_of(chart: Chart) -> list[View]:
    return [view for view in View if view is not View.WORKER or chart.instance.workers]


def lanes_of(chart: Chart, view: View) -> list[Lane]:
    """The machines, jobs or workers, any that only the schedule names, vehicles, and pools."""
    instance, calendar = chart.instance, chart.timing.calendar
    if view is View.JOB:
        listed = [Lane(job.id, job.release, job.due, job.deadline) for job in instance.jobs]
    elif view is View.MACHINE:
        machines = as_listed(instance, "machines")
        listed = [Lane(m.id, m.available_from, calendar=calendar(m.id)) for m in machines]
    else:
        workers = as_listed(instance, "workers")
        listed = [Lane(w.id, w.available_from, calendar=calendar(None, w.id)) for w in workers]
    lanes = {lane.name: lane for lane in listed}
    for bar in chart.bars:
        if (name := getattr(bar.row, view)) is not None:
            if name not in lanes:
                lanes[name] = Lane(name)
            lanes[name].bars.append(bar)
    fleet = {each.id: Lane(each.id) for each in instance.vehicles}
    for bar in (each for each in chart.bars if each.moves.journey):
        fleet.setdefault(name := bar.row.vehicle or "", Lane(name)).trips.append(bar)
    pools = [
        Lane(each.id, calendar=calendar(pools=[each.id]), levels=levels_of(chart, each.id))
        for each in instance.pools
    ]
    return [*lanes.values(), *(fleet.values() if view is View.MACHINE else ()), *pools]
