"""Reading and writing instances and schedules."""

from shopbench.formats.clock import Clock
from shopbench.formats.instances import (
    INSTANCE_FORMATS,
    OPERATION_NUMBERS,
    Reading,
    instance_to_fjs,
    read_instance,
    read_instance_with_notes,
)
from shopbench.formats.json_text import dump_json, parse_json
from shopbench.formats.native import (
    instance_from_data,
    instance_to_data,
    instance_to_json,
    json_schema,
    read_json,
    solution_from_data,
    solution_to_data,
    write_instance,
    write_solution,
)
from shopbench.formats.schedules import read_solution
from shopbench.formats.structuring import document_body, structure, unstructure

__all__ = [
    "INSTANCE_FORMATS",
    "OPERATION_NUMBERS",
    "Clock",
    "Reading",
    "document_body",
    "dump_json",
    "instance_from_data",
    "instance_to_data",
    "instance_to_fjs",
    "instance_to_json",
    "json_schema",
    "parse_json",
    "read_instance",
    "read_instance_with_notes",
    "read_json",
    "read_solution",
    "solution_from_data",
    "solution_to_data",
    "structure",
    "unstructure",
    "write_instance",
    "write_solution",
]
