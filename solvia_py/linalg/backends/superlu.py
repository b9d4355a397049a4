"""LU by SciPy's SuperLU: slow, but present everywhere."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solvia_py.linalg.factorisation import ZeroPivot


class Factor:
    def __init__(self, matrix: sparse.sparray, order: np.ndarray | None = None) -> None:
        """Pivots stay on the diagonal, which makes U's diagonal the D of LDL'.

        Given the `order` of elimination, a pivot that is far too small may leave it.
        """
        self._dtype, self._order = matrix.dtype, order
        matrix = sparse.csc_array(matrix)
        try:
            self._factor = splu(
                matrix if order is None else matrix[order][:, order],
                permc_spec="MMD_AT_PLUS_A" if order is None else "NATURAL",
                diag_pivot_thresh=0.0 if order is None else 0.01,
                options={"SymmetricMode": True},
            )
        except RuntimeError as error:
            # Its other errors are failures to allocate.
            raise (ZeroPivot if "singular" in str(error) else MemoryError) from error

    def solve(self, right: np.ndarray) -> np.ndarray:
        right = np.asarray(right, dtype=self._dtype)
        if self._order is None:
            return self._factor.solve(right)
        solution = np.empty_like(right)
        solution[self._order] = self._factor.solve(right[self._order])
        return solution

    @property
    def negative_count(self) -> int:
        if not np.array_equal(self._factor.perm_r, self._factor.perm_c):
            raise ZeroPivot
        return int(np.count_nonzero(self._factor.U.diagonal() < 0))


class Pattern:
    """SuperLU offers no symbolic step, so the order comes from a matrix that cannot fail."""

    def __init__(self, matrix: sparse.csc_array) -> None:
        ones = sparse.csc_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)
        dominant = ones + sparse.diags_array(ones.sum(axis=0) + 1)
        self._order = np.argsort(Factor(dominant)._factor.perm_c)

    def factorise(self, matrix: sparse.csc_array) -> Factor:
        return Factor(matrix, self._order)


def factorise(matrix: sparse.sparray) -> Factor:
    return Factor(matrix)
