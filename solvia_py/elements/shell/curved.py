"""Curved elements of 6, 8, 9 and 16 nodes, with assumed membrane and shear strains.

The cells with no inner node would still lock, so their rotations get a bubble, as in the plates of
Bathe, Brezzi and Cho (1989). One in the displacements would need its share of the loads and mass.
"""

import numpy as np

from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.elements.shell.kinematics import (
    MEMBRANE,
    SHEAR,
    Strains,
    by_unknown,
    strain_rows,
)
from solvia_py.elements.shell.surface import Surface, integration, plane_rotation
from solvia_py.elements.shell.tying import tying


def strains(surface: Surface) -> Strains:
    values, gradients = _functions(surface)
    matrix = by_unknown(
        strain_rows(surface.axes[..., :2, :], surface.normal, values, surface.inverse @ gradients)
    )
    matrix[:, :, SHEAR] = surface.inverse @ _assumed(
        surface, SHEAR, _covariant(_samples(surface, SHEAR), SHEAR)
    )
    matrix[:, :, MEMBRANE] = _membrane(surface, matrix[:, :, MEMBRANE])
    count = 6 * surface.xyz.shape[1]
    has_bubble = matrix.shape[-1] > count
    return Strains(matrix[..., :count], matrix[..., -3:] if has_bubble else None)


def _membrane(surface: Surface, untied: np.ndarray) -> np.ndarray:
    """Only what departs from the mean strain is tied, so distorted elements pass the patch test."""
    weights = surface.area * integration(surface.cell)[1]
    shares = weights / weights.sum(axis=1, keepdims=True)
    mean, samples = np.einsum("ep,epij->eij", shares, untied)[:, None], _samples(surface, MEMBRANE)
    varying = _covariant(samples, MEMBRANE) - plane_rotation(samples.jacobian) @ mean
    varying = plane_rotation(surface.inverse) @ _assumed(surface, MEMBRANE, varying)
    tied = mean + varying - np.einsum("ep,epij->eij", shares, varying)[:, None]
    return tied + _flatness(surface) * (untied - tied) if surface.cell == "quad16" else tied


def _flatness(surface: Surface) -> np.ndarray:
    """1 for a flat element, and near 0 once its rise is a fair part of its thickness.

    A flat cubic membrane does not lock, and untied it gives smoother stresses in long elements.
    """
    heights = (surface.xyz - surface.xyz[:, :1]) @ surface.normal.mean(axis=1)[..., None]
    rise = np.ptp(heights, axis=1) / surface.thickness.min(axis=1, keepdims=True)
    return 1 / (1 + (10 * rise[..., None, None]) ** 2)


def _functions(surface: Surface) -> tuple[np.ndarray, np.ndarray]:
    """The shape functions and their natural derivatives, then the bubble if there is one."""
    points = surface.points
    if surface.cell == "quad8":
        value, gradient = shape_values("quad9", points)[:, 8], shape_gradients("quad9", points)
        gradient = gradient[..., 8]
    elif surface.cell == "triangle6":
        rest = 1 - points.sum(axis=1, keepdims=True)
        value, gradient = points.prod(axis=1) * rest[:, 0], points[:, ::-1] * (rest - points)
    else:
        return surface.values, surface.natural_gradients
    return np.c_[surface.values, value], np.dstack([surface.natural_gradients, gradient])


def _samples(surface: Surface, kind: slice) -> Surface:
    return surface.at(tying(surface.cell, kind == SHEAR).points)


def _covariant(samples: Surface, kind: slice) -> np.ndarray:
    return by_unknown(strain_rows(samples.tangents, samples.normal, *_functions(samples), kind))


def _assumed(surface: Surface, kind: slice, sampled: np.ndarray) -> np.ndarray:
    """(element, point, strain, unknown) covariant strains, from those at the tying points."""
    count, _, components, unknowns = sampled.shape
    rows = tying(surface.cell, kind == SHEAR).matrix @ sampled.reshape(count, -1, unknowns)
    return rows.reshape(count, -1, components, unknowns)
