"""Ovens, which work on several operations of one family at once."""

from shopbench import Extension, Reader, hookimpl
from shopbench_plugins.extensions.batching.rule import check, validate

EXTENSION = Extension(name="batching", version=1, check=check, validate=validate)


@hookimpl
def shopbench_extensions() -> list[Extension]:
    return [EXTENSION]


@hookimpl
def shopbench_readers() -> list[Reader]:
    from shopbench_plugins.extensions.batching.reader import READER

    return [READER]
