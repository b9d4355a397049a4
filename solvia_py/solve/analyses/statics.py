"""Linear statics: one factorisation for all load cases."""

import numpy as np

from solvia_py.diagnostics import Report, counted
from solvia_py.linalg.definite import Singular
from solvia_py.model.analyses import Statics
from solvia_py.model.results import Results
from solvia_py.solve import equilibrium
from solvia_py.solve.loading import Loading
from solvia_py.solve.recovery import batches, store_element_results, store_nodal
from solvia_py.solve.structure import Structure

SERIES = "static"


def run(request: Statics, structure: Structure, results: Results, report: Report) -> str:
    loading = Loading(structure)
    factors = loading.factors(request.times)
    return store_steps(
        request, structure, results, loading, factors, *solve_patterns(structure, loading)
    )


def store_steps(
    request: Statics,
    structure: Structure,
    results: Results,
    loading: Loading,
    all_factors: np.ndarray,
    patterns: np.ndarray,
    internal: np.ndarray,
) -> str:
    """Add up the solutions of `solve_patterns` by (step, pattern) factors; check and store them."""
    model, report = structure.model, structure.report
    driving = structure.stiffness @ loading.imposed
    worst = 0.0
    for steps in batches(model, len(request.times)):
        factors = all_factors[steps]
        displacements, forces = patterns @ factors.T, loading.forces @ factors.T
        unbalanced = internal @ factors.T - forces
        reactions = structure.reactions(unbalanced, displacements)
        found = equilibrium.measure(structure, forces, reactions, unbalanced, driving @ factors.T)
        equilibrium.judge(found, report, request.place)
        worst = max(worst, found.balance.max())
        applied = loading.applied @ factors.T
        if model.solvia99:
            reactions += structure.restraints.reactions(applied)
        results.append(SERIES, "time", request.times[steps])
        results.append(SERIES, "summary/EQUILIBRIUM", found.as_array(), equilibrium.COLUMNS)
        store_nodal(results, SERIES, "DISPLACEMENT", displacements)
        store_nodal(results, SERIES, "REACTION", reactions)
        store_nodal(results, SERIES, "LOAD", applied)
        store_element_results(results, SERIES, model, displacements, loading, factors)
    count = len(request.times)
    return (
        f"statics: {len(structure.static_unknowns)} unknowns, "
        f"{counted(count, 'load case')}, in balance within {max(worst, 1e-9):.0e}"
    )


def solve_patterns(structure: Structure, loading: Loading) -> tuple[np.ndarray, np.ndarray]:
    """The displacements u and the internal forces K u of each load pattern."""
    unknowns, displacements = structure.static_unknowns, loading.imposed.copy()
    solver = structure.static_solver if len(unknowns) else None
    loading.refuse_unresisted(unknowns)

    def internal(motions: np.ndarray) -> np.ndarray:
        if solver is None or solver.root is None:
            return structure.stiffness @ motions
        return structure.root.T @ (structure.root @ motions)

    if solver and loading.patterns:
        right = unknowns.basis.T @ (loading.forces - internal(displacements))
        try:
            displacements += unknowns.basis @ solver.solve_refined(right)
        except Singular as singular:
            raise unknowns.mechanism(singular) from None
    return displacements, internal(displacements)
