"""The faces of a mesh that can be seen, as triangles and edges. It knows cells, not families."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from solvia_py.elements.shapes import shape_values
from solvia_py.model.cells import CELLS, Cell
from solvia_py.model.mesh import Block

CREASE = np.cos(np.radians(35))  # faces that meet at a sharper angle have an outline between them
FEW_FACES = 3000  # up to which curved faces are drawn finely


class Patch(NamedTuple):
    """Like faces of some elements of one block."""

    block: int
    rows: np.ndarray  # (face,)
    cell: Cell
    local: np.ndarray  # (node of the face,) among the nodes of the element
    nodes: np.ndarray  # (face, node of the face)

    def take(self, faces: np.ndarray) -> "Patch":
        return self._replace(rows=self.rows[faces], nodes=self.nodes[faces])

    @property
    def corners(self) -> np.ndarray:
        """(face, 4); a triangle repeats its last."""
        return self.nodes[:, [0, 1, 2, len(self.cell.corners) - 1]]


def _runs(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The order that brings equal rows together, and the start and length of each run of them."""
    order = np.lexsort(keys.T)
    starts = np.flatnonzero(np.r_[True, np.diff(keys[order], axis=0).any(axis=1)])
    return order, starts, np.diff(starts, append=len(order))


def _outer(patches: list[Patch]) -> list[Patch]:
    """The faces of solids that no second solid shares."""
    if not patches:
        return []
    keys = np.sort(np.concatenate([patch.corners for patch in patches]), axis=1)
    keys[:, 1:][np.diff(keys, axis=1) == 0] = -1  # so a collapsed face matches a triangle
    keys.sort(axis=1)
    order, starts, counts = _runs(keys)
    outer = np.zeros(len(keys), bool)
    outer[order[starts[counts == 1]]] = True
    outer &= keys[:, 1] >= 0
    masks = np.split(outer, np.cumsum([len(patch.rows) for patch in patches])[:-1])
    return [patch.take(mask) for patch, mask in zip(patches, masks, strict=True) if mask.any()]


@cache
def _tiles(cell: str, count: int) -> np.ndarray:
    """(triangle, corner, node) weights that cut a face into `count` strips each way."""
    cells = np.array([(i, j) for i in range(count) for j in range(count)])
    halves = np.array([[(0, 0), (1, 0), (0, 1)], [(1, 1), (0, 1), (1, 0)]])
    points = (cells[:, None, None] + halves).reshape(-1, 3, 2) / count
    if CELLS[cell].shape == "quad":
        return shape_values(cell, 2 * points - 1)
    return shape_values(cell, points[points.sum(axis=2).max(axis=1) < 1 + 1e-9])


class Skin:
    def __init__(self, blocks: Mapping[int, Block]) -> None:
        sheets: list[Patch] = []
        solids: list[Patch] = []
        for index, block in blocks.items():
            cell, rows = CELLS[block.cell], np.arange(len(block))
            for face, local in cell.faces:
                patch = Patch(index, rows, face, local, block.nodes[:, local])
                (solids if cell.dimension == 3 else sheets).append(patch)
        # Of two faces in one place the later is seen, so a shell shows on the solid that it clads.
        self.patches = _outer(solids) + sheets
        self.groups = {index: block.group for index, block in blocks.items()}
        self.count = sum(len(patch.rows) for patch in self.patches)
        curved = any(len(patch.local) > 4 for patch in self.patches)
        self.strips = 1 if self.count > 10 * FEW_FACES else 2
        if self.count <= FEW_FACES:
            self.strips = 6 if self.count <= FEW_FACES // 10 else 4 if curved else 2

    def triangles(self, patch: Patch, values: np.ndarray) -> np.ndarray:
        """From (face, node of the face, ...) to (triangle, corner, ...)."""
        tiled = np.tensordot(_tiles(patch.cell.name, self.strips), values, axes=(2, 1))
        return np.moveaxis(tiled, 2, 0).reshape(-1, 3, *values.shape[2:])

    def edges(self, xyz: np.ndarray, eye: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(edge, point, 3) of each edge once, and which of them make the outline.

        Those are free edges, creases, borders of groups, and the silhouette as seen from `eye`.
        """
        steps = np.linspace(-1, 1, self.strips + 1)[:, None]
        sides = []
        for patch in self.patches:
            corners = xyz[patch.corners]
            normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
            normal /= np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-300)
            group = np.full(len(normal), self.groups[patch.block])
            for line, local in patch.cell.edges:
                nodes = patch.nodes[:, local]
                ends = np.sort(nodes[:, :2], axis=1)
                # On which side of its edge a face lies, as the eye sees it.
                across = np.cross(eye, xyz[ends[:, 1]] - xyz[ends[:, 0]])
                side = (np.cross(normal, xyz[nodes[:, 1]] - xyz[nodes[:, 0]]) * across).sum(1) > 0
                points = shape_values(line.name, steps) @ xyz[nodes]
                sides.append((ends, points, normal, side, group))
        ends, points, normal, side, group = map(np.concatenate, zip(*sides, strict=True))
        order, starts, counts = _runs(ends)
        first, second = order[starts], order[starts + counts - 1]
        outline = (counts != 2) | (side[first] == side[second]) | (group[first] != group[second])
        outline |= np.abs((normal[first] * normal[second]).sum(axis=1)) < CREASE
        real = ends[first, 0] != ends[first, 1]
        return points[first[real]], outline[real]
