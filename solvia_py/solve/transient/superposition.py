"""The equations of a time history on a few natural modes."""

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import InputError
from solvia_py.linalg.definite import Singular
from solvia_py.linalg.integrator import Equations
from solvia_py.linalg.massless import Massless
from solvia_py.model.histories import Superposition
from solvia_py.model.loads import ImposedDisplacements, Straining
from solvia_py.solve.modes import NaturalModes, natural_modes
from solvia_py.solve.transient.systems import FreeMotion, System

ENOUGH = 0.9  # of the mass that the ground moves, or of the initial motion
UNCOUPLED = 1e-12


def modal_system(free: FreeMotion, options: Superposition) -> System:
    """Damping that couples the modes is kept in full, so all modes give the direct solution."""
    structure, excitation, basis = free.structure, free.excitation, free.unknowns.basis
    _refuse_unsuited_loads(free, options)
    modes = natural_modes(options.modes, structure, free.report)
    shapes, count = modes.shapes, len(modes.eigenvalues)
    massless = Massless(free.mass, free.stiffness)
    damping_forces = free.damping.viscous @ shapes
    _refuse_massless_dampers(free, massless, basis.T @ damping_forces.sum(axis=1))
    _warn_of_missing_mass(free, modes)

    viscous = shapes.T @ damping_forces
    viscous += np.diag(2 * options.ratios[:count] * np.sqrt(modes.eigenvalues))
    viscous[viscous**2 < UNCOUPLED**2 * np.outer(viscous.diagonal(), viscous.diagonal())] = 0
    forces = shapes.T @ excitation.forces
    equations = Equations(
        sparse.diags_array(modes.eigenvalues, format="csr"),
        sparse.csr_array(viscous),
        sparse.eye_array(count, format="csr"),
        np.c_[forces, 0 * forces, 0 * forces],
    )
    following = np.stack([basis @ massless.response(basis.T @ excitation.forces)] * 3)
    if options.static_correction:
        # Projecting by mass divides by no eigenvalue: where a mass has no stiffness, one is 0.
        static = _static_response(free)
        following[0] = static - shapes @ (shapes.T @ (structure.mass @ static))

    displacement, velocity = (_start(free, shapes, k) for k in ("DISPLACEMENTS", "VELOCITIES"))
    if free.request.static_start:
        displacement += shapes.T @ (structure.mass @ free.static_patterns @ free.first_factors[0])
    resisted = modes.eigenvalues * displacement + viscous @ velocity
    start = np.array([displacement, velocity, forces @ free.first_factors[0] - resisted])
    return System(equations, start, shapes, following)


def _static_response(free: FreeMotion) -> np.ndarray:
    structure, forces = free.structure, free.excitation.forces
    unknowns = structure.static_unknowns
    for each in forces.T:
        unknowns.refuse_unresisted(each, structure.model.nodes.places)
    try:
        return unknowns.basis @ structure.static_solver.solve_refined(unknowns.basis.T @ forces)
    except Singular as singular:
        raise unknowns.mechanism(singular) from None


def _start(free: FreeMotion, shapes: np.ndarray, kind: str) -> np.ndarray:
    motion = free.unknowns.basis @ free.given(kind)
    momentum = free.structure.mass @ motion
    found = shapes.T @ momentum
    if found @ found < ENOUGH * (motion @ momentum):
        free.report.warn(
            f"the modes hold only {found @ found / (motion @ momentum):.0%} of the initial "
            f"{kind.lower()}, weighted by mass; raise NMODES",
            free.request.start[kind].places[0],
        )
    return found


def _refuse_unsuited_loads(free: FreeMotion, options: Superposition) -> None:
    for load in free.structure.model.loads:
        if isinstance(load, ImposedDisplacements) and load.values.any():
            text = "modes cannot follow a support that moves; use IMODS=0, or GROUND-ACCELERATION"
            raise InputError(text, load.places[0])
        if isinstance(load, Straining) and not options.static_correction:
            text = "modes alone miss stress from imposed strain; add ANALYSIS STATIC-CORRECTION=YES"
            raise InputError(text, load.places[0])


def _refuse_massless_dampers(free: FreeMotion, massless: Massless, forces: np.ndarray) -> None:
    """Modes keep massless points in static balance, which a damper there would upset."""
    if len(free.unknowns) == len(free.structure.dynamic_unknowns):
        upset = np.abs(free.stiffness @ massless.response(forces))
        if upset.max() <= 1e-3 * np.abs(forces).max():
            return
    raise InputError(
        "damping acts on a point without mass, whose motion modes cannot describe; use IMODS=0",
        free.request.place,
    )


def _warn_of_missing_mass(free: FreeMotion, modes: NaturalModes) -> None:
    moved = (modes.participation**2).sum(axis=0)
    for motion in free.request.ground:
        for axis in np.flatnonzero(motion.acceleration):
            if moved[axis] < ENOUGH * modes.movable[axis]:
                free.report.warn(
                    f"the modes hold only {moved[axis] / modes.movable[axis]:.0%} of the mass in "
                    f"{'XYZ'[axis]}; raise NMODES",
                    motion.place,
                )
