"""Supernodal LDL' by rslab."""

import numpy as np
import rslab
from scipy import sparse

from solvia_py.linalg.factorisation import ZeroPivot


class Factor:
    def __init__(self, matrix: sparse.sparray, symbolic: rslab.LdltSymbolic | None = None) -> None:
        self._dtype = matrix.dtype
        try:
            self._factor = rslab.ldlt(matrix) if symbolic is None else symbolic.factor(matrix)
        except RuntimeError as error:
            if "rank-deficient" in str(error):
                raise ZeroPivot from error
            raise

    def solve(self, right: np.ndarray) -> np.ndarray:
        right = np.ascontiguousarray(right, dtype=self._dtype)
        return self._factor.solve(right) if right.ndim == 1 else self._factor.solve_many(right)

    @property
    def negative_count(self) -> int:
        return self._factor.inertia[1]


class Pattern:
    def __init__(self, matrix: sparse.csc_array) -> None:
        self._symbolic = rslab.analyze(matrix, path="ldlt")

    def factorise(self, matrix: sparse.csc_array) -> Factor:
        return Factor(matrix, self._symbolic)
