"""Finds which contacts are engaged: the least of an energy that is quadratic piece by piece.

Each step solves with the contacts that the last step left engaged, so any may leave or return.
That can cycle. Once a set comes back, steps stop at the least energy on their line, and then the
energy falls at every step (Newton's method with exact line search).
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Unsolvable
from solvia_py.linalg.definite import DefiniteSolver, Singular
from solvia_py.solve.stability.contacts import Contacts
from solvia_py.solve.structure import Structure

MOST_STEPS = 400
MOST_WHOLE_STEPS = 30
SETTLED = 1e-9  # of the largest force
# When a set leaves a mechanism, slack contacts keep a share of stiffness to give a direction.
SLACK_SHARES = (1e-8, 1e-5, 1e-2)
NEGLIGIBLE = 1e-6


class Unstable(Exception):
    """With the geometric stiffness, there is no stable equilibrium."""


class Settled(NamedTuple):
    displacements: np.ndarray
    forces: np.ndarray  # of the contacts
    engaged: np.ndarray
    internal: np.ndarray  # the elastic forces on the nodes, of contacts too
    play: np.ndarray | None  # a motion that nothing resists, with the slack contacts left out
    steps: int


class ActiveSet:
    def __init__(self, structure: Structure, contacts: Contacts) -> None:
        self.structure, self.contacts = structure, contacts
        self.unknowns = unknowns = structure.static_unknowns
        self.bare = Structure(contacts.bare, structure.report) if len(contacts) else structure
        # This refuses what is a mechanism even with all contacts engaged.
        self._slender = bool(len(unknowns)) and structure.static_solver.root is not None
        self._stiffness = unknowns.reduce(self.bare.stiffness)
        self._gauge = sparse.csr_array(contacts.gauge @ unknowns.basis)
        # A contact may be far stiffer than what it holds, so its slack share is of the softer.
        diagonal = self._stiffness.diagonal()
        flexibility = self._gauge**2 @ (1 / np.where(diagonal > 0, diagonal, np.inf))
        self._soft = contacts.stiffness / (1 + contacts.stiffness * flexibility)
        self._lever = structure.model.nodes.levers

    def elastic(self, displacements: np.ndarray) -> np.ndarray:
        if self._slender:
            return self.bare.root.T @ (self.bare.root @ displacements)
        return self.bare.stiffness @ displacements

    def stiffness(self, engaged: np.ndarray, part: np.ndarray | float = 1.0) -> sparse.csr_array:
        """What the engaged contacts add, on all unknowns of the structure."""
        gauge = self.contacts.gauge
        return gauge.T @ sparse.diags_array(self.contacts.stiffness * engaged * part) @ gauge

    def root(self, stiffness: np.ndarray) -> sparse.csr_array:
        """As Structure.root, with contacts of these stiffnesses."""
        contacts = sparse.diags_array(np.sqrt(stiffness)) @ self.contacts.gauge
        return sparse.vstack([self.bare.root, contacts], format="csr")

    def solver(self, stiffness: np.ndarray, geometric: sparse.sparray | None) -> DefiniteSolver:
        """Raises Singular."""
        if geometric is None and not len(stiffness):
            return self.structure.static_solver
        matrix = self._stiffness + self._gauge.T @ sparse.diags_array(stiffness) @ self._gauge
        extra = None if geometric is None else self.unknowns.reduce(geometric)
        return DefiniteSolver(
            matrix if extra is None else matrix + extra,
            lambda: self.root(stiffness) @ self.unknowns.basis,
            extra,
        )

    def settle(
        self,
        loads: np.ndarray,
        play: np.ndarray,
        start: np.ndarray,
        what: str,
        geometric: sparse.sparray | None = None,
    ) -> Settled:
        """From displacements that meet the supports. `what` names the loads in a message."""
        contacts, basis, moved = self.contacts, self.unknowns.basis, start.copy()
        stiffness, gauge = contacts.stiffness, contacts.gauge
        seen: set[bytes] = set()
        careful = False

        def resisting(motion: np.ndarray) -> np.ndarray:
            return self.elastic(motion) + (0 if geometric is None else geometric @ motion)

        def settled(motion: np.ndarray, free: np.ndarray | None) -> Settled:
            forces = stiffness * np.maximum(gauge @ motion - play, 0) * engaged
            internal = self.elastic(motion) + gauge.T @ forces
            return Settled(motion, forces, engaged, internal, free, steps)

        size = np.abs((loads - resisting(start)) / self._lever).max()
        size = max(size, np.abs(loads / self._lever).max(), (-stiffness * play).max(initial=0))

        def doubt(motion: np.ndarray) -> np.ndarray:
            return SETTLED * size + 1e-14 * stiffness * (abs(gauge) @ np.abs(motion))

        engaged = np.ones(len(contacts), bool)
        for steps in range(1, MOST_STEPS + 1):
            stretch = gauge @ moved - play
            before, engaged = engaged, stiffness * stretch >= -1e-3 * doubt(moved)
            if not basis.shape[1]:
                return settled(moved, None)
            solver, free = self._direction_solver(engaged, geometric)
            residual = loads - resisting(moved) - gauge.T @ (stiffness * stretch * engaged)
            step = basis @ solver.solve_refined(basis.T @ residual)
            change = gauge @ step
            if free is None:
                wrong = stiffness * (stretch + change) * np.where(engaged, -1, 1)
                if (wrong <= doubt(moved + step)).all():
                    return settled(moved + step, None)
            else:
                noise = 1e-14 * (abs(solver.matrix) @ np.abs(basis.T @ moved))
                allowed = SETTLED * size * (abs(basis).T @ self._lever) + noise
                if (np.abs(basis.T @ residual) <= allowed).all():
                    if geometric is not None:
                        raise Unstable
                    return settled(moved, basis @ free)
            careful |= engaged.tobytes() in seen or steps > MOST_WHOLE_STEPS
            seen.add(engaged.tobytes())
            length = 1.0
            if careful or free is not None:
                curvature = step @ resisting(step)
                length = _least(residual @ step, curvature, stiffness, stretch, change, engaged)
            if np.isinf(length):
                raise Unstable if geometric is not None else self._collapse(step, engaged, what)
            moved += length * step
        changing = contacts.name(before != engaged) or contacts.name(~engaged)
        raise Unsolvable(
            f"the one-way members cycle under {what}: {changing} do not settle in {MOST_STEPS} "
            "steps; make very stiff gaps softer"
        )

    def _direction_solver(
        self, engaged: np.ndarray, geometric: sparse.sparray | None
    ) -> tuple[DefiniteSolver, np.ndarray | None]:
        """For this set; or else for a stiffened one, with the motion that made that necessary."""
        stiffness = self.contacts.stiffness
        try:
            return self.solver(stiffness * engaged, geometric), None
        except Singular as singular:
            cause = singular
        trials = [share * self._soft for share in SLACK_SHARES] + [stiffness]
        for slack in trials if not engaged.all() else ():
            try:
                return self.solver(np.where(engaged, stiffness, slack), geometric), cause.vector
            except Singular:
                continue
        raise Unstable if geometric is not None else self.unknowns.mechanism(cause)

    def _collapse(self, motion: np.ndarray, engaged: np.ndarray, what: str) -> Unsolvable:
        names, place = self.unknowns.name_motion(motion)
        return Unsolvable(
            f"under {what} the model is a mechanism: with {self.contacts.name(~engaged)} slack, "
            f"nothing holds {names}; add a member that acts the other way, or weight",
            place,
        )


def _least(
    descent: float,
    curvature: float,
    stiffness: np.ndarray,
    stretch: np.ndarray,
    change: np.ndarray,
    engaged: np.ndarray,
) -> float:
    """How far along a step the energy first stops falling; `curvature` is without contacts."""
    own = stiffness * change**2
    first = curvature + own @ engaged
    real = np.abs(change) > NEGLIGIBLE * np.abs(change).max()
    # A step that strains anything is about right as it is; one along a mechanism has no length.
    longest = 1.0 if first > NEGLIGIBLE * descent else np.inf
    switching = np.flatnonzero((engaged != (change > 0)) & (change != 0) & (real | (longest == 1)))
    lengths = np.maximum(-stretch[switching] / change[switching], 0)
    order = np.argsort(lengths)
    starts, gains = np.r_[0, lengths[order]], (own * np.sign(change))[switching[order]]
    curvatures = first + np.r_[0, np.cumsum(gains)]
    if longest > 1:
        curvatures[
            np.abs(curvatures) <= NEGLIGIBLE * descent * (np.r_[0, np.cumsum(gains > 0)] == 0)
        ] = 0
    slopes = np.r_[0, np.cumsum(curvatures[:-1] * np.diff(starts))] - descent
    piece = int(np.argmax(np.r_[slopes[1:] >= 0, True]))
    if curvatures[piece] <= 0:
        return longest
    return min(starts[piece] - slopes[piece] / curvatures[piece], longest)
