"""MiniZinc's output, and lists that other programs print the same way: ``s = [0, 10, 26];``."""

import re
from typing import Any

from shopbench import InputError
from shopbench.formats import Reader, Rows, Source
from shopbench_plugins.readers.assignments import statements
from shopbench_plugins.readers.schedules.claims import claim_in_data
from shopbench_plugins.readers.schedules.lists import table_of
from shopbench_plugins.readers.schedules.logs import bare_text
from shopbench_plugins.readers.schedules.roles import columns_of
from shopbench_plugins.readers.schedules.vectors import has_starts, lists_in

_END_OF_A_SOLUTION = re.compile(r"(?m)^-{10}\s*$")
_OTHER_NAMES = {"job_task_start": "start", "st": "start", "mc": "machine", "t_end": "makespan"}


def assignments(source: Source) -> dict[str, Any]:
    """The values of the last solution that has a list. Use it through ``source.once``."""
    if source.is_json() or "[" not in source.text:
        return {}
    for solution in reversed(_END_OF_A_SOLUTION.split(source.once(bare_text))):
        values = {_OTHER_NAMES.get(name, name): value for name, value in statements(solution)}
        if any(isinstance(value, list) for value in values.values()):
            return values
    return {}


def _read(source: Source) -> Rows:
    values = source.once(assignments)
    if not has_starts(lists := lists_in(values), source):
        raise InputError("found no list of starts; name it with --column start=NAME")
    table = table_of(lists, source, "entry {} of the lists".format)
    claim = claim_in_data(values, source.instance)
    description = f"the last printed lists of {columns_of(table)}{claim.note}"
    return Rows(description, table, claim.value, choices="job" not in table)


READERS = [
    Reader(
        name="minizinc",
        reads="schedule",
        summary="MiniZinc's output: a list of starts, and of machines if they are a choice",
        example="s = [0, 10, 26, 0, 10, 33];\nmakespan = 45;",
        recognise=lambda source: has_starts(lists_in(source.once(assignments)), source),
        read=_read,
    )
]
