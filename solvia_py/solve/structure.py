"""The assembled structure, shared by all analyses of a model. Each part is made on first use."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Report
from solvia_py.elements.rigid import rigid_arm
from solvia_py.linalg.definite import DefiniteSolver, Singular
from solvia_py.model.model import Model
from solvia_py.solve.assembly import SparseSum, all_elements, square_root
from solvia_py.solve.restraints import Restraints
from solvia_py.solve.unknowns import Presence, Unknowns


class _Assembled(NamedTuple):
    total: sparse.csr_array
    ground: sparse.csr_array
    presence: np.ndarray


class Structure:
    """Matrices here span the six global components at every node; Unknowns reduces them."""

    def __init__(self, model: Model, report: Report) -> None:
        self.model, self.report = model, report

    @cached_property
    def restraints(self) -> Restraints:
        return Restraints(self.model, self.report)

    @cached_property
    def _stiffness(self) -> _Assembled:
        total, ground, presence = SparseSum(self.model), SparseSum(self.model), Presence(self.model)
        for elements in all_elements(self.model, "assembling stiffness"):
            to_ground = elements.ground_stiffness()
            ground.add(elements.unknowns, to_ground)
            for matrices in (elements.stiffness(), to_ground):
                total.add(elements.unknowns, matrices)
                presence.add(elements.block.nodes, elements.directions, matrices)
        return _Assembled(total.total(), ground.total(), presence.blocks)

    @property
    def stiffness(self) -> sparse.csr_array:
        """Foundations and grounded springs included."""
        return self._stiffness.total

    @property
    def ground_stiffness(self) -> sparse.csr_array:
        return self._stiffness.ground

    @cached_property
    def root(self) -> sparse.csr_array:
        return square_root(self.model)

    @cached_property
    def _mass(self) -> tuple[sparse.csr_array, np.ndarray]:
        model = self.model
        total, presence = SparseSum(model), Presence(model)
        for elements in all_elements(model, "assembling mass"):
            matrices = elements.mass(model.lumped_mass)
            total.add(elements.unknowns, matrices)
            presence.add(elements.block.nodes, elements.directions, matrices)
        presence.blocks += (model.masses > 0).reshape(-1, 3, 1) * np.eye(3)
        return total.total() + sparse.diags_array(model.masses.ravel()), presence.blocks

    @property
    def mass(self) -> sparse.csr_array:
        return self._mass[0]

    @cached_property
    def static_unknowns(self) -> Unknowns:
        return Unknowns(self.restraints, self._stiffness.presence)

    @property
    def dynamic_presence(self) -> np.ndarray:
        return self._stiffness.presence + self._mass[1]

    @cached_property
    def dynamic_unknowns(self) -> Unknowns:
        return Unknowns(self.restraints, self.dynamic_presence)

    @cached_property
    def static_solver(self) -> DefiniteSolver:
        """The factorised stiffness on `static_unknowns`; a mechanism is refused here."""
        unknowns = self.static_unknowns
        try:
            return DefiniteSolver(
                unknowns.reduce(self.stiffness), lambda: self.root @ unknowns.basis
            )
        except Singular as singular:
            raise unknowns.mechanism(singular.vector) from None

    def rigid_motions(self, about: np.ndarray) -> np.ndarray:
        """(unknown, 6): unit translations, and unit rotations about a point."""
        motions = rigid_arm(self.model.nodes.xyz - about).reshape(-1, 6)
        if inner := self.model.supports.inner:
            motions[inner.unknowns] = inner.rigid @ rigid_arm(-about)
        return motions

    def reactions(self, unbalanced: np.ndarray, displacements: np.ndarray) -> np.ndarray:
        """Of supports and of the ground, for (unknown, step) forces K u - f."""
        return self.restraints.reactions(unbalanced) - self.ground_stiffness @ displacements
