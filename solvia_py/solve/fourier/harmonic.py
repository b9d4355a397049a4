"""The structure of one harmonic: its elements, its conditions on the axis, its rigid motions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.model.loads import Load
from solvia_py.model.model import Model
from solvia_py.model.records import join_rows
from solvia_py.model.restraints import Constraints
from solvia_py.model.revolution import ODD, HarmonicModel, on_axis
from solvia_py.solve.structure import Structure

PHASES = np.where(ODD, 1j, 1)  # A / W for a node's six components
_FAMILIES = {"continuum": "revolution.solid", "revolution": "revolution"}
# A node on the axis has one motion, from whichever meridian it is seen. So these vanish:
_HELD_ON_AXIS = {0: [0, 1, 3, 4], 1: [2, 5]}


def harmonic_model(model: Model, harmonic: int, loads: Sequence[Load] = ()) -> HarmonicModel:
    axis, fixed = np.flatnonzero(on_axis(model.nodes.xyz)), model.supports.fixed.copy()
    fixed[axis[:, None], _HELD_ON_AXIS.get(harmonic, np.arange(6))] = True
    terms = [model.constraints]
    # In harmonic 1 the axis may shift along Y, when UX = -UY, and tilt about X, when RY = RX.
    for slave, master, factor in ((0, 1, -1.0), (4, 3, 1.0)) if harmonic == 1 else ():
        nodes = axis[~fixed[axis, master]]
        fixed[np.setdiff1d(axis, nodes), slave] = True
        unknowns, ones = 6 * nodes, np.ones(len(nodes))
        places = model.nodes.places[nodes]
        terms.append(
            Constraints(unknowns + slave, unknowns + master, factor * ones, ones > 0, places)
        )
    changed = {
        "blocks": tuple(replace(each, family=_FAMILIES[each.family]) for each in model.blocks),
        "supports": replace(model.supports, fixed=fixed),
        "constraints": join_rows(terms),
        "loads": tuple(loads),
    }
    return HarmonicModel(**vars(model) | changed, harmonic=harmonic)


class HarmonicStructure(Structure):
    model: HarmonicModel

    def untwisted(self) -> "HarmonicStructure":
        """Harmonic 0 without its torsion, which then needs no support."""
        supports = replace(self.model.supports, suppressed=ODD)
        return HarmonicStructure(replace(self.model, supports=supports), self.report)

    def rigid_motions(self, about: np.ndarray) -> np.ndarray:
        """Along and about Z in harmonic 0, and along Y and about X in harmonic 1; else zeros."""
        _, radius, height = (self.model.nodes.xyz - [0, 0, about[2]]).T
        motions = np.zeros((len(radius), 6, 6))
        if self.model.harmonic == 0:
            motions[:, 2, 2], motions[:, 0, 5], motions[:, 5, 5] = 1, -radius, 1
        elif self.model.harmonic == 1:
            motions[:, :2, 1], motions[:, 3:5, 3] = (-1, 1), 1
            motions[:, :3, 3] = np.c_[height, -height, radius]
        return motions.reshape(-1, 6)

    def resultants(self, forces: np.ndarray) -> np.ndarray:
        """(step, 6) of (unknown, step) amplitudes W, round the whole body and about the origin."""
        work = np.pi * forces.T @ self.rigid_motions(np.zeros(3))
        weights = np.array([-1j, 1, 2, 1, 1j, 2j])
        return (weights * work[:, [1, 1, 2, 3, 3, 5]]).real


@contextmanager
def harmonic_structure(
    model: Model, harmonic: int, report: Report, loads: Sequence[Load] = ()
) -> Iterator[HarmonicStructure]:
    """Whatever cannot be solved within this context is blamed on its harmonic."""
    try:
        yield HarmonicStructure(harmonic_model(model, harmonic, loads), report)
    except Unsolvable as error:
        raise Unsolvable(f"in harmonic {harmonic}, {error.text}", error.place) from None
