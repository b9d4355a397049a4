"""LDL' by MUMPS, with the entries and the factors spread over the ranks of an MPI job."""

import atexit
import itertools
import weakref
from typing import Any

import numpy as np
from scipy import sparse

from solvia_py import ranks
from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg import memory
from solvia_py.linalg.factorisation import ZeroPivot
from solvia_py.linalg.triangle import balancing, upper_triangle

ranks.world()
import mumps  # noqa: E402  (MPI must start first)

SYMMETRIC = 2
ANALYSE, FACTORISE, SOLVE = 1, 2, 3
SINGULAR, NO_MEMORY, CRAMPED = (-6, -10), (-5, -7, -13, -19), (-8, -9, -17, -20)
MOST_RETRIES = 6

# ICNTL, INFO and INFOG, numbered as in the manual.
SETTINGS = {
    8: 0,  # the matrix comes scaled
    13: 1,  # no ScaLAPACK at the root of the tree: the count of negative pivots would omit it
    18: 3,  # each rank holds some of the entries
}
SPARE_PERCENT, OWN_MB, STATUS, DETAIL, NEGATIVE = 14, 15, 1, 2, 12

_contexts: dict[int, Any] = {}  # on every rank
_keys = itertools.count()
_abandoned: list[int] = []  # ranks must free together, which a finaliser cannot ask at any moment


class Pattern:
    """Also the latest factors, since one context holds both. It lives on rank 0."""

    def __init__(self, matrix: sparse.sparray) -> None:
        self._triangle, self._key = upper_triangle(matrix), next(_keys)
        weakref.finalize(self, _abandoned.append, self._key)
        freed = [_abandoned.pop() for _ in range(len(_abandoned))]
        entries, size = self._triangle.tocoo(), matrix.shape[0]
        shares = zip(_shares(entries.row), _shares(entries.col), strict=True)
        common = (self._key, freed, size, np.iscomplexobj(entries.data))
        for needed, free in ranks.on_each(_analyse, [(*common, *share) for share in shares]):
            if needed > free:
                share = "one rank's share of " * (ranks.count() > 1)
                raise memory.TooLarge(f"{share}factorising {size} unknowns", needed, free)

    def factorise(self, matrix: sparse.sparray) -> "Pattern":
        return self._factorise(upper_triangle(matrix))

    def _factorise(self, triangle: sparse.csr_array) -> "Pattern":
        self._scale, values = balancing(triangle)
        count = ranks.on_each(_factorise, [(self._key, share) for share in _shares(values)])[0]
        if count is None:
            raise ZeroPivot
        self.negative_count = count
        return self

    def solve(self, right: np.ndarray) -> np.ndarray:
        scale = self._scale[:, None]
        cases = np.asfortranarray(scale * right.reshape(len(scale), -1), self._triangle.dtype)
        if cases.size:
            ranks.on_each(_solve, [(self._key, cases)] + [(self._key, None)] * (ranks.count() - 1))
        return np.ascontiguousarray(scale * cases).reshape(right.shape)


def factorise(matrix: sparse.sparray) -> Pattern:
    pattern = Pattern(matrix)
    return pattern._factorise(pattern._triangle)


def _shares(entries: np.ndarray) -> list[np.ndarray]:
    return np.array_split(entries, ranks.count())


# What follows runs on all ranks at once. MUMPS tells them all of an error on any.


def _analyse(
    key: int, freed: list[int], size: int, is_complex: bool, rows: np.ndarray, columns: np.ndarray
) -> tuple[float, float]:
    """The bytes that this rank will need, and those that it has."""
    for each in freed:
        _contexts.pop(each).destroy()
    kind = mumps.ZMumpsContext if is_complex else mumps.DMumpsContext
    _contexts[key] = context = kind(sym=SYMMETRIC, comm=ranks.world())
    sharers = ranks.neighbours()
    context.set_silent()
    for index, value in SETTINGS.items():
        context.set_icntl(index, value)
    context.set_shape(size)
    # pymumps passes bare addresses, so the width of the indices is ours to get right.
    context.set_distributed_assembled_rows_cols(*(np.int32(each + 1) for each in (rows, columns)))
    _run(context, ANALYSE)
    return 1e6 * context.get_info(OWN_MB), memory.available(sharers)


def _factorise(key: int, values: np.ndarray) -> int | None:
    """The number of negative pivots; None for a singular matrix."""
    context = _contexts[key]
    context.set_distributed_assembled_values(values)
    for _ in range(MOST_RETRIES):
        status = _run(context, FACTORISE, SINGULAR + CRAMPED)
        if status not in CRAMPED:
            return None if status in SINGULAR else context.get_infog(NEGATIVE)
        # Pivots were put off, which takes more room than the analysis foresaw.
        context.set_icntl(SPARE_PERCENT, 3 * context.get_icntl(SPARE_PERCENT))
    raise Unsolvable("MUMPS finds no room for its delayed pivots; try another --solver")


def _solve(key: int, cases: np.ndarray | None) -> None:
    """In place, on rank 0."""
    context = _contexts[key]
    if cases is not None:
        context.id.lrhs, context.id.nrhs = cases.shape
        context.id.rhs = context.cast_array(cases)
    _run(context, SOLVE)


def _run(context: Any, job: int, expected: tuple[int, ...] = ()) -> int:
    try:
        context.run(job)
    except RuntimeError:
        status, detail = context.get_infog(STATUS), context.get_infog(DETAIL)
        if status in NO_MEMORY:
            raise Unsolvable("there is not enough memory for MUMPS to solve this model") from None
        if status not in expected:
            raise Unsolvable(
                f"MUMPS failed with INFOG(1:2) = {status}, {detail}; try another --solver"
            ) from None
    return context.get_infog(STATUS)


@atexit.register
def _free_all() -> None:
    """In one order on every rank, and before MPI ends."""
    for key in sorted(_contexts):
        _contexts.pop(key).destroy()
