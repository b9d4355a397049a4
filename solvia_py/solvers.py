"""Which equation solvers there are, and which one is wanted. Nothing numerical loads here."""

import os
from importlib.util import find_spec
from typing import NamedTuple

from solvia_py.diagnostics import InputError, listing


class Solver(NamedTuple):
    module: str  # in linalg.backends, for a direct solver
    packages: tuple[str, ...]
    extra: str = ""  # of this package, which installs them


# In order of preference. SciPy is always there, so the last two serve only when called for.
SOLVERS = {
    "pardiso": Solver("pardiso", ("pypardiso",), "mkl"),
    "rslab": Solver("rslab_ldl", ("rslab",)),
    "superlu": Solver("superlu", ("scipy",)),
    "mumps": Solver("mumps_ldl", ("mpi4py", "mumps"), "mpi"),
    "multigrid": Solver("", ("pyamg",)),
}
used: set[str] = set()  # those that have done some work


def is_installed(name: str) -> bool:
    return name in SOLVERS and all(map(find_spec, SOLVERS[name].packages))


def installed() -> list[str]:
    return list(filter(is_installed, SOLVERS))


def require(name: str) -> str:
    if is_installed(name):
        return name
    extra = SOLVERS[name].extra if name in SOLVERS else ""
    remedy = f"run pip install '.[{extra}]' in fea's folder, or " if extra else ""
    raise InputError(
        f"the solver '{name}' is not installed; {remedy}use {listing(installed(), last='or')}"
    )


def requested() -> str:
    """The solver that FEA_SOLVER names, or 'auto'."""
    name = os.environ.get("FEA_SOLVER", "").lower() or "auto"
    return name if name == "auto" else require(name)


def direct() -> str:
    """The solver that factorises: the one requested, else the best one installed."""
    name = requested()
    return next(filter(is_installed, SOLVERS)) if name in ("auto", "multigrid") else name
