"""``--layout FILE.toml``: the user says where a file's rows are, and nothing is guessed.

``description`` reads that file. ``columns``, ``lines`` and ``paths`` find the items of one part,
``rows`` makes one table of them, and ``reading`` hands a schedule to the usual path.
``routings`` makes a planner's sheets of an instance, and ``left_over`` stops at what the layout
does not mention.
"""
