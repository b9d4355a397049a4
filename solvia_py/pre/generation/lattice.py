"""The points between four or eight corners, and the nodes that stand on them."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.cells import CELLS
from solvia_py.model.systems import System
from solvia_py.pre.drafts.lines import Line, Lines, distances, fractions
from solvia_py.pre.drafts.surfaces import Surface, Surfaces
from solvia_py.pre.generation.blending import blend, edges_along, lattice_fractions


class Outline:
    """The corners of a patch, the lines that already join them, and how each axis is divided."""

    def __init__(self, lines: Lines, surfaces: Surfaces, corners: Sequence[int]) -> None:
        self.surfaces, self.lines = surfaces, lines
        self.dimension = {4: 2, 8: 3}[len(corners)]
        self.corners = np.zeros((2,) * self.dimension, int)
        positions = CELLS["quad4" if self.dimension == 2 else "brick8"].corners > 0
        self.corners[tuple(positions.T.astype(int))] = corners

    def ends(self, axis: int) -> list[tuple[int, int]]:
        return [tuple(self.corners[at].tolist()) for at in edges_along(axis, self.dimension)]

    def is_closed(self, axis: int) -> bool:
        """Edges from a node to itself are full circles if all are so; else they are collapsed."""
        return all(first == last for first, last in self.ends(axis))

    def line(self, axis: int, first: int, last: int) -> Line | None:
        return self.lines.get(first, last) if first != last or self.is_closed(axis) else None

    def known_lines(self, axis: int) -> list[Line]:
        return [line for ends in self.ends(axis) if (line := self.line(axis, *ends))]

    def count(self, axis: int, asked: int | None) -> int:
        """The number of elements along an axis."""
        reason = f"EL{axis + 1} is {asked}"
        for line in self.known_lines(axis):
            first, last = self.lines.node_list.nodes.numbers[line.nodes[[0, -1]]]
            found = f"the line from node {first} to node {last} has {line.elements} elements"
            if asked not in (None, line.elements):
                raise InputError(
                    f"{found}, but {reason}; divide them alike, or give unlike meshes nodes of "
                    "their own and TIE them"
                )
            asked, reason = line.elements, found
        return asked or 1


class Lattice:
    """`order` steps of it make one element each way. `nodes` is -1 where there is no node yet."""

    def __init__(self, outline: Outline, counts: Sequence[int], order: int, place: int) -> None:
        self.outline, self.order, self.place = outline, order, place
        self.dimension, self.node_list = outline.dimension, outline.lines.node_list
        self.shape = tuple(count * order + 1 for count in counts)
        self.node_list.check_room(np.prod(self.shape, dtype=float))
        self.nodes = np.full(self.shape, -1)
        self.points = np.zeros((*self.shape, 3))
        self.twins = np.arange(self.nodes.size)  # the first lattice point at the same place
        self.spacing = np.inf

    def place_points(self, ratios: Sequence[float], system: System, blending: System) -> None:
        for axis, ratio in enumerate(ratios):
            self._place_edges(axis, ratio, system)
        for at in self._faces():
            self.points[at] = blend(self.points[at], blending)
            if surface := self.outline.surfaces.matching(self.nodes[at]):
                self.nodes[at], present = surface.nodes, surface.nodes >= 0
                self.points[at][present] = self.node_list.nodes.xyz[surface.used]
        if self.dimension == 3:
            self.points = blend(self.points, blending)
        size = np.ptp(self.points.reshape(-1, 3), axis=0).max()
        for axis in range(self.dimension):
            steps = np.linalg.norm(np.diff(self.points, axis=axis), axis=-1)
            if not (steps > 1e-9 * size).any():
                raise InputError(
                    f"this mesh has no length in the direction of EL{axis + 1}; "
                    "a full circle needs a cylindrical SYSTEM"
                )
            self.spacing = min(self.spacing, steps[steps > 1e-9 * size].min())
        if _is_folded(self.points):
            raise InputError(
                "this mesh folds over itself; list the corners in order round it, "
                "or split it into parts that are more nearly convex"
            )
        if len(np.unique(self.outline.corners)) < self.outline.corners.size:
            self._find_twins()

    def _place_edges(self, axis: int, ratio: float, system: System) -> None:
        outline, lines, last_point = self.outline, self.outline.lines, self.shape[axis] - 1
        along = fractions(last_point // self.order, ratio, self.order - 1)
        # New edges are graded like the first one that exists.
        for line in outline.known_lines(axis)[:1]:
            ends = distances(self.node_list.nodes.xyz[line.nodes])[:: line.midnodes + 1]
            steps = range(0, last_point + 1, self.order)
            along = np.interp(range(last_point + 1), steps, ends / ends[-1])
        edges = edges_along(axis, self.dimension)
        for at, (first, last) in zip(edges, outline.ends(axis), strict=True):
            if known := outline.line(axis, first, last):
                self.nodes[at] = lines.with_midnodes(known, self.order - 1, self.place).nodes
            elif first == last and not outline.is_closed(axis):
                self.nodes[at] = first
            else:
                self.points[at] = lines.curve(first, last, system)(along)
                self.nodes[at][[0, -1]] = first, last
                if np.ptp(self.points[at], axis=0).max() <= 1e-9 * self.node_list.nodes.size:
                    self.nodes[at][:-1] = first
            present = self.nodes[at] >= 0
            self.points[at][present] = self.node_list.nodes.xyz[self.nodes[at][present]]

    def _faces(self) -> list[tuple[Any, ...]]:
        if self.dimension == 2:
            return [(slice(None),)]
        return [(*[slice(None)] * axis, end) for axis, end in product(range(3), (0, -1))]

    def _find_twins(self) -> None:
        """A closed or collapsed patch meets itself."""
        from scipy.spatial import KDTree

        tree = KDTree(self.points.reshape(-1, 3))
        pairs = tree.query_pairs(1e-4 * self.spacing, output_type="ndarray")
        np.minimum.at(self.twins, pairs[:, 1], pairs[:, 0])
        np.maximum.at(self.nodes.reshape(-1), self.twins, self.nodes.ravel().copy())

    def nodes_at(self, positions: np.ndarray) -> np.ndarray:
        """The nodes at flat lattice positions, which are made where there are none."""
        flat = self.nodes.reshape(-1)
        wanted = np.unique(self.twins[positions])
        new = wanted[flat[wanted] < 0]
        index = np.unravel_index(new, self.shape)
        # SOLVIA's numbering: the edges N1-N2 and N1-N4, then row by row along N1-N2.
        edge = np.where(index[1] == 0, 0, np.where(index[0] == 0, 1, 2))
        new = new[np.lexsort((*index[:2], edge, *index[2:]))]
        points = self.points.reshape(-1, 3)[new]
        flat[new] = self.node_list.generate(points, self.spacing, self.place)
        flat[:] = flat[self.twins]
        return flat[positions]

    def remember(self) -> None:
        """Keep the edges and faces, for neighbours, supports and loads."""
        lines = self.outline.lines
        for axis in range(self.dimension):
            for at in edges_along(axis, self.dimension):
                line = Line(self.nodes[at].copy(), self.order - 1)
                if line.nodes[0] != line.nodes[1] and not lines.get(*line.nodes[[0, -1]].tolist()):
                    lines.keep(line)
                lines.use(line)
        for at in self._faces():
            surface = Surface(self.nodes[at].copy(), lattice_fractions(self.points[at]))
            if known := self.outline.surfaces.matching(surface.nodes):
                known.nodes[...] = np.maximum(known.nodes, surface.nodes)
            else:
                self.outline.surfaces.keep(surface)


def _is_folded(points: np.ndarray) -> bool:
    """Elements may be of either hand, so their own checks cannot see that some overlap others."""
    dimension = points.ndim - 1
    tangents = [np.diff(points, axis=axis) for axis in range(dimension)]
    senses = []
    for corner in product((slice(-1), slice(1, None)), repeat=dimension):
        first, second, *third = (
            each[(*corner[:axis], slice(None), *corner[axis + 1 :])]
            for axis, each in enumerate(tangents)
        )
        normal = np.cross(first, second)
        senses.append((normal * third[0]).sum(axis=-1, keepdims=True) if third else normal)
    sense = np.stack(senses)
    size = np.linalg.norm(sense, axis=-1, keepdims=True)
    sense = sense / np.where(size > 1e-6 * size.max(), size, np.inf)
    if dimension == 3:
        return bool(sense.min() < 0 < sense.max())
    # A surface may bend, but not turn right over within a cell or from one cell to the next.
    cells = sense.sum(axis=0) / np.maximum(sense.any(axis=-1, keepdims=True).sum(axis=0), 1)
    layers = (sense, cells, cells.swapaxes(0, 1))
    return any(((each[1:] * each[:-1]).sum(axis=-1) < -0.9).any() for each in layers)
