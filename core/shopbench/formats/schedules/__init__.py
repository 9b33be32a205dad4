"""Anyone's schedule, in the file that they already have.

A reader plug-in yields ``Rows``. ``path`` then makes their ids the instance's, gives them times
and plans, and refuses what it has not understood.
"""

from shopbench.formats.schedules.numbering import Among, Base, Numbering, Scope
from shopbench.formats.schedules.reader import read_schedule, read_solution, schedule_readers
from shopbench.formats.schedules.rows import Rows
from shopbench.formats.schedules.schedule import Schedule

__all__ = [
    "Among",
    "Base",
    "Numbering",
    "Rows",
    "Schedule",
    "Scope",
    "read_schedule",
    "read_solution",
    "schedule_readers",
]
