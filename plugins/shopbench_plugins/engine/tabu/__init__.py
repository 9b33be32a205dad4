"""Tabu search on the disjunctive graph.

A move takes an operation of a critical path to another place on its machine (the N7 neighbourhood
of Zhang, Li, Guan and Rao, 2007), to another machine (Mastrolilli and Gambardella, 2000), or past
its neighbour in a job whose order is free. When those stop paying, a job changes its plan.

Read it from the bottom up: ``layout``, ``paths`` and ``graph`` hold the schedule; ``critical``,
``cycles``, ``estimates``, ``staffing``, ``trials`` and ``replanning`` find moves; ``memory`` judges
them; ``kernel`` is the loop. ``plain`` has faster loops for simple shops. ``walkers`` chooses among
them, and ``searcher`` runs one in rounds.
"""
