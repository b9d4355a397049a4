"""Directions without elastic stiffness are dropped, and so held, though stress may act on them."""

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Unsolvable
from solvia_py.solve.structure import Structure
from solvia_py.solve.unknowns import Unknowns

NEGLIGIBLE = 1e-9  # of the largest geometric stiffness
UNCOUPLED = 1e-6  # likewise; an oblique direction is known only as well as the coordinates


class Unheld:
    """The translations that `unknowns` leave out, under a geometric stiffness."""

    def __init__(self, structure: Structure, unknowns: Unknowns, geometric: sparse.sparray) -> None:
        self._structure, self._unknowns = structure, unknowns
        restraints, nodes, basis = structure.restraints, structure.model.nodes, unknowns.basis
        free = restraints.free[:, restraints.labels % 6 < 3]
        # Links make the basis oblique, but on the free unknowns alone it is orthonormal.
        self._motions = free - basis @ (basis.T @ restraints.following(free))
        size = np.abs(geometric.diagonal() / nodes.levers**2).max()
        self._forces = geometric @ self._motions / (size or 1)
        self._stiffening = (self._motions * self._forces).sum(axis=0)

    def warn_of_thrust(self) -> None:
        if (pushed := self._stiffening < -NEGLIGIBLE).any():
            names, place = self._name(pushed)
            self._structure.report.warn(
                f"{names}: nothing braces this direction, so a real structure would buckle there "
                "at once; it is taken as held: say so with MASTER IDOF or a support",
                place,
            )

    def refuse_tension(self, displacements: np.ndarray | None = None) -> None:
        """Held, a node on a taut string would brace its neighbours like a support.

        That does no harm unless they pull on it: by these displacements, or else in any motion.
        """
        if displacements is None:
            pulls = abs(self._forces.T @ self._unknowns.basis).sum(axis=1)
        else:
            travel = np.abs(displacements.reshape(-1, 6)[:, :3]).max()
            pulls = np.abs(self._forces.T @ displacements) / (travel or 1)
        if (taut := (self._stiffening > NEGLIGIBLE) & (pulls > UNCOUPLED)).any():
            names, place = self._name(taut)
            raise Unsolvable(
                f"{names}: only tension holds this direction, which the analysis cannot follow; "
                "make the bars one element, use beams, or add a soft spring or a support there",
                place,
            )

    def _name(self, chosen: np.ndarray) -> tuple[str, int]:
        return self._unknowns.name_motion(abs(self._motions) @ chosen)
