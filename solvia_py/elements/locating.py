"""Finds the elements in which points lie, and the points' natural coordinates there."""

from typing import NamedTuple

import numpy as np

from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.cells import CELLS, Cell

NEWTON_STEPS = 20
BULGE = 1.3  # a curved element may reach this much further from its centre than its nodes do


class Located(NamedTuple):
    """One entry for each pair of a point and an element near it."""

    points: np.ndarray
    elements: np.ndarray
    natural: np.ndarray  # beyond the cell for a point outside it
    distance: np.ndarray  # 0 inside
    size: np.ndarray  # of the element


def locate(cell: str, xyz: np.ndarray, points: np.ndarray, reach: float = 0.0) -> Located:
    """Among elements with the (element, node, 3) positions; no pair within `reach` is left out."""
    from scipy.spatial import KDTree

    centres = xyz.mean(axis=1)
    radii = np.linalg.norm(xyz - centres[:, None], axis=2).max(axis=1)
    near = KDTree(points).query_ball_point(centres, BULGE * radii + reach)
    elements = np.repeat(np.arange(len(xyz)), list(map(len, near)))
    chosen = np.concatenate(near).astype(int)
    nodes = xyz[elements] - points[chosen, None]

    def miss(natural: np.ndarray) -> np.ndarray:
        return np.einsum("en,enx->ex", shape_values(cell, natural), nodes)

    # Gauss-Newton, so that a point off a line or a surface finds its foot there.
    natural = np.tile(CELLS[cell].corners.mean(axis=0), (len(nodes), 1))
    for _ in range(NEWTON_STEPS):
        inverses = np.linalg.pinv(shape_gradients(cell, natural) @ nodes)
        moved = np.clip(natural - np.einsum("ex,exd->ed", miss(natural), inverses), -2, 2)
        natural, step = moved, np.abs(moved - natural).max(initial=0)
        if step < 1e-13:
            break
    distance = np.linalg.norm(miss(within(CELLS[cell], natural)), axis=1)
    return Located(chosen, elements, natural, distance, 2 * radii[elements])


def within(cell: Cell, natural: np.ndarray) -> np.ndarray:
    """Natural coordinates brought back into the cell."""
    simplex = {"triangle": 2, "wedge": 2, "tetra": 3}.get(cell.shape, 0)
    inside = np.clip(natural, -1, 1)
    areas = np.maximum(natural[:, :simplex], 0)
    inside[:, :simplex] = areas / np.maximum(areas.sum(axis=1, keepdims=True), 1)
    return inside
