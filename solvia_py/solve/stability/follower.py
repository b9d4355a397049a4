"""The stiffness of pressure that stays normal to its surface as that moves."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from solvia_py.elements.continuum.sides import side_forces
from solvia_py.elements.shell.loads import nodal_forces
from solvia_py.model.continua import SideLoad
from solvia_py.model.loads import Load
from solvia_py.model.model import Model
from solvia_py.model.shells import ShellLoad
from solvia_py.solve.assembly import SparseSum
from solvia_py.solve.loading import loaded_elements
from solvia_py.solve.stability.stressing import ScaledLoads

STEP = 1e-4  # of an element's size; the forces are quadratic, so central differences are exact


def is_pressure(load: Load) -> bool:
    if isinstance(load, ShellLoad):
        return load.edge is None and load.direction == "T"
    return isinstance(load, SideLoad) and bool(load.pressure.any())


def pressure_stiffness(model: Model, loads: ScaledLoads) -> sparse.csr_array:
    """Minus the change of the nodal forces with the displacements. It need not be symmetric."""
    total = SparseSum(model)
    for scale, load in loads:
        for _, _, elements, part in loaded_elements(model, load) if is_pressure(load) else ():
            forces_at, xyz = _forces_of(elements, part), elements.xyz
            step = STEP * np.ptp(xyz, axis=1).max(axis=1)[:, None, None]
            moves = np.eye(xyz[0].size).reshape(-1, *xyz.shape[1:])
            rates = [(forces_at(xyz - step * m) - forces_at(xyz + step * m)) / step for m in moves]
            matrices = scale / 2 * np.stack(rates, axis=-1).reshape(len(xyz), len(moves), -1)
            unknowns = (6 * elements.block.nodes[..., None] + np.arange(3)).reshape(len(xyz), -1)
            own = np.isin(np.arange(len(moves)) % 3, elements.directions)
            total.add(unknowns[:, own], matrices[:, own][:, :, own])
    return total.total()


def _forces_of(elements: Any, load: Load) -> Callable[[np.ndarray], np.ndarray]:
    """The (element, node, 3) forces of a pressure, for any position of the nodes."""

    def forces_at(xyz: np.ndarray) -> np.ndarray:
        if isinstance(load, SideLoad):
            pressure = replace(load, force=0 * load.force)
            return side_forces(elements.block.cell, xyz, elements.data, pressure)
        assert isinstance(load, ShellLoad)
        surface = copy(elements.surface)
        surface.xyz = xyz
        return nodal_forces(surface, load)[..., :3]

    return forces_at
