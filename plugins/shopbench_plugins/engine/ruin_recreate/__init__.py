"""Ruin and recreate for shops with blocking or max waits, where hardly any single move is feasible.

``arcs`` holds the schedule as a network of least times between starts, ``insertion`` finds the best
way to put one job into it, and ``search`` takes a few jobs out and puts them back, again and again.
"""
