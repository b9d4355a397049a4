"""The response in time, by direct integration or by mode superposition."""

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import InputError, Report, counted
from solvia_py.linalg import integrator
from solvia_py.linalg.massless import is_definite
from solvia_py.model.histories import TimeHistory
from solvia_py.model.results import Results
from solvia_py.progress import stage
from solvia_py.solve.structure import Structure
from solvia_py.solve.transient.excitation import Excitation
from solvia_py.solve.transient.recording import Piece, Recorder
from solvia_py.solve.transient.superposition import modal_system
from solvia_py.solve.transient.systems import FreeMotion, System

STABILITY_MARGIN = 0.99  # at the limit itself, the highest mode grows linearly
ROUGH = 0.25  # as of a mode with four steps in its period
ROUGHNESS_SAMPLE = 16  # steps of each piece


def run(request: TimeHistory, structure: Structure, results: Results, report: Report) -> str:
    method = request.method
    free = FreeMotion(request, structure, Excitation(request, structure), report)
    rule = integrator.scheme(
        request.step_size, method.beta, method.gamma, method.theta, method.alpha
    )
    angle = integrator.stable_angle(method.beta, method.gamma, method.theta)
    if request.superposition:
        system = modal_system(free, request.superposition)
        limit = _stable_step(request, angle, np.sqrt(system.equations.stiffness.max()))
        solve = _modal_solver(system, rule.balance[:, 3])
    else:
        limit = _stable_step(request, angle, _highest_frequency(free) if angle < np.inf else 0)
        solve = free.solver(rule.balance[:, 3])
        system = free.system()
    stepper = integrator.Integrator(system.equations, rule, solve, system.start)
    _march(free, system, stepper, Recorder(free, results))

    count = system.start.shape[1]
    size = counted(count, "mode" if request.superposition else "unknown")
    steps = f"{counted(request.steps, 'step')} of {request.step_size:g}"
    stability = f", stable up to DT={limit:g}" if limit < np.inf else ""
    return f"time history: {size}, {steps} by {method.name}{stability}"


def _march(
    free: FreeMotion, system: System, stepper: integrator.Integrator, recorder: Recorder
) -> None:
    last = free.request.steps
    buffer = np.empty((min(recorder.piece_size, last + 1), *system.start.shape))
    buffer[0] = system.start
    masses, roughness = system.equations.mass.diagonal(), np.zeros(2)
    with stage("time steps", last) as progress:
        for first in range(0, last + 1, len(buffer)):
            steps = np.arange(first, min(first + len(buffer), last + 1))
            factors = free.excitation.factors(np.arange(max(first - 1, 0), steps[-1] + 1))
            states = buffer[: len(steps)]
            stepper.advance(factors.reshape(len(factors), -1), states if first else states[1:])
            if not np.isfinite(states[-1]).all():
                raise FloatingPointError
            recorder.add(steps, Piece(free, system, states, factors[-len(steps) :]))
            roughness += _roughness(states[:, 2], masses)
            progress.done = int(steps[-1])
    recorder.finish()
    if roughness[0] > ROUGH * roughness[1]:
        free.report.note(
            "accelerations swing from step to step, since modes too fast for DT are excited; "
            "before relying on them or on reactions, shorten DT or let the loads rise over "
            "several steps",
            free.request.steps_place,
        )


def _roughness(accelerations: np.ndarray, masses: np.ndarray) -> np.ndarray:
    """Mass-weighted squares of what alternates in a few (step, unknown) values, and of them all."""
    sample = accelerations[:ROUGHNESS_SAMPLE]
    parts = (np.diff(sample, 2, axis=0) / 4, sample[1:-1])
    return np.array([(each**2 @ masses).sum() for each in parts])


def _modal_solver(system: System, weights: np.ndarray) -> integrator.Solve:
    stiffness, damping, mass, _ = system.equations
    matrix = weights[0] * stiffness + weights[1] * damping + weights[2] * mass
    inverse = sparse.csr_array(np.linalg.inv(matrix.toarray()))
    return lambda right: inverse @ right


def _highest_frequency(free: FreeMotion) -> float:
    if not is_definite(free.mass):
        empty = (free.mass.diagonal() <= 0).astype(float)
        names = free.unknowns.name_motion(free.unknowns.basis @ empty)[0] if empty.any() else ""
        raise InputError(
            f"this integrator has no stable step, since {names or 'part of the model'} can move "
            "without mass; use MASSMATRIX=CONSISTENT, add MASSES, or use the default NEWMARK",
            free.request.place,
        )
    return integrator.highest_frequency(free.stiffness, free.mass, free.solver(np.eye(3)[2]))


def _stable_step(request: TimeHistory, angle: float, omega: float) -> float:
    """Rounded down to three digits, so that the step that is stated is accepted."""
    if not omega or angle == np.inf:
        return np.inf
    limit = STABILITY_MARGIN * angle / omega
    digit = 10 ** (np.floor(np.log10(limit)) - 2)
    limit = float(f"{np.floor(limit / digit) * digit:.3g}")
    if request.step_size > limit:
        raise InputError(
            f"DT={request.step_size:g} is not safe with this integrator: the highest frequency is "
            f"{omega / (2 * np.pi):.4g} Hz; use DT={limit:g} or less, or the default NEWMARK",
            request.steps_place,
        )
    return limit
