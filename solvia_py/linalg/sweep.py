"""Solves (K + i w C - w^2 M) x = b at many w, with one symbolic factorisation.

K may be complex, and singular. Only the whole matrix must be regular, and a small residual does
not show that it is. So two probes ride along with each solve, by inverse iteration: one finds the
motion that is softest against the size of the entries, the other the one that is most resonant.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.linalg.factorisation import Factorisation, ZeroPivot, analyse

RESONANT = 1e5  # the dynamic amplification of an undamped frequency typed to six digits
NEARLY_SINGULAR = 1e-13  # relative errors are about 1e-16 over the softness
LARGEST_RESIDUAL = 1e-10  # as a backward error
MOST_REFINEMENTS = 8


class NoSteadyState(Exception):
    """`vector` takes no force to keep up at this frequency, as far as can be told."""

    def __init__(self, vector: np.ndarray, resonant: bool) -> None:
        super().__init__("the matrix is singular")
        self.vector, self.resonant = vector, resonant


class Solution(NamedTuple):
    vector: np.ndarray
    residual: float
    softness: float


class Sweep:
    def __init__(
        self, stiffness: sparse.sparray, damping: sparse.sparray, mass: sparse.sparray
    ) -> None:
        parts = (stiffness, damping, mass)
        union = abs(stiffness) + abs(damping) + abs(mass)
        self._union = sparse.csc_array(union + union.T + sparse.eye_array(union.shape[0]))
        self._union.sum_duplicates()
        entries = self._union.tocoo()
        self._rows, self._columns = entries.row, entries.col
        self._values = [sparse.csr_array(part)[entries.row, entries.col] for part in parts]
        self._diagonals = np.abs([part.diagonal() for part in parts])
        self._mass = mass
        self._pattern = analyse(self._union.astype(complex))
        self._start = np.random.default_rng(0).standard_normal(union.shape[0])

    def solve(self, omega: float, right: np.ndarray) -> Solution:
        """Everything inside is scaled so that the terms on the diagonal have a total size of 1."""
        scale = 1 / np.sqrt([1, omega, omega**2] @ self._diagonals)
        stiffness, damping, mass = self._values
        values = stiffness + 1j * omega * damping - omega**2 * mass
        values *= scale[self._rows] * scale[self._columns]
        matrix = sparse.csc_array((values, self._union.indices, self._union.indptr))
        factor = self._factorise(matrix)
        softness = self._probe(factor, scale, omega)
        right = scale * right
        solution, residual = np.zeros(len(right), complex), right
        for refinements in range(MOST_REFINEMENTS):
            solution += factor.solve(residual)
            residual = right - matrix @ solution
            error = np.abs(residual).max() / (np.abs(solution).max() + np.abs(right).max() or 1)
            if refinements and error < LARGEST_RESIDUAL:
                return Solution(scale * solution, float(error), softness)
        raise NoSteadyState(scale * solution, resonant=False)

    def _factorise(self, matrix: sparse.csc_array) -> Factorisation:
        """A singular matrix is shifted a little, so that the probes can show why it is singular."""
        shifted = matrix.copy()
        for shift in (0, 1e-15, 1e-14, 1e-12, 1e-9):
            shifted.data = matrix.data + 1j * shift * (self._rows == self._columns)
            try:
                return self._pattern.factorise(shifted)
            except ZeroPivot:
                continue
        raise NoSteadyState(self._start, resonant=False)

    def _probe(self, factor: Factorisation, scale: np.ndarray, omega: float) -> float:
        def inertia(vector: np.ndarray) -> np.ndarray:
            return omega**2 * scale * (self._mass @ (scale * vector))

        soft = swinging = self._start
        for _ in range(3):
            force = inertia(swinging)
            force /= np.sqrt(abs(np.vdot(swinging, force))) or 1
            soft, swinging = factor.solve(np.c_[soft / np.linalg.norm(soft), force]).T
        if abs(np.vdot(swinging, inertia(swinging))) > RESONANT**2:
            raise NoSteadyState(scale * swinging, resonant=True)
        if not (softness := 1 / float(np.linalg.norm(soft))) > NEARLY_SINGULAR:
            raise NoSteadyState(scale * soft, resonant=False)
        return softness
