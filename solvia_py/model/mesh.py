"""Nodes, blocks of elements, and zones."""

from dataclasses import replace
from typing import Any

import numpy as np

from solvia_py.model.materials import Material
from solvia_py.model.records import record, take_rows

DIRECTIONS = ("X", "Y", "Z", "RX", "RY", "RZ")
MOTIONS = ("UX", "UY", "UZ", "RX", "RY", "RZ")
FORCES = ("FX", "FY", "FZ", "MX", "MY", "MZ")


@record
class Nodes:
    """Everything else refers to a node by its index here, never by its number."""

    numbers: np.ndarray  # (node,)
    xyz: np.ndarray  # (node, 3)
    given: np.ndarray  # (node,) typed in COORDINATES, not generated
    places: np.ndarray  # (node,)

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def size(self) -> float:
        """The diagonal of the bounding box; 1 for a single point."""
        return float(np.linalg.norm(np.ptp(self.xyz, axis=0))) or 1.0

    @property
    def levers(self) -> np.ndarray:
        """(unknown,) lengths that make rotations comparable with travel, and moments with force."""
        return np.tile(np.repeat([1.0, self.size], 3), len(self))


@record
class Block:
    """The elements of one group that share a cell, a material and a kind of data."""

    group: int
    family: str  # names the module of solvia_py.elements, and of post.views, that serves it
    cell: str  # a key of model.cells.CELLS
    numbers: np.ndarray  # (element,), unique within the group
    nodes: np.ndarray  # (element, node of the cell)
    places: np.ndarray  # (element,)
    material: Material | None
    data: Any  # the family's own record; each array directly in it has one row per element

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def kind(self) -> str:
        """What a user calls these elements; a family of several kinds says which in its data."""
        return getattr(self.data, "noun", self.family)

    @property
    def keys(self) -> np.ndarray:
        return element_keys(self.group, self.numbers)

    def take(self, rows: np.ndarray | slice) -> "Block":
        return replace(take_rows(self, rows), data=take_rows(self.data, rows))


@record
class Zone:
    nodes: np.ndarray  # sorted node indices
    elements: np.ndarray  # sorted element keys


def element_keys(group: int, numbers: np.ndarray) -> np.ndarray:
    """One integer that names an element in the whole model: group * 2**32 + number."""
    return (group << 32) + np.asarray(numbers, dtype=np.int64)


def find_numbers(numbers: np.ndarray, wanted: Any) -> np.ndarray:
    """The index in `numbers` of each wanted number, or -1."""
    wanted = np.asarray(wanted)
    if not len(numbers):
        return np.full(wanted.shape, -1)
    order = np.argsort(numbers, kind="stable")
    found = order[np.minimum(np.searchsorted(numbers, wanted, sorter=order), len(order) - 1)]
    return np.where(numbers[found] == wanted, found, -1)
