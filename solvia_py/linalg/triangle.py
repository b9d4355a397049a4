"""Half of a symmetric matrix, in the form that PARDISO and MUMPS take."""

import numpy as np
from scipy import sparse


def upper_triangle(matrix: sparse.sparray) -> sparse.csr_array:
    """Sorted, with the whole diagonal stored. Stored zeros stay, so that a pattern does too."""
    half, diagonal = sparse.triu(matrix, 1), np.arange(matrix.shape[0], dtype=np.int32)
    values = np.r_[matrix.diagonal(), half.data].astype(np.result_type(matrix.dtype, float))
    places = np.r_[diagonal, half.row], np.r_[diagonal, half.col]
    return sparse.csr_array((values, places), matrix.shape)


def balancing(triangle: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """s, and the values of diag(s) A diag(s), in which no pivot is small for its units alone.

    The diagonal becomes about 1; where it is zero, the largest entry of the row stands in for it.
    Powers of two add no round-off.
    """
    sizes = np.abs(triangle.diagonal())
    if not sizes.all():
        entries = abs(triangle)
        largest = np.maximum(*(entries.max(axis).toarray().ravel() for axis in (0, 1)))
        sizes = np.where(sizes > 0, sizes, largest)
    scale = np.ldexp(1.0, -(np.frexp(sizes)[1] // 2))
    values = triangle.data * np.repeat(scale, np.diff(triangle.indptr))
    values *= scale[triangle.indices]
    return scale, values
