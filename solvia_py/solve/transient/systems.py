"""The equations of a time history, on the free unknowns or on modes, and their initial state."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import InputError, Report
from solvia_py.elements.rigid import turned
from solvia_py.linalg.banded import banded_solver
from solvia_py.linalg.definite import DefiniteSolver, Singular
from solvia_py.linalg.integrator import Equations, Solve
from solvia_py.linalg.massless import Massless, is_diagonal, solve_mass
from solvia_py.model.histories import TimeHistory
from solvia_py.model.loads import ImposedDisplacements
from solvia_py.solve.analyses.statics import solve_patterns
from solvia_py.solve.damping import Damping
from solvia_py.solve.modes import refuse_massless
from solvia_py.solve.structure import Structure
from solvia_py.solve.transient.excitation import Excitation

STEPS_THAT_REPAY_A_BAND = 200
TRACE_OF_DAMPING = 1e-7  # times DT K; it makes C definite on the motions without mass


class System(NamedTuple):
    """u = basis q + following g, and likewise v and a with the rates of the factors g.

    The equations for q take the patterns of g, of its rate and of its second rate, in that order.
    """

    equations: Equations
    start: np.ndarray  # (3, q): displacement, velocity and acceleration
    basis: sparse.csr_array | np.ndarray
    following: np.ndarray  # (3, unknown, pattern) for u, v and a


class FreeMotion:
    """The structure on its free unknowns.

    Supports that are moved, and motions with neither mass nor damping, follow the loads at once.
    Taking them out of q keeps their velocities and accelerations from ringing at every step.
    """

    def __init__(
        self, request: TimeHistory, structure: Structure, excitation: Excitation, report: Report
    ) -> None:
        self.request, self.structure, self.report = request, structure, report
        self.excitation, self.damping = excitation, Damping(structure)
        self.unknowns = unknowns = self.damping.unknowns
        self.whole = (structure.stiffness, self.damping.viscous, structure.mass)
        self.stiffness, self.viscous, self.mass = map(unknowns.reduce, self.whole)
        refuse_massless(bool(self.mass.count_nonzero()), request)
        excitation.loading.refuse_unresisted(unknowns)
        self.instant = Massless(self.mass + request.step_size * self.viscous, self.stiffness)
        self.first_factors = excitation.factors(np.arange(2))[:, 0]

    def solver(self, weights: np.ndarray) -> Solve:
        """Inverts a weighted sum of K, C and M; a mechanism without mass is refused here."""
        rest = weights[1] * self.viscous + weights[2] * self.mass
        matrix, basis = weights[0] * self.stiffness + rest, self.unknowns.basis
        diagonal = matrix.diagonal()
        if (diagonal > 0).all() and is_diagonal(matrix):
            return lambda right: right / diagonal
        try:
            solver = DefiniteSolver(
                matrix, lambda: np.sqrt(weights[0]) * (self.structure.root @ basis), rest
            )
        except Singular as singular:
            raise self.unknowns.mechanism(singular) from None
        many = solver.root is None and self.request.steps >= STEPS_THAT_REPAY_A_BAND
        return (banded_solver(matrix) if many else None) or solver.solve

    def system(self) -> System:
        excitation, basis = self.excitation, self.unknowns.basis
        of_u, of_v, of_a = (basis.T @ -(each @ excitation.imposed) for each in self.whole)
        forces = basis.T @ excitation.forces + of_u
        instant = self.instant.response(forces)
        forces -= self.stiffness @ instant
        equations = Equations(self.stiffness, self.viscous, self.mass, np.c_[forces, of_v, of_a])
        following = excitation.imposed + basis @ instant
        return System(equations, self._start(equations), basis, np.stack([following] * 3))

    def _start(self, equations: Equations) -> np.ndarray:
        """The state at time 0 that meets the equations, and their rate where there is no mass."""
        stiffness, viscous, mass, forces = equations
        size, factors = self.request.step_size, self.excitation.factors(np.arange(2))
        force, later = factors.reshape(2, -1) @ forces.T
        massless = Massless(mass, viscous + TRACE_OF_DAMPING * size * stiffness)

        def settled(motion: np.ndarray, damped_by: np.ndarray | None = None) -> np.ndarray:
            for _ in range(2) if damped_by is not None and viscous.count_nonzero() else ():
                motion = motion + massless.response(damped_by - viscous @ motion)
            return motion - self.instant.response(stiffness @ motion)

        displacement = settled(self.initial_displacement)
        velocity = settled(self.given("VELOCITIES"), force - stiffness @ displacement)
        acceleration = solve_mass(mass, force - stiffness @ displacement - viscous @ velocity)
        acceleration = settled(acceleration, (later - force) / size - stiffness @ velocity)
        return np.array([displacement, velocity, acceleration])

    @cached_property
    def static_patterns(self) -> np.ndarray:
        """(unknown of the whole structure, pattern) under the loads alone."""
        found = np.zeros_like(self.excitation.forces)
        found[:, self.excitation.loads] = solve_patterns(self.structure, self.excitation.loading)[0]
        return found

    @cached_property
    def initial_displacement(self) -> np.ndarray:
        loading, factors = self.excitation.loading, self.first_factors[0]
        if self.request.static_start:
            motion = (self.static_patterns - self.excitation.imposed) @ factors
            return self.given("DISPLACEMENTS") + self._free_part(motion)
        for load in loading.model.loads:
            moved = isinstance(load, ImposedDisplacements) and load.values.any()
            if moved and factors[loading.pattern_of(load)]:
                raise InputError(
                    "this support would jump at time 0; give it a TIMEFUNCTION that starts from "
                    "0, or add INITIAL-CONDITIONS STATIC",
                    load.places[0],
                )
        return self.given("DISPLACEMENTS")

    @cached_property
    def _axes(self) -> np.ndarray:
        model = self.structure.model
        return model.supports.axes_of(np.arange(len(model.nodes)))

    def _in_node_axes(self, motion: np.ndarray) -> np.ndarray:
        return turned(self._axes, motion.reshape(-1, 6)).ravel()

    def _free_part(self, motion: np.ndarray) -> np.ndarray:
        """q of a whole motion. On the unknowns that are free, the basis is orthonormal."""
        free, labels = np.zeros_like(motion), self.structure.restraints.labels
        free[labels] = self._in_node_axes(motion)[labels]
        return self.unknowns.basis.T @ turned(self._axes.mT, free.reshape(-1, 6)).ravel()

    def given(self, kind: str) -> np.ndarray:
        """q of the initial displacements or velocities in the deck."""
        if (start := self.request.start.get(kind)) is None:
            return np.zeros(len(self.unknowns))
        model = self.structure.model
        typed = np.bincount(start.unknowns, start.values, minlength=6 * len(model.nodes))
        found = self._free_part(turned(self._axes.mT, typed.reshape(-1, 6)).ravel())
        reached = self._in_node_axes(self.unknowns.basis @ found)[start.unknowns]
        missed = np.abs(reached - start.values) > 1e-6 * np.abs(start.values).max()
        supported = model.supports.fixed.ravel()[start.unknowns]
        for row in np.flatnonzero(missed & ~supported)[:1]:
            raise InputError(
                f"{model.name_unknown(start.unknowns[row])} cannot start so: it is held, follows "
                "another node, or belongs to no element; give values to free directions",
                start.places[row],
            )
        for row in np.flatnonzero(missed)[:1]:
            text = (
                f"supports keep no initial value, as at {model.name_unknown(start.unknowns[row])}"
            )
            self.report.warn(text, start.places[row])
        return found
