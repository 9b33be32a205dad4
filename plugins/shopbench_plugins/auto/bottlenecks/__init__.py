"""A search for shops in which a few work centres are full and the others have time to spare.

There the best makespan needs every busy machine to start, fill and end exactly right, all at once,
which a local search seldom hits upon. So CP-SAT plans the busy machines alone, and a tabu search
fits the other operations around them. ``centres`` finds those machines, ``model`` plans them for a
given makespan, and ``search`` chooses the makespans and completes the plans.
"""
