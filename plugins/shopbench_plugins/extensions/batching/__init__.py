"""Ovens, which work on several operations of one family at once."""

from shopbench import Extension, Reader, hookimpl
from shopbench_plugins.extensions import lazily
from shopbench_plugins.extensions.batching import rule

EXTENSION = Extension(
    name="batching",
    version=1,
    check=rule.check,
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
    from shopbench_plugins.extensions.batching.reader import READER

    return [READER]
