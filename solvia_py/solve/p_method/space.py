"""A model at given orders, in which every higher mode is a node: so the assembler sees it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import Report
from solvia_py.elements.hierarchic.basis import basis_of
from solvia_py.elements.hierarchic.element import rule_order
from solvia_py.model.cells import CELLS
from solvia_py.model.hierarchic import HIGHEST_ORDER
from solvia_py.model.loads import ElementLoad, ImposedDisplacements, Load
from solvia_py.model.mesh import Block, find_numbers
from solvia_py.model.records import join_rows, take_rows
from solvia_py.solve.p_method.skeleton import Skeleton
from solvia_py.solve.structure import Structure

FLAT = 1e-4  # nodes this near to a line or a plane, for their spread, say nothing across it


class Origin(NamedTuple):
    """Where the elements of a block of one degree lie in the stored model."""

    block: int
    rows: np.ndarray


class Space(Structure):
    """`orders` has an array for each block. A shared part takes the highest order round it.

    An element has all modes up to the highest order of its parts. Those that a lower part lacks
    go to one last node, which is held.
    """

    def __init__(self, skeleton: Skeleton, orders: Sequence[np.ndarray], report: Report) -> None:
        self.skeleton, stored = skeleton, skeleton.model
        self._part_orders = np.zeros(len(skeleton), int)
        for parts, own in zip(skeleton.parts, orders, strict=True):
            np.maximum.at(self._part_orders, parts, own[:, None])
        counts = np.zeros(len(skeleton), int)
        for block, parts in zip(stored.blocks, skeleton.parts, strict=True):
            basis = basis_of(block.cell, int(self._part_orders.max()))
            present = basis.degree <= self._part_orders[parts[:, basis.part]]
            np.maximum.at(counts, parts[:, basis.part], present * (basis.rank + 1))
        self._first_mode = len(stored.nodes) + counts.cumsum() - counts
        self._unused = len(stored.nodes) + counts.sum()
        self._offsets = np.zeros((self._unused + 1, 3))  # of each mode, in the geometry
        for index, block in enumerate(stored.blocks):
            self._offsets[self._modes(index, slice(None), HIGHEST_ORDER)] = block.data.offsets
        self._offsets[self._unused] = 0

        self.origins, blocks = [], []
        for index, parts in enumerate(skeleton.parts):
            degrees = self._part_orders[parts].max(axis=1)
            for degree in np.unique(degrees).tolist():
                self.origins.append(Origin(index, np.flatnonzero(degrees == degree)))
                blocks.append(self._block(self.origins[-1], degree))
        self._part_of_mode = part_of_mode = np.repeat(np.arange(len(skeleton)), counts)
        self._owners = np.r_[skeleton.owner[part_of_mode], 0]
        nodes = join_rows([stored.nodes, take_rows(stored.nodes, self._owners)])
        fixed, axes = skeleton.fixed[part_of_mode], skeleton.axes[part_of_mode]
        skewed = np.flatnonzero((axes != np.eye(3)).any(axis=(1, 2)))
        supports = replace(
            stored.supports,
            fixed=np.r_[stored.supports.fixed, np.pad(fixed, ((0, 0), (0, 3))), [[True] * 6]],
            skewed=np.r_[stored.supports.skewed, len(stored.nodes) + skewed],
            skew_axes=np.r_[stored.supports.skew_axes, axes[skewed]],
        )
        model = replace(
            stored,
            nodes=nodes,
            blocks=tuple(blocks),
            masses=np.pad(stored.masses, ((0, len(nodes) - len(stored.nodes)), (0, 0))),
            supports=supports,
            loads=tuple(each for load in stored.loads for each in self._split(load)),
        )
        super().__init__(model, report)

    def _modes(self, index: int, rows: np.ndarray | slice, degree: int) -> np.ndarray:
        """(element, mode): the nodes that stand for them."""
        basis = basis_of(self.skeleton.model.blocks[index].cell, degree)
        parts = self.skeleton.parts[index][rows][:, basis.part]
        present = basis.degree <= self._part_orders[parts]
        return np.where(present, self._first_mode[parts] + basis.rank, self._unused)

    def _block(self, origin: Origin, degree: int) -> Block:
        block = self.skeleton.model.blocks[origin.block].take(origin.rows)
        modes = self._modes(*origin, degree)
        data = replace(
            block.data,
            order=rule_order(CELLS[block.cell].shape, degree),
            degree=degree,
            shape_degree=degree,
            offsets=self._offsets[modes],
        )
        return replace(block, nodes=np.c_[block.nodes, modes], data=data)

    def _split(self, load: Load) -> Iterator[Load]:
        if isinstance(load, ImposedDisplacements):
            load = join_rows([load, self._imposed_on_modes(load)])
        if not isinstance(load, ElementLoad):
            yield load
            return
        for index, origin in enumerate(self.origins):
            rows = find_numbers(origin.rows, load.rows)
            if origin.block == load.block and (rows >= 0).any():
                yield replace(take_rows(load, rows >= 0), block=index, rows=rows[rows >= 0])

    def _imposed_on_modes(self, load: ImposedDisplacements) -> ImposedDisplacements:
        """A curved side follows the linear field that fits its nodes: a turn, or a swelling."""
        skeleton, stored = self.skeleton, self.skeleton.model
        count = len(stored.nodes)
        own = np.bincount(load.unknowns, load.values, minlength=6 * count).reshape(-1, 1, 6)
        moved = (own[..., :3] @ stored.supports.axes_of(np.arange(count)))[:, 0]
        modes = np.flatnonzero(skeleton.fixed[self._part_of_mode].any(axis=1))
        parts = self._part_of_mode[modes]
        arms, motions = (
            each[skeleton.nodes[parts]] - each[skeleton.owner[parts], None]
            for each in (stored.nodes.xyz, moved)
        )
        amplitudes = self._offsets[count + modes, None] @ np.linalg.pinv(arms, FLAT) @ motions
        values = (amplitudes @ skeleton.axes[parts].mT)[:, 0]
        rows, directions = np.nonzero(skeleton.fixed[parts])
        return replace(
            load,
            places=np.full(len(rows), load.places[0]),
            unknowns=6 * (count + modes[rows]) + directions,
            values=values[rows, directions],
        )

    def rigid_motions(self, about: np.ndarray) -> np.ndarray:
        """A mode takes no part in a translation, and its offset turns with a rotation."""
        motions, count = (
            super().rigid_motions(about).reshape(-1, 6, 6),
            len(self.skeleton.model.nodes),
        )
        motions[count:] = 0
        motions[count:, :3, 3:] = np.cross(np.eye(3), self._offsets[count:, None]).mT
        return motions.reshape(-1, 6)

    def at_nodes(self, forces: np.ndarray) -> np.ndarray:
        """Of (step, node or mode, 6) forces, the equivalent on the true nodes."""
        count = len(self.skeleton.model.nodes)
        moments = np.cross(self._offsets[count:], forces[:, count:, :3])
        found = forces[:, :count].copy()
        np.add.at(found[..., 3:].swapaxes(0, 1), self._owners, moments.swapaxes(0, 1))
        return found
