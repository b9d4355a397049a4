"""Natural frequencies by Guyan reduction: the other unknowns follow the masters statically.

With masters m and slaves s, u = T u_m where T_s = -K_ss^-1 K_sm, and the modes are those of T'KT
and T'MT. That is a Ritz method, so each frequency is an upper bound.
"""

import copy

import numpy as np
from scipy import linalg, sparse

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.linalg.definite import DefiniteSolver, Singular
from solvia_py.linalg.eigen import lowest_modes
from solvia_py.model.reduction import GuyanFrequencies
from solvia_py.model.results import Results
from solvia_py.solve.analyses.frequencies import SERIES, store_modes
from solvia_py.solve.modes import NaturalModes, movable_mass, natural_modes
from solvia_py.solve.restraints import block_matrix
from solvia_py.solve.structure import Structure
from solvia_py.solve.unknowns import Unknowns

DOUBTFUL = 0.01  # estimated error of a frequency
MOST_FLOATS = 1 << 27  # in T, which is full


class _Masters(Unknowns):
    def __init__(self, full: Unknowns, shapes: np.ndarray) -> None:
        vars(self).update(vars(full))
        self.basis = full.basis @ shapes

    def reduce(self, matrix: sparse.sparray) -> sparse.csr_array:
        reduced = self.basis.T @ (matrix @ self.basis)
        return sparse.csr_array((reduced + reduced.T) / 2)


class _Slaves:
    """The structure with its masters held."""

    def __init__(self, structure: Structure, basis: sparse.csr_array, place: int) -> None:
        self.basis = basis
        self._stiffness, self._mass = (
            sparse.csr_array(basis.T @ each @ basis)
            for each in (structure.stiffness, structure.mass)
        )
        self._root = lambda: structure.root @ basis
        try:
            self._solver = DefiniteSolver(self._stiffness, self._root) if basis.shape[1] else None
        except Singular as singular:
            names, _ = structure.dynamic_unknowns.name_motion(basis @ singular.vector)
            raise Unsolvable(
                f"with the masters held, {names} can move without straining anything; "
                "add masters or supports there",
                place,
            ) from None

    def response(self, forces: np.ndarray) -> np.ndarray:
        """To forces on the slaves."""
        return self._solver.solve_refined(forces) if self._solver else forces

    def lowest_eigenvalue(self) -> float:
        if not self._mass.count_nonzero():
            return np.inf
        guides = np.zeros((self.basis.shape[1], 0))
        return lowest_modes(self._stiffness, self._mass, 1, self._root, guides).values[0]


def run(request: GuyanFrequencies, structure: Structure, results: Results, report: Report) -> str:
    full, chosen = structure.dynamic_unknowns, _chosen(request, structure)
    slaves = _Slaves(structure, full.basis[:, ~chosen], request.masters_place)
    shapes = np.zeros((len(full), np.count_nonzero(chosen)))
    shapes[chosen] = np.eye(shapes.shape[1])
    coupling = slaves.basis.T @ structure.stiffness @ full.basis[:, chosen]
    shapes[~chosen] = -slaves.response(coupling.toarray())
    reduced = copy.copy(structure)
    reduced.dynamic_unknowns = _Masters(full, shapes)
    eigenvalues, static, _, _ = natural_modes(request, reduced, report)

    # The inertia of the slaves bends the structure between the masters. Without that part, element
    # forces and reactions are far worse than frequencies; its energy is the eigenvalue's error.
    inertia = slaves.basis.T @ (structure.mass @ static) * eigenvalues
    bending = slaves.response(inertia)
    errors = (inertia * bending).sum(axis=0) / np.where(eigenvalues > 0, 2 * eigenvalues, np.inf)
    whole = static + slaves.basis @ bending
    gram = linalg.cholesky(whole.T @ (structure.mass @ whole), lower=True)
    whole = linalg.solve_triangular(gram, whole.T, lower=True).T
    limit = slaves.lowest_eigenvalue()
    _warn(request, report, eigenvalues, errors, limit)

    rigid = structure.mass @ structure.rigid_motions(np.zeros(3))
    movable = movable_mass(full.reduce(structure.mass), full.basis.T @ rigid)
    modes = NaturalModes(eigenvalues, whole, whole.T @ rigid, movable)
    quality = np.c_[errors, np.sqrt(eigenvalues / limit)]
    results.append(SERIES, "summary/GUYAN", quality, ["ERROR", "RATIO"])
    return f"Guyan {store_modes(modes, request.element_results, reduced, results)}"


def _chosen(request: GuyanFrequencies, structure: Structure) -> np.ndarray:
    """Which of the dynamic unknowns the master directions depend on."""
    model, basis = structure.model, structure.dynamic_unknowns.basis
    axes = model.supports.axes_of(np.arange(len(model.nodes)))
    motions = block_matrix(np.repeat(axes, 2, axis=0))[request.masters] @ basis
    chosen = abs(motions).sum(axis=0) > 1e-9
    if not chosen.any():
        raise Unsolvable(
            "none of the masters can move; choose free directions", request.masters_place
        )
    if chosen.sum() * basis.shape[0] > MOST_FLOATS:
        raise Unsolvable(
            f"{chosen.sum()} masters are too many for a model of this size; remove GUYAN, "
            "since the full model is solved faster",
            request.masters_place,
        )
    return chosen


def _warn(
    request: GuyanFrequencies,
    report: Report,
    eigenvalues: np.ndarray,
    errors: np.ndarray,
    limit: float,
) -> None:
    remedy, place = "add masters, or remove GUYAN", request.masters_place
    for mode in np.flatnonzero(errors > DOUBTFUL)[:1]:
        text = f"the frequency of mode {mode + 1} is too high by about {errors[mode]:.1%} or more"
        report.warn(f"{text}; {remedy}", place)
    for mode in np.flatnonzero(eigenvalues >= limit)[:1]:
        report.warn(
            f"with the masters held the structure vibrates at {limit**0.5 / (2 * np.pi):.4g} Hz, "
            f"so modes may be missing below mode {mode + 1}; {remedy}",
            place,
        )
