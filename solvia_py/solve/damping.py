"""The damping of a structure: M a + viscous v + (K + i hysteretic) u = f."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.model.materials import Material
from solvia_py.solve.assembly import SparseSum, chunks
from solvia_py.solve.structure import Structure
from solvia_py.solve.unknowns import Presence, Unknowns


class _Dashpots(NamedTuple):
    total: sparse.csr_array
    ground: sparse.csr_array
    presence: np.ndarray


class Damping:
    """Matrices span the six global components at every node, as those of Structure do."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.model = structure, structure.model

    @cached_property
    def viscous(self) -> sparse.csr_array:
        """Rayleigh's alpha M + beta K, the materials' VISCOUS-DAMPING, and dashpots."""
        alpha, beta = self.model.rayleigh
        total = self._dashpots.total + self._of_materials(lambda each: each.viscous_damping)
        if alpha:
            total += alpha * self.structure.mass
        if beta:
            total += beta * self.structure.stiffness
        return total

    @cached_property
    def ground_viscous(self) -> sparse.csr_array:
        """The part of `viscous` in grounded springs and dashpots. Its forces are reactions."""
        return self._dashpots.ground + self.model.rayleigh[1] * self.structure.ground_stiffness

    @cached_property
    def hysteretic(self) -> sparse.csr_array:
        """Each element's stiffness times the loss factor of its material."""
        return self._of_materials(lambda each: each.hysteretic_damping)

    @cached_property
    def unknowns(self) -> Unknowns:
        """The dynamic unknowns, and those that only a dashpot holds."""
        if not self._dashpots.total.nnz:
            return self.structure.dynamic_unknowns
        presence = self.structure.dynamic_presence + self._dashpots.presence
        return Unknowns(self.structure.restraints, presence)

    def reactions(
        self, unbalanced: np.ndarray, displacements: np.ndarray, velocities: np.ndarray
    ) -> np.ndarray:
        """Of supports and of the ground, for (unknown, step) forces M a + C v + K u - f."""
        elastic = self.structure.reactions(unbalanced, displacements)
        return elastic - self.ground_viscous @ velocities

    @cached_property
    def _dashpots(self) -> _Dashpots:
        model = self.model
        total, ground, presence = SparseSum(model), SparseSum(model), Presence(model)
        for block in model.blocks:
            for _, elements in chunks(block, model):
                matrices = elements.dashpots()
                total.add(elements.unknowns, matrices)
                presence.add(elements.block.nodes, elements.directions, matrices)
                if block.nodes.shape[1] == 1:
                    ground.add(elements.unknowns, matrices)
        return _Dashpots(total.total(), ground.total(), presence.blocks)

    def _of_materials(self, factor_of: Callable[[Material], float]) -> sparse.csr_array:
        """A foundation is not made of the element's material, so it takes no part."""
        total = SparseSum(self.model)
        for block in self.model.blocks:
            if block.material and (factor := factor_of(block.material)):
                for _, elements in chunks(block, self.model):
                    if (stiffness := elements.stiffness()) is not None:
                        total.add(elements.unknowns, factor * stiffness)
        return total.total()
