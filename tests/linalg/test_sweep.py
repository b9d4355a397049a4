import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from solvia_py.linalg import sweep
from solvia_py.linalg.sweep import NoSteadyState, Sweep

pytestmark = pytest.mark.usefixtures("backend")


def free_chain(count):
    stretch = sparse.csr_array(np.diff(np.eye(count), axis=0))
    return stretch.T @ stretch, sparse.csr_array((count, count)), sparse.eye_array(count).tocsr()


def test_one_ordering_serves_all_frequencies_of_a_singular_stiffness(monkeypatch):
    calls, analyse = [], sweep.analyse
    monkeypatch.setattr(sweep, "analyse", lambda matrix: calls.append(1) or analyse(matrix))
    stiffness, _, mass = free_chain(30)
    damping = sparse.csr_array(([0.2, -0.2, -0.2, 0.2], ([3, 3, 20, 20], [3, 20, 3, 20])), (30, 30))
    right = np.random.default_rng(1).standard_normal(30) * (1 + 2j)
    solver = Sweep(stiffness * (1 + 0.01j), damping, mass)
    for omega in (0.01, 0.7, 1.9, 50):
        matrix = (stiffness * (1 + 0.01j) + 1j * omega * damping - omega**2 * mass).toarray()
        assert_allclose(solver.solve(omega, right).vector, np.linalg.solve(matrix, right), 1e-9)
    assert len(calls) == 1


def test_a_diagonal_of_zeros_needs_pivoting_and_is_no_resonance():
    assert_allclose(Sweep(*free_chain(2)).solve(1, np.array([1, 2])).vector, [-2, -1])


@pytest.mark.parametrize("omega", [1, 1 + 1e-6])
def test_resonance_is_found_whether_or_not_the_load_excites_it(omega):
    with pytest.raises(NoSteadyState) as fault:
        Sweep(*free_chain(3)).solve(omega, np.ones(3))
    assert fault.value.resonant
    assert_allclose(fault.value.vector / fault.value.vector[0], [1, 0, -1], atol=1e-5)


def test_a_motion_without_stiffness_or_mass_is_no_resonance():
    stiffness, nothing, _ = free_chain(4)
    with pytest.raises(NoSteadyState) as fault:
        Sweep(stiffness, nothing, nothing).solve(1, np.array([1, 0, 0, -1]))
    assert not fault.value.resonant
