"""The cross-section of a shell of unit thickness, in the material's axes.

Its strains are aa bb ab of the midsurface, the curvatures aa bb ab times the thickness, and the
transverse shears ac bc. The height z runs from -1/2 at the bottom to 1/2 at the top.
"""

from functools import cached_property, lru_cache

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.materials import (
    PLANE_STRESS,
    SHELL_STRESS,
    elastic_matrix,
    expansion_vector,
    matrix_from_axes,
    strain_from_axes,
    turned_about_third,
)
from solvia_py.elements.quadrature import gauss_between
from solvia_py.model.materials import Material
from solvia_py.model.shells import Laminate

IN_PLANE, ACROSS = list(PLANE_STRESS), [4, 5]


def stretching(height: np.ndarray) -> np.ndarray:
    """(..., 3, 6): the strain at a height from the midsurface strains and the curvatures."""
    return np.eye(3, 6) + height[..., None, None] * np.eye(3, 6, 3)


class Section:
    def __init__(self, material: Material, thin: bool, shear_factor: float) -> None:
        self.thin, self.shear_factor = thin, shear_factor
        layers: tuple[Material, ...] = (material,)
        self.fractions, self.angles = np.ones(1), np.zeros(1)
        if isinstance(material, Laminate):
            layers, self.fractions = material.layers, material.fractions
            self.angles = np.radians(material.angles)
        self.layers, self.bounds = layers, np.r_[0, self.fractions.cumsum()] - 0.5
        axes = turned_about_third(self.angles)
        matrices = matrix_from_axes(np.array([self._matrix(layer) for layer in layers]), axes)
        self.moduli = matrices[:, IN_PLANE][:, :, IN_PLANE]
        self.shear_moduli = matrices[:, ACROSS][:, :, ACROSS]
        self.expansions = strain_from_axes(np.array(list(map(expansion_vector, layers))), axes)
        # Three points a layer integrate the square of the parabolic shear stress exactly.
        self._heights, self._weights = gauss_between(self.bounds[:-1], self.bounds[1:], 3)

    def _matrix(self, layer: Material) -> np.ndarray:
        matrix = elastic_matrix(layer, PLANE_STRESS if self.thin else SHELL_STRESS)
        if np.abs(matrix[np.ix_(IN_PLANE, ACROSS)]).max() > 1e-9 * np.abs(matrix).max():
            raise InputError(
                f"MATERIAL {layer.number} couples stretching with transverse shear, which a shell "
                "cannot model; use SOLID elements",
                layer.place,
            )
        return matrix

    def _moments(self, values: np.ndarray) -> np.ndarray:
        """The integrals of (layer, ...) values times 1, z and z^2."""
        powers = (self._weights * self._heights ** np.arange(3)[:, None, None]).sum(axis=-1)
        moments = np.tensordot(powers, values, 1)
        # A symmetric stack must not couple stretching with bending by round-off.
        return np.where(np.abs(moments) > 1e-14 * np.abs(moments).max(), moments, 0)

    @cached_property
    def stiffness(self) -> np.ndarray:
        """(6, 6): the matrices A, B and D of lamination theory."""
        a, b, d = self._moments(self.moduli)
        return np.block([[a, b], [b, d]])

    @cached_property
    def compliance(self) -> np.ndarray:
        return np.linalg.inv(self.stiffness)

    @cached_property
    def thermal(self) -> np.ndarray:
        """(6, 2): the forces that stand for a unit rise, and for a unit rise per height."""
        stresses = np.einsum("lij,lj->li", self.moduli, self.expansions[:, IN_PLANE])
        moments = self._moments(stresses)
        return np.c_[moments[:2].ravel(), moments[1:].ravel()]

    @cached_property
    def inertias(self) -> np.ndarray:
        """The mass, and its first and second moments about the midsurface."""
        mass, first, second = self._moments(np.array([layer.density for layer in self.layers]))
        if self.thin and mass:
            second = first**2 / mass  # no rotary inertia about the centre of mass itself
        return np.array([mass, first, second])

    def shear_stresses(self, height: np.ndarray) -> np.ndarray:
        """(..., 2, 2): the stresses ac and bc under unit shear forces, from equilibrium.

        Each force is taken to come with the gradient of its own bending moment alone (Rolfes and
        Rohwer, Improved transverse shear stresses in composite finite elements, 1997).
        """
        bottom = self.bounds[:-1]
        top = np.clip(height[..., None], bottom, self.bounds[1:])
        below = stretching((bottom + top) / 2) * (top - bottom)[..., None, None]
        flow = -(self.moduli @ below).sum(axis=-3) @ self.compliance[:, 3:]
        return flow[..., [[0, 2], [2, 1]], [0, 1]]

    @cached_property
    def shear_stiffness(self) -> np.ndarray:
        """(2, 2) with the energy of `shear_stresses`: 5/6 of the modulus for a single layer."""
        if self.thin:
            return np.zeros((2, 2))
        if self.shear_factor:
            return self.shear_factor * self._moments(self.shear_moduli)[0]
        stresses = self.shear_stresses(self._heights)
        energies = stresses.mT @ np.linalg.inv(self.shear_moduli)[:, None] @ stresses
        return np.linalg.inv(np.tensordot(self._weights, energies, 2))


section_of = lru_cache(maxsize=64)(Section)
