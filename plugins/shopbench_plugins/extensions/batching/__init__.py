"""Ovens, which work on several operations of one family at once."""

from collections.abc import Mapping
from typing import Any

from shopbench import Extension, Instance, Reader, Run, hookimpl
from shopbench_plugins.extensions.batching import rule, workbook


def _constrain(model: Any, data: Mapping[str, Any]) -> None:
    from shopbench_plugins.extensions.batching.constraints import constrain

    constrain(model, data)


def _search(instance: Instance, run: Run, data: Mapping[str, Any]) -> None:
    from shopbench_plugins.extensions.batching.search import search

    search(instance, run, data)


def _prepare() -> None:
    from shopbench_plugins.extensions.batching.search import prepare

    prepare()


EXTENSION = Extension(
    name="batching",
    version=1,
    check=rule.check,
    validate=rule.validate,
    horizon=rule.horizon,
    workbook=workbook.COLUMNS,
    example=rule.example,
    constrain=_constrain,
    search=_search,
    prepare=_prepare,
)


@hookimpl
def shopbench_extensions() -> list[Extension]:
    return [EXTENSION]


@hookimpl
def shopbench_readers() -> list[Reader]:
    from shopbench_plugins.extensions.batching.reader import READER

    return [READER]
