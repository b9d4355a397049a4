"""How much the forces of beams and trusses miss, being found from stiffness without inertia."""

from collections.abc import Iterable

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements import beam
from solvia_py.elements.spring import SECTION_FORCES
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.post.dynamics.modal import Modes
from solvia_py.post.responses import Response, State, Superposition
from solvia_py.post.views.view import Chosen
from solvia_py.solve.assembly import chunks

NOTABLE = 0.05
ADVICE = "as each element's forces leave out its own inertia; use more elements to a member"


def shortfalls(modes: Modes, peaks: np.ndarray) -> dict[int, float]:
    """By group, the fraction by which its largest end force is too low, for modes at `peaks`.

    Lumped mass belongs to the nodes, so nothing is missed then.
    """
    model, shapes = modes.terms[0].series.run.model, Superposition(modes.terms)
    largest: dict[int, np.ndarray] = {}
    for block in () if model.lumped_mass else model.blocks:
        if block.nodes.shape[1] == 2 and block.material and block.material.density:
            motions = shapes.read("nodes/DISPLACEMENT").reshape(len(peaks), -1).T * peaks
            found = _largest_end_forces(block, model, motions, modes.omega)
            largest[block.group] = np.maximum(largest.get(block.group, 0), found)
    # A group that next to nothing loads is of no concern.
    floor = 0.01 * max((whole for _, whole in largest.values()), default=0)
    return {group: 1 - part / whole for group, (part, whole) in largest.items() if whole > floor}


def _largest_end_forces(
    block: Block, model: Model, motions: np.ndarray, omega: np.ndarray
) -> np.ndarray:
    """The SRSS over the modes, without inertia and with it."""
    largest = np.zeros(2)
    for _, elements in chunks(block, model):
        moved, is_force = motions[elements.unknowns], elements.unknowns[0] % 6 < 3
        matrices = (elements.stiffness(), elements.ground_stiffness())
        elastic = sum(each @ moved for each in matrices if each is not None)
        both = np.array([elastic, elastic - elements.mass(lumped=False) @ moved * omega**2])
        largest = np.maximum(largest, np.linalg.norm(both[:, :, is_force], axis=3).max(axis=(1, 2)))
    return largest


def warn_of_inertia(
    chosen: Chosen, responses: Iterable[Response], values: np.ndarray, kind: str | None
) -> None:
    """Of beams in a history or in harmonic motion, where (step, ..., column) `values` peak.

    A `kind` that is a section force is judged alone.
    """
    session, block, steps = chosen.session, chosen.block, list(responses)
    if block.family != "beam" or session.model.lumped_mass:
        return
    sizes = np.abs(values).reshape(len(steps), -1, values.shape[-1]).max(axis=1)
    try:
        found = [
            steps[step].evaluate(lambda state: _section_forces(chosen, state))
            for step in np.unique(sizes.argmax(axis=0))
        ]
    except InputError:
        return  # no accelerations are stored
    listed, whole = np.abs(found).max(axis=(0, 2, 3))
    as_forces = whole / np.repeat([1.0, session.nodes.size], 3)
    judged = as_forces > 0.01 * as_forces.max()
    if kind in SECTION_FORCES:
        judged &= np.array(SECTION_FORCES) == kind
    shares = 1 - np.divide(listed, whole, out=np.ones(6), where=judged)
    if shares.max() > NOTABLE:
        what = (
            f"the largest {SECTION_FORCES[shares.argmax()]} in these beams of group {block.group}"
        )
        text = f"{what} is about {shares.max():.0%} too low, {ADVICE}"
        session.report.warn(text, chosen.command.place)


def _section_forces(chosen: Chosen, state: State) -> np.ndarray:
    """(2, element, end, 6): as stored, and with the forces that accelerate the beam."""
    accelerations = state.read("nodes/ACCELERATION").ravel()
    stored = chosen.stored("FORCES")(state)[:, :2]
    inertia = np.zeros_like(stored)
    for rows, elements in chunks(chosen.block, chosen.session.model):
        assert isinstance(elements, beam.Elements)
        if (mass := elements.mass(lumped=False)) is not None:
            at_nodes = mass @ accelerations[elements.unknowns][..., None]
            inertia[rows] = np.linalg.solve(elements.to_local.mT, at_nodes).reshape(-1, 2, 6)
    # The first node acts on a face whose normal is -r.
    return np.array([stored, stored + inertia * [[-1], [1]]])
