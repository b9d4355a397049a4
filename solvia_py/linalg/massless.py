"""Motions that carry no mass: the null space N of a semidefinite matrix M.

Lumping leaves such motions along any direction, and links mix them, so N is never formed.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg.factorisation import Factorisation, factorise

PENALTY = 1e4
PASSES = 6


def is_diagonal(matrix: sparse.sparray) -> bool:
    return bool(matrix.count_nonzero() == np.count_nonzero(matrix.diagonal()))


def solve_mass(mass: sparse.sparray, force: np.ndarray) -> np.ndarray:
    """Some x with M x = force. Scaled by its diagonal, M is well conditioned on its range."""
    diagonal = mass.diagonal()
    scale = np.where(diagonal > 0, diagonal, np.inf) ** -0.5
    if is_diagonal(mass):
        return scale**2 * force
    from scipy.sparse.linalg import cg

    scaled = sparse.diags_array(scale) @ mass @ sparse.diags_array(scale)
    # The shift keeps round-off that lies in the null space from growing without bound.
    scaled += 1e-13 * sparse.eye_array(len(scale))
    right = scale * force
    solution, unfinished = cg(scaled, right, rtol=1e-12, maxiter=2000)
    # Round-off in the null space may keep the iteration from ending; only the rest matters.
    missed = np.linalg.norm(scaled @ (scaled @ solution - right))
    if unfinished and missed > 1e-3 * np.linalg.norm(right):
        raise Unsolvable("the mass matrix is too ill-conditioned to solve; use MASSMATRIX=LUMPED")
    return scale * solution


def is_definite(mass: sparse.sparray) -> bool:
    """Conjugate gradients recover a random x from M x only if no part of x is in the null space."""
    if not (mass.diagonal() > 0).all():
        return False
    scale, probe = np.sqrt(mass.diagonal()), np.random.default_rng(0).standard_normal(mass.shape[0])
    return bool(np.abs(solve_mass(mass, mass @ (probe / scale)) * scale - probe).max() < 1e-4)


class Massless:
    """The response of the massless motions alone, which a matrix B resists."""

    def __init__(self, mass: sparse.sparray, resistance: sparse.sparray) -> None:
        self._mass, self._resistance = mass, resistance

    @cached_property
    def exist(self) -> bool:
        return not is_definite(self._mass)

    def response(self, forces: np.ndarray) -> np.ndarray:
        """N (N'BN)^-1 N' forces, by an augmented Lagrangian that holds all mass still."""
        acting = forces[self._mass.diagonal() == 0] if is_diagonal(self._mass) else forces
        if not acting.any() or not self.exist:
            return np.zeros_like(forces)
        for _ in range(PASSES):
            motion = self._factor.solve(forces)
            forces = forces - self._penalty @ motion
        return motion

    @cached_property
    def _penalty(self) -> sparse.csr_array:
        """M, with each of its unconnected parts scaled to outweigh B there."""
        count, parts = sparse.csgraph.connected_components(self._mass != 0, directed=False)
        diagonal, ratios = self._mass.diagonal(), np.zeros(count)
        np.maximum.at(
            ratios, parts, self._resistance.diagonal() / np.where(diagonal > 0, diagonal, np.inf)
        )
        return sparse.diags_array(PENALTY * np.where(ratios > 0, ratios, 1)[parts]) @ self._mass

    @cached_property
    def _factor(self) -> Factorisation:
        return factorise(sparse.csr_array(self._resistance + self._penalty))
