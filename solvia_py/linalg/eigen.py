"""The lowest eigenpairs of K x = lambda M x, for semidefinite K and M, with none skipped."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg.block_lanczos import block_modes
from solvia_py.linalg.definite import DefiniteSolver, Singular
from solvia_py.linalg.factorisation import Factorisation, ZeroPivot, factorise
from solvia_py.progress import stage

DENSE_SIZE = 200  # unknowns with mass
BLOCK_SIZE = 3000  # unknowns, above which block Lanczos is tried first
SPARE_MODES = 3  # found beyond those wanted, to expose a gap in which to count
SHIFT = 1e-8  # of the ratio of the diagonals; makes a singular K definite
ZERO = 1e-19  # x'Kx / x'Dx of a mode that strains nothing
REPEATED = 1e-8
CLEAR_GAP = 1e-4
ROUND_OFF = 1e-15  # of the assembled K, against its diagonal


class Modes(NamedTuple):
    values: np.ndarray  # ascending; exactly 0 for a mode that strains nothing
    vectors: np.ndarray  # (unknown, mode), with x'Mx = 1
    counted: bool  # an inertia count, or a complete dense solution, proves that none is missing


def lowest_modes(
    stiffness: sparse.sparray,
    mass: sparse.sparray,
    count: int,
    root: Callable[[], sparse.sparray],
    guides: np.ndarray,
    extra: sparse.sparray | None = None,
    factors: Callable[[sparse.sparray], Factorisation] = factorise,
) -> Modes:
    """Up to `count` modes. `root()`, `extra` and `factors` are as for DefiniteSolver.

    Singular means a massless mechanism, or a stiffness that `extra` has made negative.
    Repeated modes are turned to follow the columns of `guides` in order, which also set each sign.
    """
    problem = _Problem(stiffness, mass, root, extra, factors)
    massive = np.flatnonzero(mass.diagonal() > 0)
    with stage("finding modes"):
        if len(massive) <= max(DENSE_SIZE, 6 * (count + SPARE_MODES)):
            values, vectors, counted = *problem.dense(massive, count), True
        else:
            values, vectors, counted = problem.lanczos(massive, count)
    return Modes(values[:count], oriented(values, vectors, mass, guides)[:, :count], counted)


class _Problem:
    def __init__(
        self,
        stiffness: sparse.sparray,
        mass: sparse.sparray,
        root: Callable[[], sparse.sparray],
        extra: sparse.sparray | None,
        factors: Callable[[sparse.sparray], Factorisation],
    ) -> None:
        self.factors = factors
        self.stiffness, self.mass, self.extra, self.shift = stiffness, mass, extra, 0.0
        try:
            self.solver = DefiniteSolver(stiffness, root, extra, factors)
            self.root = self.solver.root
        except Singular:
            both = (mass.diagonal() > 0) & (stiffness.diagonal() > 0)
            ratios = stiffness.diagonal()[both] / mass.diagonal()[both]
            self.shift = SHIFT * float(np.median(ratios)) if both.any() else 1.0
            shifted = self.shift * mass
            beyond_root = shifted if extra is None else shifted + extra
            self.solver = DefiniteSolver(stiffness + shifted, root, beyond_root, factors)
            self.root = root()

    def dense(self, massive: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """With M = L L', the largest eigenvalues of L' K^-1 L are the lowest modes."""
        mass = self.mass[massive][:, massive].toarray()
        scale = np.sqrt(mass.diagonal())
        weights, shapes = np.linalg.eigh(mass / np.outer(scale, scale))
        rank = weights > 1e-12 * weights[-1]
        factor = np.zeros((self.mass.shape[0], np.count_nonzero(rank)))
        factor[massive] = scale[:, None] * shapes[:, rank] * np.sqrt(weights[rank])
        response = self.solver.solve_refined(factor)
        flexibilities, mixes = np.linalg.eigh(factor.T @ response)
        flexibilities, mixes = flexibilities[::-1], mixes[:, ::-1]
        kept = _cluster_end(-flexibilities, count)
        # Forces made of the eigenvectors give the motion of the unknowns without mass. Those with
        # mass come from M^-1, which does not magnify round-off in the higher modes.
        vectors = (
            response @ mixes[:, :kept] / np.maximum(flexibilities[:kept], np.finfo(float).tiny)
        )
        if rank.all() and len(massive) == len(vectors):
            vectors = (shapes / np.sqrt(weights) / scale[:, None]) @ mixes
        values, vectors = self.ritz(vectors)
        kept = _cluster_end(values, count)
        return values[:kept], vectors[:, :kept]

    def lanczos(self, massive: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray, bool]:
        """Lanczos may miss copies of a repeated mode; then it runs again, clear of those found."""
        vectors = np.zeros((self.mass.shape[0], 0))
        more = count + SPARE_MODES
        for attempt in range(12):
            if 6 * (vectors.shape[1] + more) > len(massive):
                return *self.dense(massive, count), True
            values, vectors = self.ritz(np.c_[vectors, self._more_modes(vectors, more, attempt)])
            gaps = np.diff(values)[count - 1 :] / np.maximum(values[count:], np.finfo(float).tiny)
            if gaps.max() < CLEAR_GAP:
                more *= 2
                continue
            found = count + int(np.argmax(gaps))
            # Off centre, since the middle of two eigenvalues can be a third one of a part.
            bound = 0.53 * values[found - 1] + 0.47 * values[found]
            blur = ROUND_OFF * (self.stiffness.diagonal() @ vectors[:, : found + 1] ** 2).max()
            if blur > 0.4 * (values[found] - values[found - 1]):
                return values[:found], vectors[:, :found], False
            try:
                present = self.factors(self.stiffness - bound * self.mass).negative_count
            except ZeroPivot:
                continue
            if present == found:
                return values[:found], vectors[:, :found], True
            more = min(abs(present - found), 2 * more) + SPARE_MODES
        raise Unsolvable("the modes found do not match the count of eigenvalues below them")

    def _more_modes(self, known: np.ndarray, count: int, seed: int) -> np.ndarray:
        if not (seed or self.shift) and self.root is None and len(known) > BLOCK_SIZE:
            vectors = block_modes(self.solver.solve, self.mass, count)
            if vectors is not None:
                return vectors
        return self._restarted_modes(known, count, seed)

    def _restarted_modes(self, known: np.ndarray, count: int, seed: int) -> np.ndarray:
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

        inertia = self.mass @ known
        # ARPACK's tolerance is relative only while 1 / lambda is not tiny, whatever the units.
        unit = float(self.solver.matrix.diagonal().sum() / self.mass.diagonal().sum())

        def inverse(force: np.ndarray) -> np.ndarray:
            motion = self.solver.solve(force - inertia @ (known.T @ force))
            return motion - known @ (inertia.T @ motion)

        start = np.random.default_rng(seed).standard_normal(len(known))
        operator = LinearOperator(self.mass.shape, inverse, dtype=float)
        mass, shift = unit * self.mass, -self.shift / unit
        try:
            _, vectors = eigsh(
                self.stiffness, count, mass, shift, v0=start, OPinv=operator, tol=1e-11
            )
        except ArpackError as error:
            raise Unsolvable(f"the eigensolver failed: {error}") from None
        # One more solve clears what a singular M cannot see (Ericsson and Ruhe, 1980).
        return inverse(self.mass @ vectors)

    def ritz(self, basis: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best modes within a basis, with their Rayleigh quotients."""
        basis = basis / np.abs(basis).max(axis=0)
        basis /= np.sqrt(np.einsum("ij,ij->j", basis, self.mass @ basis))
        try:
            basis = basis @ np.linalg.inv(np.linalg.cholesky(basis.T @ (self.mass @ basis))).T
            _, mixes = np.linalg.eigh(self._energies(basis))
        except np.linalg.LinAlgError:
            raise Unsolvable(
                "the modes asked for span too wide a range of frequency to resolve; lower NEIG"
            ) from None
        vectors = basis @ mixes
        values = self._energies(vectors).diagonal().copy()
        if self.shift:
            if self.extra is not None and values.min() < -1e-6 * self.shift:
                raise Singular(vectors[:, np.argmin(values)])
            values[values <= ZERO * (self.solver.matrix.diagonal() @ vectors**2)] = 0
        order = np.argsort(values, kind="stable")
        return values[order], vectors[:, order]

    def _energies(self, vectors: np.ndarray) -> np.ndarray:
        if self.root is None:
            return vectors.T @ (self.stiffness @ vectors)
        strains = self.root @ vectors
        energies = strains.T @ strains
        return energies if self.extra is None else energies + vectors.T @ (self.extra @ vectors)


def _cluster_end(values: np.ndarray, count: int) -> int:
    """`count`, raised so as not to split a repeated value."""
    apart = np.diff(values) > REPEATED * np.abs(values[1:])
    return min(count + int(np.argmax(np.append(apart[count - 1 :], True))), len(values))


def oriented(
    values: np.ndarray, vectors: np.ndarray, mass: sparse.sparray, guides: np.ndarray
) -> np.ndarray:
    """A basis and signs that depend on the problem alone, not on round-off."""
    ends = [0]
    while ends[-1] < len(values):
        ends.append(_cluster_end(values, ends[-1] + 1))
    fallback = np.random.default_rng(0).standard_normal((len(vectors), np.diff(ends).max()))
    guides = np.c_[guides, fallback]
    inertia = mass @ guides
    sizes = np.sqrt(np.abs(np.einsum("ij,ij->j", guides, inertia)))
    overlaps = vectors.T @ inertia / np.where(sizes > 0, sizes, 1)
    turned = vectors.copy()
    for first, end in itertools.pairwise(ends):
        turn = np.zeros((end - first, 0))
        for overlap in np.c_[overlaps[first:end], np.eye(end - first)].T:
            rest = overlap - turn @ (turn.T @ overlap)
            if turn.shape[1] < end - first and np.linalg.norm(rest) > 1e-5:
                turn = np.c_[turn, rest / np.linalg.norm(rest)]
        turned[:, first:end] = vectors[:, first:end] @ np.linalg.qr(turn)[0]
        turned[:, first:end] *= np.sign(np.linalg.qr(turn)[1].diagonal())
    return turned
