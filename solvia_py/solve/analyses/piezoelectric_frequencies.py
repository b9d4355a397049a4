"""Natural modes with the potentials condensed out: held electrodes at 0, open ones uncharged."""

from dataclasses import replace

import numpy as np
from scipy.sparse.linalg import LinearOperator

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.linalg.eigen import lowest_modes, oriented
from solvia_py.linalg.factorisation import factorise
from solvia_py.linalg.saddle import Pencil
from solvia_py.model.piezo import PiezoelectricFrequencies
from solvia_py.model.results import Results
from solvia_py.solve.analyses.frequencies import SERIES, store_modes
from solvia_py.solve.fields.dielectric import Dielectric
from solvia_py.solve.loading import Loading
from solvia_py.solve.modes import NaturalModes, natural_modes
from solvia_py.solve.recovery import batches, store_element_results
from solvia_py.solve.structure import Structure

SPARE_MODES = 8


class _Condensed(Structure):
    """Its stiffness includes that of the field, which is dense and so is never formed."""

    def __init__(self, structure: Structure, field: Dielectric) -> None:
        vars(self).update(vars(structure))
        self.field, self.elastic = field, structure.stiffness
        capacitance = field.basis.T @ field.capacitance @ field.basis
        self._unit = capacitance.diagonal().max(initial=0)
        self._factor = factorise(capacitance / self._unit) if self._unit else None

    def potentials(self, motions: np.ndarray) -> np.ndarray:
        charges = self.field.basis.T @ (self.field.coupling.T @ motions)
        free = self._factor.solve(charges / self._unit) if self._factor else charges
        return self.field.basis @ free

    @property
    def stiffness(self) -> LinearOperator:
        def forces(motions: np.ndarray) -> np.ndarray:
            return self.elastic @ motions + self.field.coupling @ self.potentials(motions)

        return LinearOperator(self.elastic.shape, forces, matmat=forces, dtype=float)


def run(
    request: PiezoelectricFrequencies, structure: Structure, results: Results, report: Report
) -> str:
    model, field = structure.model, Dielectric(structure.model, request.electrodes)
    modes, condensed = _coupled_modes(request, structure, field), _Condensed(structure, field)
    summary = store_modes(modes, False, condensed, results)
    for steps in batches(model, len(modes.eigenvalues)):
        shapes = modes.shapes[:, steps]
        potentials = condensed.potentials(shapes)
        field.store(results, SERIES, shapes, potentials)
        if request.element_results:
            cases = enumerate(potentials.T, 1)
            loads = [load for n, own in cases for load in field.as_loads(own, n, 0, request.place)]
            loading = Loading(Structure(replace(model, loads=tuple(loads)), report))
            store_element_results(results, SERIES, model, shapes, loading, np.eye(shapes.shape[1]))
    return summary


def _coupled_modes(
    request: PiezoelectricFrequencies, structure: Structure, field: Dielectric
) -> NaturalModes:
    """The field only stiffens, so the modes at constant field are a good start."""
    elastic = natural_modes(request, structure, structure.report)
    unknowns, count = structure.dynamic_unknowns, len(elastic.eigenvalues)
    if not field.basis.shape[1]:
        return elastic
    mass, rigid = unknowns.reduce(structure.mass), structure.rigid_motions(np.zeros(3))
    pencil = Pencil(unknowns.reduce(structure.stiffness), *field.reduced(unknowns.basis), mass)
    for width in (2 * count + SPARE_MODES) * 2 ** np.arange(3):
        lowest, basis, _ = lowest_modes(
            pencil.stiffness,
            mass,
            int(width),
            lambda: structure.root @ unknowns.basis,
            unknowns.basis.T @ rigid,
        )
        zeros = np.count_nonzero(lowest == 0)
        if zeros == len(lowest):
            return elastic
        values, vectors = pencil.iterate(basis, -lowest[zeros] * bool(zeros), count)
        values[:zeros] = 0
        if pencil.is_complete(values, count):
            vectors = oriented(values, vectors, mass, unknowns.basis.T @ rigid)[:, :count]
            shapes = unknowns.basis @ vectors
            participation = shapes.T @ (structure.mass @ rigid)
            return NaturalModes(values[:count], shapes, participation, elastic.movable)
    raise Unsolvable(
        "the coupled modes found do not match the count of eigenvalues below them", request.place
    )
