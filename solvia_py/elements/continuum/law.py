"""The material at each integration point."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvia_py.elements import materials
from solvia_py.elements.continuum.geometry import Mapped
from solvia_py.model.continua import ContinuumData
from solvia_py.model.materials import Anisotropic, Material, ThermoElastic
from solvia_py.model.shells import Laminate

STRESSES_OF = {
    "SOLID": materials.ALL_STRESSES,
    "STRESS": materials.PLANE_STRESS,
    "STRESS3": materials.PLANE_STRESS,
    "STRAIN": materials.PLANE_STRAIN,
    "AXISYMMETRIC": materials.PLANE_STRAIN,
}


class Layer(NamedTuple):
    material: Material
    share: float  # of the thickness
    angle: float  # radians


def layers_of(material: Material) -> list[Layer]:
    if not isinstance(material, Laminate):
        return [Layer(material, 1.0, 0.0)]
    return list(map(Layer, material.layers, material.fractions, np.radians(material.angles)))


def material_axes(data: ContinuumData, at: Mapped, layer_angles: np.ndarray) -> np.ndarray:
    """(element, point, 3, 3) rows a, b, c; `layer_angles` has one entry a point."""
    axes = data.system.axes_at(at.positions) if data.system else data.axes[:, None]
    if data.on_surface:
        axes = at.laid_into_surface(axes)
    return materials.turned_about_third(data.angle[:, None] + layer_angles) @ axes


class Law:
    """Along the frame of the points. Arrays start with (element or 1, point or 1)."""

    def __init__(
        self, layers: list[Layer], data: ContinuumData, at: Mapped, layer_of_point: np.ndarray
    ) -> None:
        self.layers, self.data, self.at = layers, data, at
        self.which = layer_of_point if len(layers) > 1 else np.zeros(1, int)
        self.stresses = STRESSES_OF[data.kind]
        self.components = 2 * at.dimension  # a plane has xx yy zz xy

    @cached_property
    def _own(self) -> tuple[np.ndarray, np.ndarray]:
        """The compliance and the expansion, in the material's axes."""
        first = self.layers[0].material
        if isinstance(first, ThermoElastic):
            temperature = self.data.temperature @ self.at.values.T
            modulus, poisson, expansion = (
                np.interp(temperature, first.temperatures, column)
                for column in (first.moduli, first.poissons, first.secant_expansions)
            )
            swelling = expansion[..., None] * (2 - materials.ANGLES)
            return materials.isotropic_compliance(modulus, poisson), swelling
        compliance = np.array([materials.compliance_matrix(each.material) for each in self.layers])
        expansion = np.array([materials.expansion_vector(each.material) for each in self.layers])
        return np.nan_to_num(compliance)[None, self.which], expansion[None, self.which]

    @cached_property
    def _axes(self) -> np.ndarray | None:
        if not any(isinstance(layer.material, Anisotropic) for layer in self.layers):
            return None
        angles = np.array([layer.angle for layer in self.layers])[self.which]
        return material_axes(self.data, self.at, angles) @ self.at.frame.swapaxes(-1, -2)

    @cached_property
    def elasticity(self) -> np.ndarray:
        matrix = materials.inverse_on(self._own[0], self.stresses)
        if self._axes is not None:
            matrix = materials.matrix_from_axes(matrix, self._axes)
        return matrix[..., : self.components, : self.components]

    @cached_property
    def compliance(self) -> np.ndarray:
        if self._axes is None:
            return self._own[0]
        rotation = materials.stress_rotation(self._axes)
        return rotation.swapaxes(-1, -2) @ self._own[0] @ rotation

    @cached_property
    def expansion(self) -> np.ndarray:
        own = self._own[1]
        return own if self._axes is None else materials.strain_from_axes(own, self._axes)
