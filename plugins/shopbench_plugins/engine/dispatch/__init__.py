"""Dispatching: the shop is simulated, and whenever work can start, a priority says which.

``state`` lays out the queues, ``simulation`` is the compiled pass, ``routing`` has the machine
rules and ``priorities`` the dispatching rules. ``dispatcher`` runs pairs of them, and ``climb``
searches for better priorities, as ``method`` asks it to.
"""
