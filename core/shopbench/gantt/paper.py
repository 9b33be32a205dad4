"""The sizes of a PDF's pages."""

from enum import StrEnum

MARGIN = 18  # points that a printer may not reach
SCALE = 0.75  # points to one of a picture's pixels


class Paper(StrEnum):
    """A sheet that lies on its long side, or with ``fit`` one as large as the chart."""

    A4 = "a4"
    A3 = "a3"
    FIT = "fit"

    @property
    def points(self) -> tuple[float, float]:
        width, height = {Paper.A4: (297, 210), Paper.A3: (420, 297)}[self]
        return width * 72 / 25.4, height * 72 / 25.4

    @property
    def pixels(self) -> tuple[int, int]:
        """The size of the picture that fills it."""
        width, height = (round((side - 2 * MARGIN) / SCALE) for side in self.points)
        return width, height
