"""Instances in every layout that a reader is installed for."""

from shopbench.formats.instances.reading import (
    OPERATION_NUMBERS,
    Reading,
    as_hinted,
    instance_readers,
    read_instance,
    read_instance_with_notes,
)
from shopbench.formats.writing import instance_to_fjs

# The layouts that come with shopbench. ``instance_readers`` has those of plug-ins and
# extensions too.
INSTANCE_FORMATS = (
    "json",
    "fjsplib",
    "fjs",
    "fjs0",
    "jobshop",
    "birgin",
    "kim",
    "table",
    "workers",
    "two-matrices",
    "taillard",
    "job-shop-lib",
    "dzn",
    "two-sheets",
    "one-time",
)

__all__ = [
    "INSTANCE_FORMATS",
    "OPERATION_NUMBERS",
    "Reading",
    "as_hinted",
    "instance_readers",
    "instance_to_fjs",
    "read_instance",
    "read_instance_with_notes",
]
