"""Condenses the substructures. Static solutions then go through them."""

import numpy as np

from solvia_py.diagnostics import Report
from solvia_py.linalg.definite import DefiniteSolver, Singular
from solvia_py.model.reduction import Condensation
from solvia_py.model.results import Results
from solvia_py.solve.reduction.condensation import CondensedFactor
from solvia_py.solve.structure import Structure

SERIES = "substructures"
COLUMNS = ("PLACEMENTS", "CONDENSATIONS", "BOUNDARY-NODES", "CONDENSED-UNKNOWNS")


def run(request: Condensation, structure: Structure, results: Results, report: Report) -> str:
    unknowns = structure.static_unknowns
    if not len(unknowns):
        return "condensation: no unknowns"
    try:
        structure.static_solver = solver = DefiniteSolver(
            unknowns.reduce(structure.stiffness),
            lambda: structure.root @ unknowns.basis,
            factors=lambda _: CondensedFactor(structure, request.substructures),
        )
    except Singular as singular:
        raise unknowns.mechanism(singular) from None
    factor = solver.factor
    if not isinstance(factor, CondensedFactor):
        report.warn(
            "the model is so ill-conditioned that condensation would lose its digits; "
            "the full model is solved",
            request.place,
        )
        return "condensation: not used"
    rows = []
    for each in request.substructures:
        parts = factor.parts[each.name]
        if not parts:
            report.warn(
                f"substructure {each.name} has no free interior node of its own, so nothing of it "
                "is condensed; take more elements into it",
                each.place,
            )
        elif len(parts) > 1:
            report.note(
                f"the placements of {each.name} differ in stiffness, so it is condensed "
                f"{len(parts)} times",
                each.place,
            )
        boundary = max((part.boundary_nodes for part in parts), default=0)
        condensed = sum(part.count * part.interior_size for part in parts)
        rows.append((len(each.nodes), len(parts), boundary, condensed))
    results.append(SERIES, "time", np.arange(1.0, len(rows) + 1))
    results.append(SERIES, "summary/SIZES", np.array(rows, float), COLUMNS)
    placements, condensations = np.sum(rows, axis=0)[:2]
    return (
        f"condensation: {condensations} for {placements} placement{'s' * int(placements > 1)}, "
        f"leaving {factor.size} of {len(unknowns)} unknowns"
    )
