"""Forces along a member as piecewise polynomials, so that no peak falls between stations."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

# Where a piece is sampled. They lie inside it, so a jump at its end does no harm.
FRACTIONS = np.array([0.05, 0.35, 0.65, 0.95])
BESIDE = 1e-10  # of the length: how far to step from a jump to see one side of it


class Peak(NamedTuple):
    size: float
    distance: float


def sample_points(breaks: np.ndarray) -> np.ndarray:
    return breaks[:-1, None] + np.diff(breaks)[:, None] * FRACTIONS


def cubic_through(breaks: np.ndarray, values: np.ndarray) -> PPoly:
    """From (piece, 4) values at the sample points. Exact under linearly varying loads."""
    scaled = np.linalg.solve(np.vander(FRACTIONS), values.T)
    return PPoly(scaled / np.diff(breaks) ** np.arange(3, -1, -1)[:, None], breaks)


class Diagram:
    def __init__(self, curve: PPoly) -> None:
        self.curve, self.length = curve, float(curve.x[-1])

    def __call__(self, x: ArrayLike) -> np.ndarray:
        return self.curve(x)

    @cached_property
    def _turns(self) -> np.ndarray:
        level = self.curve.derivative().roots(discontinuity=False, extrapolate=False)
        beside = BESIDE * self.length
        return np.r_[self.curve.x - beside, self.curve.x + beside, level[np.isfinite(level)]]

    def critical(self, start: float = 0.0, end: float = np.inf) -> np.ndarray:
        """Every distance at which it can be greatest or least, with both sides of each jump."""
        beside = BESIDE * self.length
        start, end = start + beside, min(end, self.length) - beside
        return np.unique(np.clip(np.r_[start, self._turns, end], start, end))

    def peak(self, sign: int = 0, start: float = 0.0, end: float = np.inf) -> Peak:
        """The greatest size among the values of one sign, or of either."""
        x = self.critical(start, end)
        sizes = sign * self(x) if sign else np.abs(self(x))
        return Peak(max(float(sizes.max()), 0.0), float(x[sizes.argmax()]))

    def end_ratio(self) -> float | None:
        """The smaller end value over the larger, positive if they have one sign.

        None unless the diagram is a straight line, as with no load between the ends.
        """
        x = np.r_[self.critical(), sample_points(self.curve.x).ravel()]
        first, last = self(self.critical()[[0, -1]])
        small, large = sorted((first, last), key=abs)
        if np.abs(self(x) - first - (last - first) * x / self.length).max() > 1e-6 * abs(large):
            return None
        return float(small / large) if large else 1.0


class Forces(NamedTuple):
    """The forces of one combination. x is the section's s axis, and y its t axis."""

    axial: Diagram  # positive in tension
    shear_x: Diagram
    shear_y: Diagram
    torque: Diagram  # about the shear centre
    moment_x: Diagram  # positive if it stretches the +y side
    moment_y: Diagram
    second_order: bool = False  # from equilibrium in the deflected shape
    combination: float = 1.0
    sustained: "Forces | None" = None  # the factored part that lasts

    @property
    def length(self) -> float:
        return self.axial.length

    def critical(self, start: float = 0.0, end: float = np.inf, steps: int = 20) -> np.ndarray:
        """The critical points of every force, and equal steps for forces that act together."""
        found = np.concatenate([d.critical(start, end) for d in self if isinstance(d, Diagram)])
        return np.unique(np.r_[found, np.linspace(found.min(), found.max(), steps + 1)])


class Deflection(NamedTuple):
    """Under one service combination: from the chord, or from the root of a cantilever."""

    along_x: Diagram
    along_y: Diagram
    limit: float  # the length over the deflection allowed
    combination: float

    def peak(self, scale_x: float = 1.0, scale_y: float = 1.0) -> Peak:
        """Of the resultant."""
        steps = np.linspace(0, self.along_x.length, 201)
        x = np.r_[self.along_x.critical(), self.along_y.critical(), steps]
        sizes = np.hypot(scale_x * self.along_x(x), scale_y * self.along_y(x))
        return Peak(float(sizes.max()), float(x[sizes.argmax()]))


class Buckling(NamedTuple):
    """How a member is held against buckling about one axis."""

    length: float  # between braces
    factor: float | None = None  # K; 1 unless given

    @property
    def effective(self) -> float:
        return (self.factor or 1.0) * self.length
