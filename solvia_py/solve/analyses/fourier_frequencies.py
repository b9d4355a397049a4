"""Natural frequencies of a body of revolution in a range of harmonics, with or without load."""

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Report, counted
from solvia_py.model.loads import BodyForce
from solvia_py.model.mesh import DIRECTIONS
from solvia_py.model.results import Results
from solvia_py.model.revolution import FourierFrequencies
from solvia_py.model.stability import PrestressedFrequencies
from solvia_py.solve.analyses.frequencies import SERIES
from solvia_py.solve.analyses.prestressed_frequencies import spin_softening
from solvia_py.solve.fourier.harmonic import HarmonicStructure, harmonic_structure
from solvia_py.solve.fourier.search import Found, Prestress, lowest_harmonic, store_ranked
from solvia_py.solve.modes import natural_modes
from solvia_py.solve.structure import Structure


class _Loaded(HarmonicStructure):
    def __init__(self, unloaded: HarmonicStructure, prestress: Prestress, softens: bool) -> None:
        super().__init__(unloaded.model, unloaded.report)
        self.geometric = prestress.stiffness(unloaded)
        for scale, load in prestress.loads if softens else ():
            for spin in load.spin[load.spin.any(axis=1)] if isinstance(load, BodyForce) else ():
                self.geometric += scale * spin_softening(self.model, spin)

    @property
    def stiffness(self) -> sparse.csr_array:
        return super().stiffness + self.geometric


def run(request: FourierFrequencies, structure: Structure, results: Results, report: Report) -> str:
    model, each, prestress, softens = structure.model, request.each, None, False
    if isinstance(each, PrestressedFrequencies):
        prestress = Prestress(model, each.time, each.conditions, each.place, report)
        softens = each.spin_softening
    found, participation, movable = [], [], np.zeros(6)
    for harmonic in request.harmonics.tolist():
        with harmonic_structure(model, harmonic, report) as unloaded:
            loaded = _Loaded(unloaded, prestress, softens) if prestress else None
            own = loaded or unloaded
            modes = natural_modes(each, own, report, loaded.geometric if loaded else None)
        # Modal masses are means per radian, and the square of a cosine has a mean of one half.
        mean = 0.5 if harmonic else 1.0
        shapes = modes.shapes / np.sqrt(mean)
        forces = own.stiffness @ shapes - own.mass @ shapes * modes.eigenvalues
        nodal = {"DISPLACEMENT": shapes, "REACTION": own.reactions(forces, shapes)}
        found.append(Found(harmonic, np.sqrt(modes.eigenvalues), nodal))
        participation.append(modes.participation * np.sqrt(mean))
        movable += modes.movable * mean
    order = store_ranked(found, model, results, SERIES, each.element_results)
    omega = np.concatenate([part.values for part in found])[order]
    results.append(SERIES, "summary/OMEGA", omega[:, None], ["OMEGA"])
    results.append(SERIES, "summary/PARTICIPATION", np.vstack(participation)[order], DIRECTIONS)
    results.append(SERIES, "summary/MOVABLE-MASS", np.tile(movable, (len(order), 1)), DIRECTIONS)
    lowest = lowest_harmonic(found, request.harmonics, "frequency", report, request.place)
    return (
        f"{'prestressed ' * bool(prestress)}frequencies: {counted(len(order), 'mode')}"
        f", the lowest at {omega[0] / (2 * np.pi):.6g} Hz in harmonic {lowest}"
    )
