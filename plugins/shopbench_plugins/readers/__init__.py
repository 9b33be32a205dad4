"""Other people's file layouts, a module each."""

from importlib import import_module

import shopbench

# Where two are equally sure of a file and both fail, the earlier one's error is shown.
_MODULES = (
    "instances.assembly",
    "instances.fjsplib",
    "instances.workers",
    "instances.two_matrices",
    "instances.job_shop",
    "instances.fjs",
    "instances.kim",
    "instances.taillard",
    "instances.job_shop_lib",
    "instances.dzn",
    "instances.two_sheets",
    "instances.planner",
    "schedules.table",
    "schedules.transposed",
    "schedules.printed",
    "schedules.json_rows",
    "schedules.pyjobshop",
    "schedules.vectors",
    "schedules.chromosome",
    "schedules.job_sequences",
    "schedules.minizinc",
    "schedules.start_matrix",
    "schedules.sequences",
)


@shopbench.hookimpl
def shopbench_readers() -> list["shopbench.Reader"]:
    return [each for name in _MODULES for each in import_module(f"{__name__}.{name}").READERS]
