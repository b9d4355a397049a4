"""Each integrator on one oscillator, against its theory."""

import numpy as np
import pytest
from scipy import sparse

from solvia_py.linalg import integrator
from solvia_py.linalg.banded import banded_solver
from solvia_py.linalg.massless import Massless

METHODS = {
    "trapezoidal": {"beta": 1 / 4, "gamma": 1 / 2},
    "linear acceleration": {"beta": 1 / 6, "gamma": 1 / 2},
    "central difference": {"beta": 0, "gamma": 1 / 2},
    "damped Newmark": {"beta": 0.3025, "gamma": 0.6},
    "Wilson": {"beta": 1 / 6, "gamma": 1 / 2, "theta": 1.4},
    "Hilber-Hughes": {"beta": 0.3025, "gamma": 0.6, "alpha": -0.1},
}


def march(method, step, start, loads, damping=0.0):
    """The states of an oscillator with unit mass and stiffness."""
    rule, values = integrator.scheme(step, **METHODS[method]), np.array([1, damping, 1.0])
    equations = integrator.Equations(*(sparse.csr_array([[v]]) for v in values), np.ones((1, 1)))
    effective = values @ rule.balance[:, 3]
    stepper = integrator.Integrator(equations, rule, lambda r: r / effective, np.c_[start])
    states = np.empty((len(loads) - 1, 3, 1))
    stepper.advance(np.c_[loads], states)
    return states[..., 0]


def roots(method, step):
    """Of the amplification matrix, as the integrator applies it."""
    columns = [march(method, step, start, np.zeros(2))[0] for start in np.eye(3)]
    return np.linalg.eigvals(np.transpose(columns))


def period_error_and_damping(method, step):
    exponent = np.log(max(roots(method, step), key=np.imag))
    return step / exponent.imag - 1, -exponent.real / exponent.imag


@pytest.mark.parametrize("method", METHODS)
def test_order_of_accuracy(method):
    def error(count):
        t = np.linspace(0, 3, count + 1)
        u, v, a = np.cos(2 * t) + t, 1 - 2 * np.sin(2 * t), -4 * np.cos(2 * t)
        found = march(method, t[1], [u[0], v[0], a[0]], a + 0.3 * v + u, damping=0.3)
        return np.abs(found[:, 0] - u[1:]).max()

    order = 1 if method == "damped Newmark" else 2
    assert np.log2(error(400) / error(800)) == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize("method", ["trapezoidal", "linear acceleration", "central difference"])
def test_undamped_newmark_methods_only_change_the_period(method):
    step, beta = 0.8, METHODS[method]["beta"]
    angle = np.arccos(1 - step**2 / 2 / (1 + beta * step**2))
    assert period_error_and_damping(method, step) == pytest.approx((step / angle - 1, 0), abs=1e-12)


def test_newmark_damps_in_proportion_to_the_excess_of_gamma():
    assert period_error_and_damping("damped Newmark", 0.01)[1] == pytest.approx(0.0005, rel=1e-3)


@pytest.mark.parametrize("step", [0.1, 0.7, 5.0])
def test_hilber_hughes_has_its_characteristic_equation(step):
    """The recurrence on displacements alone, with alpha weighting the elastic force."""
    beta, gamma, alpha = METHODS["Hilber-Hughes"].values()
    weights = [beta, 0.5 + gamma - 2 * beta, 0.5 - gamma + beta]
    polynomial = np.array([1, -2, 1, 0]) + step**2 * np.polymul([1 + alpha, -alpha], weights)
    assert np.poly(roots("Hilber-Hughes", step)) == pytest.approx(polynomial / polynomial[0])


def test_hilber_hughes_damps_the_highest_modes_most():
    assert np.abs(roots("Hilber-Hughes", 1e4)).max() == pytest.approx(0.9 / 1.1, rel=1e-3)
    assert 0 < period_error_and_damping("Hilber-Hughes", 0.1)[1] < 2e-5


@pytest.mark.parametrize("step", [0.1, 0.7, 5.0])
def test_wilson_has_the_textbook_amplification_matrix(step):
    """In the form of Bathe's Finite Element Procedures, chapter 9, for the state (a, v, u)."""
    theta, h = 1.4, step
    b = 1 / (theta / h**2 + theta**3 / 6)
    new = np.array([1 - b * theta**2 / 3 - 1 / theta, -b * theta / h, -b / h**2])
    matrix = [new, [h / 2, 1, 0] + h / 2 * new, [h**2 / 3, h, 1] + h**2 / 6 * new]
    assert np.poly(roots("Wilson", step)) == pytest.approx(np.poly(np.array(matrix)))


def test_wilson_stretches_the_period_more_than_the_trapezoidal_rule_and_damps():
    stretch, damping = period_error_and_damping("Wilson", 0.2 * np.pi)
    assert stretch > period_error_and_damping("trapezoidal", 0.2 * np.pi)[0]
    assert damping > 0.01


@pytest.mark.parametrize("method", METHODS)
def test_the_stated_limit_of_stability_is_the_true_one(method):
    factors = {name: value for name, value in METHODS[method].items() if name != "alpha"}
    limit = integrator.stable_angle(**factors)
    assert np.abs(roots(method, min(0.999 * limit, 1e3))).max() < 1 + 1e-7
    assert limit == np.inf or np.abs(roots(method, 1.001 * limit)).max() > 1.01


def test_the_highest_frequency_of_a_long_chain_is_not_underestimated():
    size = 3000
    stiffness = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(size, size))
    found = integrator.highest_frequency(stiffness, sparse.eye_array(size), lambda force: force)
    assert 1 < found / (2 * np.cos(np.pi / 2 / (size + 1))) < 1.01


def test_the_band_solver_reorders_and_declines_what_does_not_suit_it():
    rng = np.random.default_rng(1)
    order, right = rng.permutation(500), rng.standard_normal(500)
    chain = sparse.diags_array([-1.0, 2.1, -1.0], offsets=[-1, 0, 1], shape=(500, 500)).tocsr()
    matrix = chain[order][:, order]
    assert matrix @ banded_solver(matrix)(right) == pytest.approx(right)
    assert banded_solver(-matrix) is None
    hub = sparse.csr_array((np.full(500, 1e-3), (np.zeros(500, int), order)), matrix.shape)
    assert banded_solver(matrix + hub + hub.T) is None


def test_the_response_of_massless_motions_that_lie_along_no_axis():
    rng = np.random.default_rng(2)
    axes, root = np.linalg.qr(rng.standard_normal((8, 8)))[0], rng.standard_normal((12, 8))
    mass, null = axes[:, :5] * np.logspace(0, 2, 5) @ axes[:, :5].T, axes[:, 5:]
    stiffness, forces = root.T @ root, rng.standard_normal(8)
    found = Massless(sparse.csr_array(mass), sparse.csr_array(stiffness)).response(forces)
    expected = null @ np.linalg.solve(null.T @ stiffness @ null, null.T @ forces)
    assert found == pytest.approx(expected, abs=1e-9)
