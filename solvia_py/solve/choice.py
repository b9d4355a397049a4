"""Chooses between factorising the static stiffness and iterating on it."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from solvia_py import solvers
from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.linalg import memory
from solvia_py.linalg.definite import DefiniteSolver
from solvia_py.model.model import Model
from solvia_py.solve.unknowns import Unknowns

LARGE_SOLID = 300_000  # unknowns; the factor of such a block takes 4 GB, and far more time
MOSTLY = 0.95  # of the elements, which leaves room for some springs and bolts


def stiffness_solver(
    matrix: sparse.sparray,
    root: Callable[[], sparse.sparray],
    unknowns: Unknowns,
    rigid_motions: Callable[[np.ndarray], np.ndarray],
    report: Report,
) -> DefiniteSolver:
    """Raises Singular. Whatever multigrid cannot settle is factorised, if that fits."""
    wanted, model = solvers.requested(), unknowns.model
    is_bulky = wanted == "auto" and len(unknowns) > LARGE_SOLID and _is_mostly_solid(model)
    if wanted != "multigrid" and not is_bulky:
        try:
            return DefiniteSolver(matrix, root, factors=unknowns.factorise)
        except memory.TooLarge as large:
            if wanted != "auto":
                raise
            report.note(f"{large.forecast}, so multigrid iterates instead")

    from solvia_py.linalg.multigrid import Inconclusive, MultigridSolver

    basis = sparse.csc_array(unknowns.basis)
    motions = _coordinates(basis, rigid_motions(model.nodes.xyz.mean(axis=0)))
    try:
        return MultigridSolver(matrix, unknowns.labels // 3, motions)
    except Inconclusive as failure:
        doubt = "multigrid does not converge, as with thin walls or nearly incompressible material"
        place = 0
        if failure.soft is not None:
            names, place = unknowns.name_motion(basis @ failure.soft)
            doubt = (
                f"multigrid finds that {names} can move with next to no strain, "
                "and cannot tell a mechanism from a slender model"
            )
    try:
        solver = DefiniteSolver(matrix, root, factors=unknowns.factorise)
    except memory.TooLarge as large:
        raise Unsolvable(f"{doubt}; {large.text}", place) from None
    report.note(f"{doubt}; the stiffness is factorised instead")
    return solver


def _is_mostly_solid(model: Model) -> bool:
    solids = [b for b in model.blocks if b.family == "continuum" and b.data.kind == "SOLID"]
    return sum(map(len, solids)) > MOSTLY * sum(map(len, model.blocks))


def _coordinates(basis: sparse.csc_array, motions: np.ndarray) -> np.ndarray:
    """The q for which basis @ q comes nearest to each motion."""
    gram = basis.T @ basis
    jacobi = sparse.diags_array(1 / gram.diagonal())
    found = [
        sparse.linalg.cg(gram, right, rtol=1e-10, maxiter=100, M=jacobi)[0]
        for right in motions.T @ basis
    ]
    return np.column_stack(found)
