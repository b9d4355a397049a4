"""The steady response to harmonic loads: (K + i H + i w C - w^2 M) u = f at each frequency."""

import numpy as np

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.linalg.sweep import NoSteadyState, Sweep
from solvia_py.model.harmonic import ComplexHarmonic
from solvia_py.model.mesh import DIRECTIONS
from solvia_py.model.results import Results
from solvia_py.progress import stage
from solvia_py.solve.damping import Damping
from solvia_py.solve.loading import Loading
from solvia_py.solve.recovery import batches, store_element_results, store_nodal
from solvia_py.solve.structure import Structure

SERIES = "harmonic"
DOUBTFUL = 1e-12  # a softness at which round-off reaches the fourth digit


class _Equations:
    def __init__(self, structure: Structure, damping: Damping, place: int) -> None:
        self.unknowns, self.place = damping.unknowns, place
        self.matrices = (
            structure.stiffness + 1j * damping.hysteretic,
            damping.viscous,
            structure.mass,
        )
        self.residual, self.softness = 0.0, np.inf
        if len(self.unknowns):
            self._sweep = Sweep(*map(self.unknowns.reduce, self.matrices))

    def forces(self, omega: np.ndarray, motions: np.ndarray) -> np.ndarray:
        """Those that keep up (unknown, step) motions."""
        elastic, viscous, inertial = (matrix @ motions for matrix in self.matrices)
        return elastic + 1j * omega * viscous - omega**2 * inertial

    def motion(self, omega: float, forces: np.ndarray) -> np.ndarray:
        if not len(self.unknowns):
            return np.zeros_like(forces)
        try:
            found = self._sweep.solve(omega, self.unknowns.basis.T @ forces)
        except NoSteadyState as fault:
            raise self._refusal(omega / (2 * np.pi), fault) from None
        self.residual = max(self.residual, found.residual)
        self.softness = min(self.softness, found.softness)
        return self.unknowns.basis @ found.vector

    def _refusal(self, hertz: float, fault: NoSteadyState) -> Unsolvable:
        names, place = self.unknowns.name_motion(self.unknowns.basis @ fault.vector)
        if fault.resonant:
            return Unsolvable(
                f"{hertz:.6g} Hz is the frequency of a mode that nothing damps, in which {names} "
                "would swing without bound; add damping, or move the frequency",
                self.place,
            )
        return Unsolvable(
            f"at {hertz:.6g} Hz the model is a mechanism, or too nearly one to solve: {names} can "
            "move against next to no stiffness, damping or mass; add a support or a member, or "
            "use longer elements and rigid links in place of very stiff ones",
            place,
        )


def run(request: ComplexHarmonic, structure: Structure, results: Results, report: Report) -> str:
    model, loading, damping = structure.model, Loading(structure), Damping(structure)
    loading.refuse_unresisted(damping.unknowns)
    equations, hertz = _Equations(structure, damping, request.place), request.frequencies
    phases = np.array([request.phases.get(function, 0.0) for _, function in loading.patterns])
    all_factors = loading.factors(hertz) * np.exp(1j * phases)
    with stage("harmonic response", len(hertz)) as progress:
        for steps in batches(model, len(hertz)):
            omega, factors = 2 * np.pi * hertz[steps], all_factors[steps]
            applied, imposed = loading.applied @ factors.T, loading.imposed @ factors.T
            displacements = imposed.copy()
            for step, forces in enumerate((applied - equations.forces(omega, imposed)).T):
                displacements[:, step] += equations.motion(omega[step], forces)
                progress.done += 1
            velocities = 1j * omega * displacements
            unbalanced = equations.forces(omega, displacements) - applied
            reactions = damping.reactions(unbalanced, displacements, velocities)
            if model.solvia99:
                reactions += structure.restraints.reactions(applied)
            # Supports that are made to move feed in power, as loads do.
            driving = structure.restraints.reactions(unbalanced).conj() * 1j * omega * imposed
            power = (applied.conj() * velocities + driving).T.reshape(len(omega), -1, 6) / 2
            results.append(SERIES, "time", hertz[steps])
            results.append(SERIES, "nodes/POWER", power, DIRECTIONS)
            store_nodal(results, SERIES, "DISPLACEMENT", displacements)
            store_nodal(results, SERIES, "VELOCITY", velocities)
            store_nodal(results, SERIES, "ACCELERATION", 1j * omega * velocities)
            store_nodal(results, SERIES, "REACTION", reactions)
            store_nodal(results, SERIES, "LOAD", applied)
            store_element_results(
                results, SERIES, model, displacements, loading, factors, velocities
            )
    if equations.softness < DOUBTFUL:
        report.warn(
            f"round-off may leave errors of about {1e-16 / equations.softness:.0e} of the "
            "response: the stiffnesses differ too widely, or the elements are too short",
            request.place,
        )
    span = f"ies from {hertz[0]:.6g} to" if len(hertz) > 1 else "y of"
    return (
        f"complex harmonic: {len(damping.unknowns)} unknowns, {len(hertz)} frequenc{span} "
        f"{hertz[-1]:.6g} Hz, residuals within {max(equations.residual, 1e-12):.0e}"
    )
