"""What stands around a scene: its key, its colour bar and the global axes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from solvia_py.plot.figure import Arrows, ColourBar, Lines, Marks, Scene
from solvia_py.plot.render.paper import FAINT, INK, Box, Paper, text_width
from solvia_py.plot.render.styles import AXIS_COLOURS, LINES, arrow_colour, mark_style
from solvia_py.plot.words import numbers

SYMBOL_WIDTH, SPACE = 0.2, 0.22
Keyed = Arrows | Lines | Marks


class Bands(NamedTuple):
    levels: np.ndarray  # (band + 1,)
    colours: np.ndarray  # (band, 3)

    @classmethod
    def of(cls, bar: ColourBar, most: int) -> "Bands":
        """Round levels that cover the values; one band if they differ by round-off alone."""
        low, high = max(bar.low, bar.focus[0]), min(bar.high, bar.focus[1])
        if low >= high:
            low, high = bar.low, bar.high
        levels = np.array([high, high])
        if high - low > 1e-7 * max(abs(low), abs(high)):
            slack, locator = 1e-6 * (high - low), MaxNLocator(most, steps=[1, 2, 2.5, 4, 5, 10])
            levels = np.asarray(locator.tick_values(low + slack, high - slack))
            # A band that the values barely enter joins its neighbour.
            step = levels[1] - levels[0]
            if len(levels) > 3 and levels[1] - low < 0.2 * step:
                levels = np.r_[low, levels[2:]]
            if len(levels) > 3 and high - levels[-2] < 0.2 * step:
                levels = np.r_[levels[:-2], high]
        levels = np.r_[bar.low, low, levels[1:]] if bar.low < low else levels
        levels = np.r_[levels[:-1], high, bar.high] if bar.high > high else levels
        shares = (np.arange(len(levels) - 1) + 0.5) / (len(levels) - 1)
        return cls(levels, matplotlib.colormaps["Spectral_r"](shares)[:, :3])

    def band_of(self, values: np.ndarray) -> np.ndarray:
        # A field that sits on a level must not flicker between two bands.
        return np.searchsorted(self.levels[1:-1] - 1e-7 * np.ptp(self.levels), values)


def draw_bar(paper: Paper, box: Box, label: str, bands: Bands) -> None:
    size, count = paper.size - 1, len(bands.colours)
    height = min(box.height - 0.1, 0.27 * count)
    y = box.bottom + (box.height - height) / 2 + np.linspace(0, height, count + 1)
    left, right = box.left + 0.3, box.left + 0.46
    boxes = [[(left, a), (right, a), (right, b), (left, b)] for a, b in np.c_[y[:-1], y[1:]]]
    paper.add(PolyCollection(boxes, facecolors=bands.colours, edgecolors=FAINT, linewidths=0.4))
    ticks = zip(y, numbers(bands.levels), strict=True)
    for level, text in ticks if np.ptp(bands.levels) else [(y.mean(), numbers(bands.levels)[0])]:
        paper.text(right + 0.05, level, text, size=size)
    paper.text(left - 0.1, y.mean(), label, size=size, rotation=90, ha="center")


def key_entries(
    scene: Scene, width: float, size: float
) -> Iterator[tuple[int, float, str, Keyed | None]]:
    """The line, position, text and symbol of each entry."""
    entries: dict[str, Keyed | None] = {}
    for layer in scene.layers:
        if isinstance(layer, Keyed) and layer.label and len(layer.points):
            entries.setdefault(layer.label, layer)
    line, x = 0, 0.0
    for text, symbol in (entries | dict.fromkeys(scene.notes)).items():
        length = text_width(text, size - 1) + SYMBOL_WIDTH * (symbol is not None)
        if x and x + length > width:
            line, x = line + 1, 0.0
        yield line, x, text, symbol
        x += length + SPACE


def key_lines(scene: Scene, width: float, size: float) -> int:
    return max((line + 1 for line, *_ in key_entries(scene, width, size)), default=0)


def draw_key(paper: Paper, box: Box, scene: Scene, lines: int) -> Box:
    """In so many lines at the foot of a box; returns the rest of it."""
    entries, height = key_entries(scene, box.width, paper.size), lines * paper.line
    for line, x, text, layer in entries:
        x, y = box.left + x, box.bottom + height - (line + 0.5) * paper.line
        if isinstance(layer, Marks):
            style: dict[str, Any] = mark_style(layer) | {"markersize": 5.5}
            paper.add(Line2D([x + 0.07], [y], **style))
        elif isinstance(layer, Lines):
            paper.add(Line2D([x, x + 0.14], [y, y], **LINES[layer.role]))
        elif layer is not None:
            colour, marker = arrow_colour(layer), ">" if layer.heads else ""
            ends = [x, x + 0.12], [y, y]
            paper.add(Line2D(*ends, color=colour, marker=marker, markevery=[1], ms=3.5, lw=1))
        paper.text(
            x + SYMBOL_WIDTH * (layer is not None), y, text, size=paper.size - 1, color=FAINT
        )
    return box.inset(bottom=height + 0.04)


def draw_triad(paper: Paper, box: Box, axes: np.ndarray) -> None:
    """In the lower left corner. An axis along the line of sight is left out."""
    steps = axes[:2].T
    origin = np.array([box.left, box.bottom]) + 0.06 - 0.3 * steps.min(axis=0).clip(max=0)
    for name, colour, step in zip("XYZ", AXIS_COLOURS, steps, strict=True):
        if (length := np.hypot(*step)) > 0.1:
            paper.add(Line2D(*np.c_[origin, origin + 0.24 * step], color=colour, linewidth=1))
            x, y = origin + step * (0.24 + 0.07 / length)
            paper.text(x, y, name, size=paper.size - 2, color=INK, ha="center")
