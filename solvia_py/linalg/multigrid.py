"""Conjugate gradients with smoothed-aggregation multigrid (Vanek, Mandel and Brezina, 1996).

Memory grows only as the matrix does. There are no pivots to count, so definiteness is shown by
solving K x = 0 from a random start: x vanishes, unless some part of it strains next to nothing.
"""

import warnings
from collections.abc import Iterator

import numpy as np
import pyamg
from scipy import sparse

from solvia_py import solvers
from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg import memory
from solvia_py.linalg.definite import WELL_CONDITIONED, DefiniteSolver
from solvia_py.progress import stage

BLOCK = 3
BYTES_PER_ENTRY = 40  # at the peak of the set-up
MOST_ITERATIONS = 500
VANISHED = 1e-6  # the start has about 1 of each eigenvector; this is the chance of missing one
CONVERGED = 1e-10  # the residual against the load, and the last step against the solution
ROUND_OFF = 1e-14  # of the residual against the solution, with a unit diagonal


class Inconclusive(Exception):
    """Multigrid cannot vouch for the matrix. `soft` strains next to nothing, if one was found."""

    def __init__(self, soft: np.ndarray | None = None) -> None:
        super().__init__("multigrid does not converge")
        self.soft = soft


class MultigridSolver(DefiniteSolver):
    """Unknowns with equal `groups` are coarsened together; `motions` strain nothing locally."""

    def __init__(self, matrix: sparse.sparray, groups: np.ndarray, motions: np.ndarray) -> None:
        self.matrix, self.root, diagonal = matrix, None, matrix.diagonal()
        if (empty := diagonal <= 0).any():
            raise Inconclusive(empty.astype(float))
        memory.require(BYTES_PER_ENTRY * matrix.nnz, f"multigrid on {len(diagonal)} unknowns")
        # Where no motion is rigid, as in a high harmonic, a uniform one is still smooth.
        motions = motions[:, motions.any(axis=0)] if motions.any() else np.ones((len(motions), 1))
        with stage(f"coarsening {len(diagonal)} unknowns with multigrid"):
            self._spread = _spreading(groups, diagonal**-0.5)
            self._blocks = _in_blocks(matrix, self._spread)
            motions = self._spread @ (diagonal[:, None] * motions)
            self._cycle = _hierarchy(self._blocks, motions).aspreconditioner()
        with stage("seeking mechanisms with multigrid"):
            self._prove_definite()
        solvers.used.add("multigrid")

    def solve(self, right: np.ndarray) -> np.ndarray:
        if right.ndim == 2:
            return np.array([self.solve(column) for column in right.T]).reshape(right.shape[::-1]).T
        right = self._spread @ right
        if not (size := np.abs(right).max()):
            return np.zeros(self.matrix.shape[0])
        with stage("iterating with multigrid"):
            return size * (self._spread.T @ self._converge(right / size))

    solve_refined = solve

    def _converge(self, right: np.ndarray) -> np.ndarray:
        norm = np.linalg.norm
        for solution, step, residual in self._iterate(right, np.zeros_like(right)):
            allowed = CONVERGED * norm(right) + ROUND_OFF * norm(solution)
            settled = norm(step) <= CONVERGED * norm(solution) or not residual.any()
            # The residual that the iteration carries drifts away from the true one.
            if settled and norm(right - self._blocks @ solution) <= allowed:
                return solution
        raise Unsolvable(
            f"multigrid does not converge in {MOST_ITERATIONS} iterations; "
            f"factorise instead, with --solver {solvers.direct()}"
        )

    def _prove_definite(self) -> None:
        start = np.random.default_rng(0).standard_normal(self._blocks.shape[0])
        for vector, _, residual in self._iterate(np.zeros_like(start), start):
            if (square := vector @ vector) < VANISHED**2:
                return
            if -(residual @ vector) < WELL_CONDITIONED * square:
                raise Inconclusive(self._spread.T @ vector)
        raise Inconclusive

    def _iterate(
        self, right: np.ndarray, solution: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Yields x, its last step and its residual."""
        residual = right - self._blocks @ solution
        direction, earlier = np.zeros_like(right), np.inf
        for _ in range(MOST_ITERATIONS):
            smoothed = self._cycle @ residual
            product = residual @ smoothed
            direction = smoothed + product / earlier * direction
            image, earlier = self._blocks @ direction, product
            if not (product > 0 and (energy := direction @ image) > 0):
                yield solution, np.zeros_like(solution), residual
                return
            step = product / energy * direction
            solution, residual = solution + step, residual - product / energy * image
            yield solution, step, residual


def _spreading(groups: np.ndarray, scale: np.ndarray) -> sparse.csr_array:
    """Scales the unknowns, and deals those of each group into whole blocks, leaving gaps."""
    order = np.argsort(groups, kind="stable")
    slots = (np.arange(len(order)) - np.searchsorted(groups[order], groups[order])) % BLOCK
    blocks = np.cumsum(slots == 0) - 1
    places = (BLOCK * blocks + slots).astype(np.int32), order.astype(np.int32)
    return sparse.csr_array((scale[order], places), (BLOCK * (blocks[-1] + 1), len(order)))


def _in_blocks(matrix: sparse.sparray, spread: sparse.csr_array) -> sparse.bsr_array:
    gaps = sparse.diags_array(1.0 * (np.diff(spread.indptr) == 0))
    blocks = sparse.csr_array(spread @ matrix @ spread.T.tocsr() + gaps).tobsr((BLOCK, BLOCK))
    # pyamg's kernels take no other indices; counted in blocks, they suffice.
    blocks.indices, blocks.indptr = blocks.indices.astype(np.int32), blocks.indptr.astype(np.int32)
    return blocks


def _hierarchy(blocks: sparse.bsr_array, motions: np.ndarray) -> pyamg.MultilevelSolver:
    # pyamg draws on NumPy's global generator, and a run must be repeatable.
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(0)  # noqa: NPY002
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            return pyamg.smoothed_aggregation_solver(
                blocks,
                motions,
                presmoother=("block_gauss_seidel", {"sweep": "forward"}),
                postsmoother=("block_gauss_seidel", {"sweep": "backward"}),
                improve_candidates=None,
                max_coarse=50,
            )
    finally:
        np.random.set_state(state)  # noqa: NPY002
