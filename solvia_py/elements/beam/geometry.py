"""Where a beam's centroidal axis lies."""

from typing import NamedTuple

import numpy as np

from solvia_py.model.members import BeamData
from solvia_py.model.systems import axes_from


class Axis(NamedTuple):
    ends: np.ndarray  # (element, 2, 3): the nodes plus their offsets
    axes: np.ndarray  # (element, 3, 3); the rows are r, s, t
    length: np.ndarray

    def points(self, x: np.ndarray) -> np.ndarray:
        """Global coordinates at (element, point) distances from the first end."""
        return self.ends[:, None, 0] + x[..., None] * self.axes[:, None, 0]


def beam_axis(xyz: np.ndarray, data: BeamData) -> Axis:
    axes = axes_from(xyz[:, 1] - xyz[:, 0], data.direction)
    ends = xyz + data.offsets @ axes[:, 1:]
    span = ends[:, 1] - ends[:, 0]
    if (data.offsets[:, 0] != data.offsets[:, 1]).any():
        axes = axes_from(span, data.direction)
    return Axis(ends, axes, np.linalg.norm(span, axis=1))


def stations(axis: Axis, data: BeamData) -> np.ndarray:
    """(element, point) distances: both ends of the flexible part, then equal steps between."""
    fractions = np.linspace(0, 1, data.stations)
    fractions = np.r_[0, 1, fractions[1:-1]]
    return (
        data.rigid[:, :1] * (1 - fractions) + (axis.length - data.rigid[:, 1])[:, None] * fractions
    )


def dimensions_at(x: np.ndarray, axis: Axis, data: BeamData) -> np.ndarray:
    """The section's dimensions at (element, ...) distances."""
    shape = (len(x), *[1] * (x.ndim - 1), -1)
    first, last = data.dimensions[:, 0].reshape(shape), data.dimensions[:, 1].reshape(shape)
    return first + (last - first) * x[..., None] / axis.length.reshape(shape)
