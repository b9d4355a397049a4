"""The map of a cell into space, with the modes that carry its curved sides."""

from functools import cached_property

import numpy as np

from solvia_py.elements.continuum.geometry import Mapped
from solvia_py.elements.hierarchic.basis import Basis
from solvia_py.elements.shapes import shape_values
from solvia_py.model.cells import Cell


class Expanded(Mapped):
    """`values` stay those of the nodes, which interpolate loads; `functions` include the modes.

    `places` is (element, function, 3): the nodes' coordinates, then the offsets of the first modes
    of `basis`. The displacements use the first `count` functions.
    """

    def __init__(
        self,
        basis: Basis,
        nodes: np.ndarray,
        places: np.ndarray,
        count: int,
        points: np.ndarray,
        normal: int | None = None,
    ) -> None:
        self.cell, self.normal, self.dimension = basis.cell.name, normal, points.shape[1]
        self.xyz = places[:, : basis.cell.node_count]
        self._basis, self._nodes, self._places = basis, nodes, places
        self._count, self._points = count, points

    @cached_property
    def _table(self) -> np.ndarray:
        return self._basis.table(self._points)

    @cached_property
    def _columns(self) -> np.ndarray:
        return self._basis.columns(self._nodes)

    @cached_property
    def values(self) -> np.ndarray:  # type: ignore[override]
        return self._table[: self.xyz.shape[1], :, 0].T

    def field(self, amplitudes: np.ndarray) -> np.ndarray:
        """Values and natural derivatives, (element, point, 1 + dimension, any).

        `amplitudes` is (element, function, any), for as many of the first functions as it has.
        """
        count, functions, width = amplitudes.shape
        spread = np.zeros((count, width, len(self._table)))
        spread[np.arange(count)[:, None], :, self._columns[:, :functions]] = amplitudes
        return np.moveaxis(np.tensordot(spread, self._table, 1), 1, -1)

    @cached_property
    def _from_first_node(self) -> np.ndarray:
        places = self._places.copy()
        places[:, : self.xyz.shape[1]] -= self.xyz[:, :1]
        return self.field(places)

    @cached_property
    def positions(self) -> np.ndarray:
        return self._from_first_node[:, :, 0] + self.xyz[:, :1]

    @cached_property
    def tangents(self) -> np.ndarray:
        return self._from_first_node[:, :, 1:]

    @property
    def determinant(self) -> np.ndarray:
        return self._adjugate[1]

    @property
    def functions(self) -> np.ndarray:
        """(element, point, function)."""
        return self._table[self._columns[:, : self._count], :, 0].mT

    @cached_property
    def gradients(self) -> np.ndarray:
        natural = self._table[self._columns[:, : self._count], :, 1:]
        return self.inverse_jacobian @ natural.transpose(0, 2, 3, 1)


def on_side(cell: Cell, side: Cell, nodes: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The natural coordinates in a cell of those on one of its sides."""
    return shape_values(side.name, points) @ cell.points[nodes]
