"""Problems with the quasi-definite matrix [[K, C], [C', -P]], where K and P are definite.

Eliminating the second set of unknowns would leave the dense matrix K + C P^-1 C'. Factorising the
whole keeps it sparse, and P then accounts for exactly as many negative pivots as it has rows.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg.factorisation import ZeroPivot, factorise

MOST_ITERATIONS = 500
CONVERGED = 1e-9
STALLED = 1e-5  # round-off may stop a slender model here; eigenvalues err by the square of it


class Saddle:
    """Scaled to a unit diagonal: the two parts differ by twenty orders of magnitude in SI units."""

    def __init__(self, first: sparse.sparray, coupling: sparse.sparray, second: sparse.sparray):
        self.size = first.shape[0]
        self._scale = np.abs(np.r_[first.diagonal(), second.diagonal()])[:, None] ** -0.5
        scale = sparse.diags_array(self._scale[:, 0])
        whole = sparse.block_array([[first, coupling], [coupling.T, -second]])
        self._matrix = sparse.csr_array(scale @ whole @ scale)
        self._factor = factorise(self._matrix)
        # The negative eigenvalues of K + C P^-1 C'.
        self.negative_count = self._factor.negative_count - second.shape[0]

    def solve(self, first: np.ndarray, second: np.ndarray | None = None) -> list[np.ndarray]:
        """Both parts of the solution for (row, case) right-hand sides, refined once."""
        right = np.zeros((len(self._scale), first.shape[1]))
        right[: self.size], right[self.size :] = first, 0 if second is None else second
        right *= self._scale
        solution = self._factor.solve(right)
        solution += self._factor.solve(right - self._matrix @ solution)
        return np.split(self._scale * solution, [self.size])


class Pencil(NamedTuple):
    """(K + C P^-1 C') x = lambda M x."""

    stiffness: sparse.sparray
    coupling: sparse.sparray
    second: sparse.sparray
    mass: sparse.sparray

    def shifted(self, shift: float) -> Saddle:
        return Saddle(self.stiffness - shift * self.mass, self.coupling, self.second)

    def iterate(self, basis: np.ndarray, shift: float, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Subspace iteration, until the lowest `count` pairs settle. `shift` is below them all."""
        solver, best, waited = self.shifted(shift), np.inf, 0
        for _ in range(MOST_ITERATIONS):
            forces = self.mass @ basis
            images = solver.solve(forces)[0]
            inertia = self.mass @ images
            sizes = np.sqrt(np.einsum("ij,ij->j", images, inertia))
            lacks = (images / sizes - basis)[:, :count]
            error = np.einsum("ij,ij->j", lacks, self.mass @ lacks).max() ** 0.5
            scales = np.outer(sizes, sizes)
            values, mixes = linalg.eigh(images.T @ forces / scales, images.T @ inertia / scales)
            basis = images / sizes @ mixes
            best, waited = (error, 0) if error < best else (best, waited + 1)
            if error < CONVERGED or (error < STALLED and waited > 2):
                return values + shift, basis
        raise Unsolvable("the search for the coupled modes does not converge")

    def is_complete(self, values: np.ndarray, count: int) -> bool:
        """Whether an inertia count finds no eigenvalue below the last wanted that `values` lack."""
        for margin in (1e-4, 3e-4, 1e-3):
            if not (bound := values[count - 1] * (1 - margin)):
                return True
            try:
                return self.shifted(bound).negative_count == np.count_nonzero(values < bound)
            except ZeroPivot:
                continue
        return False
