"""Constraint propagation and search, on whether a plain shop can end by a deadline.

``windows`` and ``machines`` narrow the times at which operations can run. ``tree`` splits what is
left until every part is empty, and ``method`` chooses the deadlines. ``time_window`` turns the
same search on a part of a schedule, to improve it.
"""
