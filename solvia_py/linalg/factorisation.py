"""One interface to the sparse direct solvers."""

import importlib
import os
from importlib.util import find_spec
from types import ModuleType
from typing import Protocol

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import InputError, listing
from solvia_py.progress import stage

# In order of preference: the module in `backends`, and the package that it needs.
BACKENDS = {"rslab": ("rslab_ldl", "rslab"), "superlu": ("superlu", "scipy")}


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
        """With pivoting, so the matrix may be indefinite; zeros of the pattern must be stored."""


def available_backends() -> list[str]:
    return [name for name, (_, package) in BACKENDS.items() if find_spec(package)]


def chosen_backend() -> str:
    """The best one installed, unless FEA_SOLVER names another."""
    available = available_backends()
    name = os.environ.get("FEA_SOLVER", "").lower() or available[0]
    if name not in available:
        raise InputError(
            f"the solver '{name}' is not installed; use {listing(available, last='or')}"
        )
    return name


def _backend() -> ModuleType:
    return importlib.import_module(f"solvia_py.linalg.backends.{BACKENDS[chosen_backend()][0]}")


def factorise(matrix: sparse.sparray) -> Factorisation:
    with stage(f"factorising {matrix.shape[0]} unknowns"):
        return _backend().Factor(matrix)


def analyse(matrix: sparse.csc_array) -> Pattern:
    with stage(f"ordering {matrix.shape[0]} unknowns"):
        return _backend().Pattern(matrix)
