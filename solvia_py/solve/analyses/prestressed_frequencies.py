"""Natural frequencies of a structure under load: tension raises them, and thrust lowers them."""

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.elements.beam import Elements as Beams
from solvia_py.elements.family import Family
from solvia_py.elements.geometric import cross_matrix, spin_stiffness
from solvia_py.model.loads import BodyForce
from solvia_py.model.model import Model
from solvia_py.model.results import Results
from solvia_py.model.stability import PrestressedFrequencies
from solvia_py.solve.analyses.frequencies import SERIES, store_modes
from solvia_py.solve.assembly import assemble
from solvia_py.solve.modes import natural_modes
from solvia_py.solve.restraints import block_matrix
from solvia_py.solve.stability import cautions
from solvia_py.solve.stability.states import State, States
from solvia_py.solve.stability.stressing import Condensed, MemberBuckles
from solvia_py.solve.stability.unheld import Unheld
from solvia_py.solve.structure import Structure


class _Loaded(Structure):
    """The structure as a small vibration about a static state finds it."""

    def __init__(self, states: States, state: State, geometric: sparse.csr_array) -> None:
        vars(self).update(vars(states.structure))  # shares what is already assembled
        self._active_set, self._engaged = states.active_set, state.settled.engaged
        self._geometric = geometric

    @property
    def stiffness(self) -> sparse.csr_array:
        contacts = self._active_set.stiffness(self._engaged)
        return self._active_set.bare.stiffness + contacts + self._geometric

    @property
    def ground_stiffness(self) -> sparse.csr_array:
        contacts = self._active_set.stiffness(self._engaged, self._active_set.contacts.grounded)
        return self._active_set.bare.ground_stiffness + contacts

    @property
    def root(self) -> sparse.csr_array:
        return self._active_set.root(self._active_set.contacts.stiffness * self._engaged)


def run(
    request: PrestressedFrequencies, structure: Structure, results: Results, report: Report
) -> str:
    model, conditions = structure.model, request.conditions
    states = States(structure, conditions, request.place)
    what, twisting = states.name(request.time), conditions.twisting
    solve = states.second_order if conditions.pdelta else states.first_order
    state = solve(states.factors(request.time), what)
    stressing, stresses = states.stressing, states.stresses(state)
    geometric = stressing.stiffness(stresses, twisting)
    try:
        condensed = Condensed(geometric)
    except MemberBuckles as buckles:
        name, place = stressing.name_beam(buckles.beam)
        text = f"under {what}, {name} is at or above its buckling load, so it has no frequency"
        raise Unsolvable(f"{text}; stiffen it, or lower the loads", place) from None
    added = condensed.matrix
    for scale, load in state.loads if request.spin_softening else ():
        for spin in load.spin[load.spin.any(axis=1)] if isinstance(load, BodyForce) else ():
            added = added + scale * spin_softening(model, spin)
    loaded = _Loaded(states, state, added)
    unheld = Unheld(structure, loaded.dynamic_unknowns, geometric.nodal)
    unheld.refuse_tension()
    modes = natural_modes(request, loaded, report, added)
    unheld.warn_of_thrust()
    if not twisting:
        cautions.warn_of_twisting(states, state, stresses, what)
    for shape in modes.shapes.T if request.element_results else ():
        found = stressing.of_mode(stresses.beams, shape, condensed.bows(shape), twisting)
        states.contacts.amend_linear(found, shape, state.settled.engaged)
        found.store(results, SERIES)
    return f"prestressed {store_modes(modes, False, loaded, results)}"


def spin_softening(model: Model, spin: np.ndarray) -> sparse.csr_array:
    """Mass that moves away from the axis is flung further out."""
    outward = np.pad(cross_matrix(spin), (0, 3))
    flung = outward.T @ outward

    def of_elements(elements: Family) -> np.ndarray | None:
        if isinstance(elements, Beams) and not model.lumped_mass:
            return elements.spin_softening(spin)
        if (mass := elements.mass(model.lumped_mass)) is None:
            return None
        each_node = np.eye(elements.block.nodes.shape[1])
        own = np.kron(each_node, flung[np.ix_(elements.directions, elements.directions)])
        return -(mass @ own + own @ mass) / 2

    points = block_matrix(spin_stiffness(spin, model.masses[:, :, None] * np.eye(6)))
    return assemble(model, of_elements, "spin softening") + points
