"""Pipe results at each station: section forces, and the largest stresses in the section."""

import numpy as np

from solvia_py.elements.pipe.arc import Arc
from solvia_py.elements.pipe.element import COLUMNS
from solvia_py.elements.pipe.wall import Wall
from solvia_py.model.pipes import PipeData
from solvia_py.post.views.view import Chosen, View

STRESSES = ("SAXIAL", "SBEND", "SHOOP", "STORSION", "MISES", "SINTENSIFIED")


def views(chosen: Chosen) -> list[View]:
    data, stored = chosen.block.data, chosen.stored("FORCES")
    arc = Arc(chosen.xyz, data)
    forces = View(
        "FORCES",
        COLUMNS,
        stored,
        np.arange(1, data.stations + 1),
        lambda: arc.points(arc.stations),
        lambda: {"DISTANCE": arc.stations},
    )
    factors = {"FLEXIBILITY": data.flexibility[:, None], "SIF": data.intensification[:, None]}
    stresses = forces._replace(
        name="STRESSES",
        columns=STRESSES,
        values=lambda state: _stresses(stored(state), data),
        labels=lambda: {"DISTANCE": arc.stations, **factors},
    )
    return [stresses, forces] if data.results == "STRESSES" else [forces, stresses]


def _stresses(forces: np.ndarray, data: PipeData) -> np.ndarray:
    """Lamé: the hoop stress is twice the closed-end stress outside, and p more at the bore."""
    wall = Wall(data.dimensions, data.curvature)
    normal, _, _, torque, about_s, about_t, pressure = forces.T
    closed = pressure * wall.thrust_area(data.thin_wall) / wall.section.area
    axial = normal / wall.section.area + closed
    bending = np.hypot(about_s, about_t) * wall.outer / wall.section.s_inertia
    torsion = torque * wall.outer / wall.section.torsion
    at_bore = pressure * (not data.thin_wall)

    def mises(share: np.ndarray | float, squeeze: np.ndarray | float) -> np.ndarray:
        """The mean of the hoop and radial stresses is `closed` all through the wall."""
        along = np.abs(axial - closed) + share * bending
        return np.sqrt(along**2 + 3 * (closed + squeeze) ** 2 + 3 * (share * torsion) ** 2)

    largest = np.maximum(mises(1, 0), mises(wall.inner / wall.outer, at_bore))
    hoop, intensified = 2 * closed + at_bore, data.intensification * bending
    return np.array([axial, bending, hoop, torsion, largest, intensified]).T
