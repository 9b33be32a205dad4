"""The referee for flexible job-shop scheduling.

The public names are listed in ``__init__.pyi``. Each is imported on first use, so that checking
a schedule does not wait for the runner's libraries.
"""

import lazy_loader

from shopbench import extending, moved, notebook

extending.install()
moved.install()
notebook.install()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
