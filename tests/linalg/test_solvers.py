import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg import eigen
from solvia_py.linalg.block_lanczos import block_modes
from solvia_py.linalg.factorisation import factorise
from solvia_py.linalg.node_graph import lower_triangle_by_nodes


def chain(size):
    """Unit springs between two walls: the stiffness, its square root and its eigenvalues."""
    root = sparse.eye_array(size + 1, size, format="csr") - sparse.eye_array(size + 1, size, k=-1)
    values = 4 * np.sin(np.arange(1, size + 1) * np.pi / (2 * size + 2)) ** 2
    return sparse.csr_array(root.T @ root), root, values


@pytest.mark.parametrize("shift", [0.0, 0.37, 2.9])
def test_a_factorisation_solves_and_counts_negative_eigenvalues(backend, shift):
    stiffness, _, values = chain(50)
    matrix = stiffness - shift * sparse.eye_array(50)
    factor, expected = factorise(matrix), np.random.default_rng(1).normal(size=(50, 3))
    assert factor.negative_count == np.count_nonzero(values < shift)
    assert_allclose(factor.solve(matrix @ expected), expected, atol=1e-8)
    assert_allclose(factor.solve(matrix @ expected[:, 0]), expected[:, 0], atol=1e-8)


def lowest(copies, count):
    stiffness, root, values = chain(120)
    stiffness, root = (sparse.block_diag([each] * copies, "csr") for each in (stiffness, root))
    mass = sparse.eye_array(120 * copies, format="csr")
    modes = eigen.lowest_modes(stiffness, mass, count, lambda: root, np.zeros((120 * copies, 0)))
    return modes, np.repeat(values, copies)[:count]


@pytest.mark.parametrize(("copies", "count"), [(1, 5), (1, 120), (3, 4), (12, 14)])
def test_no_copy_of_a_repeated_eigenvalue_is_lost(backend, copies, count):
    modes, expected = lowest(copies, count)
    assert modes.counted
    assert_allclose(modes.values, expected, rtol=1e-9)
    assert_allclose(modes.vectors.T @ modes.vectors, np.eye(count), atol=1e-9)


@pytest.mark.parametrize("copies", [30, 100])
def test_more_copies_than_a_block_holds_are_found_too(copies):
    modes, expected = lowest(copies, 12)
    assert modes.counted
    assert_allclose(modes.values, expected, rtol=1e-9)


@pytest.mark.parametrize("unit", [1, 1e-21])
def test_block_lanczos_on_a_membrane_with_mass_on_every_other_row(unit):
    # Condensing the massless rows leaves a chain of springs of half the stiffness across them.
    (across, _, _), (along, _, lengthwise) = chain(81), chain(50)
    rows = sparse.diags_array(np.arange(81) % 2.0)
    stiffness = sparse.kron(across, sparse.eye_array(50)) + sparse.kron(rows, along)
    mass = sparse.csr_array(unit * sparse.kron(rows, sparse.eye_array(50)))
    expected = np.sort(np.add.outer(chain(40)[2] / 2, lengthwise), axis=None)[:10] / unit
    vectors = block_modes(factorise(sparse.csr_array(stiffness)).solve, mass, 10)[:, ::-1]
    assert_allclose(vectors.T @ mass @ vectors, np.eye(10), atol=1e-8)
    assert_allclose(stiffness @ vectors, mass @ vectors * expected, atol=1e-10 * unit**-0.5)


def test_block_lanczos_gives_up_on_a_mass_of_low_rank():
    arms = sparse.csr_array(np.random.default_rng(0).normal(size=(3, 600)))
    assert block_modes(factorise(chain(600)[0]).solve, arms.T @ arms, 2) is None


def skipping(monkeypatch, times):
    """Make Lanczos drop its lowest mode on its first so many runs."""
    real, runs = sparse.linalg.eigsh, []

    def forgetful(stiffness, count, *args, **options):
        values, vectors = real(stiffness, count + 3, *args, **options)
        runs.append(1)
        kept = np.argsort(values)[3:] if len(runs) <= times else np.argsort(values)[:count]
        return values[kept], vectors[:, kept]

    monkeypatch.setattr(sparse.linalg, "eigsh", forgetful)


def test_the_count_recovers_a_skipped_mode(monkeypatch):
    skipping(monkeypatch, 1)
    modes, expected = lowest(3, 5)
    assert_allclose(modes.values, expected, rtol=1e-9)


def test_a_mode_that_stays_missing_is_an_error(monkeypatch):
    skipping(monkeypatch, 99)
    with pytest.raises(Unsolvable, match="count of eigenvalues"):
        lowest(8, 2)


def test_whole_node_blocks_keep_the_values_and_keep_uncoupled_parts_apart():
    coupled = sparse.kron(chain(4)[0], np.diag([1.0, 2.0, 3.0])).tolil()
    coupled[0, 1] = coupled[1, 0] = 0.5
    lower = lower_triangle_by_nodes(
        sparse.csr_array(coupled), np.arange(12) // 3 * 6 + np.arange(12) % 3
    )
    assert_allclose(lower.toarray(), np.tril(coupled.toarray()), rtol=0, atol=0)
    lower.data[:] = 1
    blocks = sparse.kron(chain(4)[0] != 0, [[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    assert_allclose(lower.toarray(), np.tril(blocks.toarray()))
