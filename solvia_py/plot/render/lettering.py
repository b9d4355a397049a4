"""Finds room for the texts of a scene, clear of each other and, if it can, of members and marks."""

import numpy as np
from matplotlib.patheffects import withStroke

from solvia_py.plot.figure import Labels
from solvia_py.plot.render.paper import INK, Paper, text_width
from solvia_py.plot.render.styles import INKS

MOST_TEXTS, CROWD = 400, 10
CELL = 0.02  # inches
_TURNS = np.exp(1j * np.radians([0, 45, -45, 90, -90, 135, -135, 180]))
_USUAL_SIDE = {"element": 0, "member": -1j}


class Lettering:
    """Points are complex numbers, in inches."""

    def __init__(self, paper: Paper, halo: bool) -> None:
        self.paper, self.count = paper, 0
        self._effects = [withStroke(linewidth=1.6, foreground="white")] * halo
        shape = int(paper.width / CELL) + 1, int(paper.height / CELL) + 1
        self._written, self._drawn = np.zeros(shape, bool), np.zeros(shape, bool)
        self._written[[0, -1]] = self._written[:, [0, -1]] = True

    def avoid(self, segments: np.ndarray) -> None:
        """Keep texts off these (segment, 2, 2) lines."""
        longest = np.abs(np.diff(segments, axis=1)).max(initial=0)
        shares = np.linspace(0, 1, min(int(longest / CELL / 3), 200_000 // (len(segments) + 1)) + 2)
        points = segments[:, :1] + shares[:, None] * np.diff(segments, axis=1)
        cells = np.clip(points.reshape(-1, 2) / CELL, 0, np.array(self._drawn.shape) - 1)
        self._drawn[*cells.astype(int).T] = True

    def write(
        self, labels: Labels, points: np.ndarray, sides: np.ndarray, shown: np.ndarray
    ) -> None:
        """`sides` are directions from the points, or 0 for the usual one."""
        size = self.paper.size - (1 if len(points) < 40 else 2.5)
        usual = _USUAL_SIDE.get(labels.role, np.exp(0.25j * np.pi))
        colour = INKS.get(labels.role, INK)
        for index in np.flatnonzero(shown).tolist():
            if self.count >= MOST_TEXTS:
                return
            text, side = labels.texts[index], sides[index] or usual
            gap = 0.18 if labels.role == "moment" and not sides[index] else 0.045
            half = complex(len(text) * text_width("0", size) + 0.02, size / 72) / 2
            places = []
            for turned in side * _TURNS[: 8 if side and len(points) < 200 else 1]:
                x, y = np.clip([1.5 * turned.real, 1.5 * turned.imag], -1, 1)
                centre = points[index] + gap * turned + complex(x * half.real, y * half.imag)
                if not self._written[cells := self._cells(centre - half, centre + half)].any():
                    places.append((self._drawn[cells].any(), centre, cells))
            # In a crowd of values, only the greatest are worth writing over lines.
            if labels.away is not None and len(points) > CROWD and index >= 3:
                places = [place for place in places[:3] if not place[0]]
            if places:
                _, centre, cells = min(places, key=lambda place: place[0])
                self._written[cells], self.count = True, self.count + 1
                self.paper.text(
                    centre.real,
                    centre.imag,
                    text,
                    size=size,
                    color=colour,
                    ha="center",
                    path_effects=self._effects,
                )

    @staticmethod
    def _cells(low: complex, high: complex) -> tuple[slice, slice]:
        left, right, bottom, top = (
            max(0, round(each / CELL)) for each in (low.real, high.real, low.imag, high.imag)
        )
        return slice(left, right + 1), slice(bottom, top + 1)
