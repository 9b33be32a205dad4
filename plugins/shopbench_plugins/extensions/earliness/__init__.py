"""Just in time: ending too early costs as ending too late does."""

from shopbench import Extension, hookimpl
from shopbench_plugins.extensions.earliness.rule import earliness_tardiness, validate
from shopbench_plugins.extensions.earliness.workbook import COLUMNS

EXTENSION = Extension(
    name="earliness",
    version=1,
    workbook=COLUMNS,
    metrics={"earliness_tardiness": earliness_tardiness},
    validate=validate,
)


@hookimpl
def shopbench_extensions() -> list[Extension]:
    return [EXTENSION]
