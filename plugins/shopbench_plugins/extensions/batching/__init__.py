"""Ovens, which work on several operations of one family at once."""

from shopbench import Extension, hookimpl
from shopbench_plugins.extensions.batching.rule import check, validate
from shopbench_plugins.extensions.batching.workbook import COLUMNS

EXTENSION = Extension(name="batching", version=1, check=check, validate=validate, workbook=COLUMNS)


@hookimpl
def shopbench_extensions() -> list[Extension]:
    return [EXTENSION]
