"""Supernodal LDL' by rslab. It perturbs no pivot: one that vanishes is an error."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import rslab
from scipy import sparse

from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg import memory
from solvia_py.linalg.factorisation import ZeroPivot
from solvia_py.linalg.node_graph import lower_triangle_by_nodes
from solvia_py.threads import core_count

LONG_WORK = 1e7  # entries of a factor that takes long enough to be worth interrupting
# Small factorisations gain a fifth by sharing out smaller tasks than rslab does by default.
EAGER: dict[str, Any] = {"fork_min_flops": 10**7, "par_gemm": 200_000, "par_cdiv": 10**6}
by_nodes = lower_triangle_by_nodes  # rslab reads only that triangle


class Factor:
    def __init__(self, factor: rslab.Ldlt) -> None:
        self._factor, self._dtype = factor, np.dtype(factor.dtype)

    def solve(self, right: np.ndarray) -> np.ndarray:
        right = np.ascontiguousarray(right, dtype=self._dtype)
        return self._factor.solve(right) if right.ndim == 1 else self._factor.solve_many(right)

    @property
    def negative_count(self) -> int:
        return self._factor.inertia[1]


def _ordering(size: int) -> dict[str, Any]:
    """Minimum fill, and also a quick nested dissection where the factors would repay it."""
    return {
        "race_candidates": ["amf"],
        "race_nd_min_work": 20_000 * size,
        "race_eager_nd_min_nnz": 1 << 60,
        "nd_init_trials": 2,
        "nd_fm_passes": 3,
    }


class Pattern:
    def __init__(self, matrix: sparse.sparray) -> None:
        self._symbolic = rslab.analyze(
            matrix, path="ldlt", threads=("auto", core_count()), **_ordering(matrix.shape[0])
        )
        plan = self._symbolic.memory_plan(matrix.dtype.name)
        memory.require(plan["peak_bytes"], f"factorising {matrix.shape[0]} unknowns")

    def factorise(self, matrix: sparse.sparray) -> Factor:
        try:
            if self._symbolic.factor_nnz < LONG_WORK:
                return Factor(self._symbolic.factor(matrix, **EAGER))
            return Factor(self._interruptibly(matrix))
        except RuntimeError as error:
            if "rank-deficient" in str(error):
                raise ZeroPivot from error
            raise Unsolvable(f"the solver rslab failed: {error}; try another --solver") from None

    def _interruptibly(self, matrix: sparse.sparray) -> rslab.Ldlt:
        """Python sees Ctrl-C only while its main thread is not inside the library."""
        stop = rslab.Interrupt()
        with ThreadPoolExecutor(1) as executor:
            try:
                return executor.submit(self._symbolic.factor, matrix, interrupt=stop).result()
            finally:
                stop.cancel()


def factorise(matrix: sparse.sparray) -> Factor:
    return Pattern(matrix).factorise(matrix)
