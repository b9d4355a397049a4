"""Energy and power in steady harmonic motion, as averages over a cycle, for every family.

An element's nodal forces f give the complex power p = conj(f) v / 2 that enters it at each node.
The flow I in it follows from those alone. What it absorbs is div I, so by parts the integral of I
over the element is -sum p (x - c), where c is its centre.
"""

from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements import continuum
from solvia_py.elements.family import Family
from solvia_py.elements.quadrature import cell_rule
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.post.dynamics.oscillation import Phasor
from solvia_py.post.responses import State
from solvia_py.solve.assembly import chunks


class Balance(NamedTuple):
    """Totals of each element."""

    strain: np.ndarray
    kinetic: np.ndarray
    nodal: np.ndarray  # (element, node) the complex power that enters

    @property
    def dissipated(self) -> np.ndarray:
        return self.nodal.real.sum(axis=1)


def solved_motion(state: State) -> tuple[Phasor, Model]:
    """Averages are quadratic in the motion, so those of a combination would mean nothing."""
    if not isinstance(state, Phasor) or "nodes/POWER" not in state.terms[0].series:
        raise InputError(
            "energy and power belong to one frequency of a COMPLEX-HARMONIC analysis; "
            "use RESPONSETYPE=REAL or AMPLITUDE"
        )
    return state, state.terms[0].series.run.model


def balance(motion: Phasor, model: Model, block: Block) -> Balance:
    if block.family == "fluid":
        raise InputError(f"the energy of the liquid of group {block.group} is not stored")
    span = slice(block.nodes.min(), block.nodes.max() + 1)
    displacements = motion.amplitudes("nodes/DISPLACEMENT", span).ravel()
    parts = [
        _balance(elements, displacements[elements.unknowns - 6 * span.start], motion.omega)
        for _, elements in chunks(block, model)
    ]
    return Balance(*map(np.concatenate, zip(*parts, strict=True)))


def _balance(elements: Family, motion: np.ndarray, omega: float) -> Balance:
    model, material = elements.model, elements.block.material
    own, ground, inertia, dashpots = (
        0 * motion if matrices is None else np.einsum("eij,ej->ei", matrices, motion)
        for matrices in (
            elements.stiffness(),
            elements.ground_stiffness(),
            elements.mass(model.lumped_mass),
            elements.dashpots(),
        )
    )
    (alpha, beta), elastic = model.rayleigh, own + ground
    damping = omega * (dashpots + alpha * inertia + beta * elastic)
    if material:
        damping += (omega * material.viscous_damping + material.hysteretic_damping) * own
    powers = (elastic + 1j * damping - omega**2 * inertia).conj() * 1j * omega * motion / 2
    return Balance(
        (motion.conj() * elastic).real.sum(axis=1) / 4,
        (motion.conj() * inertia).real.sum(axis=1) * omega**2 / 4,
        powers.reshape(*elements.block.nodes.shape, -1).sum(axis=2),
    )


def extent(block: Block, model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Each element's centre, and its length, area or volume; a spring's size is 1."""
    if block.material is None:
        return model.nodes.xyz[block.nodes].mean(axis=1), np.ones(len(block))
    parts = [_samples(elements) for _, elements in chunks(block, model)]
    positions, shares = map(np.concatenate, zip(*parts, strict=True))
    sizes = shares.sum(axis=1)
    return np.einsum("ep,epx->ex", shares, positions) / sizes[:, None], sizes


def _samples(elements: Family) -> tuple[np.ndarray, np.ndarray]:
    """The integration points and the size that each stands for."""
    if isinstance(elements, continuum.Elements):
        return elements.at.positions, elements.volumes
    cell = elements.block.cell
    points, weights = cell_rule(CELLS[cell].shape, 3)
    tangents = np.einsum("pdn,enx->epdx", shape_gradients(cell, points), elements.xyz)
    shares = weights * np.sqrt(np.linalg.det(tangents @ tangents.mT))
    return shape_values(cell, points) @ elements.xyz, shares


def flow(block: Block, model: Model, nodal: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The complex flow as (element, 3) vectors, and as one number for each element.

    In line elements that number is the power that passes the middle towards +r. In others it holds
    the lengths of the active and of the reactive vector.
    """
    xyz = model.nodes.xyz[block.nodes]
    if block.nodes.shape[1] > 2:
        centres, sizes = extent(block, model)
        vectors = np.einsum("en,enx->ex", nodal, centres[:, None] - xyz) / sizes[:, None]
        real, imaginary = np.linalg.norm([vectors.real, vectors.imag], axis=2)
        return vectors, real + 1j * imaginary
    # The ground is the first end of a grounded spring, and does no work.
    passing = (nodal[:, :-1].sum(axis=1) - nodal[:, -1]) / 2
    span = xyz[:, -1] - xyz[:, 0]
    if block.family == "spring":
        span = np.where(span.any(axis=1)[:, None], span, block.data.axes[:, 0])
    return passing[:, None] * span / np.linalg.norm(span, axis=1)[:, None], passing
