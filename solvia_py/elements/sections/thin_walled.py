"""Box, I, T, U and L sections. T1 is the thickness of walls along s, T2 of walls along t.

Areas and second moments are exact for sharp corners. Torsion, shear stress and the shear centre
follow thin-wall theory, with warping free.
"""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvia_py.elements.sections.shape import Properties, Shape, StressPoint

S, T = 0, 1


class Wall(NamedTuple):
    """A rectangle from `low` to `high` (s, t), whose length lies `along` s or t."""

    along: int
    low: tuple[Any, Any]
    high: tuple[Any, Any]

    def size(self, axis: int) -> Any:
        return self.high[axis] - self.low[axis]

    def middle(self, axis: int) -> Any:
        return (self.high[axis] + self.low[axis]) / 2

    @property
    def area(self) -> Any:
        return self.size(S) * self.size(T)

    @property
    def thickness(self) -> Any:
        return self.size(1 - self.along)

    def beyond(self, axis: int, position: Any, toward: int) -> "Wall":
        low, high = list(self.low), list(self.high)
        (low if toward > 0 else high)[axis] = np.clip(position, low[axis], high[axis])
        return Wall(self.along, (low[S], low[T]), (high[S], high[T]))


class Face(NamedTuple):
    """The `side` (+1 or -1) of a wall on which a stress point lies.

    A cut across the wall there frees the part of `freed` that lies `toward` + or - along the wall.
    """

    wall: Wall
    side: int
    toward: int
    freed: Sequence[Wall]


class WalledShape(Shape):
    """Walls are laid out from any origin; results are moved to the centroid."""

    names: tuple[str, ...] = ("WTOP", "D", "T1", "T2")
    thin_walled = True

    @abstractmethod
    def walls(self) -> list[Wall]: ...

    @abstractmethod
    def shear_properties(self) -> tuple[Any, Any, Any, Any]:
        """The shear areas along s and t, and the shear centre."""

    def fault(self) -> str:
        thin = any(np.any(wall.size(wall.along) <= 0) for wall in self.walls())
        thick = any(np.any(self.sizes[T - w.along] <= w.thickness) for w in self.walls())
        return "the walls must be thinner than the section" if thin or thick else ""

    @cached_property
    def centroid(self) -> list[Any]:
        walls = self.walls()
        return [
            sum(w.area * w.middle(a) for w in walls) / sum(w.area for w in walls) for a in (S, T)
        ]

    def second_moment(self, first: int, second: int, thin: bool = False) -> Any:
        """The integral of the product of two coordinates; `thin` puts walls on their midlines."""
        total = 0
        for wall in self.walls():
            arms = [wall.middle(axis) - self.centroid[axis] for axis in (first, second)]
            own = first == second and (wall.along == first or not thin)
            total += wall.area * (arms[0] * arms[1] + own * wall.size(first) ** 2 / 12)
        return total

    def torsion(self) -> Any:
        return sum(wall.area * wall.thickness**2 / 3 for wall in self.walls())

    def own_properties(self) -> Properties:
        s_area, t_area, s_centre, t_centre = self.shear_properties()
        return Properties(
            sum(wall.area for wall in self.walls()),
            self.second_moment(T, T),
            self.second_moment(S, S),
            self.torsion(),
            s_area,
            t_area,
            self.second_moment(S, T),
            s_centre - self.centroid[S],
            t_centre - self.centroid[T],
        )

    def point(self, s: Any, t: Any, *faces: Face) -> StressPoint:
        """Shear flow is the change along r of the axial force on the part that a cut frees."""
        ss, tt, st = (self.second_moment(*axes, thin=True) for axes in ((S, S), (T, T), (S, T)))
        shears = [(0.0, 0.0, 0.0)] * 2
        for wall, side, toward, freed in faces:
            parts = [each.beyond(wall.along, (s, t)[wall.along], toward) for each in freed]
            qs, qt = (sum(p.area * (p.middle(a) - self.centroid[a]) for p in parts) for a in (S, T))
            scale = toward / (wall.thickness * (ss * tt - st**2))
            torque = side * (1 if wall.along == T else -1) * wall.thickness / self.torsion()
            shears[wall.along] = (scale * (qs * tt - qt * st), scale * (qt * ss - qs * st), torque)
        return StressPoint(s - self.centroid[S], t - self.centroid[T], *shears)

    def flange_points(self, flange: Wall, web: Wall, outward: int) -> list[StressPoint]:
        """The outer corners (+s, -s), then the inner side: +s tip, both roots, -s tip."""
        outer, inner = (flange.high[T], flange.low[T])[::outward]

        def outstand(side: int, toward: int) -> Face:
            return Face(flange, side, toward, [flange])

        return [
            self.point(flange.high[S], outer, outstand(outward, 1)),
            self.point(flange.low[S], outer, outstand(outward, -1)),
            self.point(flange.high[S], inner, outstand(-outward, 1)),
            self.point(web.high[S], inner, outstand(-outward, 1), Face(web, 1, 1, self.walls())),
            self.point(web.low[S], inner, outstand(-outward, -1), Face(web, -1, 1, self.walls())),
            self.point(flange.low[S], inner, outstand(-outward, -1)),
        ]

    def across(self, wall: Wall, position: Any, freed: Sequence[Wall]) -> list[StressPoint]:
        """Both faces of a wall, the + side first, at a position along it."""
        position = np.clip(position, wall.low[wall.along], wall.high[wall.along])
        points = []
        for side, face in ((1, wall.high), (-1, wall.low)):
            s, t = (position, face[T]) if wall.along == S else (face[S], position)
            points.append(self.point(s, t, Face(wall, side, 1, freed)))
        return points


class Tee(WalledShape):
    """The flange is at +t."""

    def walls(self) -> list[Wall]:
        width, depth, flange, web = self.sizes
        return [
            Wall(S, (-width / 2, depth - flange), (width / 2, depth)),
            Wall(T, (-web / 2, 0 * depth), (web / 2, depth - flange)),
        ]

    def shear_properties(self) -> tuple[Any, Any, Any, Any]:
        width, depth, flange, web = self.sizes
        return width * flange, depth * web, 0.0, depth - flange / 2

    def stress_points(self) -> list[StressPoint]:
        flange, web = walls = self.walls()
        top = self.flange_points(flange, web, 1)
        tip, neutral = (self.across(web, t, walls) for t in (0.0, self.centroid[T]))
        return [*top[:2], *tip[::-1], *top[2:], *neutral]


class IShape(WalledShape):
    names = ("WTOP", "D", "T1", "T2", "WBOTTOM", "T3")

    def walls(self) -> list[Wall]:
        width, depth, top, web, bottom_width, bottom = self.sizes
        return [
            Wall(S, (-width / 2, depth - top), (width / 2, depth)),
            Wall(T, (-web / 2, bottom), (web / 2, depth - top)),
            Wall(S, (-bottom_width / 2, 0 * depth), (bottom_width / 2, bottom)),
        ]

    def fault(self) -> str:
        return "WBOTTOM must exceed T2" if self.sizes[4] <= self.sizes[3] else super().fault()

    def shear_properties(self) -> tuple[Any, Any, Any, Any]:
        top, web, bottom = self.walls()
        upper, lower = (flange.area * flange.size(S) ** 2 for flange in (top, bottom))
        centre = (upper * top.middle(T) + lower * bottom.middle(T)) / (upper + lower)
        return (top.area + bottom.area) * 5 / 6, self.sizes[1] * web.thickness, 0.0, centre

    def stress_points(self) -> list[StressPoint]:
        top, web, bottom = walls = self.walls()
        upper, lower = self.flange_points(top, web, 1), self.flange_points(bottom, web, -1)
        neutral = self.across(web, self.centroid[T], walls)
        return [*upper[:2], *lower[1::-1], *upper[2:], *lower[2:], *neutral]


class Channel(WalledShape):
    """The base lies along s, and the two legs point towards +t."""

    def walls(self) -> list[Wall]:
        width, depth, base, leg = self.sizes
        return [
            Wall(S, (-width / 2, 0 * depth), (width / 2, base)),
            Wall(T, (width / 2 - leg, base), (width / 2, depth)),
            Wall(T, (-width / 2, base), (leg - width / 2, depth)),
        ]

    def fault(self) -> str:
        return (
            "WTOP must exceed twice T2" if self.sizes[0] <= 2 * self.sizes[3] else super().fault()
        )

    def shear_properties(self) -> tuple[Any, Any, Any, Any]:
        width, depth, base, leg = self.sizes
        reach, spacing = depth - base / 2, width - leg
        behind = 3 * reach**2 * leg / (6 * reach * leg + spacing * base)
        return width * base, 2 * depth * leg, 0.0, base / 2 - behind

    def stress_points(self) -> list[StressPoint]:
        base, right, left = walls = self.walls()
        tips, neutral = (
            [point for leg in (right, left) for point in self.across(leg, t, [leg])]
            for t in (self.sizes[1], self.centroid[T])
        )
        heels = [self._heel(leg, side) for leg, side in ((left, -1), (right, 1))]
        return [
            tips[0],
            tips[3],
            *heels,
            tips[1],
            tips[2],
            *neutral,
            *self.across(base, 0.0, walls),
        ]

    def _heel(self, leg: Wall, side: int) -> StressPoint:
        s = (leg.high if side > 0 else leg.low)[S]
        return self.point(s, 0.0, Face(self.walls()[0], -1, side, ()), Face(leg, side, 1, [leg]))


class Angle(WalledShape):
    """The legs point from the heel towards +s and +t; s and t are not principal axes."""

    def walls(self) -> list[Wall]:
        width, depth, base, leg = self.sizes
        return [
            Wall(S, (0 * width, 0 * depth), (width, base)),
            Wall(T, (0 * width, base), (leg, depth)),
        ]

    def shear_properties(self) -> tuple[Any, Any, Any, Any]:
        width, depth, base, leg = self.sizes
        return width * base * 5 / 6, depth * leg * 5 / 6, leg / 2, base / 2

    def stress_points(self) -> list[StressPoint]:
        base, leg = walls = self.walls()
        width, depth = self.sizes[:2]
        return [
            *self.across(leg, depth, [leg]),
            self.point(0.0, 0.0, Face(base, -1, 1, ()), Face(leg, -1, 1, [leg])),
            *self.across(base, width, walls)[::-1],
            # Shear stress peaks a third of the way along each leg.
            *self.across(leg, depth / 3, [leg]),
            *self.across(base, width / 3, walls),
        ]


class Box(WalledShape):
    def walls(self) -> list[Wall]:
        (s, t), (flange, web) = (size / 2 for size in self.sizes[:2]), self.sizes[2:]
        return [
            Wall(S, (-s, t - flange), (s, t)),
            Wall(S, (-s, -t), (s, flange - t)),
            Wall(T, (s - web, flange - t), (s, t - flange)),
            Wall(T, (-s, flange - t), (web - s, t - flange)),
        ]

    def fault(self) -> str:
        return (
            "WTOP must exceed twice T2" if self.sizes[0] <= 2 * self.sizes[3] else super().fault()
        )

    def _midline(self) -> tuple[Any, Any]:
        width, depth, flange, web = self.sizes
        return width - web, depth - flange

    def torsion(self) -> Any:
        """Bredt's formula."""
        (width, depth), (flange, web) = self._midline(), self.sizes[2:]
        return 2 * (width * depth) ** 2 / (width / flange + depth / web)

    def shear_properties(self) -> tuple[Any, Any, Any, Any]:
        width, depth, flange, web = self.sizes
        return 2 * width * flange, 2 * depth * web, 0.0, 0.0

    def stress_points(self) -> list[StressPoint]:
        """As on a rectangle. By symmetry a force gives no flow at mid-length of walls across it."""
        (width, depth), (flange, web) = self._midline(), self.sizes[2:]
        own = self.own_properties()
        corner_fs = web * width * depth / 4 / own.t_inertia
        corner_ft = flange * width * depth / 4 / own.s_inertia
        peak_fs = corner_fs + flange * width**2 / 8 / own.t_inertia
        peak_ft = corner_ft + web * depth**2 / 8 / own.s_inertia
        torque = 1 / (2 * width * depth)
        s, t = self.sizes[0] / 2, self.sizes[1] / 2
        corners = [
            StressPoint(
                i * s,
                j * t,
                (corner_fs / flange, -i * j * corner_ft / flange, -j * torque / flange),
                (-i * j * corner_fs / web, corner_ft / web, i * torque / web),
            )
            for i, j in ((1, 1), (-1, 1), (-1, -1), (1, -1))
        ]
        return [
            *corners,
            StressPoint(0, t, srs=(peak_fs / flange, 0, -torque / flange)),
            StressPoint(-s, 0, srt=(0, peak_ft / web, -torque / web)),
            StressPoint(0, -t, srs=(peak_fs / flange, 0, torque / flange)),
            StressPoint(s, 0, srt=(0, peak_ft / web, torque / web)),
        ]
