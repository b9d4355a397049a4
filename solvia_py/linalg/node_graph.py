"""Lets a solver order the nodes rather than the unknowns, which is several times faster.

Solvers merge unknowns whose rows have the same pattern. Entries that happen to be zero, as they
are in members along the axes, hide that; so those are put back as stored zeros.
"""

import numpy as np
from scipy import sparse

WORTH_IT = 3000  # unknowns
_MARK = 1e-300  # stands for a stored zero, which a sum of matrices would drop


def lower_triangle_by_nodes(matrix: sparse.sparray, labels: np.ndarray) -> sparse.csc_array:
    """The lower triangle of a symmetric matrix, with whole blocks between nodes.

    Each unknown's label is 6 * node + direction. Directions that are nowhere coupled, such as those
    of stretching and bending in a flat plate, stay apart.
    """
    matrix, size = sparse.csr_array(matrix), len(labels)
    directions = (labels % 6).astype(matrix.indices.dtype)
    leaders = _leading_directions(matrix, directions)[directions]
    groups = np.unique(labels - directions + leaders, return_inverse=True)[1]
    groups = groups.astype(matrix.indices.dtype)
    starts = np.arange(size + 1, dtype=groups.dtype)
    members = sparse.csr_array((np.ones(size, bool), groups, starts)).T.tocsr()
    entries = (np.ones(matrix.nnz, bool), groups[matrix.indices], matrix.indptr)
    neighbours = members @ sparse.csr_array(entries, (size, members.shape[0])) @ members
    neighbours.sort_indices()
    whole = _upper(matrix) + _MARK * _upper(neighbours[groups])
    whole.sort_indices()
    whole.data[np.abs(whole.data) <= _MARK] = 0
    return whole.T


def _leading_directions(matrix: sparse.csr_array, directions: np.ndarray) -> np.ndarray:
    """For each direction, the first of those that it is coupled to, however indirectly."""
    own = np.eye(6, dtype=bool)[directions]
    entries = (np.ones(matrix.nnz, bool), directions[matrix.indices], matrix.indptr)
    met = sparse.csr_array(entries, own.shape).toarray()
    coupled = own.T @ met | np.eye(6, dtype=bool)
    return np.linalg.matrix_power(coupled, 5).argmax(axis=1)


def _upper(matrix: sparse.csr_array) -> sparse.csr_array:
    rows = np.repeat(np.arange(matrix.shape[0], dtype=matrix.indices.dtype), np.diff(matrix.indptr))
    kept = matrix.indices >= rows
    starts = np.r_[0, np.cumsum(np.bincount(rows[kept], minlength=matrix.shape[0]))]
    entries = (matrix.data[kept], matrix.indices[kept], starts.astype(matrix.indices.dtype))
    return sparse.csr_array(entries, matrix.shape)
