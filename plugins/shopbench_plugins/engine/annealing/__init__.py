"""Simulated annealing over plans, modes and order together, under every rule and metric.

A state is a list of modes in dispatching order, timed by the toolkit. ``moves`` changes the list,
``chain`` keeps or takes back each change, and ``annealer`` cools it in rounds.
Under storage limits,
``refitting`` takes the place of ``chain``.
"""
