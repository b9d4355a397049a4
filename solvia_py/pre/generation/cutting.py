"""Cutting a lattice into elements. A *position* is the index of a lattice point on each axis."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from solvia_py.model.cells import CELLS, Cell
from solvia_py.pre.generation.lattice import Lattice

_BOXES = {2: CELLS["quad4"], 3: CELLS["brick8"]}
_HALVES = {"triangle": [[0, 1, 2], [0, 2, 3]], "wedge": [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]]}
# What a cell with a collapsed side becomes, where its neighbours still conform.
_COLLAPSED = {
    "quad4": "triangle3",
    "quad8": "triangle6",
    "quad9": "triangle6",
    "brick8": "wedge6",
    "brick20": "wedge15",
}
PER_BOX = {"quad": 1, "brick": 1, "triangle": 2, "wedge": 2, "tetra": 6}


class Cut(NamedTuple):
    cell: str
    ranks: np.ndarray  # (element,) from 0, in the order of numbering over all cuts
    nodes: np.ndarray


def order_of(cell: Cell) -> int:
    return cell.edges[0][0].node_count - 1


def cut(lattice: Lattice, cell: Cell, accepted: Collection[str]) -> list[Cut]:
    """Elements run along the first axis, then row by row, then layer by layer."""
    counts = [(size - 1) // lattice.order for size in lattice.shape]
    origins = np.indices(counts[::-1]).reshape(len(counts), -1)[::-1].T * lattice.order
    boxes = origins[:, None] + (_BOXES[cell.dimension].corners > 0) * lattice.order
    if cell.shape in ("quad", "brick"):
        parts = list(_whole_boxes(lattice, cell, boxes, accepted))
    else:
        corners = _tetrahedra(lattice, boxes) if cell.shape == "tetra" else _halves(cell, boxes)
        corners = corners[~_repeats(lattice, corners[:, :3] if cell.shape == "wedge" else corners)]
        parts = [(cell.name, np.arange(len(corners)), _with_midnodes(lattice, cell, corners))]
    flat = [_flat(lattice, positions) for *_, positions in parts]
    lattice.nodes_at(np.concatenate(flat, axis=None))
    return [
        Cut(name, ranks, lattice.nodes.reshape(-1)[each])
        for (name, ranks, _), each in zip(parts, flat, strict=True)
        if len(ranks)
    ]


def _flat(lattice: Lattice, positions: np.ndarray) -> np.ndarray:
    return np.ravel_multi_index(tuple(np.moveaxis(positions, -1, 0)), lattice.shape)


def _labels(lattice: Lattice, positions: np.ndarray) -> np.ndarray:
    """Equal for positions at one point."""
    return lattice.twins[_flat(lattice, positions)]


def _repeats(lattice: Lattice, corners: np.ndarray) -> np.ndarray:
    return (np.diff(np.sort(_labels(lattice, corners)), axis=1) == 0).any(axis=1)


def _whole_boxes(
    lattice: Lattice, cell: Cell, boxes: np.ndarray, accepted: Collection[str]
) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    whole = np.ones(len(boxes), bool)
    if (name := _COLLAPSED.get(cell.name, "")) in accepted:
        labels = _labels(lattice, boxes)
        distinct = 1 + (np.diff(np.sort(labels), axis=1) > 0).sum(axis=1)
        for merged, kept in _collapses(cell.dimension):
            found = (labels[:, merged[0]] == labels[:, merged[1]]).all(axis=1)
            found &= whole & (distinct == len(kept))
            whole &= ~found
            corners = boxes[found][:, kept]
            yield name, np.flatnonzero(found), _with_midnodes(lattice, CELLS[name], corners)
    offsets = np.rint((cell.points + 1) / 2 * lattice.order).astype(int)
    yield cell.name, np.flatnonzero(whole), boxes[whole, :1] + offsets


def _collapses(dimension: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each way to collapse a box, the corners that merge, and those that remain in order."""
    quads = [[[0, 1, 2, 3]]]
    if dimension == 3:
        quads = [
            [[0, 1, 2, 3], [4, 5, 6, 7]],
            [[0, 4, 5, 1], [3, 7, 6, 2]],
            [[0, 3, 7, 4], [1, 2, 6, 5]],
        ]
    for rings in map(np.array, quads):
        for side in range(4):
            dropped = min(side + 1, 3)
            yield rings[:, [side, (side + 1) % 4]].T, np.delete(rings, dropped, axis=1).ravel()


def _halves(cell: Cell, boxes: np.ndarray) -> np.ndarray:
    return boxes[:, _HALVES[cell.shape]].reshape(-1, len(cell.corners), cell.dimension)


def _tetrahedra(lattice: Lattice, boxes: np.ndarray) -> np.ndarray:
    """Join each box's lowest node to the halves of the faces that do not hold it.

    Each face is halved through its own lowest node, so that boxes agree on the faces they share,
    whichever command made them (Dompierre and others, 1999).
    """
    nodes = lattice.nodes_at(_flat(lattice, boxes))
    each, apex = np.arange(len(boxes))[:, None, None], nodes.argmin(axis=1)
    faces = np.array([local for _, local in _BOXES[3].faces])
    start = nodes[:, faces].argmin(axis=2)
    rings = faces[np.arange(6)[:, None], (start[..., None] + np.arange(4)) % 4]
    apart = nodes[:, faces].min(axis=2) > nodes.min(axis=1, keepdims=True)
    bases = rings[..., _HALVES["triangle"]].reshape(len(boxes), 12, 3)
    local = np.concatenate([np.broadcast_to(apex[:, None, None], (len(boxes), 12, 1)), bases], 2)
    return boxes[each, local][np.repeat(apart, 2, axis=1)]


def _with_midnodes(lattice: Lattice, cell: Cell, corners: np.ndarray) -> np.ndarray:
    if cell.node_count == len(cell.corners):
        return corners
    ends = corners[:, [local[:2] for _, local in cell.edges]]
    # A collapsed corner has several positions; take the one nearest to the edge's other end.
    for axis, end in np.ndindex(cell.dimension, 2):
        moved = ends[:, :, end].copy()
        moved[..., axis] = ends[:, :, 1 - end, axis]
        same = _labels(lattice, moved) == _labels(lattice, ends[:, :, end])
        ends[:, :, end][same] = moved[same]
    return np.concatenate([corners, ends.sum(axis=2) // 2], axis=1)
