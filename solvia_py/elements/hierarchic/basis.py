"""Hierarchical shape functions: those of a quadratic cell's nodes, then modes by rising degree.

Every mode belongs to one *part* of the cell (an edge, a face or the inside) and vanishes at all
nodes, so nodal values stay displacements. With them a simplex spans all polynomials of the order,
and a quadrilateral those of that order in r and in s. The kernels are Jacobi polynomials, which are
nearly orthogonal and keep the matrices well conditioned.

A shared mode is written with the corners of its part in the order of their node indices, so that
neighbours agree on it however they are numbered.
"""

from functools import cache, lru_cache
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.cells import CELLS, Cell

DIVISIONS = 4  # of an edge, between the points at which results are stored
_STEP = 1e-30  # of the complex-step derivative, which has no cancellation


class Part(NamedTuple):
    cell: Cell
    nodes: np.ndarray  # local, corners first
    is_shared: bool

    @property
    def corners(self) -> np.ndarray:
        return self.nodes[: len(self.cell.corners)]

    @property
    def orderings(self) -> np.ndarray:
        """(ordering, corner): the ways in which node indices can sort the corners."""
        own = range(len(self.corners))
        return np.array(list(permutations(own)) if self.is_shared else [own])


@cache
def parts_of(cell: str) -> list[Part]:
    """The edges, any faces, and last the inside."""
    own = CELLS[cell]
    sides = own.edges + (own.faces if own.dimension == 3 else [])
    return [*(Part(*side, True) for side in sides), Part(own, np.arange(own.node_count), False)]


def _kernels(part: Cell, degree: int) -> list[tuple[int, ...]]:
    """The degrees of the Jacobi polynomials in each mode that a part gains at this degree."""
    if part.shape == "quad":
        pairs = [each for each in product(range(degree - 1), repeat=2) if max(each) == degree - 2]
        return [(0, 0)] * (degree == 3 and part.node_count == 8) + pairs
    total = degree - len(part.corners)
    return [each for each in product(range(total + 1), repeat=part.dimension) if sum(each) == total]


def _jacobi(degree: int, a: int, b: int, x: np.ndarray, s: np.ndarray | float = 1.0) -> np.ndarray:
    """s^n P_n^(a,b)(x / s), by the three-term recurrence."""
    before, current = np.ones_like(x), ((a + b + 2) * x + (a - b) * s) / 2
    for n in range(2, degree + 1):
        c = 2 * n + a + b
        rising = (c - 1) * (c * (c - 2) * x + (a * a - b * b) * s) * current
        falling = 2 * (n + a - 1) * (n + b - 1) * c * s * s * before
        before, current = current, (rising - falling) / (2 * n * (n + a + b) * (c - 2))
    return current if degree else before


def _along_edge(degree: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Zero at both ends and, unless the kernel is constant, in the middle."""
    middle = _jacobi(degree, 1, 1, np.zeros(1)) if degree else 0
    return first * second * (_jacobi(degree, 1, 1, second - first, first + second) - middle)


def _simplex_mode(kernel: tuple[int, ...], corners: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The bubble of a part times Dubiner's polynomials, in barycentric coordinates."""
    weights = np.r_[1 - points.sum(axis=0, keepdims=True), points][corners]
    if len(corners) == 2:
        return _along_edge(kernel[0], *weights)
    sums, mode = weights.cumsum(axis=0), weights.prod(axis=0)
    for axis, degree in enumerate(kernel):
        power = 2 * sum(kernel[:axis]) + 3 * axis + 2
        mode = mode * _jacobi(degree, power, 2, weights[axis + 1] - sums[axis], sums[axis + 1])
    return mode


def _quad_mode(kernel: tuple[int, ...], corners: np.ndarray, points: np.ndarray) -> np.ndarray:
    def along(degree: int, x: np.ndarray) -> np.ndarray:
        return _along_edge(degree, (1 - x) / 2, (1 + x) / 2)

    if len(corners) == 4:
        return 4 * along(kernel[0], points[0]) * along(kernel[1], points[1])
    start, end = CELLS["quad4"].corners[corners]
    across, towards = np.tensordot([(end - start) / 2, (end + start) / 2], points, 1)
    return along(kernel[0], across) * (1 + towards) / 2


class Basis:
    """Arrays are per mode. The modes of a lower order come first, in the same sequence."""

    def __init__(self, cell: str, order: int) -> None:
        self.cell, self.parts = CELLS[cell], parts_of(cell)
        self._modes = [
            (degree, index, kernel)
            for degree in range(3, order + 1)
            for index, part in enumerate(self.parts)
            for kernel in _kernels(part.cell, degree)
        ]
        self.degree, self.part = (np.array([m[i] for m in self._modes], int) for i in (0, 1))
        self.rank = np.tril(self.part[:, None] == self.part, -1).sum(axis=1)  # within its part
        widths = np.array([len(part.orderings) for part in self.parts])[self.part]
        self._first_column = self.cell.node_count + widths.cumsum() - widths

    def __len__(self) -> int:
        return len(self._modes)

    def columns(self, nodes: np.ndarray) -> np.ndarray:
        """(element, function): each element's choice from `table`, by its node indices."""
        chosen = np.zeros((len(nodes), len(self.parts)), int)
        for index, part in enumerate(self.parts[:-1]):
            rising = nodes[:, part.corners].argsort(axis=1)
            chosen[:, index] = (rising[:, None] == part.orderings).all(axis=2).argmax(axis=1)
        own = np.tile(np.arange(self.cell.node_count), (len(nodes), 1))
        return np.c_[own, self._first_column + chosen[:, self.part]]

    def table(self, points: np.ndarray) -> np.ndarray:
        """(column, point, 1 + dimension): values, then derivatives, of all orderings."""
        return _table(self, np.ascontiguousarray(points, float).tobytes())

    def tabulate(self, points: np.ndarray) -> np.ndarray:
        name, mode = self.cell.name, _quad_mode if self.cell.shape == "quad" else _simplex_mode
        nodal = np.concatenate(
            [shape_values(name, points)[:, None], shape_gradients(name, points)], 1
        )
        stepped = points.T[..., None] + 1j * _STEP * np.eye(points.shape[1])[:, None]
        found = [
            mode(kernel, corners, stepped)
            for _, index, kernel in self._modes
            for corners in self.parts[index].corners[self.parts[index].orderings]
        ]
        modes = np.array(found).reshape(-1, *points.shape)
        return np.r_[nodal.transpose(2, 0, 1), np.dstack([modes[..., 0].real, modes.imag / _STEP])]

    def shares(self) -> np.ndarray:
        """(mode, node): equal shares for the side nodes of each mode's part."""
        found = np.zeros((len(self.parts), self.cell.node_count))
        for row, part in zip(found, self.parts, strict=True):
            row[part.nodes[len(part.corners) :]] = 1 / (len(part.nodes) - len(part.corners))
        return found[self.part]


basis_of = cache(Basis)


@lru_cache(maxsize=128)
def _table(basis: Basis, points: bytes) -> np.ndarray:
    return basis.tabulate(np.frombuffer(points).reshape(-1, basis.cell.dimension))


def lattice(cell: Cell, divisions: int) -> np.ndarray:
    """(point, dimension) evenly spaced natural coordinates."""
    steps = np.array(list(product(range(divisions + 1), repeat=cell.dimension)))
    if cell.shape in ("line", "quad"):
        return 2 * steps / divisions - 1
    return steps[steps.sum(axis=1) <= divisions] / divisions


@cache
def result_points(cell: str) -> np.ndarray:
    """The nodes, then the rest of a lattice."""
    nodes, points = CELLS[cell].points, lattice(CELLS[cell], DIVISIONS)
    return np.r_[nodes, points[~(points[:, None] == nodes).all(axis=2).any(axis=1)]]
