"""The assembled structure, shared by all analyses of a model. Each part is made on first use."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Report
from solvia_py.elements.family import Family
from solvia_py.elements.rigid import rigid_arm
from solvia_py.linalg.definite import DefiniteSolver, Singular
from solvia_py.model.model import Model
from solvia_py.parallel import in_parallel
from solvia_py.solve.assembly import Part, SparseSum, all_elements, square_root
from solvia_py.solve.choice import stiffness_solver
from solvia_py.solve.restraints import Restraints
from solvia_py.solve.sharing import summed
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
        return _Assembled(*summed(_stiffness_of, self.model))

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
        return summed(_mass_of, self.model)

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
        """Solves with the stiffness on `static_unknowns`; a mechanism is refused here."""
        unknowns = self.static_unknowns
        try:
            return stiffness_solver(
                unknowns.reduce(self.stiffness),
                lambda: self.root @ unknowns.basis,
                unknowns,
                self.rigid_motions,
                self.report,
            )
        except Singular as singular:
            raise unknowns.mechanism(singular) from None

    def rigid_motions(self, about: np.ndarray) -> np.ndarray:
        """(unknown, 6): unit translations, and unit rotations about a point."""
        motions = rigid_arm(self.model.nodes.xyz - about).reshape(-1, 6)
        if inner := self.model.supports.inner:
            motions[inner.unknowns] = inner.rigid @ rigid_arm(-about)
        return motions

    def reactions(self, unbalanced: np.ndarray, displacements: np.ndarray) -> np.ndarray:
        """Of supports and of the ground, for (unknown, step) forces K u - f."""
        return self.restraints.reactions(unbalanced) - self.ground_stiffness @ displacements


def _assemble(
    model: Model, name: str, presence: Presence, *kinds: Callable[[Family], np.ndarray | None]
) -> list[sparse.csr_array]:
    """A matrix of each kind, in one pass over the elements, noting where they are present."""
    sums = [SparseSum(model) for _ in kinds]

    def work(elements: Family) -> list[tuple[np.ndarray | None, Part | None]]:
        found = [kind(elements) for kind in kinds]
        return [(each, sums[0].scattered(elements.unknowns, each)) for each in found]

    for elements, found in in_parallel(work, all_elements(model, f"assembling {name}")):
        for total, (matrices, part) in zip(sums, found, strict=True):
            total.add_scattered(part)
            presence.add(elements.block.nodes, elements.directions, matrices)
    return [total.total() for total in sums]


def _stiffness_of(model: Model) -> _Assembled:
    presence = Presence(model)
    between, ground = _assemble(
        model,
        "stiffness",
        presence,
        lambda each: each.stiffness(),
        lambda each: each.ground_stiffness(),
    )
    return _Assembled(between + ground if ground.nnz else between, ground, presence.blocks)


def _mass_of(model: Model) -> tuple[sparse.csr_array, np.ndarray]:
    presence = Presence(model)
    (total,) = _assemble(model, "mass", presence, lambda each: each.mass(model.lumped_mass))
    presence.blocks += (model.masses > 0).reshape(-1, 3, 1) * np.eye(3)
    return total + sparse.diags_array(model.masses.ravel()), presence.blocks
