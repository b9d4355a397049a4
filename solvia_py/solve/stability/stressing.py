"""The stresses of one static state, and the geometric stiffness that they give."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.elements.beam import Elements as Beams
from solvia_py.elements.beam.interior import BOWS
from solvia_py.elements.beam.second_order import BeamState, SecondOrder
from solvia_py.elements.geometric import arm_stiffness
from solvia_py.elements.rigid import apply
from solvia_py.model.loads import Load
from solvia_py.model.model import Model
from solvia_py.model.results import Results
from solvia_py.solve.assembly import SparseSum, chunks
from solvia_py.solve.loading import loaded_elements
from solvia_py.solve.recovery import store_element_results
from solvia_py.solve.restraints import block_matrix

ScaledLoads = Sequence[tuple[float, Load]]


class ElementResults:
    """One step of element results, held in memory so that it can be read and amended."""

    def __init__(self, model: Model, displacements: np.ndarray, loads: ScaledLoads = ()) -> None:
        self.blocks: list[dict[str, np.ndarray]] = [{} for _ in model.blocks]
        self._columns: dict[tuple[int, str], Sequence[str]] = {}
        store_element_results(self, "", model, displacements[:, None])
        self._model = model
        self.add_loads(loads)

    def add_loads(self, loads: ScaledLoads) -> None:
        for scale, load in loads:
            for index, rows, elements, part in loaded_elements(self._model, load):
                for name, (_, values) in elements.held_results(part).items():
                    np.add.at(self.blocks[index][name], rows, scale * values)

    def append(
        self, series: str, path: str, values: np.ndarray, columns: Sequence[str] = ()
    ) -> None:
        _, index, name = path.split("/", 2)
        self.blocks[int(index)][name], self._columns[int(index), name] = values[0], columns

    def store(self, results: Results, series: str) -> None:
        for (index, name), columns in self._columns.items():
            path = f"elements/{index}/{name}"
            results.append(series, path, self.blocks[index][name][None], columns)


class Stresses(NamedTuple):
    elements: ElementResults
    beams: dict[int, np.ndarray]  # by block: (element, sample, 6) section forces
    bows: np.ndarray  # (beam of the whole model, bow) that the loads on spans give by themselves
    links: np.ndarray  # (node, 3) forces of rigid links and diaphragms on their slaves


class Geometric(NamedTuple):
    """A geometric stiffness on the nodes' unknowns and on the bows of beams."""

    nodal: sparse.csr_array
    coupling: sparse.csr_array  # (unknown, bow of the whole model)
    interior: np.ndarray  # (beam, bow, bow)

    def plus(self, factor: float, other: "Geometric") -> "Geometric":
        return Geometric(*(own + factor * more for own, more in zip(self, other, strict=True)))

    def whole(self, basis: sparse.sparray) -> sparse.csr_array:
        """On the columns of a basis, and then on the bows."""
        coupling = basis.T @ self.coupling
        nodal = basis.T @ self.nodal @ basis
        return sparse.block_array(
            [[nodal, coupling], [coupling.T, block_matrix(self.interior)]], format="csr"
        )


class MemberBuckles(Exception):
    """A beam, counted through the whole model, would buckle even with its nodes held."""

    def __init__(self, beam: int) -> None:
        super().__init__("a beam buckles between its nodes")
        self.beam = beam


class Condensed:
    """A geometric stiffness with the bows eliminated, which is exact in statics."""

    def __init__(self, geometric: Geometric) -> None:
        tangent = np.eye(BOWS) + geometric.interior
        try:
            np.linalg.cholesky(tangent)
        except np.linalg.LinAlgError:
            raise MemberBuckles(int(np.argmin(np.linalg.eigvalsh(tangent)[:, 0]))) from None
        self._flexibility, self._coupling = np.linalg.inv(tangent), geometric.coupling
        relief = self._coupling @ block_matrix(self._flexibility) @ self._coupling.T
        self.matrix = sparse.csr_array(geometric.nodal - relief)

    def bows(self, displacements: np.ndarray, first_order: np.ndarray | float = 0.0) -> np.ndarray:
        pushed = (self._coupling.T @ displacements).reshape(-1, BOWS)
        return apply(self._flexibility, first_order - pushed)

    def held_forces(self, first_order: np.ndarray) -> np.ndarray:
        """What spans that bow under their own loads add to K u, with the nodes held."""
        return self._coupling @ apply(self._flexibility, first_order).ravel()


class BeamChunk(NamedTuple):
    block: int
    rows: slice
    overall: slice  # the same elements, counted through all beams of the model
    kernel: SecondOrder


class Stressing:
    """Finds Stresses and their Geometric stiffness, for one model and any number of states."""

    def __init__(self, model: Model) -> None:
        self.model, self.beam_count = model, 0
        self.beams: list[BeamChunk] = []
        self._first: dict[int, int] = {}
        for index, block in enumerate(model.blocks):
            for rows, elements in chunks(block, model) if block.family == "beam" else ():
                self._first.setdefault(index, self.beam_count)
                overall = slice(self.beam_count, self.beam_count + len(elements.block))
                self.beams.append(BeamChunk(index, rows, overall, self._kernel(index, elements)))
                self.beam_count = overall.stop
        self._held = {load: list(self._held_states(load)) for load in model.loads}

    def _kernel(self, block: int, elements: object) -> SecondOrder:
        assert isinstance(elements, Beams)
        return SecondOrder(
            elements, bool(np.diff(self.model.blocks[block].data.dimensions, axis=1).any())
        )

    def _held_states(self, load: Load) -> Iterator[tuple[int, np.ndarray, BeamState]]:
        for index, rows, elements, part in loaded_elements(self.model, load):
            if index in self._first:
                yield index, rows, self._kernel(index, elements).held(part)

    def name_beam(self, beam: int) -> tuple[str, int]:
        """For a message: a beam counted through the whole model, and its place."""
        index = max(index for index, first in self._first.items() if first <= beam)
        block, row = self.model.blocks[index], beam - self._first[index]
        return f"element {block.numbers[row]} of group {block.group}", block.places[row]

    def first_order(
        self,
        displacements: np.ndarray,
        loads: ScaledLoads,
        elements: ElementResults,
        links: np.ndarray,
    ) -> Stresses:
        parts: dict[int, list[np.ndarray]] = {index: [] for index in self._first}
        bows = np.zeros((self.beam_count, BOWS))
        for index, _, overall, kernel in self.beams:
            forces, bows[overall] = kernel.first_order(displacements[kernel.elements.unknowns])
            parts[index].append(forces)
        beams = {index: np.concatenate(each) for index, each in parts.items()}
        for scale, load in loads:
            for index, rows, held in self._held.get(load) or self._held_states(load):
                np.add.at(beams[index], rows, scale * held.forces)
                np.add.at(bows, self._first[index] + rows, scale * held.bows)
        return Stresses(elements, beams, bows, links.reshape(-1, 6)[:, :3])

    def stiffness(self, stresses: Stresses, twisting: bool) -> Geometric:
        model, nodal = self.model, SparseSum(self.model)
        for index, block in enumerate(model.blocks):
            for rows, elements in chunks(block, model) if index not in self._first else ():
                own = {name: each[rows] for name, each in stresses.elements.blocks[index].items()}
                nodal.add(elements.unknowns, elements.geometric_stiffness(own))
        nodal.add(*_link_stiffness(model, stresses.links, twisting))
        unknowns = np.zeros((self.beam_count, BOWS, 12), int)
        matrices = np.zeros((self.beam_count, BOWS, 12 + BOWS))
        for index, rows, overall, kernel in self.beams:
            matrix = kernel.stiffness(stresses.beams[index][rows], twisting)
            nodal.add(kernel.elements.unknowns, matrix[:, :12, :12])
            unknowns[overall], matrices[overall] = kernel.elements.unknowns[:, None], matrix[:, 12:]
        count = self.beam_count * BOWS
        entries = (matrices[..., :12].ravel(), unknowns.ravel(), 12 * np.arange(count + 1))
        coupling = sparse.csr_array(entries, (count, nodal.shape[0]))
        return Geometric(nodal.total(), coupling.T.tocsr(), matrices[..., 12:].copy())

    def add_second_order(
        self,
        stresses: Stresses,
        acting: dict[int, np.ndarray],
        displacements: np.ndarray,
        bows: np.ndarray,
        twisting: bool,
    ) -> None:
        """Amend the beams of first-order `stresses` for the forces `acting` on this motion."""
        for index, rows, overall, kernel in self.beams:
            results, stations = stresses.elements.blocks[index], kernel.elements.stations
            motion = np.c_[displacements[kernel.elements.unknowns], bows[overall]]
            added = kernel.added_forces(
                acting[index][rows], motion, np.c_[stations, kernel.samples], twisting
            )
            results["FORCES"][rows] += added[:, : stations.shape[1]]
            stresses.beams[index][rows] += added[:, stations.shape[1] :]
            if "DEFLECTIONS" in results:
                growth = bows[overall] - stresses.bows[overall]
                results["DEFLECTIONS"][rows] += kernel.deflections(growth, stations)

    def turn_moments(
        self, results: ElementResults, displacements: np.ndarray, bows: np.ndarray
    ) -> None:
        """To the axes of each section as it has turned: these are the moments that stress it."""
        for index, rows, overall, kernel in self.beams:
            motion = np.c_[displacements[kernel.elements.unknowns], bows[overall]]
            moments = results.blocks[index]["FORCES"][rows, :, 3:]
            moments += np.cross(moments, kernel.rotations(motion, kernel.elements.stations))

    def of_mode(
        self, acting: dict[int, np.ndarray], shape: np.ndarray, bows: np.ndarray, twisting: bool
    ) -> ElementResults:
        """The results of a small motion of a structure whose beams carry the forces `acting`."""
        beams = {index: np.zeros_like(each) for index, each in acting.items()}
        stresses = Stresses(ElementResults(self.model, shape), beams, 0 * bows, np.zeros(0))
        self.add_second_order(stresses, acting, shape, bows, twisting)
        return stresses.elements


def _link_stiffness(
    model: Model, forces: np.ndarray, twisting: bool
) -> tuple[np.ndarray, np.ndarray]:
    """On the rotations of masters. A diaphragm is an arm that turns about its normal alone."""
    terms = model.constraints
    turning = terms.rigid & (terms.slaves % 6 >= 3)
    tied, first = np.unique(terms.slaves[turning], return_index=True)
    slaves, masters = tied // 6, terms.masters[turning][first] // 6
    axis = model.supports.axes_of(slaves)[np.arange(len(tied)), tied % 3]
    slaves, first, link = np.unique(slaves, return_index=True, return_inverse=True)
    about = np.zeros((len(slaves), 3, 3))
    np.add.at(about, link, axis[:, :, None] * axis[:, None, :])
    arms = model.nodes.xyz[slaves] - model.nodes.xyz[masters[first]]
    matrices = about @ arm_stiffness(arms, -forces[slaves], twisting) @ about
    return 6 * masters[first, None] + np.arange(3, 6), matrices
