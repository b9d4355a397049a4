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


def with_fitted_pressure(
    strains: np.ndarray,
    elasticity: np.ndarray,
    volumes: np.ndarray,
    functions: np.ndarray,
    stabilised: bool,
) -> np.ndarray:
    """Strains whose mean stress is the best fit by (element, point, function) functions.

    This is the u/p method with the pressure condensed out. With i = (1 1 1 0 0 0), D splits into
    D i i' D / i' D i, which holds all the large stiffness of a nearly incompressible material,
    orthotropic too, and a remainder that does not resist i. If `stabilised`, a bulk modulus of
    2 G / 3 stays out of the fit: it is too small to lock, and it resists every swelling.
    """
    count = elasticity.shape[-1]
    swelling = (2 - ANGLES)[:count]
    stress = elasticity @ swelling
    bulk = stress @ swelling
    fitted = bulk
    if stabilised:
        remainder = np.einsum("epii->epi", elasticity) - stress**2 / bulk[..., None]
        fitted = np.maximum(bulk - 3 * remainder @ ANGLES[:count] / (count - 1), 1e-9 * bulk)
    amount = ((stress / bulk[..., None])[..., None, :] @ strains)[:, :, 0]
    weighted = (functions * (fitted * volumes)[..., None]).swapaxes(1, 2)
    change = functions @ np.linalg.solve(weighted @ functions, weighted @ amount) - amount
    return strains + swelling[:, None] * ((fitted / bulk)[..., None] * change)[:, :, None]
