"""The midsurface of shell elements: its axes, its area, and the points where results are kept."""

from functools import cache, cached_property

import numpy as np

from solvia_py.elements.materials import turned_about_third
from solvia_py.elements.quadrature import cell_rule
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.cells import CELLS
from solvia_py.model.shells import ShellData
from solvia_py.model.systems import unit

# Gauss points each way, and the cell whose functions carry values from them to the nodes.
_RULES = {
    "triangle3": (2, "triangle3"),
    "triangle6": (3, "triangle6"),
    "quad4": (2, "quad4"),
    "quad8": (3, "quad9"),
    "quad9": (3, "quad9"),
    "quad16": (4, "quad16"),
}
FLAT = ("triangle3", "quad4")


@cache
def integration(cell: str) -> tuple[np.ndarray, np.ndarray]:
    """Points and weights. On a quadrilateral the first is nearest node 3, as in SOLVIA."""
    points, weights = cell_rule(CELLS[cell].shape, _RULES[cell][0])
    return -points if CELLS[cell].shape == "quad" else points, weights


@cache
def extrapolation(cell: str) -> np.ndarray:
    """(node, integration point)."""
    basis = _RULES[cell][1]
    fit = np.linalg.pinv(shape_values(basis, integration(cell)[0]))
    return shape_values(basis, CELLS[cell].points) @ fit


def centre(cell: str) -> np.ndarray:
    return CELLS[cell].corners.mean(axis=0, keepdims=True)


def plane_rotation(matrix: np.ndarray) -> np.ndarray:
    """(..., 3, 3) that takes plane strains, shear as an angle, to the rows of (..., 2, 2)."""
    (a, b), (c, d) = np.moveaxis(matrix, (-2, -1), (0, 1))
    rows = [[a * a, b * b, a * b], [c * c, d * d, c * d], [2 * a * c, 2 * b * d, a * d + b * c]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


class Surface:
    """Elements at some natural points. Arrays are (element, point, ...)."""

    def __init__(self, cell: str, xyz: np.ndarray, data: ShellData, points: np.ndarray) -> None:
        self.cell, self.xyz, self.data, self.points = cell, xyz, data, points
        self.values, self.natural_gradients = (
            shape_values(cell, points),
            shape_gradients(cell, points),
        )

    def at(self, points: np.ndarray) -> "Surface":
        return Surface(self.cell, self.xyz, self.data, points)

    def _tangents_at(self, points: np.ndarray) -> np.ndarray:
        # Measured from a node, a plate in a coordinate plane has an exact normal.
        gradients = shape_gradients(self.cell, points).reshape(2 * len(points), -1)
        return (gradients @ (self.xyz - self.xyz[:, :1])).reshape(-1, len(points), 2, 3)

    @cached_property
    def tangents(self) -> np.ndarray:
        return self._tangents_at(self.points)

    @cached_property
    def normal(self) -> np.ndarray:
        """A flat element has one, that of its mean plane, for all points."""
        middle = centre(self.cell)
        points = middle if self.cell in FLAT else self.points
        tangents = self._tangents_at(points)
        spanned = np.cross(tangents[..., 0, :], tangents[..., 1, :])
        size = np.linalg.norm(spanned, axis=-1, keepdims=True)
        # A collapsed side takes the normal from just inside it.
        if (collapsed := size <= 1e-9 * size.max(axis=1, keepdims=True)).any():
            tangents = self._tangents_at(points + 1e-4 * (middle - points))
            spanned = np.where(
                collapsed, np.cross(tangents[..., 0, :], tangents[..., 1, :]), spanned
            )
        return unit(spanned)

    def _axes_towards(self, direction: np.ndarray) -> np.ndarray:
        s = unit(np.cross(self.normal, direction))
        return np.stack([np.cross(s, self.normal), s, np.broadcast_to(self.normal, s.shape)], -2)

    @cached_property
    def axes(self) -> np.ndarray:
        """Rows r, s, t."""
        return self._axes_towards(self.data.direction[:, None])

    @property
    def guide(self) -> np.ndarray:
        """The direction from whose projection the material's angle is measured."""
        if self.data.system is None:
            return self.data.direction[:, None]
        return self.data.system.axes_at(self.positions)[..., self.data.system_axis, :]

    @cached_property
    def material_axes(self) -> np.ndarray:
        """Rows a, b, c."""
        turn = turned_about_third(np.radians(self.data.angle))[:, None]
        return turn @ self._axes_towards(self.guide)

    @cached_property
    def to_material(self) -> np.ndarray:
        """(..., 2, 2): a and b as rows, in r and s."""
        return self.material_axes[..., :2, :] @ self.axes[..., :2, :].mT

    @cached_property
    def jacobian(self) -> np.ndarray:
        """(..., 2, 2): the tangents as rows, in r and s."""
        return self.tangents @ self.axes[..., :2, :].mT

    @cached_property
    def area(self) -> np.ndarray:
        """Per unit of natural area."""
        (a, b), (c, d) = np.moveaxis(self.jacobian, (-2, -1), (0, 1))
        return a * d - b * c

    @cached_property
    def inverse(self) -> np.ndarray:
        """Takes derivatives by the natural coordinates to those by r and s."""
        cofactors = self.jacobian[..., ::-1, ::-1].mT * [[1, -1], [-1, 1]]
        return cofactors / self.area[..., None, None]

    @cached_property
    def gradients(self) -> np.ndarray:
        """(..., 2, node) of the shape functions."""
        return self.inverse @ self.natural_gradients

    @cached_property
    def positions(self) -> np.ndarray:
        return self.values @ self.xyz

    @cached_property
    def thickness(self) -> np.ndarray:
        return self.data.thickness @ self.values.T
