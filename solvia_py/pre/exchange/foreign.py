"""A mesh as another program wrote it, in our cells and our order of nodes."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np


class Cells(NamedTuple):
    cell: str  # a key of model.cells.CELLS
    nodes: np.ndarray  # indices into the file's nodes
    numbers: np.ndarray
    sets: dict[str, np.ndarray]  # the rows in each named set


@dataclass
class ForeignMesh:
    xyz: np.ndarray
    numbers: np.ndarray
    cells: list[Cells]
    node_sets: dict[str, np.ndarray] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)  # kinds of data in the file that are no mesh


def rows_by_value(values: np.ndarray) -> dict[int, np.ndarray]:
    return {value: np.flatnonzero(values == value) for value in np.unique(values).tolist()}
