"""What the callers of `factorise` and `analyse` rely on, from every solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from solvia_py import solvers
from solvia_py.linalg.factorisation import ZeroPivot, analyse, factorise
from solvia_py.linalg.memory import TooLarge

pytestmark = pytest.mark.usefixtures("backend")


def grid(side):
    """The Laplacian of a cube, and its eigenvalues."""
    line = sparse.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(side, side))
    values = 4 * np.sin(np.arange(1, side + 1) * np.pi / (2 * side + 2)) ** 2
    matrix = sparse.csc_array(sparse.kronsum(sparse.kronsum(line, line), line))
    return matrix, np.add.outer(np.add.outer(values, values), values).ravel()


@pytest.mark.parametrize("shift", [0.31, 2.03, 5.37])
def test_the_inertia_does_not_depend_on_the_units_of_the_unknowns(shift):
    matrix, values = grid(9)
    units = 10 ** np.random.default_rng(0).uniform(-5, 5, len(values))
    matrix = (matrix - shift * sparse.eye_array(len(values))) * units * units[:, None]
    factor = factorise(sparse.csr_array(matrix))
    assert factor.negative_count == np.count_nonzero(values < shift)
    assert_allclose(factor.solve(matrix @ (1 / units)) * units, 1, 1e-6)


def test_a_zero_pivot_is_reported_and_not_perturbed():
    with pytest.raises(ZeroPivot):
        factorise(sparse.csr_array([[1.0, -1, 0], [-1, 1, 0], [0, 0, 2]]))


def test_a_small_pivot_is_not_perturbed():
    soft = 2.0**-40
    factor = factorise(sparse.csr_array([[1.0, -1], [-1, 1 + soft]]))
    assert_allclose(factor.solve(np.array([0, soft])), 1, 1e-3)


def test_one_pattern_serves_complex_symmetric_matrices():
    matrix, values = grid(4)
    expected = np.random.default_rng(0).normal(size=(len(values), 2)) * (1 + 2j)
    pattern = analyse(matrix.astype(complex))
    for shift in (1j, 3 + 0.1j):
        shifted = sparse.csc_array(matrix * (1 + 0.2j) - shift * sparse.eye_array(len(values)))
        assert_allclose(pattern.factorise(shifted).solve(shifted @ expected), expected, 1e-9)


def test_wide_indices_are_taken_and_no_argument_is_changed():
    matrix, right = grid(3)[0], np.ones(27)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    first, second = factorise(matrix), factorise(2 * matrix)
    assert_allclose(matrix @ first.solve(right), right)
    assert_allclose(matrix @ second.solve(right), 0.5)


def test_a_factor_that_would_not_fit_is_refused(monkeypatch):
    if solvers.direct() == "superlu":
        pytest.skip("SuperLU makes no forecast")
    monkeypatch.setenv("FEA_MEMORY", "0.0015")
    with pytest.raises(TooLarge, match=r"factorising 4096 unknowns would take 0\.0\d+ GB"):
        factorise(grid(16)[0])
