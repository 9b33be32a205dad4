"""Raises the bound on a plain shop's makespan, by showing that no schedule ends by a deadline.

``windows`` and ``machines`` narrow the times at which operations can run. ``tree`` splits what is
left until every part is empty, and ``search`` chooses the deadlines. ``reopening`` turns the
same search on a part of a schedule, to improve it.
"""
