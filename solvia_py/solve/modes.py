"""Natural modes of a structure, and how much of its mass each one moves."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.linalg.definite import Singular
from solvia_py.linalg.eigen import lowest_modes
from solvia_py.linalg.massless import solve_mass
from solvia_py.model.analyses import Analysis, Frequencies
from solvia_py.solve.structure import Structure


class NaturalModes(NamedTuple):
    eigenvalues: np.ndarray  # omega squared
    shapes: np.ndarray  # (unknown of the whole structure, mode), of unit modal mass
    participation: np.ndarray  # (mode, 6): shape' M r, with rotations r about the origin
    movable: np.ndarray  # (6,) the effective masses of all modes together


def natural_modes(
    request: Frequencies,
    structure: Structure,
    report: Report,
    geometric: sparse.sparray | None = None,
    complete: bool = True,
) -> NaturalModes:
    """`geometric` is the part of the structure's stiffness that comes from stress, if any.

    Unless `complete`, the structure has only some of the model's modes.
    """
    unknowns = structure.dynamic_unknowns
    mass = unknowns.reduce(structure.mass)
    refuse_massless(bool(mass.count_nonzero()), request)
    rigid = structure.rigid_motions(np.zeros(3))
    try:
        eigenvalues, vectors, counted = lowest_modes(
            unknowns.reduce(structure.stiffness),
            mass,
            request.count,
            lambda: structure.root @ unknowns.basis,
            unknowns.basis.T @ rigid,
            None if geometric is None else unknowns.reduce(geometric),
            unknowns.factorise,
        )
    except Singular as singular:
        if geometric is not None:
            raise Unsolvable(
                "under this prestress the structure is unstable, so it has no lowest frequency: "
                "it buckles, or spins too fast; lower the loads, or add supports",
                request.place,
            ) from None
        raise unknowns.mechanism(singular) from None
    shapes = unknowns.basis @ vectors
    if complete:
        note_missing_modes(request, len(eigenvalues), report)
    if not counted:
        report.warn(
            "round-off in so ill-conditioned a model prevents the count that proves no mode was "
            "skipped; use longer elements, or rigid links in place of very stiff ones",
            request.place,
        )
    if (zeros := np.count_nonzero(eigenvalues == 0)) and not request.rigid_modes:
        names, _ = unknowns.name_motion(np.linalg.norm(shapes[:, :zeros], axis=1))
        report.warn(
            f"{zeros} of the modes have zero frequency: {names} can move without straining "
            "anything; add supports, or RIGIDMODES=YES if that is meant",
            request.place,
        )
    inertia = unknowns.basis.T @ (structure.mass @ rigid)
    return NaturalModes(eigenvalues, shapes, vectors.T @ inertia, movable_mass(mass, inertia))


def refuse_massless(has_mass: bool, request: Analysis) -> None:
    if not has_mass:
        raise Unsolvable(
            "nothing that can move has mass; give a material DENSITY= or add MASSES", request.place
        )


def note_missing_modes(request: Frequencies, found: int, report: Report) -> None:
    if found < request.count:
        report.note(
            f"NEIG={request.count}, but the model has only {found} modes: "
            "one for each direction in which a mass can move",
            request.place,
        )


def movable_mass(mass: sparse.csr_array, inertia: np.ndarray) -> np.ndarray:
    """b' M^-1 b, which leaves out the mass that sits on supports."""
    return np.array([solve_mass(mass, force) @ force for force in inertia.T])
