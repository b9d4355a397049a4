"""How a beam deforms between its ends, so that one element can bow and buckle by itself.

Besides its 12 end motions a member gets *bows*: shapes that leave the ends at rest, made from
bending moments and torques that vary as Legendre polynomials. They are orthogonal in strain energy
to the end motions and scaled to unit stiffness, so the elastic matrix just gains an identity.

A field is held by its values at Gauss points on the flexible part, as (element, point, ...).
"""

import numpy as np
from numpy.polynomial import legendre

from solvia_py.elements.beam.member import TAPERED_POINTS, Member, along
from solvia_py.elements.quadrature import gauss

DEGREES = 6  # of moment; the deflection is then of degree 7
BOWS = 3 * DEGREES
POINTS = 10


class Interior:
    """`free` is (element, 3): whether it may twist, deflect along t, and deflect along s.

    The last axis of `rotation`, `curvature` and `slope` counts the end motions, then the bows.
    """

    def __init__(self, member: Member, free: np.ndarray, tapered: bool) -> None:
        self.member = member
        self.natural, shares = gauss(TAPERED_POINTS if tapered else POINTS)
        self.half = (member.end - member.start) / 2
        self.x, self.weights = member.start + self.half * (self.natural + 1), self.half * shares
        # From the values at the points to the coefficients of Legendre polynomials.
        self._fit = np.linalg.inv(legendre.legvander(self.natural, len(self.natural) - 1))
        self.compliance = member.compliance(self.x)

        to_end = along(member.end - self.x)
        nodal = to_end.mT @ member.end_forces[:, None]
        forces = self._polynomial_forces() * np.repeat(free, DEGREES, axis=1)[:, None, None]
        sizes = np.einsum("ep,epij,epij->ej", self.weights, forces, self.compliance @ forces)
        forces = forces / np.sqrt(np.where(sizes > 0, sizes, 1))[:, None, None]
        # Each would move the far end; bringing that end back makes a bow of it.
        moved = self.integral(to_end @ self.compliance @ forces)
        back = -along((member.length - member.end)[:, 0]) @ moved
        forces = forces + nodal[..., 6:] @ back[:, None]
        energies, mixes = np.linalg.eigh(self.integral(forces.mT @ self.compliance @ forces))
        # Some combinations were end motions all along, and nothing is left of them.
        mixes = mixes / np.sqrt(np.where(energies > 1e-10, energies, np.inf))[:, None]
        self.bow_forces = forces @ mixes[:, None]

        strains = self.compliance @ np.concatenate([nodal, self.bow_forces], axis=-1)
        at_start = member.at_start
        self.at_start = np.concatenate([at_start, at_start[..., 6:] @ back @ mixes], axis=-1)
        self.curvature = strains[:, :, 3:].copy()
        self.rotation = self.at_start[:, None, 3:] + self.integral_to(self.x, self.curvature)
        # Stretching is left out, as in all second-order theory of frames.
        self.slope = np.zeros_like(self.rotation)
        self.slope[:, :, 1] = strains[:, :, 1] + self.rotation[:, :, 2]
        self.slope[:, :, 2] = strains[:, :, 2] - self.rotation[:, :, 1]
        self.at_end = along(2 * self.half[:, 0]) @ self.at_start + self.integral(to_end @ strains)

    def _polynomial_forces(self) -> np.ndarray:
        """(element, point, 6, bow): MR, MS, MT in turn, with shears through the shear centre."""
        values = legendre.legvander(self.natural, DEGREES - 1)
        rates = legendre.legval(self.natural, legendre.legder(np.eye(DEGREES))).T
        forces = np.zeros((*self.x.shape, 6, 3, DEGREES))
        for kind in range(3):
            forces[:, :, 3 + kind, kind] = values
        forces[:, :, 2, 1] = rates / self.half[..., None]
        forces[:, :, 1, 2] = -forces[:, :, 2, 1]
        own = self.member.section(self.x)
        forces[:, :, 3, 1] = own.s_centre[..., None] * forces[:, :, 2, 1]
        forces[:, :, 3, 2] = -own.t_centre[..., None] * forces[:, :, 1, 2]
        return forces.reshape(*self.x.shape, 6, BOWS)

    def bows(self, strains: np.ndarray) -> np.ndarray:
        """(element, bow): how much of each there is in a field of strain."""
        return np.einsum("ep,epib,epi->eb", self.weights, self.bow_forces, strains)

    def integral(self, field: np.ndarray) -> np.ndarray:
        return np.einsum("ep,ep...->e...", self.weights, field)

    def integral_to(self, x: np.ndarray, field: np.ndarray) -> np.ndarray:
        """From the start of the flexible part to each x."""
        primitives = legendre.legint(self._fit, lbnd=-1)
        rule = self.half[..., None] * self._polynomials(x, len(primitives)) @ primitives
        return (rule @ field.reshape(*self.x.shape, -1)).reshape(*x.shape, *field.shape[2:])

    def smoothed(self, x: np.ndarray, weights: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The field that does the same work on polynomials as one with steps or kinks.

        That one is given by a rule which integrates it piece by piece.
        """
        lagrange = self._polynomials(x, len(self._fit)) @ self._fit
        return (weights[..., None] * lagrange).mT @ values / self.weights[..., None]

    def _polynomials(self, x: np.ndarray, count: int) -> np.ndarray:
        return legendre.legvander(
            np.clip((x - self.member.start) / self.half - 1, -1, 1), count - 1
        )
