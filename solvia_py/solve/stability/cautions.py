"""Warnings of what a geometric stiffness leaves out."""

import numpy as np

from solvia_py.solve.stability.active_set import Unstable
from solvia_py.solve.stability.states import State, States
from solvia_py.solve.stability.stressing import MemberBuckles, Stresses, Stressing
from solvia_py.solve.structure import Structure

WARPING_SHAPES = ("I", "U", "GENERAL")
MOST_HALF_WAVES = 2.5  # on one beam; the error of a buckling load is then about 0.3 percent


def warn_of_long_beams(
    structure: Structure, stressing: Stressing, forces: dict[int, np.ndarray], twisting: bool
) -> None:
    waves = np.zeros(stressing.beam_count)
    for index, rows, overall, kernel in stressing.beams:
        waves[overall] = kernel.half_waves(forces[index][rows], twisting)
    if waves.max(initial=0) > MOST_HALF_WAVES:
        name, place = stressing.name_beam(int(np.argmax(waves)))
        parts = np.ceil(waves.max() / MOST_HALF_WAVES)
        text = f"{name} is too long to follow its shape under such forces"
        structure.report.warn(f"{text}; divide it into {parts:.0f} or more", place)


def warn_of_twisting(states: States, state: State, stresses: Stresses, what: str) -> None:
    """For an analysis that took only the axial forces of beams."""
    if not any(each.kernel.free[:, 0].any() for each in states.stressing.beams):
        return
    try:
        states.prove_stable(state, states.stressing.stiffness(stresses, twisting=True))
    except (MemberBuckles, Unstable):
        states.structure.report.warn(
            f"under {what} the beams would buckle by twisting, with no help from warping or from "
            "floors; this analysis takes their axial forces only, so check torsional and "
            "lateral-torsional buckling apart, as BUCKLING-LOADS does",
            states.place,
        )


def note_warping(states: States, shape: np.ndarray, bows: np.ndarray) -> None:
    """For a buckling mode of unit stiffness."""
    twist = sum(
        kernel.twist_energy(np.c_[shape[kernel.elements.unknowns], bows[overall]])
        for _, _, overall, kernel in states.stressing.beams
        if kernel.member.data.shape in WARPING_SHAPES
    )
    if twist > 0.1:
        states.structure.report.note(
            "the first mode twists beams, which have no warping stiffness here, so for I sections "
            "and channels its factor is too low; TWISTING=NO finds the modes of bending alone",
            states.place,
        )
