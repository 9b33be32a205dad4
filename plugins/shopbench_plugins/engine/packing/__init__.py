"""A search for shops whose best schedules leave the machines almost no idle time.

It turns the problem round. Each machine works without a break, unless one is paid for, and a job's
operations may overlap, at a cost. Simulated annealing then drives out the overlaps. A move retimes
two machines and no graph, so it makes millions a second. ``kernel`` has the moves, and ``method``
the cooling.
"""
