"""Locks between processes. The system releases one when its holder dies, so none goes stale."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from shopbench.errors import naming_file


@contextmanager
def try_lock(folder: Path) -> Iterator[bool]:
    """Make a folder and lock it, leaving no file in it. Gives False if another holds it.

    Where the system has no such locks, everyone gets True.
    """
    with naming_file(folder):
        folder.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        yield True
        return
    with naming_file(folder):
        descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield _take(descriptor)
    finally:
        os.close(descriptor)


def _take(descriptor: int) -> bool:
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError)
    return True
