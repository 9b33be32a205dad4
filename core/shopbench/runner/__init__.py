"""Runs solvers in processes of their own, under the parent's clock and checker.

It has three rooms, and each uses only those before it: ``process`` talks to one solver's process,
``referee`` oversees one run, and ``batch`` works through many. All three share the ``settings``
that were asked for, and the ``limits`` of the machine.
"""

import lazy_loader

# Lazy, so that a solver's processes do not import the parent's side.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
