"""What is stored about each run."""

from shopbench.records.batch import Batch
from shopbench.records.documents import (
    read_batch,
    read_record,
    record_schema,
    record_to_data,
    write_record,
)
from shopbench.records.folder import (
    batch_files,
    expected_runs,
    record_files,
    record_path,
    remove_drafts,
    store_batch,
)
from shopbench.records.record import (
    COMPILED,
    COPIED,
    DISPUTED,
    STARVED,
    Hardware,
    Origin,
    Record,
    RunKey,
    Standard,
    Status,
)

__all__ = [
    "COMPILED",
    "COPIED",
    "DISPUTED",
    "STARVED",
    "Batch",
    "Hardware",
    "Origin",
    "Record",
    "RunKey",
    "Standard",
    "Status",
    "batch_files",
    "expected_runs",
    "read_batch",
    "read_record",
    "record_files",
    "record_path",
    "record_schema",
    "record_to_data",
    "remove_drafts",
    "store_batch",
    "write_record",
]
