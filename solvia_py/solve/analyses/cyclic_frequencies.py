"""The natural frequencies of a cyclic structure, from one sector and one harmonic at a time."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Report
from solvia_py.elements.geometric import cross_matrix
from solvia_py.model.model import Model
from solvia_py.model.records import join_rows, take_rows
from solvia_py.model.reduction import CyclicFrequencies, Sector
from solvia_py.model.restraints import Constraints
from solvia_py.model.results import Results
from solvia_py.model.systems import turning
from solvia_py.solve.analyses.frequencies import SERIES, modal_reactions, store_modes
from solvia_py.solve.modes import (
    NaturalModes,
    movable_mass,
    natural_modes,
    note_missing_modes,
    refuse_massless,
)
from solvia_py.solve.reduction import cyclic
from solvia_py.solve.structure import Structure


class _Wave(Structure):
    """The one or two copies of the sector that carry a harmonic; see solve.reduction.cyclic."""

    def __init__(self, structure: Structure, sector: Sector, harmonic: int) -> None:
        self._single, self._sector, self._harmonic = structure, sector, harmonic
        self._copies = len(cyclic.phase(sector.count, harmonic))
        # Takes a mode of unit mass here to one of unit mass in the whole structure.
        self.scale = np.sqrt(self._copies / sector.count)
        super().__init__(_tied_copies(structure.model, sector, harmonic, self._copies), Report())

    def _repeated(self, matrix: sparse.csr_array) -> sparse.csr_array:
        return sparse.block_diag([matrix] * self._copies, format="csr")

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        return self._repeated(self._single.stiffness)

    @property
    def ground_stiffness(self) -> sparse.csr_array:
        return self._repeated(self._single.ground_stiffness)

    @cached_property
    def mass(self) -> sparse.csr_array:
        return self._repeated(self._single.mass)

    @cached_property
    def root(self) -> sparse.csr_array:
        return self._repeated(self._single.root)

    @property
    def dynamic_presence(self) -> np.ndarray:
        return np.tile(self._single.dynamic_presence, (self._copies, 1, 1))

    def rigid_motions(self, about: np.ndarray) -> np.ndarray:
        """This harmonic's part of those of the whole, which gives the whole's participation."""
        sector, arm = self._sector, cross_matrix(about - self._sector.origin)
        total = np.zeros((self._copies, 6, 6))
        for step in range(sector.count) if self._harmonic < 2 else ():
            back = turning(sector.axis, -360 * step / sector.count)
            seen = np.block([[back, back @ arm], [np.zeros((3, 3)), back]])
            total += cyclic.phase(sector.count, self._harmonic, step)[0, :, None, None] * seen
        units = np.repeat([self.model.nodes.size, 1.0], 3)
        total[np.abs(total) * units / units[:, None] < cyclic.ROUND_OFF * sector.count] = 0
        return self.scale * np.vstack(self._single.rigid_motions(sector.origin) @ total)

    def movable(self) -> np.ndarray:
        unknowns, inertia = self.dynamic_unknowns, self.mass @ self.rigid_motions(np.zeros(3))
        if not len(unknowns):
            return np.zeros(6)
        return movable_mass(unknowns.reduce(self.mass), unknowns.basis.T @ inertia)

    def has_mass(self) -> bool:
        return bool(self.dynamic_unknowns.reduce(self.mass).count_nonzero())


def run(request: CyclicFrequencies, structure: Structure, results: Results, report: Report) -> str:
    sector, size = request.sector, 6 * len(structure.model.nodes)
    found = []
    for harmonic in request.harmonics.tolist():
        wave = _Wave(structure, sector, harmonic)
        if wave.has_mass():
            modes = natural_modes(request, wave, report, complete=False)
            reactions = modal_reactions(wave, modes.shapes, modes.eigenvalues)
            fields = (wave.scale * each[:size].T for each in (modes.shapes, reactions))
            indices = np.full(len(modes.eigenvalues), harmonic)
            found.append((modes.eigenvalues, indices, modes.participation, *fields))
    refuse_massless(bool(found), request)
    everything = [np.concatenate(each) for each in zip(*found, strict=True)]
    lowest = np.argsort(everything[0], kind="stable")[: request.count]
    eigenvalues, harmonics, participation, shapes, reactions = (each[lowest] for each in everything)
    note_missing_modes(request, len(lowest), report)
    # Only these two harmonics move the centre of mass or turn the whole.
    movable = np.sum([_Wave(structure, sector, each).movable() for each in (0, 1)], axis=0)
    modes = NaturalModes(eigenvalues, shapes.T, participation, movable)
    results.append(SERIES, "summary/CYCLIC", harmonics[:, None].astype(float), ["HARMONIC"])
    summary = store_modes(modes, request.element_results, structure, results, reactions.T)
    first, last = request.harmonics[[0, -1]]
    return f"cyclic {summary}, in harmonics {first} to {last}"


def _tied_copies(model: Model, sector: Sector, harmonic: int, copies: int) -> Model:
    """Its nodes and restraints, with the ties of this harmonic in place of those of harmonic 0."""
    count, supports = len(model.nodes), model.supports
    own = take_rows(model.constraints, model.constraints.places != sector.place)
    terms = [
        replace(own, slaves=own.slaves + first, masters=own.masters + first)
        for first in 6 * count * np.arange(copies)
    ]
    axes, held = supports.axes_of(np.arange(count)), np.tile(supports.fixed, (copies, 1))
    for slaves, masters, factors in cyclic.ties(sector, axes, harmonic):
        slaves, masters, factors = cyclic.without_idle(slaves, masters, factors, held)
        flat = (np.repeat(slaves, masters.shape[1]), masters.ravel(), factors.ravel())
        rigid, places = np.zeros(masters.size, bool), np.full(masters.size, sector.place)
        terms.append(Constraints(*flat, rigid, places))
    skewed = (supports.skewed + count * np.arange(copies)[:, None]).ravel()
    skew_axes = np.tile(supports.skew_axes, (copies, 1, 1))
    return replace(
        model,
        nodes=join_rows([model.nodes] * copies),
        supports=replace(supports, fixed=held, skewed=skewed, skew_axes=skew_axes),
        constraints=join_rows(terms),
    )
