"""What a user may ask for. The commands' help needs these, and none of the heavy modules."""

from enum import StrEnum


class Format(StrEnum):
    TABLE = "table"
    MARKDOWN = "markdown"
    CSV = "csv"
    JSON = "json"
    LATEX = "latex"


class By(StrEnum):
    """What a line of a table stands for."""

    SOLVER = "solver"
    INSTANCE = "instance"
    RUN = "run"
    SIZE = "size"


class FigureKind(StrEnum):
    """What a figure shows."""

    CONVERGENCE = "convergence"
    PROFILE = "profile"
    BOX = "box"
    RANKS = "ranks"
    FRONTS = "fronts"
