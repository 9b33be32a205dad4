"""For no-wait job shops, in which a job is rigid and only its start is open.

Two jobs may differ in start by the amounts in a few *ranges*, and a schedule chooses one for each
pair. The best way to put one job among the others can then be found exactly, as Bürgy and Gröflin
showed (J. of Combinatorial Optimization 26, 2013). The search takes a few out and puts them back.
"""
