"""Just in time: ending too early costs as ending too late does."""

from collections.abc import Mapping
from typing import Any

from shopbench import Extension, Instance, Reader, Run, hookimpl
from shopbench_plugins.extensions.earliness import rule, workbook


def _constrain(model: Any, data: Mapping[str, Any]) -> Mapping[str, Any]:
    from shopbench_plugins.extensions.earliness.constraints import constrain

    return constrain(model, data)


def _search(instance: Instance, run: Run, data: Mapping[str, Any]) -> None:
    from shopbench_plugins.extensions.earliness.search import search

    search(instance, run, data)


def _prepare() -> None:
    from shopbench_plugins.extensions.earliness.search import prepare

    prepare()


EXTENSION = Extension(
    name="earliness",
    version=1,
    metrics={"earliness_tardiness": rule.earliness_tardiness},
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
    from shopbench_plugins.extensions.earliness.reader import READER

    return [READER]
