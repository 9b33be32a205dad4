"""``--layout FILE.toml``: the user says where a file's rows are, and nothing is guessed.

``description`` reads that file. ``columns``, ``lines`` and ``paths`` find the records of one part,
``rows`` makes one table of them, and ``reading`` hands it to the usual path for its kind.
"""
