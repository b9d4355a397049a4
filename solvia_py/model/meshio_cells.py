"""Our cells under meshio's names. Its order of nodes is that of VTK."""

from collections.abc import Sequence
from typing import Any

_ALIKE = {
    "point1": ("vertex", 1),
    "line2": ("line", 2),
    "line3": ("line3", 3),
    "triangle3": ("triangle", 3),
    "triangle6": ("triangle6", 6),
    "quad4": ("quad", 4),
    "quad8": ("quad8", 8),
    "quad9": ("quad9", 9),
    "tetra4": ("tetra", 4),
    "tetra10": ("tetra10", 10),
    "wedge6": ("wedge", 6),
    "wedge15": ("wedge15", 15),
    "brick8": ("hexahedron", 8),
    "brick20": ("hexahedron20", 20),
}
# For each of meshio's nodes in turn, our node.
MESHIO_CELLS: dict[str, tuple[str, Sequence[int]]] = {
    **{name: (kind, range(count)) for name, (kind, count) in _ALIKE.items()},
    "line4": ("line4", range(4)),
    "brick27": ("hexahedron27", [*range(20), 24, 22, 21, 23, 25, 26, 20]),
    "quad16": ("VTK_LAGRANGE_QUADRILATERAL", [*range(4), 4, 8, 5, 9, 10, 6, 11, 7, 12, 13, 15, 14]),
}
# meshio leaves Gmsh's cubic quadrilateral as it is: for each of our nodes, Gmsh's.
GMSH_QUAD16 = [*range(4), 4, 6, 8, 10, 5, 7, 9, 11, *range(12, 16)]


def import_meshio() -> Any:
    import meshio

    # meshio 5.3 reads and writes this cell, but left it out of one of its own tables.
    meshio._mesh.topological_dimension.setdefault("wedge15", 3)
    return meshio
