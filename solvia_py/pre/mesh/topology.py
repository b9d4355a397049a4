"""The faces and edges of blocks of elements, and which of them are shared."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.model.cells import CELLS, Cell
from solvia_py.model.mesh import Block, Zone


class SideSet(NamedTuple):
    """The same face or edge of every element of a block."""

    number: int  # the index of the block
    block: Block
    side: int
    cell: Cell
    local: np.ndarray

    @property
    def nodes(self) -> np.ndarray:
        return self.block.nodes[:, self.local]

    @property
    def corners(self) -> np.ndarray:
        return self.block.nodes[:, self.local[: len(self.cell.corners)]]


def side_sets(blocks: Sequence[Block], kind: str) -> Iterator[SideSet]:
    """`kind` is "faces" or "edges". Sides collapsed to a line or a point are among them."""
    for index, block in enumerate(blocks):
        for side, (cell, local) in enumerate(getattr(CELLS[block.cell], kind)):
            yield SideSet(index, block, side, cell, local)


def has_extent(corners: np.ndarray) -> np.ndarray:
    """False for a face collapsed to a line, and for an edge collapsed to a point."""
    distinct = 1 + (np.diff(np.sort(corners), axis=1) > 0).sum(axis=1)
    return distinct >= min(corners.shape[1], 3)


def side_keys(corners: Sequence[np.ndarray]) -> np.ndarray:
    """One integer for each row of some (side, corner) arrays; equal for sides on the same nodes."""
    rows = np.concatenate([np.pad(c, ((0, 0), (0, 4 - c.shape[1])), "edge") for c in corners])
    rows.sort(axis=1)
    rows[:, 1:][np.diff(rows, axis=1) == 0] = -1
    rows = np.sort(rows) + 1
    low, high = (rows[:, first] << 32 | rows[:, first + 1] for first in (0, 2))
    order, keys = np.lexsort((low, high)), np.zeros(len(rows), int)
    keys[order[1:]] = np.cumsum((np.diff(low[order]) != 0) | (np.diff(high[order]) != 0))
    return keys


def is_shared(keys: np.ndarray) -> np.ndarray:
    return np.bincount(keys)[keys] > 1


def is_among(corners: np.ndarray, listed: Sequence[np.ndarray]) -> np.ndarray:
    keys = side_keys([corners, *listed])
    return np.isin(keys[: len(corners)], keys[len(corners) :])


class ZoneSides(dict[str, tuple[np.ndarray, list[np.ndarray]]]):
    """The nodes and the corners of each side, for zones that a file defined by faces or edges.

    Nodes alone say too little: a triangle round a corner may have all three on a loaded surface.
    """

    def of(self, zones: Mapping[str, Zone], names: Iterable[str]) -> list[np.ndarray] | None:
        """None unless all these zones are such, and are still as the file had them."""
        sides = []
        for name in names:
            if name not in self or not np.array_equal(self[name][0], zones[name].nodes):
                return None
            sides += self[name][1]
        return sides
