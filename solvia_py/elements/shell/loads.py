"""Nodal forces of the loads on faces and edges. They follow the true surface, even a warped one."""

import numpy as np

from solvia_py.elements.quadrature import cell_rule
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.elements.shell.surface import Surface
from solvia_py.model.cells import CELLS
from solvia_py.model.shells import ShellLoad
from solvia_py.model.systems import unit

_AXES = dict(zip("XYZ", np.eye(3), strict=True))


def nodal_forces(surface: Surface, load: ShellLoad) -> np.ndarray:
    """(element, node, 6)."""
    cell = CELLS[surface.cell]
    side, nodes = cell.faces[0] if load.edge is None else cell.edges[load.edge]
    points, weights = cell_rule(side.shape, {"quad4": 2, "quad16": 6}.get(side.name, 4))
    shapes, xyz = shape_values(side.name, points), surface.xyz[:, nodes]
    tangents = shape_gradients(side.name, points) @ (xyz - xyz[:, :1])[:, None]
    if load.edge is None:
        vectors = _on_face(np.cross(tangents[:, :, 0], tangents[:, :, 1]), load)
    else:
        normal = surface.at(shapes @ cell.points[nodes]).normal
        vectors = _on_edge(tangents[:, :, 0], normal, load)
    forces = np.zeros((*surface.xyz.shape[:2], 6))
    columns = slice(3, 6) if load.direction == "MOMENT" else slice(3)
    forces[:, nodes, columns] = shapes.T @ ((load.values @ shapes.T * weights)[..., None] * vectors)
    return forces


def _length(vectors: np.ndarray) -> np.ndarray:
    return np.linalg.norm(vectors, axis=-1, keepdims=True)


def _on_face(area: np.ndarray, load: ShellLoad) -> np.ndarray:
    if load.direction == "T":
        return area
    axis = _AXES[load.direction]
    return axis * _length(area * axis if load.projected else area)


def _on_edge(along: np.ndarray, normal: np.ndarray, load: ShellLoad) -> np.ndarray:
    """Edges run anticlockwise about t, so a moment along one stretches the top."""
    if (axis := _AXES.get(load.direction)) is not None:
        return axis * _length(np.cross(along, axis) if load.projected else along)
    if load.direction == "T":
        return normal * _length(along)
    return unit(np.cross(along, normal)) * _length(along) if load.direction == "OUT" else along
