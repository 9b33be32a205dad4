"""Holds a paper's table of claimed values against the known bounds and its own schedules.

The names are listed in ``__init__.pyi``, and each is imported on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
