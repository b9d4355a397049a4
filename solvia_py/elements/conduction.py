"""Conduction in bars, planes and solids. A node's one unknown is its temperature."""

from functools import cached_property

import numpy as np

from solvia_py.elements.continuum.geometry import RADIAL, Mapped, centre_of
from solvia_py.elements.continuum.law import material_axes
from solvia_py.elements.continuum.rules import rule_of
from solvia_py.elements.family import Family, Result
from solvia_py.elements.quadrature import cell_rule
from solvia_py.model.cells import CELLS
from solvia_py.model.heat import ConductionData, Conductor, Extent
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.model.systems import axes_from, level_direction

FLUX_COLUMNS = ("TFLUX-X", "TFLUX-Y", "TFLUX-Z")


def _measure(extent: Extent, at: Mapped, weights: np.ndarray) -> np.ndarray:
    """(entry, point): the area or volume that each point stands for."""
    size = np.sqrt(np.abs(np.linalg.det(at.tangents @ at.tangents.mT)))
    radius = at.positions[..., RADIAL] if extent.is_ring else 1
    return size * weights * extent.width[:, None] * radius


def overlaps(extent: Extent, xyz: np.ndarray) -> np.ndarray:
    """(entry, node, node): the integral of N' N, which gives capacity, convection and sources."""
    cell = CELLS[extent.cell]
    if not cell.dimension:
        return extent.width[:, None, None]
    points, weights = cell_rule(cell.shape, 3)
    at = Mapped(cell.name, xyz[extent.nodes], points)
    products = at.values[:, :, None] * at.values[:, None, :]
    return np.tensordot(_measure(extent, at, weights), products, axes=1)


def extent_of(block: Block) -> Extent:
    return Extent(block.cell, block.nodes, block.data.thickness, block.data.kind == "AXISYMMETRIC")


class Elements(Family):
    """`stiffness` is the conductance. The temperature takes the place of a node's X."""

    directions = (0,)
    scratch = 32

    def __init__(self, block: Block, model: Model) -> None:
        super().__init__(block, model)
        assert isinstance(block.material, Conductor)
        self.material, self.cell = block.material, CELLS[block.cell]
        self.data: ConductionData = block.data
        self.normal = None if self.data.kind in ("SOLID", "STRESS3") else self.data.normal
        self.rule = rule_of(block.cell, self.data.order, self.data.order_across, (1.0,))
        self.at = self.mapped(self.rule.points)

    def mapped(self, points: np.ndarray) -> Mapped:
        return Mapped(self.block.cell, self.xyz, points, self.normal)

    def axes(self) -> dict[str, np.ndarray]:
        """(element, 3, 3) rows at the centre: r s t, and a b c."""
        if self.cell.dimension == 1:
            span = self.xyz[:, 1] - self.xyz[:, 0]
            return dict.fromkeys(("ELEMENT", "ORTHOTROPIC"), axes_from(span, level_direction(span)))
        centre = centre_of(self.block.cell, self.xyz, self.normal)
        material = material_axes(self.data, centre, np.zeros(1))
        return {"ELEMENT": centre.element_axes[:, 0], "ORTHOTROPIC": material[:, 0]}

    @cached_property
    def _gradients(self) -> np.ndarray:
        """(element, point, 3, node) in global axes, whatever the dimension of the cell."""
        if self.cell.dimension == 1:
            dual = self.at.tangents / (self.at.tangents**2).sum(axis=-1, keepdims=True)
            return dual.mT @ self.at.natural_gradients
        return self.at.frame[..., : self.cell.dimension, :].mT @ self.at.gradients

    @cached_property
    def _fluxes(self) -> np.ndarray:
        """Fourier's law, q = -k grad T, per unit temperature of each node."""
        conductivities = self.material.conductivities
        if self.cell.dimension == 1 or not np.ptp(conductivities):
            return -conductivities[0] * self._gradients
        axes = material_axes(self.data, self.at, np.zeros(1))
        return -(axes.mT * np.nan_to_num(conductivities)) @ axes @ self._gradients

    def stiffness(self) -> np.ndarray:
        volumes = _measure(extent_of(self.block), self.at, self.rule.weights)
        shape = (len(self.block), -1, self.cell.node_count)
        weighted = (self._gradients * volumes[..., None, None]).reshape(shape)
        return -weighted.mT @ self._fluxes.reshape(shape)

    def mass(self, lumped: bool) -> None:
        return None

    def capacity(self, lumped: bool) -> np.ndarray:
        matrix = self.material.capacity * overlaps(extent_of(self.block), self.model.nodes.xyz)
        if not lumped or not self.material.capacity:
            return matrix
        shares = matrix.sum(axis=2)
        if self.cell.node_count > len(self.cell.corners):
            # Row sums would be negative at corners.
            diagonal = np.einsum("eii->ei", matrix)
            shares = diagonal * (shares.sum(axis=1) / diagonal.sum(axis=1))[:, None]
        return shares[:, :, None] * np.eye(self.cell.node_count)

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        fluxes = self._fluxes @ displacements.transpose(1, 2, 0)[:, None]
        return {"TFLUX": Result(FLUX_COLUMNS, np.moveaxis(fluxes, -1, 0))}
