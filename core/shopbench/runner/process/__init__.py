"""Talking to one solver's process.

The parent opens a ``connection`` to a ``host``, which loads the solver from its ``source`` and
prepares it. The host starts a ``worker`` for each run, and measures and ends its ``tree``.
"""
