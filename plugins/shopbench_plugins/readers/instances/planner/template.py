"""A small example of a workbook, for a planner to overwrite."""

from datetime import datetime

from shopbench_plugins.readers.instances.planner.writer import HEADERS
from shopbench_plugins.readers.sheet_writer import workbook
from shopbench_plugins.readers.words import listed


def template() -> bytes:
    """A week of a small workshop, with every sheet that it may have."""
    monday = datetime(2026, 3, 2, 6)
    return workbook(
        {
            "Routings": [
                ["Job", "Step", "Operation", "Machine", "Worker", "Duration", "Pausable"],
                ["Shafts", 10, "saw", "Saw", "Early, Late", 90, ""],
                ["Shafts", 20, "turn", "Lathe 1", "Early", 600, "yes"],
                ["Shafts", 20, "turn", "Lathe 2", "Late", 660, "yes"],
                ["Shafts", 30, "harden", "Oven", "", 720, ""],
                ["Flanges", 10, "saw", "Saw", "Early, Late", 120, ""],
                ["Flanges", 20, "turn", "Lathe 1, Lathe 2", "Early, Late", 900, "yes"],
                ["Flanges", 30, "drill", "Mill", "Late", 210, ""],
                ["Housings", 10, "mill", "Mill", "Early", 780, "yes"],
                ["Housings", 20, "anneal", "Oven", "", 480, ""],
                ["Housings", 30, "mill", "Mill", "Early, Late", 540, "yes"],
            ],
            "Jobs": [
                ["Job", "Release", "Due date", "Deadline", "Weight"],
                ["Shafts", "", monday.replace(day=4, hour=12), monday.replace(day=5, hour=14), 2],
                ["Flanges", "", monday.replace(day=4, hour=18), "", 1],
                ["Housings", monday.replace(day=3), monday.replace(day=6, hour=12), "", 1],
            ],
            "Shifts": [
                ["Who", "Days", "From", "To"],
                ["Early", "Mon-Fri", "06:00", "14:00"],
                ["Late", "Mon-Fri", "14:00", "22:00"],
            ],
            "Breaks": [
                ["Who", "Days", "From", "To"],
                ["Early", "Mon-Fri", "10:00", "10:30"],
                ["Late", "Mon-Fri", "18:00", "18:30"],
                ["Mill", "", monday.replace(day=4), monday.replace(day=4, hour=9)],
            ],
            **{
                name: [listed(HEADERS[name])]
                for name in listed(
                    "Overtime, Crews, Tools, Changeovers, Transport, Machines, Vehicles"
                )
            },
            "Settings": [
                ["Setting", "Value"],
                ["Origin", monday],
                ["Unit", "min"],
                ["Objective", "makespan=1,total_weighted_tardiness=10"],
            ],
        }
    )
