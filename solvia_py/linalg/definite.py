"""Solves K x = b for a K that should be positive definite, or shows a vector on which it is not.

Let q be the lowest Rayleigh quotient x'Kx / x'Dx, with D the diagonal of K. Round-off in K itself
is about 1e-16 on that scale, so a plain solve has a relative error of 1e-16 / q, and a small q may
be a singular matrix or merely a slender one. A square root B (K = B'B) tells them apart, since
|Bx|^2 resolves quotients down to 1e-30. It costs more, so it is formed only when q is small.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from solvia_py.linalg.factorisation import Factorisation, ZeroPivot, factorise

WELL_CONDITIONED = 1e-10  # at this q a plain solve keeps six digits
SINGULAR = 1e-25
PRECONDITIONER_SHIFT = 1e-14  # of D: enough to outweigh round-off in the factors
LARGEST_SHIFT = 1e-9  # a matrix that needs more is indefinite beyond round-off
MOST_ITERATIONS = 300
CONVERGED = 1e-11


class Singular(Exception):
    """`vector` strains nothing or, unless that is `certain`, too little to solve for."""

    def __init__(self, vector: np.ndarray, certain: bool = True) -> None:
        super().__init__("the matrix is singular")
        self.vector, self.certain = vector, certain


class DefiniteSolver:
    """`root()` gives B with B'B + extra = matrix. Raises Singular.

    `extra` may be negative, as under compression; an indefinite sum then counts as singular.
    `factors` may exploit the form of the matrix; they are dropped if it is ill-conditioned.
    """

    def __init__(
        self,
        matrix: sparse.sparray,
        root: Callable[[], sparse.sparray],
        extra: sparse.sparray | None = None,
        factors: Callable[[sparse.sparray], Factorisation] | None = None,
    ) -> None:
        self.matrix, self._extra = matrix, extra
        self._diagonal = matrix.diagonal()
        self.root: sparse.sparray | None = None  # set only for an ill-conditioned matrix
        if (empty := self._diagonal <= 0).any():
            raise Singular(empty.astype(float))
        if (factor := self._sound_factor(factors or factorise)) is not None:
            self.factor = factor
            return
        self.root = root()
        self.factor = self._shifted_factor()
        self._prove_definite()

    def solve(self, right: np.ndarray) -> np.ndarray:
        if self.root is None:
            return self.factor.solve(right)
        if right.ndim == 2:
            return np.column_stack([self.solve(column) for column in right.T])
        for solution, step in self._descend(right, np.zeros_like(right)):
            if self._norm(step) <= CONVERGED * self._norm(solution):
                return solution
        raise Singular(step, certain=False)

    def solve_refined(self, right: np.ndarray) -> np.ndarray:
        """With one step of iterative refinement, which brings the residual down to round-off."""
        solution = self.solve(right)
        if self.root is None:
            solution += self.factor.solve(right - self.matrix @ solution)
        return solution

    def apply(self, vectors: np.ndarray) -> np.ndarray:
        """K x, as accurately as it is known."""
        if self.root is None:
            return self.matrix @ vectors
        product = self.root.T @ (self.root @ vectors)
        return product if self._extra is None else product + self._extra @ vectors

    def _energy(self, vector: np.ndarray) -> float:
        assert self.root is not None
        strain = self.root @ vector
        return strain @ strain + (0 if self._extra is None else vector @ (self._extra @ vector))

    def _norm(self, vector: np.ndarray) -> float:
        return float(np.sqrt(vector @ (self._diagonal * vector)))

    def _softest(self, factor: Factorisation) -> np.ndarray:
        """Two inverse iterations: any very soft vector stands out, whatever the load."""
        vector = np.random.default_rng(0).standard_normal(len(self._diagonal))
        vector /= np.sqrt(self._diagonal)
        with np.errstate(all="ignore"):
            for _ in range(2):
                vector = factor.solve(self._diagonal * vector)
                vector /= self._norm(vector)
        return vector

    def _sound_factor(
        self, factors: Callable[[sparse.sparray], Factorisation]
    ) -> Factorisation | None:
        try:
            factor = factors(self.matrix)
            if self._extra is not None and factor.negative_count:
                return None
        except ZeroPivot:
            return None
        vector = self._softest(factor)
        return factor if vector @ (self.matrix @ vector) > WELL_CONDITIONED else None

    def _shifted_factor(self) -> Factorisation:
        shift = PRECONDITIONER_SHIFT
        while shift < LARGEST_SHIFT:
            try:
                factor = factorise(self.matrix + sparse.diags_array(shift * self._diagonal))
                if not factor.negative_count:
                    return factor
            except ZeroPivot:
                pass
            shift *= 100
        raise Singular(np.ones(len(self._diagonal)), certain=False)

    def _prove_definite(self) -> None:
        """Solve K x = 0 from a soft start: x vanishes, unless part of it strains nothing."""
        start = self._softest(self.factor)
        for vector, _ in self._descend(np.zeros_like(start), start):
            if self._norm(vector) < 1e-7:
                return
            if self._energy(vector) < SINGULAR * self._norm(vector) ** 2:
                raise Singular(vector)
        raise Singular(vector, certain=False)

    def _descend(
        self, right: np.ndarray, start: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Preconditioned conjugate directions on the true residual; yields x and its last step.

        The factors are wrong only on the few softest vectors, and each step settles about one.
        """
        solution = start
        directions: list[tuple[np.ndarray, np.ndarray]] = []
        for _ in range(MOST_ITERATIONS):
            residual = right - self.apply(solution)
            direction = self.factor.solve(residual)
            for earlier, image in directions:
                direction -= (image @ direction) * earlier
            if (energy := self._energy(direction)) <= 0:
                yield solution, np.zeros_like(solution)
                return
            direction /= np.sqrt(energy)
            directions.append((direction, self.apply(direction)))
            step = (direction @ residual) * direction
            solution = solution + step
            yield solution, step
