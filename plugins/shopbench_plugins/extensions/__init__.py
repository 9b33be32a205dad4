"""Rules that the core does not know. Each is a plug-in, as a user's own would be."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazily(package: str, module: str, name: str) -> Callable[..., Any]:
    """A function that is imported when it is called, since numba and OR-Tools are slow to load."""
    return lambda *arguments: getattr(import_module(f"{package}.{module}"), name)(*arguments)
