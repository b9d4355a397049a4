"""General, rectangular and round sections."""

from typing import Any

import numpy as np

from solvia_py.elements.sections.shape import Properties, Shape, StressPoint
from solvia_py.model.systems import cos_sin

_ODD = np.arange(1, 20, 2)
_CATALAN = 0.915965594177219
_SUM_OF_ODD_FIFTH_POWERS = 1.0045237627951396  # of 1 / n^5 over odd n
ROUND_STRESS_POINTS = 16


class General(Shape):
    names = (
        *("AREA", "SINERTIA", "TINERTIA", "RINERTIA", "SAREA", "TAREA"),
        *("STINERTIA", "SCENTRE", "TCENTRE"),
    )

    def own_properties(self) -> Properties:
        return Properties(*self.sizes)

    def stress_points(self) -> list[StressPoint]:
        return []

    def fault(self) -> str:
        own = self.own_properties()
        sound = own.product**2 < own.s_inertia * own.t_inertia
        return "" if sound else "STINERTIA squared must be below SINERTIA times TINERTIA"


class Rectangle(Shape):
    """Torsion by the series of Timoshenko and Goodier, Theory of Elasticity, section 109.

    Each series is written as its limit for a thin strip plus terms that die out exponentially.
    """

    names = ("WTOP", "D")

    def _series(self) -> tuple[Any, Any, Any, Any]:
        long, short = np.maximum(*self.sizes), np.minimum(*self.sizes)
        decay = np.exp(-_ODD * np.pi * (long / short)[..., None] / 2)
        return long, short, 2 * decay / (1 + decay**2), 2 * decay**2 / (1 + decay**2)

    def own_properties(self) -> Properties:
        width, depth = self.sizes
        long, short, _, one_less_tanh = self._series()
        series = _SUM_OF_ODD_FIFTH_POWERS - (one_less_tanh / _ODD**5).sum(axis=-1)
        torsion = long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)
        area = width * depth
        return Properties(
            area, area * depth**2 / 12, area * width**2 / 12, torsion, *[area * 5 / 6] * 2
        )

    def stress_points(self) -> list[StressPoint]:
        """The corners, then the middles of the sides, each anticlockwise from +s +t."""
        width, depth = self.sizes
        _, short, sech, one_less_tanh = self._series()
        twist = short / self.own_properties().torsion
        on_long = twist * (1 - 8 / np.pi**2 * (sech / _ODD**2).sum(axis=-1))
        alternating = (-1.0) ** (_ODD // 2) * one_less_tanh / _ODD**2
        on_short = twist * 8 / np.pi**2 * (_CATALAN - alternating.sum(axis=-1))
        on_top, on_side = np.where(width >= depth, [on_long, on_short], [on_short, on_long])
        s, t, peak = width / 2, depth / 2, 1.5 / (width * depth)
        return [
            *(StressPoint(i * s, j * t) for i, j in ((1, 1), (-1, 1), (-1, -1), (1, -1))),
            StressPoint(0, t, srs=(peak, 0, -on_top)),
            StressPoint(-s, 0, srt=(0, peak, -on_side)),
            StressPoint(0, -t, srs=(peak, 0, on_top)),
            StressPoint(s, 0, srt=(0, peak, on_side)),
        ]


class Pipe(Shape):
    names: tuple[str, ...] = ("D", "T")

    def radii(self) -> tuple[Any, Any]:
        diameter, wall = self.sizes
        return diameter / 2, diameter / 2 - wall

    def fault(self) -> str:
        return "T must be at most half of D" if self.radii()[1] < 0 else ""

    def own_properties(self) -> Properties:
        outer, inner = self.radii()
        area = np.pi * (outer**2 - inner**2)
        inertia = area * (outer**2 + inner**2) / 4
        # Cowper (1966) with no Poisson effect: 6/7 when solid and 1/2 when thin.
        ratio = (inner / outer) ** 2
        shear_area = area * 6 * (1 + ratio) ** 2 / (7 * (1 + ratio) ** 2 + 20 * ratio)
        return Properties(area, inertia, inertia, 2 * inertia, shear_area, shear_area)

    def stress_points(self, count: int = ROUND_STRESS_POINTS) -> list[StressPoint]:
        """Evenly round the outside, anticlockwise from +s; the shear stress is tangential."""
        (outer, inner), own = self.radii(), self.own_properties()
        peak = (outer**2 + outer * inner + inner**2) / (3 * own.s_inertia)  # V Q / I b
        points = []
        for angle in np.arange(count) * 360 / count:
            cos, sin = cos_sin(angle)
            fs, ft, torque = -sin * peak, cos * peak, outer / own.torsion
            srs, srt = ((each * fs, each * ft, each * torque) for each in (-sin, cos))
            points.append(StressPoint(outer * cos, outer * sin, srs, srt))
        return points


class Circle(Pipe):
    names = ("D",)

    def radii(self) -> tuple[Any, Any]:
        return self.sizes[0] / 2, 0 * self.sizes[0]
