"""Linear statics of a body of revolution under any loads: one factorisation for each harmonic."""

import numpy as np

from solvia_py.diagnostics import Report, counted
from solvia_py.model.mesh import FORCES
from solvia_py.model.results import Results
from solvia_py.model.revolution import FourierStatics
from solvia_py.solve import equilibrium
from solvia_py.solve.analyses.statics import SERIES, solve_patterns
from solvia_py.solve.fourier.harmonic import harmonic_structure
from solvia_py.solve.fourier.loading import FourierLoads, HarmonicLoading, joined
from solvia_py.solve.fourier.terms import Terms
from solvia_py.solve.recovery import store_element_results, store_nodal
from solvia_py.solve.structure import Structure


def run(request: FourierStatics, structure: Structure, results: Results, report: Report) -> str:
    model, count = structure.model, len(request.times)
    loads = FourierLoads(model, request.times, request.combinations)
    terms, checks = Terms(results, SERIES, count), []
    totals = {kind: np.zeros((count, 6)) for kind in ("REACTION", "LOAD")}
    for harmonic in loads.harmonics:
        plain, factors = loads.plain(harmonic)
        with harmonic_structure(model, harmonic, report, plain) as own:
            loading = HarmonicLoading(own, factors, loads.body_forces(own))
            own = own if harmonic or loading.twists else own.untwisted()
            displacements, internal = solve_patterns(own, loading)
            unbalanced = internal - loading.forces
            reactions = own.reactions(unbalanced, displacements)
            driving = own.stiffness @ loading.imposed
            found = equilibrium.measure(own, loading.forces, reactions, unbalanced, driving)
            equilibrium.judge(found, report, request.place)
        checks += np.vsplit(np.abs(found.as_array()), 2)
        terms.begin(harmonic, np.arange(count))
        moved = joined(displacements)
        store_nodal(terms, SERIES, "DISPLACEMENT", moved)
        for kind, forces in (("REACTION", reactions), ("LOAD", loading.applied)):
            store_nodal(terms, SERIES, kind, joined(forces))
            totals[kind] += own.resultants(joined(forces))
        store_element_results(terms, SERIES, own.model, moved, loading, factors)
    worst = np.max(checks, axis=0)
    results.append(SERIES, "time", request.times)
    results.append(SERIES, "summary/EQUILIBRIUM", worst, equilibrium.COLUMNS)
    for kind, total in totals.items():
        results.append(SERIES, f"summary/TOTAL-{kind}S", total, FORCES)
    terms.finish()
    solved = loads.harmonics
    which = f"harmonic {solved[0]}" if len(solved) == 1 else f"{len(solved)} harmonics"
    return (
        f"Fourier statics: {which}, {counted(count, 'load case')}, "
        f"in balance within {max(worst[:, -2].max(), 1e-12):.0e}"
    )
