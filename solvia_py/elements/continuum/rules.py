"""Integration points, layer by layer, and the extrapolation from them."""

from functools import cache

import numpy as np

from solvia_py.elements.quadrature import cell_rule, gauss, gauss_between
from solvia_py.elements.shapes import shape_values
from solvia_py.model.cells import CELLS

BASE_OF = {"brick": "quad", "wedge": "triangle"}  # the cells that are a surface times a line


def full_order(cell: str, axisymmetric: bool = False) -> int:
    """The lowest order of `cell_rule` that is exact for the stiffness of an undistorted cell."""
    shape = CELLS[cell]
    degree = 1 if shape.node_count == len(shape.corners) else 2
    return degree + (shape.shape not in ("triangle", "tetra") or axisymmetric)


class Rule:
    """In a brick or wedge t runs fastest, through all layers from face 1-2-3 upwards."""

    def __init__(self, cell: str, order: int, across: int, shares: tuple[float, ...]) -> None:
        self.cell, self.across = CELLS[cell], across
        self.base = BASE_OF.get(self.cell.shape, self.cell.shape)
        self.faces = 2 * np.cumsum([0, *shares]) / sum(shares) - 1  # t between the layers
        self._base_points, weights = cell_rule(self.base, order)
        self.points, self.weights = self._base_points, weights
        self.layers = np.zeros(len(weights), int)
        if self.cell.shape in BASE_OF:
            levels, depths = gauss_between(self.faces[:-1], self.faces[1:], across)
            self.points, self.layers = self._stacked(self._base_points, levels)
            self.weights = np.outer(weights, depths).ravel()

    @staticmethod
    def _stacked(base: np.ndarray, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The points over each base point at (layer, level) values of t, and their layers."""
        layers = np.repeat(np.arange(len(levels)), levels.shape[1])
        points = np.c_[np.repeat(base, levels.size, axis=0), np.tile(levels.ravel(), len(base))]
        return points, np.tile(layers, len(base))

    def nodes(self) -> tuple[np.ndarray, np.ndarray]:
        """The cell's nodes, and the layer in which each lies."""
        return self.cell.points, np.searchsorted(self.faces[1:-1], self.cell.points[:, -1])

    def layer_faces(self) -> tuple[np.ndarray, np.ndarray]:
        """The bottom and top of every layer, over each node of face 1-2-3; and their layers."""
        below = self.cell.points[self.cell.points[:, -1] == -1, :-1]
        return self._stacked(below, np.c_[self.faces[:-1], self.faces[1:]])

    def extrapolation(self, points: np.ndarray, layers: np.ndarray) -> np.ndarray:
        """(point, integration point): the polynomial through the values in each point's layer."""
        flat = _fitted(self.base, self._base_points, points[:, : self._base_points.shape[1]])
        if self.cell.shape not in BASE_OF:
            return flat
        low, high = self.faces[layers], self.faces[layers + 1]
        level = (2 * points[:, -1] - low - high) / (high - low)
        upward = _fitted("line", gauss(self.across)[0][:, None], level[:, None])
        own = np.eye(len(self.faces) - 1)[layers]
        return np.einsum("pb,pl,pt->pblt", flat, own, upward).reshape(len(points), -1)


def _fitted(shape: str, known: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Least squares, with the functions of the richest cell that the known points determine."""
    cells = [
        n for n, cell in CELLS.items() if cell.shape == shape and cell.node_count <= len(known)
    ]
    if not cells:
        return np.ones((len(wanted), 1))
    return shape_values(cells[-1], wanted) @ np.linalg.pinv(shape_values(cells[-1], known))


rule_of = cache(Rule)
