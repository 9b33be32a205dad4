"""The league: one table of all solvers, which anyone can enter from their own machine.

An ``entrant_file`` says who enters, ``running`` does its runs under the league's ``conditions``,
``rows`` sums them up, and ``standings`` ranks the rows.
"""
