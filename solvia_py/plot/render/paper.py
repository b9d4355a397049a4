"""A page measured in inches from its lower left corner, and the lettering on it."""

import textwrap
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib.figure
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

DPI = 150
INK, FAINT = "#1f2933", "#52606d"
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
SYMBOLS = "os^Dv<>PX*"
LETTER_WIDTH = 0.58 / 72  # inches per letter and point, on average
LINE_HEIGHT = 1.35 / 72


class Box(NamedTuple):
    left: float
    bottom: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def top(self) -> float:
        return self.bottom + self.height

    def inset(self, left: float = 0, bottom: float = 0, right: float = 0, top: float = 0) -> "Box":
        width = max(self.width - left - right, 0.1 * self.width)
        height = max(self.height - bottom - top, 0.1 * self.height)
        return Box(self.left + left, self.bottom + bottom, width, height)


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


@lru_cache(1000)
def text_width(text: str, size: float) -> float:
    font = FontProperties(size=size)
    return text_to_path.get_text_width_height_descent(printable(text), font, False)[0] / 72


def wrapped(text: str, width: float, size: float, most: int = 2) -> list[str]:
    letters = max(12, int(width / (size * LETTER_WIDTH)))
    return textwrap.wrap(printable(text), letters, max_lines=most, placeholder=" …")


class Paper:
    def __init__(self, width: float, height: float, size: float, image_dpi: int) -> None:
        self.image_dpi = image_dpi
        self.figure = matplotlib.figure.Figure((width, height), DPI, facecolor="white")
        self.inches = self.figure.dpi_scale_trans
        self.width, self.height = width, height
        self.size = size  # of ordinary text, in points
        self.line = size * LINE_HEIGHT

    def add(self, artist: Any) -> None:
        """An artist whose coordinates are inches."""
        artist.set_transform(self.inches)
        self.figure.add_artist(artist)

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        style = {"size": self.size, "color": INK, "va": "center", "zorder": 20, **style}
        self.figure.text(x, y, printable(text), transform=self.inches, **style)

    def caption(self, box: Box, text: str, size: float, **style: Any) -> Box:
        """Write at the top of a box, and return the rest of it."""
        for line in wrapped(text, box.width, size * (1.12 if "weight" in style else 1)):
            self.text(box.left, box.top - size * LINE_HEIGHT / 2, line, size=size, **style)
            box = box.inset(top=size * LINE_HEIGHT)
        return box

    def axes(self, box: Box) -> Axes:
        width, height = self.width, self.height
        return self.figure.add_axes(
            (box.left / width, box.bottom / height, box.width / width, box.height / height)
        )
