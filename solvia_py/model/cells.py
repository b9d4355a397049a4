"""The reference cells: where each local node lies, and which nodes form each edge and face.

Lines, quadrilaterals and bricks span -1 to 1; triangles and tetrahedra span 0 to 1; a wedge is a
triangle times a line. Corners come first. On a quadrilateral node 1 is at (-1, -1), r runs towards
node 2 and s towards node 4.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

# Faces run anticlockwise seen from outside a cell whose Jacobian is positive.
_EDGES = {
    "point": "",
    "line": "12",
    "triangle": "12 23 31",
    "quad": "12 23 34 41",
    "tetra": "12 23 31 14 24 34",
    "wedge": "12 23 31 45 56 64 14 25 36",
    "brick": "12 23 34 41 56 67 78 85 15 26 37 48",
}
_FACES = {
    "triangle": "123",
    "quad": "1234",
    "tetra": "132 124 234 314",
    "wedge": "1254 2365 3146 132 456",
    "brick": "1265 2376 3487 4158 1432 5678",
}
_SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
_TRIANGLE = [(0, 0), (1, 0), (0, 1)]
_CORNERS: dict[str, Sequence[tuple[int, ...]]] = {
    "point": [()],
    "line": [(-1,), (1,)],
    "triangle": _TRIANGLE,
    "quad": _SQUARE,
    "tetra": [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "wedge": [(r, s, t) for t in (-1, 1) for r, s in _TRIANGLE],
    "brick": [(r, s, t) for t in (-1, 1) for r, s in _SQUARE],
}


def _corner_lists(text: str) -> list[list[int]]:
    return [[int(digit) - 1 for digit in word] for word in text.split()]


class Cell:
    def __init__(self, shape: str, node_count: int) -> None:
        self.shape, self.node_count = shape, node_count
        self.name = f"{shape}{node_count}"
        self.corners = np.array(_CORNERS[shape], dtype=float)
        self.dimension = self.corners.shape[1]

    @cached_property
    def points(self) -> np.ndarray:
        """(node, dimension) natural coordinates."""
        edges = self.corners[np.array(_corner_lists(_EDGES[self.shape]), int).reshape(-1, 2)]
        if self.name in ("line4", "quad16"):
            thirds = [(2 * edges[:, near] + edges[:, 1 - near]) / 3 for near in (0, 1)]
            return np.vstack([self.corners, *thirds, self.corners / 3])[: self.node_count]
        faces = [self.corners[face].mean(0) for face in _corner_lists(_FACES.get(self.shape, ""))]
        inner = [self.corners.mean(axis=0), *faces]
        return np.vstack([self.corners, edges.mean(axis=1), *inner])[: self.node_count]

    @cached_property
    def edges(self) -> list[tuple["Cell", np.ndarray]]:
        """Each edge as a line cell, with its local nodes in that cell's order."""
        return [self._side("line", corners) for corners in _corner_lists(_EDGES[self.shape])]

    @cached_property
    def faces(self) -> list[tuple["Cell", np.ndarray]]:
        """Each face as a surface cell, with its local nodes in that cell's order."""
        lists = _corner_lists(_FACES.get(self.shape, ""))
        return [self._side("quad" if len(face) == 4 else "triangle", face) for face in lists]

    @cached_property
    def mirrored(self) -> np.ndarray:
        """The order of nodes that gives a mirror image the handedness of its original."""
        if self.dimension < 2:
            return self._nodes_at(-self.points)
        return self._nodes_at(self.points[:, [1, 0, 2][: self.dimension]])

    def _nodes_at(self, points: np.ndarray) -> np.ndarray:
        same = np.isclose(points[:, None], self.points).all(axis=2)
        return np.where(same.any(axis=1), same.argmax(axis=1), -1)

    def _side(self, shape: str, corners: list[int]) -> tuple["Cell", np.ndarray]:
        """The richest cell of this shape all of whose nodes lie on nodes of ours."""
        sides = [cell for cell in CELLS.values() if cell.shape == shape]
        for side in sorted(sides, key=lambda cell: -cell.node_count):
            own, all_ = (np.c_[np.ones(len(p)), p] for p in (side.corners, side.points))
            mapping = np.linalg.lstsq(own, self.corners[corners], rcond=None)[0]
            if (nodes := self._nodes_at(all_ @ mapping)).min() >= 0:
                break
        return side, nodes


_NODE_COUNTS = {
    "point": (1,),
    "line": (2, 3, 4),
    "triangle": (3, 6),
    "quad": (4, 8, 9, 16),
    "tetra": (4, 10),
    "wedge": (6, 15),
    "brick": (8, 20, 27),
}
CELLS = {f"{s}{n}": Cell(s, n) for s, counts in _NODE_COUNTS.items() for n in counts}
