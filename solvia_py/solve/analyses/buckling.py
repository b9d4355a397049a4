"""Linear buckling: the factors on a set of loads at which the structure loses its stiffness."""

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import InputError, Report, Unsolvable, counted
from solvia_py.elements.beam.interior import BOWS
from solvia_py.linalg.buckling import Factors, Pencil, lowest_factors
from solvia_py.linalg.definite import Singular
from solvia_py.model.results import Results
from solvia_py.model.stability import Buckling
from solvia_py.solve.recovery import store_nodal
from solvia_py.solve.stability import cautions
from solvia_py.solve.stability.follower import is_pressure, pressure_stiffness
from solvia_py.solve.stability.states import State, States
from solvia_py.solve.stability.stressing import Geometric
from solvia_py.solve.stability.unheld import Unheld
from solvia_py.solve.structure import Structure

SERIES = "buckling"
# A factor that would move the model by this many times its size comes from round-off in stress.
ABSURD_MOTION = 1e6
NONCONSERVATIVE = 3e-3  # about the error in a factor that may be let pass


def run(request: Buckling, structure: Structure, results: Results, report: Report) -> str:
    problem = _Problem(request, structure)
    sign, (modes, nearest) = 1, problem.factors(1)
    if not len(modes.values):
        sign, (modes, _) = -1, problem.factors(-1)
        if not len(modes.values):
            raise Unsolvable(
                f"no multiple of {problem.what} makes the structure buckle: nothing that can "
                "move aside is in compression",
                request.place,
            )
        report.warn(
            f"the structure does not buckle under {problem.what}; the factors listed are "
            "negative, for the loads reversed",
            request.place,
        )
    elif nearest < 0 and -nearest < 0.99 * modes.values[0]:
        text = f"with the loads reversed it buckles sooner, at a factor of about {nearest:.3g}"
        report.note(text, request.place)
    if len(modes.values) < request.count:
        text = f"NEIG={request.count}, but the model has only {len(modes.values)} buckling modes"
        report.note(text, request.place)
    if not modes.counted:
        report.warn(
            "round-off in so ill-conditioned a model prevents the count that proves no mode was "
            "skipped; use longer elements, or rigid links in place of very stiff ones",
            request.place,
        )
    factors = sign * modes.values
    problem.refuse_flutter(factors, modes.vectors)
    problem.caution(factors, modes.vectors[:, 0])
    results.append(SERIES, "time", np.arange(1.0, len(factors) + 1))
    results.append(SERIES, "summary/FACTOR", factors[:, None], ["FACTOR"])
    for factor, vector in zip(factors, modes.vectors.T, strict=True):
        problem.store_mode(results, factor, vector)
    return (
        f"buckling: {len(structure.static_unknowns)} unknowns, "
        f"{counted(len(factors), 'mode')}, factors from {factors[0]:.6g} to {factors[-1]:.6g}"
    )


class _Problem:
    """Its unknowns are the structure's, then those bows of beams on which stress has any effect."""

    def __init__(self, request: Buckling, structure: Structure) -> None:
        self.request, self.structure = request, structure
        self.states = states = States(structure, request.conditions, request.place)
        self.what, self.twisting = states.name(request.scaled), request.conditions.twisting
        scaled = states.factors(request.scaled)
        held = 0 * scaled if request.constant is None else states.factors(request.constant)
        # The scaled part is a difference of states, since one-way members do not superpose.
        self.state = states.first_order(held + scaled, self.what)
        rest = states.first_order(held, "the constant loads") if held.any() else None
        loaded = states.stresses(self.state)
        total = states.stressing.stiffness(loaded, self.twisting)
        self.constant = total.plus(-1, total)
        self.forces = loaded.beams, {index: 0 * each for index, each in loaded.beams.items()}
        moved = self.state.settled.displacements
        if rest is not None:
            stresses = states.stresses(rest)
            self.constant = states.stressing.stiffness(stresses, self.twisting)
            self.forces, moved = (loaded.beams, stresses.beams), moved - rest.settled.displacements
        self.skew = [sparse.csr_array(total.nodal.shape)] * 2
        if request.follower:
            total = self._with_pressure(total, self.state, 0)
            self.constant = self._with_pressure(self.constant, rest, 1) if rest else self.constant
        self.scaled = total.plus(-1, self.constant)
        travel = np.abs(moved.reshape(-1, 6)[:, :3]).max() / structure.model.nodes.size
        self.limit = ABSURD_MOTION / travel if travel else np.inf
        self.basis = structure.static_unknowns.basis
        sizes = np.abs(self.scaled.interior).sum(axis=2) + np.abs(self.constant.interior).sum(
            axis=2
        )
        coupled = (abs(self.scaled.coupling) + abs(self.constant.coupling)).sum(axis=0)
        self.bows = np.flatnonzero(sizes.ravel() + coupled)

    def _with_pressure(self, geometric: Geometric, state: State, which: int) -> Geometric:
        """The symmetric part of its stiffness is added, and the rest kept for a check."""
        if not any(is_pressure(load) for _, load in self.state.loads):
            text = (
                "FOLLOWER acts on pressure on shells, planes and solids, and these loads have none"
            )
            raise InputError(
                f"{text}; loads on beams and nodes keep their direction", self.request.place
            )
        matrix = pressure_stiffness(self.structure.model, state.loads)
        self.skew[which] = (matrix - matrix.T) / 2
        return geometric._replace(nodal=geometric.nodal + (matrix + matrix.T) / 2)

    def refuse_flutter(self, factors: np.ndarray, vectors: np.ndarray) -> None:
        """The energy of the forces left out, against that of the mode, gauges their effect."""
        shapes, (total, constant) = self.basis @ vectors[: self.basis.shape[1]], self.skew
        forces = self.basis.T @ (constant @ shapes + (total - constant) @ shapes * factors)
        if not forces.any():
            return
        if (forces * self.structure.static_solver.solve(forces)).sum(
            axis=0
        ).max() > NONCONSERVATIVE:
            raise Unsolvable(
                "this following pressure is not conservative, as at a free edge, so the structure "
                "may flutter rather than buckle; remove FOLLOWER, or support the edge",
                self.request.place,
            )

    def factors(self, sign: int) -> Factors:
        active_set, engaged = self.states.active_set, self.state.settled.engaged
        count = self.basis.shape[1]
        kept = np.r_[np.arange(count), count + self.bows].astype(int)
        if not len(kept):
            raise Unsolvable("nothing in the model is free to move", self.request.place)
        constant, scaled = (
            m.whole(self.basis)[kept][:, kept] for m in (self.constant, self.scaled)
        )
        elastic = active_set.unknowns.reduce(
            active_set.bare.stiffness + active_set.stiffness(engaged)
        )

        def with_bows(matrix: sparse.sparray) -> sparse.csr_array:
            return sparse.block_diag([matrix, sparse.eye_array(len(self.bows))], format="csr")

        def root() -> sparse.csr_array:
            return with_bows(active_set.root(active_set.contacts.stiffness * engaged) @ self.basis)

        pencil = Pencil(with_bows(elastic) + constant, sign * scaled, root, constant)
        guides = self.basis.T @ self.structure.rigid_motions(np.zeros(3))
        guides = np.pad(guides, ((0, len(self.bows)), (0, 0)))
        try:
            return lowest_factors(pencil, self.request.count, self.limit, guides)
        except Singular:
            cause = "the slack one-way members leave a mechanism, so the factor is 0"
            if self.state.settled.play is None:
                cause = "the CONSTANT loads alone are at or above the buckling load; lower them"
            raise Unsolvable(cause, self.request.place) from None

    def _forces_at(self, factor: float) -> dict[int, np.ndarray]:
        loaded, rest = self.forces
        return {index: each + factor * (loaded[index] - each) for index, each in rest.items()}

    def caution(self, factors: np.ndarray, lowest: np.ndarray) -> None:
        structure, states = self.structure, self.states
        forces = self._forces_at(factors[-1])
        cautions.warn_of_long_beams(structure, states.stressing, forces, self.twisting)
        geometric = self.constant.plus(factors[0], self.scaled)
        unheld = Unheld(structure, structure.static_unknowns, geometric.nodal)
        unheld.refuse_tension()
        unheld.warn_of_thrust()
        cautions.note_warping(states, *self._motion(lowest))
        if len(states.contacts):
            structure.report.warn(
                f"in buckling, one-way members stay engaged or slack as they are under "
                f"{self.what}, whichever way the mode moves them; only PDELTA lets them change",
                self.request.place,
            )

    def _motion(self, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of the nodes, and (beam, bow)."""
        count, bows = self.basis.shape[1], np.zeros((self.states.stressing.beam_count, BOWS))
        bows.flat[self.bows] = vector[count:]
        return self.basis @ vector[:count], bows

    def store_mode(self, results: Results, factor: float, vector: np.ndarray) -> None:
        """The largest travel is 1, between nodes too; in a mode of pure twist, the largest turn."""
        stressing, (shape, bows) = self.states.stressing, self._motion(vector)
        motions = [shape.reshape(-1, 6)]
        for _, _, overall, kernel in stressing.beams:
            motions.append(kernel.motions(np.c_[shape[kernel.elements.unknowns], bows[overall]]))
        travels, turns = np.concatenate(motions).reshape(-1, 2, 3).transpose(1, 0, 2)
        still = np.abs(travels).max() < 1e-6 * self.structure.model.nodes.size * np.abs(turns).max()
        values = (turns if still else travels).ravel()
        peak = values[np.argmax(np.abs(values) > (1 - 1e-6) * np.abs(values).max())]
        shape, bows = shape / peak, bows / peak
        store_nodal(results, SERIES, "DISPLACEMENT", shape[:, None])
        found = stressing.of_mode(self._forces_at(factor), shape, bows, self.twisting)
        self.states.contacts.amend_linear(found, shape, self.state.settled.engaged)
        found.store(results, SERIES)
