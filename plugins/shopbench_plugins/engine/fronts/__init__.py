"""Pareto fronts: ``weighted_sums`` and ``exact`` find the points, and ``ledger`` submits them."""
