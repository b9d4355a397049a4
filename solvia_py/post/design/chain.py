"""A design member: the beam elements on the straight line between two nodes."""

from functools import cached_property

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.beam.geometry import beam_axis
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.model.systems import are_parallel

STRAIGHT = 1e-4  # of the length: how far a node may lie from the line


class Chain:
    """Its r runs from the first node to the last, and its t is that of the first element."""

    def __init__(self, model: Model, ends: np.ndarray, group: int | None, place: int) -> None:
        self.model, self.ends, self.place = model, ends, place
        first, last = model.nodes.numbers[ends]
        self.span = f"from node {first} to node {last}"
        self.index, self.rows, self.reversed = self._find(group)
        self.block: Block = model.blocks[self.index].take(self.rows)
        self.axis = beam_axis(model.nodes.xyz[self.block.nodes], self.block.data)
        self.limits = np.r_[0, np.cumsum(self.axis.length)]  # where the elements meet
        self.length = float(self.limits[-1])
        ordered = np.where(self.reversed[:, None], self.block.nodes[:, ::-1], self.block.nodes)
        self.nodes = np.r_[ordered[:, 0], ordered[-1, 1]]
        turn = -1 if self.reversed[0] else 1
        self.axes = self.axis.axes[0] * np.array([[turn], [turn], [1]])
        cosines = np.einsum("eij,ij->ei", self.axis.axes, self.axes)
        self.signs = np.sign(cosines)  # (element, 3): its r, s and t against the member's
        self._check(cosines)
        self.section = self.block.data.sections[int(self.block.data.section[0])]

    def error(self, fault: str) -> InputError:
        return InputError(f"the member {self.span} {fault}", self.place)

    def _find(self, group: int | None) -> tuple[int, np.ndarray, np.ndarray]:
        start, end = self.model.nodes.xyz[self.ends]
        if not (length := np.linalg.norm(end - start)):
            raise self.error("has no length")
        direction, found = (end - start) / length, []
        for index, block in enumerate(self.model.blocks):
            if block.family == "beam" and group in (None, block.group):
                xyz = self.model.nodes.xyz[block.nodes] - start
                along = xyz @ direction
                nearest = np.clip(along, 0, length)[..., None] * direction
                near = np.linalg.norm(xyz - nearest, axis=-1) <= STRAIGHT * length
                if len(rows := np.flatnonzero(near.all(axis=1))):
                    rows = rows[np.argsort(along[rows].mean(axis=1))]
                    found.append((index, rows, along[rows]))
        if len(found) > 1:
            raise self.error(
                "has beams of several groups, materials or sections; divide it, or give GROUP="
            )
        for index, rows, along in found:
            low, high = np.sort(along, axis=1).T
            if np.allclose(np.r_[low, length], np.r_[0, high], 0, STRAIGHT * length):
                return index, rows, along[:, 0] > along[:, 1]
        raise InputError(f"no single line of beams runs straight {self.span}", self.place)

    def _check(self, cosines: np.ndarray) -> None:
        data = self.block.data
        if np.ptp(data.section) or np.ptp(data.dimensions, axis=(0, 1)).any():
            raise self.error("tapers or changes its section; design needs one section throughout")
        if (np.abs(cosines) < 1 - 1e-6).any():
            raise self.error("has elements whose axes differ; give them one AUX")
        if data.foundation.any():
            raise self.error("rests on an elastic foundation, which design does not cover")

    def require_one_top(self) -> None:
        """For sections whose +t side differs from the other."""
        if (self.signs[:, 2] < 0).any():
            raise self.error("has elements whose t axes are opposite; give them one AUX")

    def to_member(self, elements: np.ndarray, x: np.ndarray) -> np.ndarray:
        """Distances along the member from those along its elements."""
        return np.where(
            self.reversed[elements], self.limits[elements + 1] - x, self.limits[elements] + x
        )

    def to_elements(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        elements = np.searchsorted(self.limits, x) - 1
        back = self.reversed[elements]
        return elements, np.where(back, self.limits[elements + 1] - x, x - self.limits[elements])

    def propped(self, nodes: np.ndarray) -> np.ndarray:
        """(node, 2): whether a support has a component along the member's s, and along its t."""
        supports = self.model.supports
        fixed = supports.axes_of(nodes) * supports.fixed[nodes, :3, None]
        return np.linalg.norm(fixed @ self.axes[1:].T, axis=1) > 1e-3

    @cached_property
    def _unheld(self) -> np.ndarray:
        """For each end: whether supports and constraints leave it free to move sideways."""
        model, ends = self.model, self.nodes[[0, -1]]
        tied = np.r_[model.constraints.slaves, model.constraints.masters] // 6
        suppressed = np.linalg.norm(self.axes[1:] * ~model.supports.suppressed[:3], axis=1) < 1e-3
        return ~np.isin(ends, tied) & ~(self.propped(ends) | suppressed).all(axis=1)

    def _meeting(self, end: int) -> list[tuple[str, np.ndarray]]:
        """The family and nodes of each element at the end 0 or -1, the member's own included."""
        return [
            (block.family, nodes)
            for block in self.model.blocks
            for nodes in block.nodes[(block.nodes == self.nodes[end]).any(axis=1)]
        ]

    @cached_property
    def free_end(self) -> int | None:
        """0 or -1, if nothing holds or meets that end."""
        return next((e for e in (-1, 0) if self._unheld[e] and len(self._meeting(e)) == 1), None)

    def ends_in_a_span(self) -> list[int]:
        """The numbers of the end nodes at which the beam only runs on, as at a splice."""
        xyz = self.model.nodes.xyz
        return [
            self.model.nodes.numbers[self.nodes[end]]
            for end in (0, -1)
            if self._unheld[end]
            and len(meeting := self._meeting(end)) > 1
            and all(
                family == "beam" and are_parallel(xyz[nodes[1]] - xyz[nodes[0]], self.axes[0])
                for family, nodes in meeting
            )
        ]
