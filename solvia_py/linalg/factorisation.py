"""One interface to the sparse direct solvers."""

import importlib
from types import ModuleType
from typing import Protocol

import numpy as np
from scipy import sparse

from solvia_py import solvers
from solvia_py.diagnostics import InputError
from solvia_py.linalg import memory
from solvia_py.linalg.node_graph import WORTH_IT
from solvia_py.progress import stage

ORDERING_BYTES = 40  # for each entry of the matrix; the solvers forecast only what comes after


class ZeroPivot(Exception):
    """The matrix is singular to working precision."""


class Factorisation(Protocol):
    """The factors of a real or complex symmetric matrix."""

    def solve(self, right: np.ndarray) -> np.ndarray:
        """For one right-hand side (n,) or several (n, k)."""

    @property
    def negative_count(self) -> int:
        """The number of negative eigenvalues of a real matrix (Sylvester's law of inertia)."""


class Pattern(Protocol):
    """The ordering, found once, for many symmetric matrices with entries in the same places."""

    def factorise(self, matrix: sparse.csc_array) -> Factorisation:
        """With pivoting, so the matrix may be indefinite; zeros of the pattern must be stored.

        The factors serve until the next call.
        """


def _backend(name: str) -> ModuleType:
    try:
        return importlib.import_module(f"solvia_py.linalg.backends.{solvers.SOLVERS[name].module}")
    except ImportError as error:
        raise InputError(
            f"the solver '{name}' does not load ({error}); install it again, "
            "or choose another with --solver"
        ) from None


def factorise(matrix: sparse.sparray, labels: np.ndarray | None = None) -> Factorisation:
    """Raises ZeroPivot, or memory.TooLarge before the work begins.

    `labels`, 6 * node + direction for each unknown, can speed up the ordering.
    """
    name = solvers.direct()
    with stage(f"factorising {matrix.shape[0]} unknowns with {name}"):
        backend = _backend(name)
        memory.require(ORDERING_BYTES * matrix.nnz, f"ordering {matrix.shape[0]} unknowns")
        if labels is not None and len(labels) > WORTH_IT and hasattr(backend, "by_nodes"):
            matrix = backend.by_nodes(matrix, labels)
        factor = backend.factorise(matrix)
    solvers.used.add(name)
    return factor


def analyse(matrix: sparse.csc_array) -> Pattern:
    """For matrices of this one's pattern and type, real or complex."""
    solvers.used.add(name := solvers.direct())
    with stage(f"ordering {matrix.shape[0]} unknowns with {name}"):
        return _backend(name).Pattern(matrix)
