"""The potentials of each pattern of static loads, from the coupled equations.

They then load the structure. Statics follows, and its check of equilibrium checks them too.
"""

from dataclasses import replace

import numpy as np

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.linalg.factorisation import ZeroPivot
from solvia_py.linalg.saddle import Saddle
from solvia_py.model.piezo import ElectricLoad, PiezoelectricField
from solvia_py.model.results import Results
from solvia_py.solve.analyses.statics import SERIES, solve_patterns
from solvia_py.solve.fields.dielectric import Dielectric
from solvia_py.solve.loading import Loading
from solvia_py.solve.recovery import batches
from solvia_py.solve.structure import Structure

UNBALANCED = 1e-5


def run(request: PiezoelectricField, structure: Structure, results: Results, report: Report) -> str:
    model, field = structure.model, Dielectric(structure.model, request.electrodes)
    electric = [load for load in model.loads if isinstance(load, ElectricLoad)]
    others = tuple(load for load in model.loads if not isinstance(load, ElectricLoad))
    # Potentials of zero keep the patterns that have nothing but voltages and charges.
    patterns = sorted({(load.case, load.function) for load in model.loads})

    def apply(potentials: np.ndarray) -> Loading:
        pairs = zip(potentials.T, patterns, strict=True)
        loads = [load for own, when in pairs for load in field.as_loads(own, *when, request.place)]
        structure.model = replace(model, loads=(*others, *loads))
        return Loading(structure)

    given = np.zeros((len(field.numbers), len(patterns)))
    for load in electric:
        rows = np.searchsorted(field.numbers, load.electrodes)
        np.add.at(given[:, patterns.index((load.case, load.function))], rows, load.values)
    potentials = field.covers[:, field.is_held] @ given[field.is_held]
    charges = np.zeros((field.basis.shape[1], len(patterns)))
    charges[: np.count_nonzero(~field.is_held)] = given[~field.is_held]

    def lacking(displacements: np.ndarray) -> np.ndarray:
        present = field.capacitance @ potentials - field.coupling.T @ displacements
        return charges - field.basis.T @ present

    # First with the unknown potentials at zero, which also refuses any mechanism.
    displacements = solve_patterns(structure, loading := apply(potentials))[0]
    if charges.size:
        start = lacking(displacements)
        potentials += field.basis @ _correction(structure, field, start, request.place)
        displacements = solve_patterns(structure, loading := apply(potentials))[0]
        terms = field.capacitance.diagonal()[:, None] * np.abs(potentials)
        terms = terms + abs(field.coupling.T) @ np.abs(displacements)
        if (np.abs(lacking(displacements)).max(axis=0) > UNBALANCED * terms.max(axis=0)).any():
            raise _ill_conditioned(request.place)
    factors = loading.factors(request.times)
    for steps in batches(model, len(factors)):
        field.store(
            results, SERIES, displacements @ factors[steps].T, potentials @ factors[steps].T
        )
    return f"piezoelectric field: {field.basis.shape[1]} unknown potentials"


def _correction(
    structure: Structure, field: Dielectric, charges: np.ndarray, place: int
) -> np.ndarray:
    """The potentials that add these charges, while the structure moves to stay in equilibrium."""
    unknowns = structure.static_unknowns
    try:
        solver = Saddle(unknowns.reduce(structure.stiffness), *field.reduced(unknowns.basis))
    except ZeroPivot:
        raise _ill_conditioned(place) from None
    if solver.negative_count:
        raise _ill_conditioned(place)
    return solver.solve(np.zeros((len(unknowns), charges.shape[1])), -charges)[1]


def _ill_conditioned(place: int) -> Unsolvable:
    text = "round-off spoils the coupled equations: stiffnesses or permittivities differ too widely"
    return Unsolvable(text, place)
