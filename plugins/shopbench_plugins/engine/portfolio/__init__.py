"""How methods share a run.

In a ``team`` they take turns. ``pacing`` runs a kernel in short slices, ``cooling`` in rounds of
annealing, and ``compiling`` compiles on two cores.
"""
