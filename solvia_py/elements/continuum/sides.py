"""Loads on the edges and faces of planes and solids."""

import numpy as np

from solvia_py.elements.continuum.geometry import RADIAL, Mapped, centre_of
from solvia_py.elements.quadrature import cell_rule
from solvia_py.model.cells import CELLS
from solvia_py.model.continua import ContinuumData, SideLoad
from solvia_py.model.systems import unit


def side_forces(cell: str, xyz: np.ndarray, data: ContinuumData, load: SideLoad) -> np.ndarray:
    """(element, node, 3) consistent forces."""
    side, nodes = (CELLS[cell].edges if load.on_edge else CELLS[cell].faces)[load.side]
    points, weights = cell_rule(side.shape, 4)
    on = Mapped(side.name, xyz[:, nodes], points)
    first, own = on.tangents[..., 0, :], CELLS[cell]
    if not load.on_edge:
        outward = np.cross(first, on.tangents[..., 1, :])
        size = np.linalg.norm(outward, axis=-1)
        if own.dimension == 3:
            outward *= np.sign(np.linalg.det(centre_of(cell, xyz).tangents))[..., None]
    else:
        size, outward = np.linalg.norm(first, axis=-1), np.zeros_like(first)
        if own.dimension == 2:
            within = Mapped(cell, xyz, on.values @ own.points[nodes]).tangents
            outward = np.cross(first, unit(np.cross(within[..., 0, :], within[..., 1, :])))
            outward *= data.thickness[:, None, None]
    forces = size[..., None] * (on.values @ load.force)
    forces -= (on.values @ load.pressure[..., None]) * outward
    if data.kind == "AXISYMMETRIC":
        forces *= on.positions[..., RADIAL, None]
    found = np.zeros_like(xyz)
    found[:, nodes] = (on.values.T * weights) @ forces
    return found
