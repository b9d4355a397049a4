"""One-way trusses, springs and foundations, all as contacts:

    force = stiffness * max(0, gauge @ u - play)

A foundation is many contacts: one for each short piece of a beam, or Gauss point of a shell.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import listing
from solvia_py.elements.family import family_of
from solvia_py.elements.one_way import GAUGES, PIECES, Gauges
from solvia_py.model.loads import Heating, Load, MemberLoad
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.model.stability import OneWay
from solvia_py.solve.loading import loaded_elements
from solvia_py.solve.stability.stressing import ElementResults, ScaledLoads

MEMBERS = ("truss", "spring")  # of other families, it is the foundation that is one-way


class _Part(NamedTuple):
    block: int
    sense: int
    contacts: slice
    gauges: Gauges


class Contacts:
    def __init__(self, model: Model, one_way: Sequence[OneWay]) -> None:
        self._parts: list[_Part] = []
        blocks, size, count = list(model.blocks), 6 * len(model.nodes), 0
        rows = [sparse.csr_array((0, size))]
        for each in one_way:
            block = blocks[each.block]
            elements = family_of(block)(block, model)
            gauges = GAUGES[block.family](elements)
            shapes = gauges.shapes.reshape(-1, gauges.shapes.shape[-1])
            unknowns = np.repeat(elements.unknowns, gauges.shapes.shape[1], axis=0)
            starts = np.arange(len(shapes) + 1) * shapes.shape[1]
            entries = (each.sense * shapes.ravel(), unknowns.ravel(), starts)
            rows.append(sparse.csr_array(entries, (len(shapes), size)))
            self._parts.append(
                _Part(each.block, each.sense, slice(count, count + len(shapes)), gauges)
            )
            count += len(shapes)
            if block.family not in MEMBERS:
                blocks[each.block] = replace(block, data=gauges.rest)
        self.gauge = sparse.vstack(rows, format="csr")
        self.stiffness, self.clearance, self.grounded = np.zeros((3, count))
        for _, _, contacts, gauges in self._parts:
            self.stiffness[contacts] = gauges.stiffness.ravel()
            self.clearance[contacts], self.grounded[contacts] = gauges.clearance, gauges.grounded
        # The model without its one-way foundations; and without its one-way members too.
        self.lifted = replace(model, blocks=tuple(blocks))
        members = {each.block for each in one_way if blocks[each.block].family in MEMBERS}
        self.bare = replace(
            model, blocks=tuple(b for i, b in enumerate(blocks) if i not in members)
        )

    def __len__(self) -> int:
        return len(self.stiffness)

    def _blocks(self, *families: str) -> list[tuple[_Part, Block]]:
        pairs = ((part, self.lifted.blocks[part.block]) for part in self._parts)
        return [(part, block) for part, block in pairs if block.family in families]

    def thrusts(self, loads: ScaledLoads) -> np.ndarray:
        """The force that each contact would lose to thermal strain, with its nodes held."""
        thrusts = np.zeros(len(self))
        parts = {part.block: part for part, _ in self._blocks("truss")}
        for scale, load in loads:
            if isinstance(load, Heating) and (part := parts.get(load.block)):
                for _, rows, elements, own in loaded_elements(self.lifted, load):
                    held = elements.held_results(own)["FORCES"].values[:, 0, 0]
                    np.add.at(thrusts[part.contacts], rows, -part.sense * scale * held)
        return thrusts

    def span_loads(self, forces: np.ndarray) -> list[tuple[float, Load]]:
        """The pressure of one-way foundations, as loads on the beams that rest on them."""
        loads: list[tuple[float, Load]] = []
        for (index, sense, contacts, gauges), block in self._blocks("beam"):
            pressed = forces[contacts].reshape(gauges.stiffness.shape)
            rows, piece = np.argwhere(pressed).T
            extent = np.c_[piece, piece + 1] / PIECES
            values = np.repeat(
                (pressed[rows, piece, None] * gauges.spread[rows])[:, None], 2, axis=1
            )
            loads.append(
                (-sense, MemberLoad(0, 0, block.places[rows], index, rows, extent, values))
            )
        return [each for each in loads if len(each[1].places)]

    def amend(self, results: ElementResults, forces: np.ndarray) -> None:
        """Put the true forces of one-way members in place of the linear ones."""
        for (index, sense, contacts, _), _ in self._blocks(*MEMBERS):
            stored = results.blocks[index]["FORCES"]
            stored -= stored[..., :1].copy()
            stored += sense * forces[contacts, None, None]
        for (index, sense, contacts, gauges), _ in self._blocks("shell"):
            pressure = sense * forces[contacts].reshape(gauges.spread.shape) * gauges.spread
            results.blocks[index]["FOUNDATION"][..., 0] = pressure

    def amend_linear(
        self, results: ElementResults, motion: np.ndarray, engaged: np.ndarray
    ) -> None:
        """For a small motion, in which no contact opens or closes."""
        forces = self.stiffness * engaged * (self.gauge @ motion)
        self.amend(results, forces)
        results.add_loads(self.span_loads(forces))

    def name(self, chosen: np.ndarray) -> str:
        """For a message: the elements of some contacts."""
        names = []
        for index, _, contacts, gauges in self._parts:
            block = self.lifted.blocks[index]
            rows = (chosen & (self.stiffness > 0))[contacts].reshape(gauges.stiffness.shape)
            if len(numbers := block.numbers[rows.any(axis=1)]):
                what = "" if block.family in MEMBERS else "the foundation of "
                plural = "s" * (len(numbers) > 1)
                names.append(f"{what}element{plural} {listing(numbers, 4)} of group {block.group}")
        return listing(names, 3)
