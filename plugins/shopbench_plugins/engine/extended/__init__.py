"""Shops with extensions. No kernel knows their rules, so every schedule is checked first.

``stages`` are the ways to a schedule, ``exact`` is CP-SAT's, ``horizons`` says when its proofs
hold, and ``replay`` holds an extension's ``constrain`` against its ``check``.
"""
