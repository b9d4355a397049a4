"""Lines of nodes: those that LINE and the mesh generators make, and finding them again."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.systems import System
from solvia_py.pre.drafts.nodes import NodeList

Curve = Callable[[np.ndarray], np.ndarray]  # fractions from 0 to 1, to points
ON_LINE = 1e-5  # of the line's length


class Line(NamedTuple):
    nodes: np.ndarray
    midnodes: int  # in each element, between its ends

    @property
    def elements(self) -> int:
        return (len(self.nodes) - 1) // (self.midnodes + 1)

    @property
    def steps(self) -> list[tuple[int, int]]:
        return list(pairwise(self.nodes.tolist()))

    def reversed(self) -> "Line":
        return Line(self.nodes[::-1], self.midnodes)


class Course(NamedTuple):
    """The curve of a line, on which the ends of its elements lie at the fractions `along`."""

    curve: Curve
    ends: np.ndarray
    along: np.ndarray


def fractions(elements: int, ratio: float = 1.0, midnodes: int = 0) -> np.ndarray:
    """Where the nodes fall when lengths grow geometrically to last / first = ratio."""
    ends = np.r_[0, np.cumsum(ratio ** np.linspace(0, 1, elements))]
    return np.interp(
        np.linspace(0, elements, elements * (midnodes + 1) + 1),
        range(elements + 1),
        ends / ends[-1],
    )


def distances(xyz: np.ndarray) -> np.ndarray:
    """Along a polyline, from its first point."""
    return np.r_[0, np.cumsum(np.linalg.norm(np.diff(xyz, axis=0), axis=1))]


def _part(curve: Curve, start: float, end: float) -> Curve:
    return lambda along: curve(start + along * (end - start))


class Lines:
    def __init__(self, node_list: NodeList) -> None:
        self.node_list = node_list
        self.known: dict[tuple[int, int], Line] = {}
        self.courses: list[Course] = []
        # Steps between neighbouring nodes that no element uses yet, and so may still gain midnodes.
        self.free_steps: dict[tuple[int, int], Curve] = {}
        self._midnodes: dict[tuple[int, int], np.ndarray] = {}

    def get(self, first: int, last: int) -> Line | None:
        if (first, last) in self.known:
            return self._current(self.known[first, last])
        if (last, first) in self.known:
            return self._current(self.known[last, first]).reversed()
        return None

    def _current(self, line: Line) -> Line:
        """With the midnodes that its steps have gained, as steps of this or any other line."""
        if not self._midnodes or line.midnodes:
            return line
        inner = [self._midnodes.get(step, line.nodes[:0]) for step in line.steps]
        nodes = [np.r_[each, end] for each, end in zip(inner, line.nodes[1:], strict=True)]
        counts = {len(each) for each in inner}
        return Line(np.r_[line.nodes[0], *nodes], counts.pop()) if len(counts) == 1 else line

    def with_midnodes(self, line: Line, count: int, place: int) -> Line:
        """A line that was defined without midnodes gains them, on its true curve."""
        if line.midnodes == count:
            return line
        steps = [step for step in line.steps if len(self._midnodes.get(step, ())) != count]
        if line.midnodes or not all(step in self.free_steps for step in steps):
            first, last = self.node_list.nodes.numbers[line.nodes[[0, -1]]]
            raise InputError(
                f"the line from node {first} to node {last} has {line.midnodes} midnodes in each "
                f"element, and this needs {count}; give LINE that MIDNODES= before any mesh uses "
                "it, or give unlike meshes nodes of their own and TIE them"
            )
        self.node_list.check_room(len(steps) * count)
        points = np.array([self.free_steps[step](fractions(1, 1, count)) for step in steps])
        spacing = np.linalg.norm(np.diff(points, axis=1), axis=-1).min()
        nodes = self.node_list.generate(points[:, 1:-1].reshape(-1, 3), spacing, place)
        for step, inner in zip(steps, nodes.reshape(-1, count), strict=True):
            self._midnodes[step], self._midnodes[step[::-1]] = inner, inner[::-1]
        self.use(line)
        return self._current(line)

    def use(self, line: Line) -> Line:
        """Elements now stand on this line, so its nodes are final."""
        for step in line.steps:
            self.free_steps.pop(step, None)
            self.free_steps.pop(step[::-1], None)
        return line

    def leave_free(self, line: Line, curve: Curve, along: np.ndarray) -> None:
        """Let a line without midnodes gain them later; its nodes lie at `along` on the curve."""
        if not line.midnodes:
            for step, start, end in zip(line.steps, along, along[1:], strict=False):
                self.free_steps[step] = _part(curve, start, end)
                self.free_steps[step[::-1]] = _part(curve, end, start)

    def keep(self, line: Line) -> Line:
        self.known[int(line.nodes[0]), int(line.nodes[-1])] = line
        return line

    def curve(self, first: int, last: int, system: System) -> Curve:
        """Linear in the system's coordinates. THETA goes the shorter way, or once round."""
        start, end = system.to_local(self.node_list.nodes.xyz[[first, last]])
        if system.kind != "CARTESIAN":
            # On the axis THETA means nothing, so it is taken from the other end.
            off_axis = [
                p[0] * (np.sin(np.radians(p[2])) if system.kind == "SPHERICAL" else 1)
                for p in (start, end)
            ]
            if off_axis[0] <= 1e-9 * max(start[0], end[0]):
                start[1] = end[1]
            elif off_axis[1] <= 1e-9 * max(start[0], end[0]):
                end[1] = start[1]
            turn = (end[1] - start[1] + 180) % 360 - 180
            if first == last:
                turn = 360
            elif abs(abs(turn) - 180) < 1e-6:
                turn = -180 if self.node_list.angles[last] < self.node_list.angles[first] else 180
            end[1] = start[1] + turn
        return lambda along: system.to_global(start + along[:, None] * (end - start))

    def generate(
        self, first: int, last: int, curve: Curve, division: tuple[int, float, int], place: int
    ) -> Line:
        """Make and remember the nodes of a line; `division` is as for `fractions`."""
        self.node_list.check_room(division[0] * (division[2] + 1))
        points = curve(fractions(*division))
        spacing = np.diff(distances(points)).min()
        if spacing <= 1e-12 * np.abs(points).max():
            raise InputError("this line has no length; a full circle needs a cylindrical SYSTEM")
        inner = self.node_list.generate(points[1:-1], spacing, place)
        nodes = np.r_[first, inner, last]
        self.courses.append(Course(curve, nodes[:: division[2] + 1], fractions(*division[:2])))
        return self.keep(Line(nodes, division[2]))

    def nodes_between(self, first: int, last: int) -> np.ndarray:
        """In order: along a generated line that holds both nodes, else along the straight line."""
        line = self.get(first, last)
        path = line.nodes if line else self._part_of_known(first, last)
        xyz = self.node_list.nodes.xyz
        span = xyz[last] - xyz[first]
        length = np.linalg.norm(span)
        if path is not None and distances(xyz[path])[-1] > length * (1 + 1e-9):
            return path
        if not length:
            raise InputError("these two nodes lie at one point, and no closed line starts there")
        along = (xyz - xyz[first]) @ span / length**2
        aside = np.linalg.norm(xyz - xyz[first] - along[:, None] * span, axis=1) / length
        on_line = np.flatnonzero((aside < ON_LINE) & (along > -1e-9) & (along < 1 + 1e-9))
        # A twin of an end node, as beyond a spring, belongs to what lies past the end.
        inner = on_line[(along[on_line] > 1e-9) & (along[on_line] < 1 - 1e-9)]
        return np.r_[first, inner[np.argsort(along[inner], kind="stable")], last]

    def _part_of_known(self, first: int, last: int) -> np.ndarray | None:
        for line in self.known.values():
            nodes = self._current(line).nodes
            if len(nodes) > 2 and first != last and first in nodes and last in nodes:
                if nodes[0] == nodes[-1]:
                    nodes = np.roll(nodes[:-1], -int(np.argmax(nodes == first)))
                start, end = int(np.argmax(nodes == first)), int(np.argmax(nodes == last))
                return nodes[start : end + 1] if start < end else nodes[end : start + 1][::-1]
        return None
