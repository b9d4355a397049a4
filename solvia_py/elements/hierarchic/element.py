"""Stiffness, loads and stresses of p-elements.

To the assembler a mode is one more node, whose three translations are its amplitudes. The geometry
has the same functions as the displacements, so rigid motion and uniform strain are exact.
"""

from functools import cached_property

import numpy as np

from solvia_py.elements import continuum
from solvia_py.elements.continuum.element import COLUMNS as TENSOR_COLUMNS
from solvia_py.elements.continuum.geometry import RADIAL
from solvia_py.elements.continuum.strains import symmetric_gradient
from solvia_py.elements.family import Result
from solvia_py.elements.hierarchic.basis import basis_of, result_points
from solvia_py.elements.hierarchic.geometry import Expanded, on_side
from solvia_py.elements.materials import COMPONENT
from solvia_py.elements.quadrature import cell_rule
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.continua import SideLoad
from solvia_py.model.hierarchic import HierarchicData
from solvia_py.model.loads import BodyForce, Heating, Load
from solvia_py.model.mesh import FORCES, MOTIONS, Block
from solvia_py.model.model import Model
from solvia_py.model.systems import unit

COLUMNS = {
    **TENSOR_COLUMNS,
    "DEFLECTIONS": MOTIONS[:3],
    "NODAL-FORCES": FORCES,
}


def rule_order(shape: str, degree: int) -> int:
    """For `cell_rule`: exact for the stiffness of a straight cell, with some to spare."""
    return {"quad": degree + 2, "triangle": degree + 1, "tetra": max(degree, 3)}[shape]


class Elements(continuum.Elements):
    """With `points`, strains and stresses are taken there and not at the integration points."""

    data: HierarchicData
    at: Expanded

    def __init__(self, block: Block, model: Model, points: np.ndarray | None = None) -> None:
        super().__init__(block, model)
        self.xyz = self.xyz[:, : self.cell.node_count]
        if points is not None:
            self.at = self.mapped(points)

    def mapped(self, points: np.ndarray) -> Expanded:
        data, nodes = self.data, self.block.nodes
        basis = basis_of(self.block.cell, max(data.degree, data.shape_degree))
        places = np.hstack([self.xyz[:, : self.cell.node_count], data.offsets])
        return Expanded(basis, nodes, places, nodes.shape[1], points, self.normal)

    def _operator(self) -> np.ndarray:
        operator = symmetric_gradient(self.at.gradients)
        if self.is_ring:
            operator[:, :, 2, ::2] = self.at.functions / self.at.positions[..., RADIAL, None]
        return operator

    def stiffness(self) -> np.ndarray:
        elasticity = self.law.elasticity
        if self.cell.dimension == 2 or elasticity.shape[1] > 1:
            operator = self._operator()
            return self._work(operator, elasticity @ operator)
        # K[a i, b j] = C[i k j l] times the integral of N[a],k N[b],l: a twelfth of the work.
        count, size = self.block.nodes.shape
        rows = self.at.gradients.reshape(count, -1, 3 * size) * np.sqrt(self.volumes)[..., None]
        products = (rows.mT @ rows).reshape(count, 3, size, 3, size).transpose(0, 2, 4, 1, 3)
        tensor = elasticity[:, 0, COMPONENT.T[:, None, :, None], COMPONENT.T[None, :, None, :]]
        found = products.reshape(count, -1, 9) @ tensor.reshape(-1, 9, 9)
        return found.reshape(count, size, size, 3, 3).swapaxes(2, 3).reshape(count, 3 * size, -1)

    @cached_property
    def _masses(self) -> np.ndarray:
        """(element, function, point)."""
        return self.at.functions.mT * self.volumes[:, None] * self.layers[0].material.density

    @cached_property
    def _scalar_mass(self) -> np.ndarray:
        return self._masses @ self.at.functions

    def load_vector(self, load: Load) -> np.ndarray:
        if isinstance(load, Heating):
            return self._work(self._operator(), self._stresses(self._free_strain(load)))[..., 0]
        if isinstance(load, SideLoad):
            forces = self._side_forces(load)
        elif isinstance(load, BodyForce):
            forces = self._masses @ load.at(self.at.positions)
        else:
            return super().load_vector(load)
        self._refuse_unfit(load, forces)
        return forces[..., self.directions].reshape(len(forces), -1)

    def _side_forces(self, load: SideLoad) -> np.ndarray:
        cell = self.cell
        side, nodes = (cell.edges if load.on_edge else cell.faces)[load.side]
        points, weights = cell_rule(side.shape, self.data.order + 2)
        at = self.mapped(on_side(cell, side, nodes, points))
        along = shape_gradients(side.name, points) @ cell.points[nodes] @ at.tangents
        spanned = along[:, :, 0] if load.on_edge else np.cross(along[:, :, 0], along[:, :, 1])
        outward = spanned
        if cell.dimension == 3:
            outward = spanned * np.sign(at.determinant)[..., None]
        elif load.on_edge:
            normal = unit(np.cross(at.tangents[:, :, 0], at.tangents[:, :, 1]))
            outward = np.cross(spanned, normal) * self.data.thickness[:, None, None]
        values = shape_values(side.name, points)
        forces = np.linalg.norm(spanned, axis=-1, keepdims=True) * (values @ load.force)
        forces -= (values @ load.pressure[..., None]) * outward
        if self.is_ring:
            forces *= at.positions[..., RADIAL, None]
        return (at.functions.mT * weights) @ forces

    def _motions(self, displacements: np.ndarray) -> np.ndarray:
        """(element, point, 1 + dimension, direction, step) values and natural derivatives."""
        steps, count, _ = displacements.shape
        amplitudes = displacements.transpose(1, 2, 0).reshape(
            count, -1, self.cell.dimension * steps
        )
        found = self.at.field(amplitudes)
        return found.reshape(*found.shape[:3], -1, steps)

    def strains(self, displacements: np.ndarray) -> np.ndarray:
        """(element, point, component, step) along the frame."""
        motions, size = self._motions(displacements), self.cell.dimension
        slopes = np.einsum("epij,epjks->epiks", self.at.inverse_jacobian, motions[:, :, 1:])
        strains = np.zeros((*slopes.shape[:2], 2 * size, len(displacements)))
        for i, j in np.ndindex(size, size):
            strains[:, :, COMPONENT[i, j]] += slopes[:, :, i, j]
        if self.is_ring:
            # On the axis, u / r tends to du / dr.
            radius = self.at.positions[..., RADIAL, None]
            off_axis = radius > 1e-6 * self.xyz[..., RADIAL].max(axis=1)[:, None, None]
            hoop = motions[:, :, 0, 0] / np.where(off_axis, radius, 1)
            strains[:, :, 2] = np.where(off_axis, hoop, strains[:, :, 0])
        return strains

    def elastic_strains(self, displacements: np.ndarray, rises: np.ndarray) -> np.ndarray:
        """Those that cause stress, under (element, node, step) rises of temperature."""
        expansion = self.law.expansion[..., : self.law.components, None]
        return self.strains(displacements) - expansion * (self.at.values @ rises)[:, :, None]

    def squared_norms(self, strains: np.ndarray) -> np.ndarray:
        """(element, step): twice the energy of strains at the integration points."""
        return np.einsum("epcs,epcs,ep->es", strains, self.law.elasticity @ strains, self.volumes)

    def _at_nodes(self, vectors: np.ndarray) -> np.ndarray:
        """(..., element, node, 6) with the resultant of (..., element, unknown) forces.

        A mode takes no part in a translation, but that of a curved side does in a rotation.
        """
        count, axes = self.cell.node_count, np.eye(3)[list(self.directions)]
        forces = vectors.reshape(*vectors.shape[:-1], -1, len(axes)) @ axes
        shares = basis_of(self.block.cell, self.data.degree).shares()
        moments = np.cross(self.data.offsets[:, : len(shares)], forces[..., count:, :])
        return np.concatenate([forces[..., :count, :], shares.T @ moments], axis=-1)

    @cached_property
    def sampled(self) -> "Elements":
        return Elements(self.block, self.model, result_points(self.block.cell))

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        sampled = self.sampled
        found = sampled._stored(sampled._stresses(sampled.strains(displacements)), 0)
        motions = np.moveaxis(sampled._motions(displacements)[:, :, 0], -1, 0)
        found["DEFLECTIONS"] = motions @ np.eye(3)[list(self.directions)]
        forces = self._work(self._operator(), self._stresses(self.strains(displacements)))
        found["NODAL-FORCES"] = self._at_nodes(np.moveaxis(forces, -1, 0))
        return {name: Result(COLUMNS[name], values) for name, values in found.items()}

    def held_results(self, load: Load) -> dict[str, Result]:
        forces = Result(FORCES, -self._at_nodes(self.load_vector(load)))
        return continuum.Elements.held_results(self.sampled, load) | {"NODAL-FORCES": forces}
