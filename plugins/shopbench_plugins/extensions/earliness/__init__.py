"""Just in time: ending too early costs as ending too late does."""

from shopbench import Extension, Reader, hookimpl
from shopbench_plugins.extensions import lazily
from shopbench_plugins.extensions.earliness import rule

EXTENSION = Extension(
    name="earliness",
    version=1,
    metrics={"earliness_tardiness": rule.earliness_tardiness},
    validate=rule.validate,
    horizon=rule.horizon,
    example=rule.example,
    constrain=lazily(__name__, "constraints", "constrain"),
    search=lazily(__name__, "search", "search"),
    prepare=lazily(__name__, "search", "prepare"),
)


@hookimpl
def shopbench_extensions() -> list[Extension]:
    return [EXTENSION]


@hookimpl
def shopbench_readers() -> list[Reader]:
    from shopbench_plugins.extensions.earliness.reader import READER

    return [READER]
