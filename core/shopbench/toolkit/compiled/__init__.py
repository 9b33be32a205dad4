"""The toolkit's timing and cost for numba kernels, and the decorators that compile them.

A kernel takes a ``Floor``, appends modes to it and reads its ``cost``. It then knows every metric
and keeps every rule without naming one, except where the floor ``has_storage_limits``.
There it needs ``fit_all``.
Importing this package imports numba.
"""

from shopbench.toolkit.compiled.calendars import open_from
from shopbench.toolkit.compiled.compiler import inline, kernel, step
from shopbench.toolkit.compiled.costs import cost, cost_under, job_cost, overrun, weights_of
from shopbench.toolkit.compiled.fitting import Fitter, fit_all, new_fitter
from shopbench.toolkit.compiled.floor import NEVER, NONE, Floor
from shopbench.toolkit.compiled.gaps import (
    Lanes,
    clear_lanes,
    find_gap,
    held_entry,
    new_lanes,
    occupy,
    slot_of,
    tally,
    vacate,
)
from shopbench.toolkit.compiled.pools import pools_busy_until
from shopbench.toolkit.compiled.tables import (
    Links,
    Record,
    Records,
    record_type,
    records,
    signed,
    table,
    unsigned,
)
from shopbench.toolkit.compiled.timing import (
    append,
    arrival,
    book,
    book_span,
    clear,
    earliest,
    earliest_from,
    holder,
    lag,
    set_up,
    setup_time,
    span_from,
    trip,
)

__all__ = [
    "NEVER",
    "NONE",
    "Fitter",
    "Floor",
    "Lanes",
    "Links",
    "Record",
    "Records",
    "append",
    "arrival",
    "book",
    "book_span",
    "clear",
    "clear_lanes",
    "cost",
    "cost_under",
    "earliest",
    "earliest_from",
    "find_gap",
    "fit_all",
    "held_entry",
    "holder",
    "inline",
    "job_cost",
    "kernel",
    "lag",
    "new_fitter",
    "new_lanes",
    "occupy",
    "open_from",
    "overrun",
    "pools_busy_until",
    "record_type",
    "records",
    "set_up",
    "setup_time",
    "signed",
    "slot_of",
    "span_from",
    "step",
    "table",
    "tally",
    "trip",
    "unsigned",
    "vacate",
    "weights_of",
]
