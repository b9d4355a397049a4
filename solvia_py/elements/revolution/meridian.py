"""Points on a meridian, and the derivatives of vector fields there.

An operator is (element, point, component, unknown). It gives the amplitude of each component,
whether that goes with the cosine or with the sine.
"""

from functools import cached_property

import numpy as np

from solvia_py.elements.continuum.geometry import RADIAL
from solvia_py.elements.geometric import cross_matrix
from solvia_py.elements.quadrature import gauss
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.cells import CELLS

HOOP = np.array([1.0, 0.0, 0.0])


def round_the_axis(harmonic: int) -> np.ndarray:
    """(3, 3): the derivative of a vector by THETA, from its hoop, radial and axial amplitudes."""
    return np.array([[harmonic, 1.0, 0], [-1, -harmonic, 0], [0, 0, -harmonic]])


def spread(functions: np.ndarray, at_nodes: np.ndarray) -> np.ndarray:
    """An operator from (..., point, node) functions and (..., node, 3, direction) matrices."""
    terms = np.einsum("...pn,...nij->...pinj", functions, at_nodes)
    return terms.reshape(*terms.shape[:-2], -1)


def integral(left: np.ndarray, right: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Of left' right, with (element, point) weights."""
    return (left.mT @ (right * weights[..., None, None])).sum(axis=1)


class Meridian:
    """The axes are r along the line, s round the hoop, and the normal t = r x s."""

    def __init__(self, cell: str, xyz: np.ndarray, natural: np.ndarray) -> None:
        self.cell, self.xyz = cell, xyz
        self.values = shape_values(cell, natural)  # (point, node)
        rates = shape_gradients(cell, natural)[:, 0]
        self.positions, along = self.values @ xyz, rates @ (xyz - xyz[:, :1])
        self.radius, self.length = self.positions[..., RADIAL], np.linalg.norm(along, axis=-1)
        self.slopes = rates / self.length[..., None]  # (element, point, node) by arc length
        self.tangent = along / self.length[..., None]
        self.normal = np.cross(self.tangent, HOOP)

    @cached_property
    def axes(self) -> np.ndarray:
        return np.stack([self.tangent, np.broadcast_to(HOOP, self.normal.shape), self.normal], -2)


class GaussPoints(Meridian):
    def __init__(self, cell: str, xyz: np.ndarray, count: int) -> None:
        points, weights = gauss(count)
        super().__init__(cell, xyz, points[:, None])
        self.areas = weights * self.length * self.radius  # per radian


def extrapolation(cell: str) -> np.ndarray:
    """(node, point) from the Gauss points at which a shell is strained."""
    count = CELLS[cell].node_count - 1
    at_nodes, at_points = np.vander(CELLS[cell].points[:, 0], count), np.vander(gauss(count)[0])
    return at_nodes @ np.linalg.inv(at_points)


def following_pressure(
    cell: str, xyz: np.ndarray, pressure: np.ndarray, harmonic: int
) -> np.ndarray:
    """Minus the change of the forces of an (element, node) pressure along -t, on translations.

    The surface's vector area is x,r x x,s, and both factors change as it moves.
    """
    at = GaussPoints(cell, xyz, 5)
    each = np.tile(np.eye(3), (xyz.shape[1], 1, 1))
    moves = spread(at.values, each)
    turning = round_the_axis(harmonic) @ moves / at.radius[..., None, None]
    change = cross_matrix(at.tangent) @ turning - cross_matrix(HOOP) @ spread(at.slopes, each)
    return integral(moves, change, at.areas * (pressure @ at.values.T))
