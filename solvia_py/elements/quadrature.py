"""Gauss points and weights."""

from functools import cache
from itertools import permutations
from math import factorial

import numpy as np


@cache
def gauss(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Legendre on -1 to 1: exact to degree 2 count - 1."""
    return np.polynomial.legendre.leggauss(count)


def gauss_between(start: np.ndarray, end: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Points and weights on many intervals, along a new last axis."""
    points, weights = gauss(count)
    half = (end - start)[..., None] / 2
    return start[..., None] + half * (points + 1), half * weights


@cache
def cell_rule(shape: str, order: int) -> tuple[np.ndarray, np.ndarray]:
    """(point, dimension) natural coordinates and weights, with the last coordinate fastest.

    Lines, quadrilaterals and bricks get `order` Gauss points each way. Triangles and tetrahedra get
    a symmetric rule of degree 1, 2, 5 for order 1, 2, 3, and degree 2 order - 1 beyond.
    """
    if shape == "line":
        return gauss(order)[0][:, None], gauss(order)[1]
    if shape in ("triangle", "tetra"):
        return _simplex_rule(2 if shape == "triangle" else 3, order)
    base = {"quad": "line", "brick": "quad", "wedge": "triangle"}[shape]
    (points, weights), (across, shares) = cell_rule(base, order), gauss(order)
    points = np.c_[np.repeat(points, order, axis=0), np.tile(across, len(weights))]
    return points, np.outer(weights, shares).ravel()


def _simplex_rule(dimension: int, order: int) -> tuple[np.ndarray, np.ndarray]:
    if order > 3:
        return _collapsed_rule(dimension, order)
    root = np.sqrt(15)

    def near_corners(a: float) -> tuple[float, ...]:
        return (1 - dimension * a, *[a] * dimension)

    # Orbits of barycentric coordinates with their weights (Stroud, Approximate Calculation of
    # Multiple Integrals: T2:5-1 and T3:5-1 for degree 5).
    centre = (1 / (dimension + 1),) * (dimension + 1)
    if order == 1:
        orbits = [(centre, 1.0)]
    elif order == 2:
        a = 1 / 6 if dimension == 2 else (5 - np.sqrt(5)) / 20
        orbits = [(near_corners(a), 1 / (dimension + 1))]
    elif dimension == 2:
        orbits = [(centre, 9 / 40)]
        orbits += [(near_corners((6 + e) / 21), (155 + e) / 1200) for e in (-root, root)]
    else:
        orbits = [(centre, 16 / 135), ((*[(5 - root) / 20] * 2, *[(5 + root) / 20] * 2), 10 / 189)]
        orbits += [(near_corners((7 + e) / 34), (2665 - 14 * e) / 37800) for e in (-root, root)]
    rule = [(p[1:], w) for orbit, w in orbits for p in dict.fromkeys(permutations(orbit))]
    points, weights = map(np.array, zip(*rule, strict=True))
    return points, weights / factorial(dimension)


def _collapsed_rule(dimension: int, order: int) -> tuple[np.ndarray, np.ndarray]:
    """A square or cube squeezed onto the simplex, with a point more each way for the Jacobian."""
    points, weights = cell_rule("quad" if dimension == 2 else "brick", order + 1)
    points = (points + 1) / 2
    room = np.cumprod(np.c_[np.ones(len(points)), 1 - points[:, :-1]], axis=1)
    return points * room, weights * room.prod(axis=1) / 2**dimension
