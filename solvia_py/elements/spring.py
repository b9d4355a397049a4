"""Springs and dashpots between two nodes, or from one node to the ground."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from solvia_py.elements.family import Family, Result
from solvia_py.elements.geometric import string_stiffness
from solvia_py.elements.rigid import apply, block_diagonal, rigid_arm

SECTION_FORCES = ("FR", "FS", "FT", "MR", "MS", "MT")


class Elements(Family):
    @property
    def grounded(self) -> bool:
        return self.block.cell == "point1"

    @cached_property
    def deformation(self) -> np.ndarray:
        """(element, 6, unknown): the motion of the second end against the first, in r, s, t.

        The spring sits midway on rigid arms, so that a shear force between nodes that are apart
        leaves no moment out of balance. The ground is the first end of a grounded spring.
        """
        axes = self.block.data.axes
        turn = block_diagonal(axes, axes)
        if self.grounded:
            return turn
        half = apply(axes, self.xyz[:, 1] - self.xyz[:, 0]) / 2
        half[np.abs(half) < 1e-12 * np.abs(self.xyz).max(axis=(1, 2))[:, None]] = 0
        return np.concatenate([-rigid_arm(half) @ turn, rigid_arm(-half) @ turn], axis=2)

    def _matrix(self, local: np.ndarray) -> np.ndarray:
        return self.deformation.mT @ local @ self.deformation

    def stiffness(self) -> np.ndarray | None:
        return None if self.grounded else self._matrix(self.block.data.stiffness)

    def ground_stiffness(self) -> np.ndarray | None:
        return self._matrix(self.block.data.stiffness) if self.grounded else None

    def mass(self, lumped: bool) -> None:
        return None

    def dashpots(self) -> np.ndarray:
        return self._matrix(self.block.data.damping)

    def geometric_stiffness(self, results: Mapping[str, np.ndarray]) -> np.ndarray | None:
        """Between nodes that are apart, the force along their line acts as it does in a bar."""
        if self.grounded:
            return None
        data, span = self.block.data, self.xyz[:, 1] - self.xyz[:, 0]
        forces = np.zeros((len(span), 6))
        forces[:, data.components] = results["FORCES"][:, 0]
        length = np.linalg.norm(span, axis=1)
        apart = np.flatnonzero(length > 1e-6 * self.model.nodes.size)
        tension = (forces[:, :3] * apply(data.axes, span)).sum(axis=1)[apart] / length[apart]
        matrices, travels = np.zeros((len(span), 12, 12)), np.r_[0:3, 6:9]
        matrices[np.ix_(apart, travels, travels)] = string_stiffness(span[apart], tension)
        return matrices

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        return self._forces(self.block.data.stiffness, displacements)

    def dashpot_results(self, velocities: np.ndarray) -> dict[str, Result]:
        return self._forces(self.block.data.damping, velocities)

    def _forces(self, local: np.ndarray, motions: np.ndarray) -> dict[str, Result]:
        components = list(self.block.data.components)
        forces = apply(local @ self.deformation, motions)
        columns = tuple(SECTION_FORCES[index] for index in components)
        return {"FORCES": Result(columns, forces[:, :, None, components])}
