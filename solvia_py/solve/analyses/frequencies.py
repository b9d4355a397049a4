"""Natural frequencies and mode shapes."""

import numpy as np

from solvia_py.diagnostics import Report, counted
from solvia_py.model.analyses import Frequencies
from solvia_py.model.mesh import DIRECTIONS
from solvia_py.model.results import Results
from solvia_py.solve.modes import NaturalModes, natural_modes
from solvia_py.solve.recovery import batches, store_element_results, store_nodal
from solvia_py.solve.structure import Structure

SERIES = "modes"


def run(request: Frequencies, structure: Structure, results: Results, report: Report) -> str:
    return store_modes(
        natural_modes(request, structure, report), request.element_results, structure, results
    )


def modal_reactions(
    structure: Structure, shapes: np.ndarray, eigenvalues: np.ndarray
) -> np.ndarray:
    inertia = structure.mass @ shapes * eigenvalues
    return structure.reactions(structure.stiffness @ shapes - inertia, shapes)


def store_modes(
    modes: NaturalModes,
    element_results: bool,
    structure: Structure,
    results: Results,
    all_reactions: np.ndarray | None = None,
) -> str:
    """`all_reactions` are needed where the modes have other restraints than the structure."""
    model = structure.model
    count, omega = len(modes.eigenvalues), np.sqrt(modes.eigenvalues)
    results.append(SERIES, "time", np.arange(1.0, count + 1))
    results.append(SERIES, "summary/OMEGA", omega[:, None], ["OMEGA"])
    results.append(SERIES, "summary/PARTICIPATION", modes.participation, DIRECTIONS)
    results.append(SERIES, "summary/MOVABLE-MASS", np.tile(modes.movable, (count, 1)), DIRECTIONS)
    for steps in batches(model, count):
        shapes = modes.shapes[:, steps]
        if all_reactions is None:
            reactions = modal_reactions(structure, shapes, modes.eigenvalues[steps])
        else:
            reactions = all_reactions[:, steps]
        store_nodal(results, SERIES, "DISPLACEMENT", shapes)
        store_nodal(results, SERIES, "REACTION", reactions)
        if element_results:
            store_element_results(results, SERIES, model, shapes)
    hertz = omega / (2 * np.pi)
    return (
        f"frequencies: {len(structure.dynamic_unknowns)} unknowns, "
        f"{counted(count, 'mode')} from {hertz[0]:.6g} to {hertz[-1]:.6g} Hz"
    )
