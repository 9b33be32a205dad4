"""Help for writing solvers. The checker uses none of it.

The names are listed in ``__init__.pyi``. Only those of arrays wait for numpy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
