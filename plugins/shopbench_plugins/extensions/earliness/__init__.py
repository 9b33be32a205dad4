"""Just in time: ending too early costs as ending too late does."""

from shopbench import Extension, Reader, hookimpl
from shopbench_plugins.extensions.earliness.rule import earliness_tardiness, validate

EXTENSION = Extension(
    name="earliness",
    version=1,
    metrics={"earliness_tardiness": earliness_tardiness},
    validate=validate,
)


@hookimpl
def shopbench_extensions() -> list[Extension]:
    return [EXTENSION]


@hookimpl
def shopbench_readers() -> list[Reader]:
    from shopbench_plugins.extensions.earliness.reader import READER

    return [READER]
