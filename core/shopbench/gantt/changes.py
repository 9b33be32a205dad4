"""What a chart says of a replan: which work is finished, frozen, moved or new."""

from attrs import evolve

from shopbench.gantt.chart import Bar, Chart
from shopbench.model import ScheduledOperation, Solution


def with_changes(chart: Chart, earlier: Solution) -> Chart:
    before = {(row.job, row.operation): row for row in earlier.operations}

    def marked(bar: Bar) -> Bar:
        if (was := before.get((bar.row.job, bar.row.operation))) is None:
            return evolve(bar, state="new")
        return bar if _place(was) == _place(bar.row) else evolve(bar, state="moved", was=was)

    return evolve(chart, bars=[marked(bar) for bar in chart.bars])


def _place(row: ScheduledOperation) -> tuple[object, ...]:
    return row.start, row.machine, row.worker
