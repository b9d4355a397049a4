"""What the searches for frequencies and for buckling share: prestress, and ranking the modes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import InputError, Report
from solvia_py.model.model import Model
from solvia_py.model.results import Results
from solvia_py.model.revolution import ODD
from solvia_py.model.stability import Conditions
from solvia_py.solve.assembly import SparseSum
from solvia_py.solve.fourier.harmonic import HarmonicStructure, harmonic_model
from solvia_py.solve.fourier.loading import FourierLoads
from solvia_py.solve.fourier.terms import Terms
from solvia_py.solve.loading import loaded_elements
from solvia_py.solve.recovery import store_element_results, store_nodal
from solvia_py.solve.stability.follower import is_pressure
from solvia_py.solve.stability.states import States
from solvia_py.solve.stability.stressing import Stressing


class Prestress:
    """The static state of one TIME. Only one that is axisymmetric keeps the harmonics apart."""

    def __init__(
        self, model: Model, time: float, conditions: Conditions, place: int, report: Report
    ) -> None:
        acting = FourierLoads(model, np.array([time]), conditions.combinations)
        text = "this load {}, so it would couple the harmonics of the modes; use SHELL elements"
        for load in acting.loads:
            if any(acting.harmonics_of(load)):
                raise InputError(text.format("varies round the axis"), load.places[0])
        uniform = [getattr(load, "load", load) for load in acting.loads]
        scales = acting.factors[0] * [getattr(load, "cosines", [1])[0] for load in acting.loads]
        loads = [replace(load, case=n + 1, function=0) for n, load in enumerate(uniform)]
        whole = HarmonicStructure(harmonic_model(model, 0, loads), report)
        states = States(whole.untwisted(), conditions, place)
        for load, *vectors in zip(
            loads, states.loading.applied.T, states.loading.imposed.T, strict=True
        ):
            for vector in np.abs(vectors).reshape(2, -1, 6):
                if vector[:, ODD].max() > 1e-9 * vector.max():
                    raise InputError(text.format("twists the body"), load.places[0])
        state = states.first_order(scales, "the loads")
        self.loads, self._stresses = state.loads, states.stresses(state)
        moves = state.settled.displacements.reshape(-1, 6)[:, :3]
        self.travel = np.abs(moves).max() / model.nodes.size

    def stiffness(self, structure: HarmonicStructure) -> sparse.csr_array:
        return Stressing(structure.model).stiffness(self._stresses, True).nodal

    def following(self, structure: HarmonicStructure) -> sparse.csr_array:
        """The stiffness of its pressures, if they stay normal. It need not be symmetric."""
        total = SparseSum(structure.model)
        for scale, load in (each for each in self.loads if is_pressure(each[1])):
            for _, _, elements, part in loaded_elements(structure.model, load):
                nodes, matrices = elements.pressure_stiffness(part)  # type: ignore[attr-defined]
                unknowns = 6 * nodes[..., None] + np.arange(3)
                total.add(unknowns.reshape(len(nodes), -1), scale * matrices)
        return total.total()


class Found(NamedTuple):
    """The lowest modes of one harmonic."""

    harmonic: int
    values: np.ndarray  # ascending
    nodal: dict[str, np.ndarray]  # by kind: (unknown, mode) amplitudes


def store_ranked(
    found: Sequence[Found], model: Model, results: Results, series: str, element_results: bool
) -> np.ndarray:
    """Store the modes of all harmonics in one ascending list; returns the order that sorts them."""
    order = np.argsort(np.concatenate([each.values for each in found]), kind="stable")
    labels = np.array([(each.harmonic, n + 1.0) for each in found for n in range(len(each.values))])
    results.append(series, "time", np.arange(1.0, len(order) + 1))
    results.append(series, "summary/HARMONIC", labels[order], ("HARMONIC", "ORDER"))
    terms, ranks = Terms(results, series, len(order)), np.argsort(order)
    for each in found:
        terms.begin(each.harmonic, ranks[labels[:, 0] == each.harmonic])
        # The sine of harmonic 0 is nothing: a torsional mode is its antisymmetric term.
        phases = np.tile(np.where(ODD & (each.harmonic == 0), -1j, 1), len(model.nodes))[:, None]
        for kind, values in each.nodal.items():
            store_nodal(terms, series, kind, phases * values)
        if element_results:
            shapes = phases * each.nodal["DISPLACEMENT"]
            store_element_results(terms, series, harmonic_model(model, each.harmonic), shapes)
    terms.finish()
    return order


def lowest_harmonic(
    found: Sequence[Found], searched: np.ndarray, what: str, report: Report, place: int
) -> int:
    """With a warning if the search may have stopped short of the true minimum."""
    lowest = min(found, key=lambda each: each.values[0]).harmonic
    if len(searched) > 1 and lowest and lowest in searched[[0, -1]]:
        report.warn(
            f"the lowest {what} is in harmonic {lowest}, at an end of the range searched; "
            "a harmonic beyond it may have a lower one",
            place,
        )
    return lowest
