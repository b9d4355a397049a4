"""Strain operators B, as (element, point, component, unknown), and two cures for locking."""

import numpy as np

from solvia_py.elements.continuum.geometry import RADIAL, Mapped
from solvia_py.elements.materials import ANGLES, COMPONENT


def symmetric_gradient(gradients: np.ndarray) -> np.ndarray:
    """B from (element, point, dimension, function), for displacements along the same axes."""
    count, points, dimension, functions = gradients.shape
    operator = np.zeros((count, points, 2 * dimension, functions, dimension))
    for i in range(dimension):
        for j in range(dimension):
            operator[:, :, COMPONENT[i, j], :, j] = gradients[:, :, i]
    return operator.reshape(count, points, 2 * dimension, -1)


def compatible(at: Mapped, kind: str) -> np.ndarray:
    """A plane has the four components xx yy zz xy of its frame; zz is the hoop strain of a ring."""
    operator = symmetric_gradient(at.gradients)
    if kind == "AXISYMMETRIC":
        operator[:, :, 2, ::2] = at.values / at.positions[..., RADIAL, None]
    elif kind == "STRESS3":
        rows = operator.shape[:3]
        operator = (operator.reshape(*rows[:2], -1, 2) @ at.frame[..., :2, :]).reshape(*rows, -1)
    return operator


def incompatible(at: Mapped, centre: Mapped, points: np.ndarray, volumes: np.ndarray) -> np.ndarray:
    """The strains of Wilson's modes 1 - r^2, 1 - s^2, 1 - t^2, which let a linear element bend.

    They use the Jacobian of the centre (Taylor, Beresford and Wilson, 1976) and have no mean, so
    constant stress does no work on them and the patch test is passed.
    """
    gradients = (
        centre.inverse_jacobian * (points * (centre.scale / at.scale)[..., None])[:, :, None]
    )
    mean = np.einsum("ep,epij->eij", volumes / volumes.sum(axis=1, keepdims=True), gradients)
    return symmetric_gradient(gradients - mean[:, None])


class PressureProjection:
    """Replaces the mean stress by its best fit with a few functions (the u/p method as B-bar).

    With i = (1 1 1 0 0 0), D splits into D i i' D / i' D i, which holds all the large stiffness of
    a nearly incompressible material, orthotropic too, and a remainder that does not resist i.
    """

    def __init__(self, elasticity: np.ndarray, volumes: np.ndarray, functions: np.ndarray) -> None:
        self.swelling = (2 - ANGLES)[: elasticity.shape[-1]]
        stress = elasticity @ self.swelling
        bulk = stress @ self.swelling
        self.measure = stress / bulk[..., None]
        weighted = (functions * (bulk * volumes)[..., None]).swapaxes(1, 2)
        self.functions, self.fit = functions, np.linalg.solve(weighted @ functions, weighted)

    def __call__(self, strains: np.ndarray) -> np.ndarray:
        """For (element, point, component, any) strains."""
        amount = (self.measure[..., None, :] @ strains)[:, :, 0]
        change = self.functions @ (self.fit @ amount) - amount
        return strains + self.swelling[:, None] * change[:, :, None]
