"""The nodes of a deck as they are typed and generated."""

from typing import TYPE_CHECKING

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.mesh import Nodes
from solvia_py.model.records import join_rows

if TYPE_CHECKING:
    from scipy.spatial import KDTree

FIRST_GENERATED = 101
MOST_NODES = 50_000_000
MERGE_FRACTION = 1e-3  # of the shortest distance between the nodes that one command generates


class NodeList:
    def __init__(self) -> None:
        self.nodes = Nodes(np.zeros(0, int), np.zeros((0, 3)), np.zeros(0, bool), np.zeros(0, int))
        self.angles = np.zeros(0)  # THETA as typed, or NaN; it settles which way a half circle goes
        self.tolerance: float | None = None  # from SET; 0 turns merging off

    def add(
        self, numbers: np.ndarray, xyz: np.ndarray, places: np.ndarray, angles: np.ndarray | None
    ) -> np.ndarray:
        """Append nodes and return their indices. Those with `angles` count as typed."""
        start, given = len(self.nodes), np.full(len(numbers), angles is not None)
        self.nodes = join_rows([self.nodes, Nodes(numbers, xyz, given, places)])
        self.angles = np.r_[self.angles, np.full(len(xyz), np.nan) if angles is None else angles]
        return np.arange(start, len(self.nodes))

    def check_room(self, count: float) -> None:
        """Call before making the points, so that a wild count is refused at no cost."""
        if len(self.nodes) + count > MOST_NODES:
            raise InputError(f"this would make more than {MOST_NODES} nodes")

    def generate(self, xyz: np.ndarray, spacing: float, place: int) -> np.ndarray:
        """Nodes at these points, numbered in order. A point on an existing node is that node."""
        tolerance = MERGE_FRACTION * spacing if self.tolerance is None else self.tolerance
        indices = self._existing(xyz, tolerance)
        new = np.flatnonzero(indices < 0)
        first = np.arange(len(new))
        if tolerance and len(new) > 1:
            # A closed or collapsed shape meets itself.
            pairs = _tree(xyz[new]).query_pairs(tolerance, output_type="ndarray")
            np.minimum.at(first, pairs[:, 1], pairs[:, 0])
        distinct, position = np.unique(first[first], return_inverse=True)
        start = max(FIRST_GENERATED, self.nodes.numbers.max(initial=0) + 1)
        numbers = start + np.arange(len(distinct))
        indices[new] = self.add(numbers, xyz[new[distinct]], np.full(len(numbers), place), None)[
            position
        ]
        return indices

    def _existing(self, xyz: np.ndarray, tolerance: float) -> np.ndarray:
        if not len(xyz) or not tolerance:
            return np.full(len(xyz), -1)
        known = self.nodes.xyz
        inside = (known >= xyz.min(axis=0) - tolerance) & (known <= xyz.max(axis=0) + tolerance)
        near = np.flatnonzero(inside.all(axis=1))
        if not len(near):
            return np.full(len(xyz), -1)
        _, nearest = _tree(known[near]).query(xyz, distance_upper_bound=tolerance)
        return np.append(near, -1)[nearest]


def _tree(points: np.ndarray) -> "KDTree":
    from scipy.spatial import KDTree

    return KDTree(points, balanced_tree=False)
