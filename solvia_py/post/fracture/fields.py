"""Elastic fields at points near a tip: those of the solution, and Williams's singular ones.

Components are along the tip's axes 1 and 2; the third is across the plane, or round the hoop.
"""

from typing import NamedTuple

import numpy as np

from solvia_py.elements.continuum.geometry import RADIAL
from solvia_py.post.fracture.tip import Tip


class AreaField(NamedTuple):
    """Arrays start with (element, point)."""

    gradient: np.ndarray  # (..., 3, 3): du_i / dx_j
    stress: np.ndarray  # (..., 3, 3)
    swelling_slope: np.ndarray  # d / dx_1 of the thermal strain
    force: np.ndarray  # (..., 2) per volume


def with_hoop(tip: Tip, xyz: np.ndarray, vector: np.ndarray, gradient: np.ndarray) -> np.ndarray:
    """The (..., 3, 3) gradient of a vector field, from its (..., 2, 2) gradient in the plane."""
    full = np.zeros((*gradient.shape[:-2], 3, 3))
    full[..., :2, :2] = gradient
    if tip.is_ring:
        full[..., 2, 2] = vector @ tip.axes[:, RADIAL] / xyz[..., RADIAL]
    return full


def williams(tip: Tip, xyz: np.ndarray, centres: np.ndarray, mode: int) -> AreaField:
    """The field of K = 1 in mode 0 (opening) or 1 (sliding), at (element, point, 3) points.

    The `centres` of the elements tell the two faces apart. Round an axis the displacements of
    plane strain also stretch the hoop, and `force` is what then keeps them in balance.
    """
    poisson, shear = tip.material.poisson, tip.material.shear_modulus
    if tip.kind == "STRESS":
        poisson /= 1 + poisson
    lame, kappa = 2 * shear * poisson / (1 - 2 * poisson), 3 - 4 * poisson
    z, middle = (tip.local(each) @ [1, 1j] for each in (xyz, centres[:, None]))
    root = np.sqrt(np.abs(z)) * np.exp(0.5j * (np.angle(middle) + np.angle(z / middle)))
    # Kolosov and Muskhelishvili: 2 G (u + i v) = kappa phi - z conj(phi') - conj(psi), with
    # phi = a sqrt(z) and, for free faces, psi = (conj(a) - a / 2) sqrt(z).
    a = (1, -1j)[mode] / np.sqrt(2 * np.pi) / (2 * shear)
    b = np.conj(a) - a / 2
    moved = kappa * a * root - z * np.conj(a / (2 * root)) - np.conj(b * root)
    by_z = kappa * a / (2 * root) - np.conj(a / (2 * root))
    by_conjugate = z * np.conj(a / (4 * root**3)) - np.conj(b / (2 * root))
    slopes = np.stack([by_z + by_conjugate, 1j * (by_z - by_conjugate)], axis=-1)
    vector = np.stack([moved.real, moved.imag], axis=-1)
    gradient = with_hoop(tip, xyz, vector, np.stack([slopes.real, slopes.imag], axis=-2))
    swelling = np.trace(gradient, axis1=-2, axis2=-1)[..., None, None]
    stress = shear * (gradient + gradient.mT) + lame * swelling * np.eye(3)
    force = np.zeros_like(vector)
    if tip.kind == "STRESS":
        stress[..., 2, 2] = 0
    elif tip.is_ring:
        radial = tip.axes[:, RADIAL]
        hoop_slope = radial @ gradient[..., :2, :2] - gradient[..., 2, 2, None] * radial
        curving = stress[..., :2, :2] @ radial - stress[..., 2, 2, None] * radial
        force = -(lame * hoop_slope + curving) / xyz[..., RADIAL, None]
    return AreaField(gradient, stress, np.zeros(z.shape), force)
