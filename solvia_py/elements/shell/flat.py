"""Elements of three and four nodes, formed in their mean plane.

All four get their transverse shear from its mean along each side.

- The SHELL quadrilateral interpolates that: MITC4 (Dvorkin and Bathe, 1984).
- PLATE cancels it with a quadratic rotation along the side: DKT and DKQ (Batoz, 1980 and 1982).
- The SHELL triangle shares it between the two, as a Timoshenko beam would: DKMT (Katili, 1993).
"""

from functools import cache

import numpy as np

from solvia_py.elements.rigid import rigid_arm
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.elements.shell.kinematics import (
    BENDING,
    SHEAR,
    Strains,
    by_unknown,
    strain_rows,
)
from solvia_py.elements.shell.section import Section
from solvia_py.elements.shell.surface import Surface, centre, integration
from solvia_py.model.cells import CELLS


def strains(surface: Surface, section: Section) -> Strains:
    axes, normal = surface.axes, surface.normal
    rows = strain_rows(axes[..., :2, :], normal, surface.values, surface.gradients)
    heights = _warping(surface)
    corners = surface.xyz - heights[..., None] * normal
    sides = np.roll(corners, -1, axis=1) - corners
    slips, matrix = _side_slips(sides, normal), by_unknown(rows)
    shear = surface.inverse @ _side_functions(surface.cell)
    if section.thin or surface.cell == "triangle3":
        lengths = np.linalg.norm(sides, axis=-1)
        bent = _share_of_bending(surface, section, lengths)
        amplitudes = -1.5 * bent / lengths**2
        matrix[:, :, BENDING] += _side_curvatures(surface, sides * amplitudes[..., None]) @ slips
        shear = shear * (1 - bent)[:, None, None]
    matrix[:, :, SHEAR] = shear @ slips
    if heights.any():
        # Rigid arms join the nodes of a warped element to its mean plane.
        arms = rigid_arm(-heights[..., None] * normal)
        by_node = matrix.reshape(len(rows), -1, *rows.shape[-2:]).swapaxes(1, 2)
        matrix = (by_node @ arms).swapaxes(1, 2).reshape(matrix.shape)
    has_modes = surface.cell == "quad4" and surface.data.incompatible
    return Strains(matrix, _incompatible_modes(surface) if has_modes else None)


def _warping(surface: Surface) -> np.ndarray:
    """(element, node) heights above the mean plane."""
    heights = ((surface.xyz - surface.xyz[:, :1]) * surface.normal).sum(axis=-1)
    return heights - heights.mean(axis=1, keepdims=True)


def _side_slips(sides: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """(element, 1, side, unknown): the integral of the shear strain along each side."""
    count = sides.shape[1]
    start, slips = np.arange(count), np.zeros((len(sides), 1, count, count, 6))
    for node, sign in ((start, -1), (np.roll(start, -1), 1)):
        slips[:, 0, start, node, :3] = sign * normal
        slips[:, 0, start, node, 3:] = np.cross(normal, sides) / 2
    return by_unknown(slips)


@cache
def _side_functions(cell: str) -> np.ndarray:
    """(point, 2, side): covariant fields with the integral 1 along one side, 0 along the rest."""
    points, corners = integration(cell)[0], CELLS[cell].corners
    start, slope = shape_values(cell, points)[:, None], shape_gradients(cell, points)
    end = np.roll(start, -1, axis=-1)
    if cell == "triangle3":
        return start * np.roll(slope, -1, axis=-1) - end * slope
    return (start + end) * (np.roll(corners, -1, axis=0) - corners).T / 4


def _share_of_bending(surface: Surface, section: Section, lengths: np.ndarray) -> np.ndarray:
    """(element, side): 1 / (1 + 12 D / (S L^2))."""
    if section.thin:
        return np.ones_like(lengths)
    ends = surface.data.thickness
    slenderness = 2 * lengths / (ends + np.roll(ends, -1, axis=1))
    ratio = section.stiffness[3:5, 3:5].trace() / section.shear_stiffness.trace()
    return 1 / (1 + 12 * ratio / slenderness**2)


def _side_curvatures(surface: Surface, slopes: np.ndarray) -> np.ndarray:
    """(element, point, 3, side) of parabolic slopes that peak mid-side at these vectors."""
    count = slopes.shape[1]
    quadratic = "triangle6" if count == 3 else "quad8"
    gradients = surface.inverse @ shape_gradients(quadratic, surface.points)[..., count:]
    by_r, by_s = np.moveaxis(gradients, -2, 0)
    r, s = np.moveaxis(surface.axes[..., :2, :] @ slopes[:, None].mT, -2, 0)
    return np.stack([r * by_r, s * by_s, r * by_s + s * by_r], axis=-2)


def _incompatible_modes(surface: Surface) -> np.ndarray:
    """Displacements 1 - r^2 and 1 - s^2 in the plane, with which a membrane bends exactly.

    The Jacobian of the centre makes their mean strain zero (Taylor, Beresford and Wilson, 1976).
    """
    middle = surface.at(centre(surface.cell))
    scale = (middle.area / surface.area)[..., None, None]
    gradients = scale * middle.inverse * surface.points[:, None]
    local = np.eye(3)
    return by_unknown(strain_rows(local[:2], local[2], np.zeros(2), gradients)[..., :2])
