"""Instances in every layout that a reader is installed for."""

from shopbench.formats.instances.graphs import jobs_as_published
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
    "flow-shop",
    "open-shop",
    "hybrid-flow-shop",
    "flexible-matrix",
)

__all__ = [
    "INSTANCE_FORMATS",
    "OPERATION_NUMBERS",
    "Reading",
    "as_hinted",
    "instance_readers",
    "instance_to_fjs",
    "jobs_as_published",
    "read_instance",
    "read_instance_with_notes",
]
