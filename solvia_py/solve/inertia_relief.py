"""Inertia relief: a free structure accelerates rigidly, and its inertia balances the load."""

from dataclasses import replace

import numpy as np
from scipy import linalg

from solvia_py.diagnostics import InputError, Unsolvable
from solvia_py.model.mesh import DIRECTIONS
from solvia_py.model.stability import AcceleratingFrame
from solvia_py.solve.loading import Loading
from solvia_py.solve.structure import Structure

COLUMNS = tuple(f"A{name}" for name in DIRECTIONS)
MASSLESS = 1e-12  # of the largest rigid mass, with rotations scaled by the model's size
UNSTRAINED = 1e-14  # u'Ku against the diagonal of K


class InertiaRelief:
    """`model` has the forces of inertia as loads, and just enough supports, which carry nothing.

    `accelerations` are (pattern, 6), of the centre of mass.
    """

    def __init__(self, structure: Structure, place: int) -> None:
        self.structure, self._place, model = structure, place, structure.model
        weights = (structure.mass @ structure.rigid_motions(np.zeros(3))[:, :3]).reshape(-1, 6, 3)
        self._centre = self._centre_of(weights)
        mixes, self._motions = self._free_motions()
        loading = Loading(structure)
        units = [self._inertia(mix, case, 0) for case, mix in enumerate(mixes.T)]
        forces = Loading(Structure(replace(model, loads=tuple(units)), structure.report)).applied
        self._momenta = -forces
        mass = self._motions.T @ self._momenta
        _, sizes, turns = np.linalg.svd(mass)
        if sizes[-1] <= MASSLESS * sizes[0]:
            idle = self._motions @ turns[-1]
            raise Unsolvable(
                f"inertia relief needs mass in every free rigid motion, and that of "
                f"{structure.static_unknowns.name_motion(idle)[0]} has none; add DENSITY=, "
                "MASSES or a support",
                place,
            )
        self.accelerations = (mixes @ np.linalg.solve(mass, self._motions.T @ loading.applied)).T
        inertia = [
            self._inertia(a, *p) for a, p in zip(self.accelerations, loading.patterns, strict=True)
        ]
        supports = replace(model.supports, fixed=model.supports.fixed | self._datum())
        self.model = replace(model, loads=(*model.loads, *inertia), supports=supports)

    def without_rigid_motion(self, displacements: np.ndarray) -> np.ndarray:
        """Measured from axes in which the mass has, on average, neither moved nor turned."""
        mass = self._momenta.T @ self._motions
        return displacements - self._motions @ np.linalg.solve(
            mass, self._momenta.T @ displacements
        )

    def _centre_of(self, momenta: np.ndarray) -> np.ndarray:
        """From the (node, 6, 3) momenta of the three unit translations."""
        totals = self.structure.rigid_motions(np.zeros(3)).T @ momenta.reshape(-1, 3)
        if not totals.any():
            text = "inertia relief needs mass; give a material DENSITY= or add MASSES"
            raise InputError(text, self._place)
        masses, moments = totals[:3].diagonal(), totals[3:].T - totals[3:]
        across = masses.sum() - masses
        return moments[[1, 2, 0], [2, 0, 1]] / np.where(across > 0, across, np.inf)

    def _inertia(self, acceleration: np.ndarray, case: int, function: int) -> AcceleratingFrame:
        # A body of revolution refuses any acceleration off its axis, even one of round-off.
        sizes = np.abs(acceleration) * np.repeat([1, self.structure.model.nodes.size], 3)
        along, about = -(acceleration * (sizes > 1e-12 * sizes.max())).reshape(2, 1, 3)
        origin, places = self._centre[None] * about.any(), np.array([self._place])
        return AcceleratingFrame(case, function, places, along, 0 * along, origin, about)

    def _free_motions(self) -> tuple[np.ndarray, np.ndarray]:
        """The rigid motions that strain nothing: as (6, motion) and as (unknown, motion)."""
        structure = self.structure
        basis, size = structure.static_unknowns.basis, structure.model.nodes.size
        units = np.diag(np.repeat([1, 1 / size], 3))
        rigid = structure.rigid_motions(self._centre) @ units
        motions = basis @ (basis.T @ structure.restraints.following(rigid))
        lever = structure.model.nodes.levers[:, None]
        _, sizes, turns = np.linalg.svd(motions * lever, full_matrices=False)
        mixes = turns[sizes > 1e-9 * sizes.max()].T
        motions = motions @ mixes
        gross = motions.T @ (structure.stiffness.diagonal()[:, None] * motions)
        gross += UNSTRAINED * gross.max(initial=0) * np.eye(len(gross))
        energies, free = linalg.eigh(motions.T @ (structure.stiffness @ motions), gross)
        if not (free := free[:, energies < UNSTRAINED]).size:
            raise InputError(
                "the supports leave no rigid motion free, so there is no inertia to relieve; "
                "remove those that only hold the model still",
                self._place,
            )
        free = np.linalg.qr(free)[0]
        return units @ mixes @ free, motions @ free

    def _datum(self) -> np.ndarray:
        """(node, 6): the free unknowns that hold the rigid motions most firmly."""
        model, labels = self.structure.model, self.structure.restraints.labels
        axes = model.supports.axes_of(np.arange(len(model.nodes)))[:, None]
        own = (axes @ self._motions.reshape(len(axes), 2, 3, -1)).reshape(6 * len(axes), -1)
        firmness = np.where(labels % 6 < 3, 1, 1e-3 * model.nodes.size)
        order = linalg.qr((own[labels] * firmness[:, None]).T, mode="r", pivoting=True)[1]
        return np.isin(np.arange(len(own)), labels[order[: own.shape[1]]]).reshape(-1, 6)
