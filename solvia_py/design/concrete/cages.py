"""The bars that a column can hold."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.design.concrete.interaction import Cage, Outline, ring
from solvia_py.design.concrete.materials import Bar

MOST_BARS = 60  # in a ring, or along two adjacent faces together


class Detailing(NamedTuple):
    bars: Sequence[Bar]  # the sizes to try
    tie: Bar
    cover: float  # clear, to the ties
    spiral: bool = False
    equal_faces: bool = False
    counts: tuple[int, ...] = ()  # if settled: in the ring, or on a face along x and one along y
    most_steel: float = 0.08

    def inset(self, bar: Bar) -> float:
        return self.cover + self.tie.diameter + bar.diameter / 2


def cages(outline: Outline, detailing: Detailing, inch: float) -> list[Cage]:
    """Those that keep the limits of 7.6.3, 10.9.1 and 10.9.2, with the least steel first."""
    found = [
        cage
        for bar in detailing.bars
        for cage in (_rings if outline.round else _rectangles)(outline, detailing, bar, inch)
        if 0.01 <= cage.area / outline.area <= detailing.most_steel
    ]
    return sorted(found, key=lambda cage: (cage.area, len(cage.positions)))


def _pitch(bar: Bar, inch: float) -> float:
    return bar.diameter + 1.5 * max(bar.diameter, inch)


def _rings(outline: Outline, detailing: Detailing, bar: Bar, inch: float) -> Iterator[Cage]:
    radius = outline.width / 2 - detailing.inset(bar)
    for count in range(6 if detailing.spiral else 4, MOST_BARS + 1):
        fits = 2 * radius * np.sin(np.pi / count) >= _pitch(bar, inch)
        if fits and detailing.counts in ((), (count,)):
            yield Cage(bar, ring(count, radius), "in a ring")


def _rectangles(outline: Outline, detailing: Detailing, bar: Bar, inch: float) -> Iterator[Cage]:
    x, y = (size / 2 - detailing.inset(bar) for size in outline[:2])
    most_x, most_y = (int(2 * half / _pitch(bar, inch) + 1e-9) + 1 for half in (x, y))
    for nx in range(2, min(most_x, MOST_BARS) + 1):
        for ny in range(2, min(most_y, MOST_BARS - nx) + 1):
            if detailing.counts in ((), (nx, ny)) and (nx == ny or not detailing.equal_faces):
                grid = np.stack(np.meshgrid(np.linspace(-x, x, nx), np.linspace(-y, y, ny)), -1)
                outer = np.ones((ny, nx), bool)
                outer[1:-1, 1:-1] = False
                yield Cage(bar, grid[outer], f"{nx} on a face along x, {ny} along y")
