"""Beam results: section forces, stresses at the section's stress points, and deflections."""

from functools import cached_property

import numpy as np

from solvia_py.elements.beam.geometry import beam_axis, dimensions_at, stations
from solvia_py.elements.sections import SHAPES
from solvia_py.elements.sections.shape import StressPoint
from solvia_py.elements.spring import SECTION_FORCES
from solvia_py.post.responses import State
from solvia_py.post.views.view import Chosen, View


def views(chosen: Chosen) -> list[View]:
    data = chosen.block.data
    axis = beam_axis(chosen.xyz, data)
    distance = stations(axis, data)
    forces = View(
        "FORCES",
        SECTION_FORCES,
        chosen.stored("FORCES"),
        np.arange(1, data.stations + 1),
        lambda: axis.points(distance),
        lambda: {"DISTANCE": distance},
    )
    found = [forces]
    stresses = Stresses(chosen, forces, distance, dimensions_at(distance, axis, data))
    if stresses.points:
        found.insert(0 if data.results == "STRESSES" else 1, stresses.view())
    if data.stations > 2:
        values = chosen.stored("DEFLECTIONS")
        found.append(forces._replace(name="DEFLECTIONS", columns=("UR", "US", "UT"), values=values))
    return found


class Stresses:
    """POINT runs over the stress points of station 1, then over those of station 2, and so on."""

    def __init__(
        self, chosen: Chosen, forces: View, distance: np.ndarray, sizes: np.ndarray
    ) -> None:
        data = chosen.block.data
        self.forces, self.distance, self.shape = forces, distance, SHAPES[data.shape](sizes)
        typed = data.sections[int(data.section[0])].stress_points
        self.points = self.shape.stress_points() or [StressPoint(s, t) for s, t in typed]
        # The shear stresses of a GENERAL section are unknown, which is not the same as zero.
        self.columns = ("SRR",) if len(typed) else ("SRR", "SRS", "SRT", "MISES")

    @cached_property
    def matrix(self) -> np.ndarray:
        return self.shape.stress_matrix(self.points)

    def values(self, state: State) -> np.ndarray:
        stresses = np.einsum("eapij,eaj->eapi", self.matrix, self.forces.values(state))
        stresses = stresses.reshape(len(stresses), -1, 3)
        squares = stresses**2
        shear = (np.max if self.shape.thin_walled else np.sum)(squares[..., 1:], axis=-1)
        return np.dstack([stresses, np.sqrt(squares[..., 0] + 3 * shear)])[..., : len(self.columns)]

    def labels(self) -> dict[str, np.ndarray]:
        count, blank = len(self.points), np.zeros_like(self.distance)
        s, t = (
            np.stack([point[axis] + blank for point in self.points], axis=-1).reshape(
                len(blank), -1
            )
            for axis in (0, 1)
        )
        return {
            "STATION": np.repeat(self.forces.points, count),
            "DISTANCE": np.repeat(self.distance, count, axis=1),
            "S": s.round(12),
            "T": t.round(12),
        }

    def view(self) -> View:
        count = len(self.points)
        return View(
            "STRESSES",
            self.columns,
            self.values,
            np.arange(1, count * len(self.forces.points) + 1),
            lambda: np.repeat(self.forces.positions(), count, axis=1),
            self.labels,
        )
