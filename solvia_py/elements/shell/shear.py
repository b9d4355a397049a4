"""Transverse shear forces, for the elements whose own shear strains do not give them well.

Section forces are (element, point, 8, step), and shear forces (element, point or 1, 2, step).
"""

import numpy as np

from solvia_py.elements.shell.kinematics import BENDING, SHEAR
from solvia_py.elements.shell.surface import Surface, integration

_MOMENT_TENSOR = [[3, 5], [5, 4]]


def shear_forces(
    surface: Surface, rigidity: np.ndarray, forces: np.ndarray, motions: np.ndarray | None
) -> np.ndarray:
    """`motions` are (element, unknown, step), or None with the nodes held."""
    if surface.cell.startswith("triangle"):
        # They swing widely about their mean.
        weights = surface.area * integration(surface.cell)[1]
        shares = weights / weights.sum(axis=1, keepdims=True)
        return np.einsum("ep,epit->eit", shares, forces[:, :, SHEAR])[:, None]
    if not surface.data.thin:
        return forces[:, :, SHEAR]
    if motions is None:
        return _of_taper(surface, forces)
    bending = np.linalg.inv(np.linalg.inv(rigidity[..., :6, :6].mean(axis=1))[:, BENDING, BENDING])
    return _of_taper(surface, forces) + (_of_deflection(surface, bending) @ motions)[:, None]


def _of_taper(surface: Surface, forces: np.ndarray) -> np.ndarray:
    """At a given curvature the moments grow as the cube of the thickness."""
    thickness = surface.data.thickness
    slope = surface.gradients @ (thickness - thickness[:, :1])[:, None, :, None]
    growth = 3 * slope[..., 0] / surface.thickness[..., None]
    return np.einsum("epijt,epj->epit", forces[:, :, _MOMENT_TENSOR], growth)


def _of_deflection(surface: Surface, bending: np.ndarray) -> np.ndarray:
    """(element, 2, unknown): the divergence of the moments in thin quadrilaterals.

    The element's own curvatures lack some third derivatives of the deflection, so these come from
    the cubic that best fits the nodal deflections and slopes. `bending` is (element, 3, 3).
    """
    axes, size = surface.axes[:, 0], np.sqrt(surface.area.mean(axis=1))[:, None, None]
    arms = surface.xyz - surface.xyz.mean(axis=1, keepdims=True)
    r, s = np.moveaxis((arms @ axes[:, :2].mT / size)[..., None], -2, 0)
    i, j = np.array([(degree - j, j) for degree in range(4) for j in range(degree + 1)]).T
    # Rows for w, and for the rotations w,s and -w,r about r and s.
    terms = [r**i * s**j, j * r**i * s ** np.abs(j - 1), -i * r ** np.abs(i - 1) * s**j]
    design = np.stack(terms, axis=2).reshape(len(axes), 12, 10)
    fit = np.linalg.solve(design.mT @ design, design.mT)[:, 6:]
    rrr, rrs, rss, sss = np.moveaxis(fit * [[6], [2], [2], [6]] / size**3, 1, 0)
    by_r = -bending @ np.stack([rrr, rss, 2 * rrs], axis=1)
    by_s = -bending @ np.stack([rrs, sss, 2 * rss], axis=1)
    forces = (by_r[:, [0, 2]] + by_s[:, [2, 1]]).reshape(-1, 8, 3)
    parts = [forces[..., :1] @ axes[:, 2:], forces[..., 1:] @ axes[:, :2] * size]
    return np.concatenate(parts, axis=-1).reshape(-1, 2, 24)
