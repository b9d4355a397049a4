"""Cholesky factors in a band, for a small matrix that is solved very many times.

While the band stays in the processor's cache, LAPACK sweeps it about twice as fast as a sparse
solver sweeps its own factors, though those are smaller.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee

MOST_FLOATS = 1 << 21
MOST_FILL = 40  # floats of the band for each entry of the matrix


def banded_solver(matrix: sparse.csr_array) -> Callable[[np.ndarray], np.ndarray] | None:
    """Solves for one right-hand side. None if the band is too wide, or the matrix not definite."""
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True).astype(int)
    lower = sparse.tril(matrix[order][:, order], format="coo")
    shape = (int((lower.row - lower.col).max()) + 1, len(order))
    if shape[0] * shape[1] > min(MOST_FLOATS, MOST_FILL * matrix.nnz):
        return None
    band = np.zeros(shape, order="F")
    band[lower.row - lower.col, lower.col] = lower.data
    factor, failed = lapack.dpbtrf(band, lower=True, overwrite_ab=True)
    if failed:
        return None
    back = np.argsort(order)
    return lambda right: lapack.dpbtrs(factor, right[order], lower=True, overwrite_b=True)[0][back]
