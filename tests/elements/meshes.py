"""Small meshes of any cell, made without the product's generators."""

from itertools import permutations, product

import numpy as np

from solvia_py.elements.shapes import shape_values
from solvia_py.model.cells import CELLS
from solvia_py.store.database import open_runs
from tests.helpers import Folder

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_HALVES = [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]]
# The corners of the cells that fill a box. Half of the tetrahedra are left-handed.
_FILLINGS = {
    "line": [[(0,), (1,)]],
    "quad": [_SQUARE],
    "triangle": _HALVES,
    "brick": [[(*corner, t) for t in (0, 1) for corner in _SQUARE]],
    "wedge": [[(*corner, t) for t in (0, 1) for corner in half] for half in _HALVES],
    "tetra": [
        np.cumsum([(0, 0, 0), *steps], axis=0) for steps in permutations(np.eye(3, dtype=int))
    ],
}


def box(cell, counts, distortion=0.0):
    """Coordinates and elements that fill the unit cube, its Y-Z square or its Z edge.

    Corners move by up to `distortion` of an element, those on the boundary within it.
    """
    cell = CELLS[cell]
    counts = np.broadcast_to(counts, 3)[3 - cell.dimension :]
    origins = np.array(list(product(*map(range, counts))))
    corners = (origins[:, None, None] + _FILLINGS[cell.shape]).reshape(-1, *cell.corners.shape)
    shifts = np.random.default_rng(1).uniform(-1, 1, (*(counts + 1), cell.dimension))
    shifts = distortion * shifts[tuple(np.moveaxis(corners, -1, 0))] * (corners % counts > 0)
    linear = shape_values(f"{cell.shape}{len(cell.corners)}", cell.points)
    points = (linear @ ((corners + shifts) / counts)).reshape(-1, cell.dimension)
    keys = np.rint(linear @ corners * 36).reshape(points.shape)
    _, first, nodes = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    xyz = np.pad(points[first].round(15), ((0, 0), (3 - cell.dimension, 0)))
    return xyz, nodes.reshape(len(corners), -1)


def rows(values, numbers=None):
    numbers = range(1, len(values) + 1) if numbers is None else numbers
    lines = zip(numbers, np.asarray(values).tolist(), strict=True)
    return "\n".join(" ".join(map(str, [number, *line])) for number, line in lines)


def mesh_deck(xyz, elements, material, group, row="{number} {nodes}"):
    """Node i of `xyz` gets the number i + 1."""
    lines = [
        row.format(number=index + 1, nodes=" ".join(map(str, nodes + 1)))
        for index, nodes in enumerate(np.asarray(elements))
    ]
    return "\n".join(["COORDINATES", rows(xyz), material, group, "ENODES", *lines, ""])


def model_of(deck):
    folder = Folder().write("deck.in", deck)
    folder.fea("pre", "deck.in")
    with open_runs(folder.path / "solvia.h5") as runs:
        return runs[-1].model
