"""Lets the model find the installed extensions, although it knows nothing of plug-ins."""

from collections.abc import Mapping
from functools import cache

from shopbench.model import CATALOGUE, Extension


@cache
def _installed() -> Mapping[str, Extension]:
    from shopbench.plugin import Registry  # only an instance with extensions waits for this

    return Registry(report=lambda _: None).extensions


def install() -> None:
    CATALOGUE.installed = _installed
