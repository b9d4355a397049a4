"""How much the forces of beams and trusses miss, being found from stiffness without inertia."""

import numpy as np

from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.post.dynamics.modal import Modes
from solvia_py.post.responses import Superposition
from solvia_py.solve.assembly import chunks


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
