"""Shape functions of the reference cells, solved from each cell's nodes and monomials."""

from functools import cache
from itertools import product

import numpy as np

from solvia_py.model.cells import CELLS

# Which products of powers of (r, s, t) each cell's functions span.
_SPACES = {
    "line2": lambda r: r <= 1,
    "line3": lambda r: r <= 2,
    "line4": lambda r: r <= 3,
    "triangle3": lambda r, s: r + s <= 1,
    "triangle6": lambda r, s: r + s <= 2,
    "quad4": lambda r, s: max(r, s) <= 1,
    "quad8": lambda r, s: max(r, s) <= 2 and r + s <= 3,
    "quad9": lambda r, s: max(r, s) <= 2,
    "quad16": lambda r, s: max(r, s) <= 3,
    "tetra4": lambda r, s, t: r + s + t <= 1,
    "tetra10": lambda r, s, t: r + s + t <= 2,
    "wedge6": lambda r, s, t: max(r + s, t) <= 1,
    "wedge15": lambda r, s, t: max(r + s, t) <= 2 and r + s + t <= 3,
    "brick8": lambda *powers: max(powers) <= 1,
    "brick20": lambda *powers: max(powers) <= 2 and powers.count(2) <= 1,
    "brick27": lambda *powers: max(powers) <= 2,
}


@cache
def _basis(cell: str) -> tuple[np.ndarray, np.ndarray]:
    nodes = CELLS[cell].points
    candidates = product(range(4), repeat=CELLS[cell].dimension)
    powers = np.array([each for each in candidates if _SPACES[cell](*each)])  # type: ignore[operator]
    return powers, np.linalg.inv((nodes[:, None] ** powers).prod(axis=-1))


def shape_values(cell: str, points: np.ndarray) -> np.ndarray:
    """(..., node) at (..., dimension) natural coordinates."""
    powers, coefficients = _basis(cell)
    return (points[..., None, :] ** powers).prod(axis=-1) @ coefficients


def shape_gradients(cell: str, points: np.ndarray) -> np.ndarray:
    """(..., dimension, node): derivatives by the natural coordinates."""
    powers, coefficients = _basis(cell)
    lowered = np.maximum(powers - np.eye(powers.shape[1], dtype=int)[:, None], 0)
    return (powers.T * (points[..., None, None, :] ** lowered).prod(axis=-1)) @ coefficients
