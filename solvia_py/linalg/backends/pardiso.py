"""LDL' by Intel MKL's PARDISO, for real and complex symmetric matrices.

pypardiso finds the library. Its own calls take only real matrices and 32-bit indices, and do not
report perturbed pivots, so `pardiso_64` is called directly.
"""

import ctypes
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
import pypardiso
from scipy import sparse

from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg import memory
from solvia_py.linalg.factorisation import ZeroPivot
from solvia_py.linalg.triangle import balancing, upper_triangle

_MKL = pypardiso.ps.libmkl
_MKL.pardiso_64.argtypes, _MKL.pardiso_64.restype = [ctypes.c_void_p] * 16, None
_Progress = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 3, ctypes.c_int)

REAL_INDEFINITE, COMPLEX_SYMMETRIC = -2, 6
ANALYSE, FACTORISE, SOLVE, RELEASE = 11, 22, 33, -1
NO_MEMORY, ZERO_PIVOT = (-2, -9), (-4, -7)
LONG_WORK = 1e8  # bytes of a factor that takes long enough to be worth interrupting

# Entries of iparm, which are counted from 0 here and from 1 in the Fortran manual.
SETTINGS = {
    0: 1,  # no defaults
    1: 2,  # nested dissection by METIS; the threaded one is not repeatable
    9: 16,  # a pivot under 1e-16 of the norm is perturbed; the default 1e-8 would spoil a beam
    20: 1,  # Bunch-Kaufman pivots
    34: 1,  # indices from 0
}
PERTURBED, NUMERIC_KB, NEGATIVE = 13, 16, 22


class _Handle:
    """PARDISO's state, and the matrix, which every phase must be given again."""

    def __init__(self, triangle: sparse.csr_array) -> None:
        self.size, self.values = triangle.shape[0], triangle.data
        self.starts = triangle.indptr.astype(np.int64)
        self.columns = triangle.indices.astype(np.int64)
        self.pointers, self.iparm = np.zeros((2, 64), np.int64)
        self.iparm[list(SETTINGS)] = list(SETTINGS.values())

    def call(self, phase: int, right: np.ndarray | None = None) -> np.ndarray:
        """`right` is (unknown, case), in Fortran order."""
        right = np.zeros((1, 1), self.values.dtype) if right is None else right
        kind = COMPLEX_SYMMETRIC if np.iscomplexobj(self.values) else REAL_INDEFINITE
        one, zero, error = np.array([[1], [0], [0]], np.int64)
        problem = np.array([[kind], [phase], [self.size], [right.shape[1]]], np.int64)
        solution = np.empty_like(right)
        matrix = (self.values, self.starts, self.columns)
        arguments = (self.pointers, one, one, *problem[:3], *matrix, zero, problem[3], self.iparm)
        _MKL.pardiso_64(*(each.ctypes.data for each in (*arguments, zero, right, solution, error)))
        if error[0] in NO_MEMORY:
            raise MemoryError
        if error[0] in ZERO_PIVOT:
            raise ZeroPivot
        if error[0]:
            raise Unsolvable(f"PARDISO failed with error {error[0]}; try another --solver")
        return solution


class Pattern:
    """Also the latest factors, since one handle holds both."""

    def __init__(self, matrix: sparse.sparray) -> None:
        self._handle = _Handle(upper_triangle(matrix))
        weakref.finalize(self, self._handle.call, RELEASE).atexit = False
        self._handle.call(ANALYSE)
        self._bytes = 1024 * int(self._handle.iparm[NUMERIC_KB])
        memory.require(self._bytes, f"factorising {matrix.shape[0]} unknowns")

    def factorise(self, matrix: sparse.sparray) -> "Pattern":
        return self._factorise(upper_triangle(matrix).data)

    def _factorise(self, values: np.ndarray) -> "Pattern":
        handle = self._handle
        triangle = sparse.csr_array((values, handle.columns, handle.starts), (handle.size,) * 2)
        self._scale, handle.values = balancing(triangle)
        if self._bytes < LONG_WORK:
            handle.call(FACTORISE)
        else:
            self._interruptibly()
        # Such factors are those of another matrix, whose inertia may differ.
        if handle.iparm[PERTURBED]:
            raise ZeroPivot
        self.negative_count = int(handle.iparm[NEGATIVE])
        return self

    def _interruptibly(self) -> None:
        """Python sees Ctrl-C only while its main thread is not inside the library."""
        stop = Event()
        progress = _Progress(lambda *_: stop.is_set())
        _MKL.mkl_set_progress(progress)
        try:
            with ThreadPoolExecutor(1) as executor:
                try:
                    executor.submit(self._handle.call, FACTORISE).result()
                finally:
                    stop.set()
        finally:
            _MKL.mkl_set_progress(None)

    def solve(self, right: np.ndarray) -> np.ndarray:
        scale = self._scale[:, None]
        cases = np.asfortranarray(scale * right.reshape(len(scale), -1), self._handle.values.dtype)
        solution = self._handle.call(SOLVE, cases) if cases.size else cases
        return np.ascontiguousarray(scale * solution).reshape(right.shape)


def factorise(matrix: sparse.sparray) -> Pattern:
    pattern = Pattern(matrix)
    return pattern._factorise(pattern._handle.values)
