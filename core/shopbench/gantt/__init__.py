"""Gantt charts of feasible and infeasible schedules. One plot feeds every format."""

from shopbench.gantt.chart import violations_to_mark
from shopbench.gantt.lanes import View
from shopbench.gantt.output import gantt_svg, unchecked_svg, write_gantt
from shopbench.gantt.paper import Paper
from shopbench.gantt.shapes import MissingGlyphsWarning
from shopbench.gantt.sketch import gantt_data

__all__ = [
    "MissingGlyphsWarning",
    "Paper",
    "View",
    "gantt_data",
    "gantt_svg",
    "unchecked_svg",
    "violations_to_mark",
    "write_gantt",
]
