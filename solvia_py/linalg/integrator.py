"""Steps M a + C v + K u = F g(t) through time, with one factorisation.

Every method here predicts the state (u, v, a), meets the equation at one instant, and corrects
with the new acceleration z. They differ only in the small tables of a Scheme. See Hughes, The
Finite Element Method, chapter 9.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from solvia_py.diagnostics import Unsolvable

Solve = Callable[[np.ndarray], np.ndarray]
DENSE_SIZE = 200
LANCZOS_TOLERANCE = 1e-3


class Scheme(NamedTuple):
    """Rows are u, v and a; columns are the u, v and a of the last step, then z."""

    advance: np.ndarray  # the state at the end of the step
    balance: np.ndarray  # the state at which the equation is met
    instant: float  # when that is, as a fraction of the step


def scheme(step: float, beta: float, gamma: float, theta: float = 1, alpha: float = 0) -> Scheme:
    """Newmark's method; with theta > 1 Wilson's, and with alpha < 0 that of Hilber and Hughes."""

    def newmark(reach: float) -> np.ndarray:
        h = reach * step
        table = [[1, h, (0.5 - beta) * h**2, beta * h**2], [0, 1, (1 - gamma) * h, gamma * h]]
        # The acceleration runs on linearly to the end of the longer step.
        extended = np.diag([1.0, 1.0, 1.0, reach])
        extended[3, 2] = 1 - reach
        return np.array([*table, [0, 0, 0, 1]]) @ extended

    balance = newmark(theta)
    balance[:2] = (1 + alpha) * balance[:2] - alpha * np.eye(2, 4)
    return Scheme(newmark(1), balance, theta * (1 + alpha))


def stable_angle(beta: float, gamma: float, theta: float = 1) -> float:
    """The largest stable omega times step. Damping does not lower it."""
    margin = gamma / 2 - beta
    return margin**-0.5 if theta == 1 and margin > 1e-12 else np.inf


def highest_frequency(stiffness: sparse.sparray, mass: sparse.sparray, solve_mass: Solve) -> float:
    """The highest omega. Lanczos approaches it from below, so its tolerance is added."""
    size = mass.shape[0]
    if size <= DENSE_SIZE or not stiffness.count_nonzero():
        values = linalg.eigvalsh(stiffness.toarray(), mass.toarray()) if size <= DENSE_SIZE else [0]
        return float(np.sqrt(max(values[-1], 0)))
    start = np.random.default_rng(0).standard_normal(size) / np.sqrt(mass.diagonal())
    inverse = LinearOperator(mass.shape, solve_mass, dtype=float)
    try:
        (value,), _ = eigsh(
            stiffness, 1, mass, which="LA", v0=start, ncv=40, tol=LANCZOS_TOLERANCE, Minv=inverse
        )
    except ArpackError as error:
        raise Unsolvable(
            f"the search for the highest frequency failed ({error}); use an implicit method"
        ) from None
    return float(np.sqrt(value) * (1 + 5 * LANCZOS_TOLERANCE))


class Equations(NamedTuple):
    stiffness: sparse.csr_array
    damping: sparse.csr_array
    mass: sparse.csr_array
    forces: np.ndarray  # (unknown, pattern)


class Integrator:
    """`solve` inverts the sum of K, C and M times the last column of `rule.balance`."""

    def __init__(self, equations: Equations, rule: Scheme, solve: Solve, start: np.ndarray) -> None:
        self._rule, self._solve = rule, solve
        # One product gives the whole right-hand side, from the predicted state and the factors.
        parts = [-each for each in equations[:3]] + [sparse.csr_array(equations.forces)]
        self._unbalanced = sparse.hstack(parts, format="csr")
        self._state = np.vstack([start, start[2]])

    def advance(self, factors: np.ndarray, states: np.ndarray) -> None:
        """Fill (step, 3, unknown) states. `factors` has one row more: it starts a step earlier."""
        rule, state, size = self._rule, self._state, self._state[:3].size
        operand = np.empty(self._unbalanced.shape[1])
        predicted, prediction = operand[:size].reshape(3, -1), rule.balance[:, :3].copy()
        loads = (1 - rule.instant) * factors[:-1] + rule.instant * factors[1:]
        for load, found in zip(loads, states, strict=True):
            np.matmul(prediction, state[:3], out=predicted)
            operand[size:] = load
            state[3] = self._solve(self._unbalanced @ operand)
            state[:3] = np.matmul(rule.advance, state, out=found)
