"""Stiffness, mass, loads and stresses of planes, membranes and solids."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.continuum import strains
from solvia_py.elements.continuum.geometry import RADIAL, Mapped, centre_of
from solvia_py.elements.continuum.law import Law, layers_of, material_axes
from solvia_py.elements.continuum.rules import full_order, rule_of
from solvia_py.elements.continuum.sides import side_forces
from solvia_py.elements.family import Family, Result
from solvia_py.elements.lumping import scaled_diagonal
from solvia_py.elements.materials import COMPONENT, strain_rotation, stress_rotation
from solvia_py.model.cells import CELLS
from solvia_py.model.continua import ContinuumData, SideLoad
from solvia_py.model.loads import BodyForce, Heating, Load
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model

_AXES = ("XX", "YY", "ZZ", "XY", "XZ", "YZ")
COLUMNS = {"STRESSES": tuple(f"S{a}" for a in _AXES), "STRAINS": tuple(f"E{a}" for a in _AXES)}
LINEAR_PRESSURE = ("quad8", "quad9", "wedge15", "brick20", "brick27")  # constant in the others


class Elements(Family):
    scratch = 16

    def __init__(self, block: Block, model: Model) -> None:
        super().__init__(block, model)
        data: ContinuumData = block.data
        assert block.material
        self.data, self.cell, self.layers = data, CELLS[block.cell], layers_of(block.material)
        self.normal = None if data.kind in ("SOLID", "STRESS3") else data.normal
        self.directions = tuple(axis for axis in range(3) if axis != self.normal)
        self.is_ring = data.kind == "AXISYMMETRIC"
        if self.is_ring:
            self.balanced = (2,)
        self.shares = tuple(layer.share for layer in self.layers)
        self.rule = rule_of(block.cell, data.order, data.order_across, self.shares)
        self.at = self.mapped(self.rule.points)

    def mapped(self, points: np.ndarray) -> Mapped:
        return Mapped(self.block.cell, self.xyz, points, self.normal)

    @cached_property
    def centre(self) -> Mapped:
        return centre_of(self.block.cell, self.xyz, self.normal)

    def axes(self) -> dict[str, np.ndarray]:
        """(element, 3, 3) rows at the centre: r s t, and a b c of the first layer."""
        material = material_axes(self.data, self.centre, np.array([self.layers[0].angle]))
        return {"ELEMENT": self.centre.element_axes[:, 0], "ORTHOTROPIC": material[:, 0]}

    def _volumes(self, at: Mapped, weights: np.ndarray) -> np.ndarray:
        """(element, point); per radian of a ring."""
        width = at.positions[..., RADIAL] if self.is_ring else self.data.thickness[:, None]
        return at.scale * weights * width

    @cached_property
    def volumes(self) -> np.ndarray:
        return self._volumes(self.at, self.rule.weights)

    @cached_property
    def law(self) -> Law:
        return Law(self.layers, self.data, self.at, self.rule.layers)

    def _work(self, operator: np.ndarray, stresses: np.ndarray) -> np.ndarray:
        """The integral of B' s, for (element, point, component, any) arrays."""
        weighted = stresses * self.volumes[..., None, None]
        left, right = (a.reshape(len(a), -1, a.shape[-1]) for a in (operator, weighted))
        return left.swapaxes(1, 2) @ right

    @cached_property
    def _modes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The strains, stresses and stiffness of the incompatible modes."""
        modes = strains.incompatible(self.at, self.centre, self.rule.points, self.volumes)
        stresses = self.law.elasticity @ modes
        return modes, stresses, self._work(modes, stresses)

    def _relaxed(self, strain: np.ndarray) -> np.ndarray:
        """What is left of (element, point, component, any) strains to cause stress."""
        if self.data.incompatible:
            modes, stresses, stiffness = self._modes
            amplitudes = np.linalg.solve(stiffness, self._work(stresses, strain))
            relief = modes.reshape(len(modes), -1, modes.shape[-1]) @ amplitudes
            return strain - relief.reshape(strain.shape)
        if not self.data.interpolates_pressure:
            return strain
        functions = np.ones((*self.volumes.shape, 1))
        if self.cell.name in LINEAR_PRESSURE:
            within = [axis for axis in range(3) if axis != self.normal]
            offsets = (self.at.positions - self.centre.positions)[..., within]
            functions = np.dstack([functions, offsets @ self.centre.inverse_jacobian[:, 0]])
        # A constant pressure would leave a quadratic simplex free to deform conformally.
        stabilised = self.cell.name in ("triangle6", "tetra10")
        return strains.with_fitted_pressure(
            strain, self.law.elasticity, self.volumes, functions, stabilised
        )

    def stiffness(self) -> np.ndarray:
        operator = strains.compatible(self.at, self.data.kind)
        relaxed = self._relaxed(operator)
        # Either gives the same with incompatible modes, but this has less round-off when thin.
        virtual = relaxed if self.data.incompatible else operator
        return self._work(virtual, self.law.elasticity @ relaxed)

    def _in_each_direction(self, matrix: np.ndarray) -> np.ndarray:
        return np.kron(matrix, np.eye(len(self.directions)))

    @cached_property
    def _scalar_mass(self) -> np.ndarray:
        order = 3 if self.cell.dimension == 2 else min(3, full_order(self.cell.name, True))
        rule = rule_of(self.cell.name, order, order, self.shares)
        at, density = self.mapped(rule.points), [layer.material.density for layer in self.layers]
        masses = self._volumes(at, rule.weights) * np.array(density)[rule.layers]
        return np.tensordot(masses, at.values[:, :, None] * at.values[:, None, :], axes=1)

    def mass(self, lumped: bool) -> np.ndarray | None:
        if not any(layer.material.density for layer in self.layers):
            return None
        matrix, count = self._scalar_mass, self.cell.node_count
        if lumped:
            is_linear = count == len(self.cell.corners)
            masses = matrix.sum(axis=2) if is_linear else scaled_diagonal(matrix, self.xyz)
            matrix = masses[:, :, None] * np.eye(count)
        return self._in_each_direction(matrix)

    def geometric_stiffness(self, results: Mapping[str, np.ndarray]) -> np.ndarray:
        axes = self.at.frame[..., : self.cell.dimension, :]
        stress = axes @ results["STRESSES"][..., COMPONENT] @ axes.swapaxes(-1, -2)
        matrix = self._in_each_direction(self._work(self.at.gradients, stress @ self.at.gradients))
        if self.is_ring:
            hoop = (self.at.values / self.at.positions[..., RADIAL, None])[:, :, None]
            matrix[:, ::2, ::2] += self._work(hoop, results["STRESSES"][..., :1, None] * hoop)
        return matrix

    def load_vector(self, load: Load) -> np.ndarray:
        if isinstance(load, Heating):
            operator = strains.compatible(self.at, self.data.kind)
            return self._work(operator, self._stresses(self._free_strain(load)))[..., 0]
        if isinstance(load, SideLoad):
            forces = side_forces(self.cell.name, self.xyz, self.data, load)
        elif isinstance(load, BodyForce):
            forces = self._scalar_mass @ load.at(self.xyz)
        else:
            return super().load_vector(load)
        self._refuse_unfit(load, forces)
        return forces[..., self.directions].reshape(len(forces), -1)

    def _refuse_unfit(self, load: Load, forces: np.ndarray) -> None:
        group = self.block.group
        if self.is_ring and isinstance(load, BodyForce) and forces.any():
            for row in np.flatnonzero(load.off_axis):
                text = f"group {group} is axisymmetric: it takes ZFACTOR and spin about Z only"
                raise InputError(text, load.places[row])
        across = 0 if self.normal is None else np.abs(forces[..., self.normal]).max()
        if across > 1e-7 * np.abs(forces).max():
            raise InputError(
                f"this load acts along {'XYZ'[self.data.normal]}, across the plane of group "
                f"{group}; use PLATE or SHELL elements for that",
                load.places[0],
            )

    def _free_strain(self, load: Heating) -> np.ndarray:
        """(element, point, 6, 1) along the frame."""
        return ((load.rise @ self.at.values.T)[..., None] * self.law.expansion)[..., None]

    def _stresses(self, strain: np.ndarray) -> np.ndarray:
        return self.law.elasticity @ self._relaxed(strain[:, :, : self.law.components])

    def _stored(self, stress: np.ndarray, free: np.ndarray | float) -> dict[str, np.ndarray]:
        """(any, element, point, 6) in global axes. The strain includes that of the thickness."""
        count = self.law.components
        strain = self.law.compliance[..., :count] @ stress + free
        if self.cell.dimension == 2:
            stress = strain_rotation(self.at.frame).swapaxes(-1, -2)[..., :count] @ stress
            strain = stress_rotation(self.at.frame).swapaxes(-1, -2) @ strain
        return {"STRESSES": np.moveaxis(stress, -1, 0), "STRAINS": np.moveaxis(strain, -1, 0)}

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        operator = strains.compatible(self.at, self.data.kind)
        found = self._stored(
            self._stresses(operator @ displacements.transpose(1, 2, 0)[:, None]), 0
        )
        return {name: Result(COLUMNS[name], values) for name, values in found.items()}

    def held_results(self, load: Load) -> dict[str, Result]:
        if not isinstance(load, Heating):
            return {}
        free = self._free_strain(load)
        found = self._stored(-self._stresses(free), free)
        return {name: Result(COLUMNS[name], values[0]) for name, values in found.items()}
