"""LU by SciPy's SuperLU: slow, but present everywhere."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solvia_py.linalg.factorisation import ZeroPivot


class Factor:
    def __init__(self, matrix: sparse.sparray) -> None:
        self._dtype = matrix.dtype
        try:
            # Pivots stay on the diagonal, which makes U's diagonal the D of LDL'.
            self._factor = splu(
                sparse.csc_array(matrix),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0,
                options={"SymmetricMode": True},
            )
        except RuntimeError as error:
            raise ZeroPivot from error

    def solve(self, right: np.ndarray) -> np.ndarray:
        return self._factor.solve(np.asarray(right, dtype=self._dtype))

    @property
    def negative_count(self) -> int:
        if not np.array_equal(self._factor.perm_r, self._factor.perm_c):
            raise ZeroPivot
        return int(np.count_nonzero(self._factor.U.diagonal() < 0))
