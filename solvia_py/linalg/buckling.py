"""The lowest positive factors that make K + factor G singular, for a definite K and any G."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigsh

from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg.definite import DefiniteSolver, Singular
from solvia_py.linalg.eigen import ROUND_OFF, Modes, oriented
from solvia_py.linalg.factorisation import ZeroPivot, factorise
from solvia_py.progress import stage

DENSE_SIZE = 250
WIDEST_RANGE = 1e8  # of factors; beyond it they come from round-off in G
MARGIN = 1e-6  # the count is made this far below the last factor
WIDEST_MARGIN = 1e-2


class Pencil(NamedTuple):
    """`root()` and `extra` make up `stiffness`, as for DefiniteSolver."""

    stiffness: sparse.sparray
    geometric: sparse.sparray
    root: Callable[[], sparse.sparray]
    extra: sparse.sparray

    def solver(self, factor: float) -> DefiniteSolver:
        added = factor * self.geometric
        return DefiniteSolver(self.stiffness + added, self.root, self.extra + added)

    def count_below(self, factor: float) -> int:
        """How many factors lie between 0 and this one (Sylvester's law of inertia)."""
        for nudge in (1, 1 - 1e-9, 1 - 1e-7):
            try:
                return factorise(self.stiffness + nudge * factor * self.geometric).negative_count
            except ZeroPivot:
                continue
        raise Unsolvable("the buckling factors cannot be counted; try another solver")


class Factors(NamedTuple):
    modes: Modes  # with x'Kx = 1; there may be fewer than were asked for, or none
    nearest: float  # the factor nearest to zero, of either sign, to about three digits


def lowest_factors(pencil: Pencil, count: int, limit: float, guides: np.ndarray) -> Factors:
    """Factors above `limit` are left out. Singular means that K is not definite."""
    solver, size = pencil.solver(0.0), pencil.stiffness.shape[0]
    none = Modes(np.zeros(0), np.zeros((size, 0)), True)
    if not pencil.geometric.count_nonzero():
        return Factors(none, np.inf)
    with stage("finding buckling modes"):
        if size <= max(DENSE_SIZE, 6 * count):
            inverses, vectors = _ritz(pencil, solver, np.diag(solver.matrix.diagonal() ** -0.5))
            nearest = 1 / inverses[np.argmax(np.abs(inverses))]
            kept = inverses > 1 / min(limit, WIDEST_RANGE * abs(nearest))
            found = Modes(1 / inverses[kept], vectors[:, kept], True)
        else:
            nearest = 1 / _lanczos(pencil, solver, none.vectors, 1, "LM", 1e-3)[0][0]
            limit = min(limit, WIDEST_RANGE * abs(nearest))
            count = min(count, pencil.count_below(limit))
            found = _search(pencil, solver, count, nearest, limit) if count else none
    if not len(found.values):
        return Factors(none, nearest)
    vectors = oriented(found.values, found.vectors, pencil.stiffness, guides)
    return Factors(Modes(found.values[:count], vectors[:, :count], found.counted), nearest)


def _search(
    pencil: Pencil, solver: DefiniteSolver, count: int, nearest: float, limit: float
) -> Modes:
    """Lanczos, shifted to just below the lowest factor; again if a count shows some missing."""
    shifted = _shifted_solver(pencil, nearest, limit)
    vectors, more = np.zeros((pencil.stiffness.shape[0], 0)), count
    for _ in range(12):
        new = _lanczos(pencil, shifted, vectors, more, "LA", 1e-10)[1]
        inverses, vectors = _ritz(pencil, solver, np.c_[vectors, new])
        kept = inverses > 1 / limit
        values, vectors = 1 / inverses[kept], vectors[:, kept]
        if (more := count - len(values)) > 0:
            continue
        blur = ROUND_OFF * (pencil.stiffness.diagonal() @ vectors[:, :count] ** 2).max()
        if (margin := max(MARGIN, blur)) > WIDEST_MARGIN:
            return Modes(values, vectors, False)
        # A factor may be repeated any number of times, so there need be no gap above the last.
        bound = values[count - 1] * (1 - margin)
        while (close := np.abs(values / bound - 1) < margin / 2).any():
            bound = values[close][0] * (1 - margin)
        if not (missing := pencil.count_below(bound) - np.count_nonzero(values < bound)):
            return Modes(values, vectors, True)
        more = min(abs(int(missing)), count)
    raise Unsolvable("the buckling modes found do not match the count of factors below them")


def _shifted_solver(pencil: Pencil, nearest: float, limit: float) -> DefiniteSolver:
    """The shift keeps negative factors from slowing the search, however small they are."""
    low, high = abs(nearest), limit
    while nearest < 0 and high > 2 * low:
        middle = min(np.sqrt(low * high), 16 * low)
        low, high = (low, middle) if pencil.count_below(middle) else (middle, high)
    for share in (0.9, 0.5):
        try:
            return pencil.solver(share * low)
        except Singular:
            continue
    return pencil.solver(0.0)


def _lanczos(
    pencil: Pencil,
    solver: DefiniteSolver,
    known: np.ndarray,
    count: int,
    which: str,
    tolerance: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Extreme eigenpairs of -G x = value B x, clear of those known; B is the solver's matrix."""
    forces = solver.apply(known)
    forces /= np.einsum("ij,ij->j", known, forces)
    scale = np.abs(pencil.geometric.data).max() / solver.matrix.diagonal().max()

    def softening(motion: np.ndarray) -> np.ndarray:
        force = pencil.geometric @ (motion - known @ (forces.T @ motion)) / -scale
        return force - forces @ (known.T @ force)

    size = len(known)
    left, right, inverse = (
        LinearOperator((size, size), each, dtype=float)
        for each in (softening, solver.apply, solver.solve)
    )
    start = np.random.default_rng(known.shape[1]).standard_normal(size)
    start /= np.sqrt(solver.matrix.diagonal())
    try:
        values, vectors = eigsh(
            left, count, right, Minv=inverse, which=which, v0=start, tol=tolerance, maxiter=300
        )
    except ArpackNoConvergence as partial:
        if not len(partial.eigenvalues):
            raise Unsolvable("the search for buckling modes does not converge") from None
        values, vectors = partial.eigenvalues, partial.eigenvectors
    except ArpackError as error:
        raise Unsolvable(f"the eigensolver failed: {error}") from None
    return values * scale, vectors


def _ritz(
    pencil: Pencil, solver: DefiniteSolver, basis: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The best modes within a basis, with the inverses of their factors, descending."""
    inverses, mixes = linalg.eigh(
        -basis.T @ (pencil.geometric @ basis), basis.T @ solver.apply(basis)
    )
    vectors = basis @ mixes[:, ::-1]
    if solver.root is None:
        return inverses[::-1], vectors
    # Rayleigh quotients from the square root keep their digits in a slender structure.
    energies = ((solver.root @ vectors) ** 2).sum(axis=0)
    energies += np.einsum("ij,ij->j", vectors, pencil.extra @ vectors)
    inverses = -np.einsum("ij,ij->j", vectors, pencil.geometric @ vectors) / energies
    order = np.argsort(-inverses)
    return inverses[order], vectors[:, order]
