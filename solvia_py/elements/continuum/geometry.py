"""The map from a reference cell into space. It knows nothing of elasticity."""

from functools import cached_property

import numpy as np

from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.cells import CELLS
from solvia_py.model.systems import axes_from, unit

# For a plane normal to X, Y or Z: its two axes, then the normal.
PLANE_FRAMES = np.array(
    [[[0, 1, 0], [0, 0, 1], [1, 0, 0]], [[1, 0, 0], [0, 0, 1], [0, -1, 0]], np.eye(3)], dtype=float
)
RADIAL = 1  # Y is the radius of an axisymmetric body, and Z its axis


class Mapped:
    """Some natural points of many elements. Arrays start with (element, point).

    Derivatives are taken along `frame`: the global axes in a solid, those of PLANE_FRAMES in a
    plane that has a `normal`, and in a membrane those of its centre, laid into its surface.
    """

    def __init__(
        self, cell: str, xyz: np.ndarray, points: np.ndarray, normal: int | None = None
    ) -> None:
        self.cell, self.xyz, self.normal, self.dimension = cell, xyz, normal, points.shape[1]
        self.values = shape_values(cell, points)  # (point, node)
        self.natural_gradients = shape_gradients(cell, points)  # (point, dimension, node)

    @cached_property
    def positions(self) -> np.ndarray:
        return self.values @ self.xyz

    @cached_property
    def tangents(self) -> np.ndarray:
        """(element, point, dimension, 3): the derivatives of position by r, s and t."""
        gradients = self.natural_gradients
        found = gradients.reshape(-1, gradients.shape[-1]) @ (self.xyz - self.xyz[:, :1])
        return found.reshape(len(self.xyz), -1, self.dimension, 3)

    @cached_property
    def element_axes(self) -> np.ndarray:
        """Rows r, s, t. In a solid t is normal to the r-s surface, on the side of rising t."""
        axes = axes_from(self.tangents[..., 0, :], self.tangents[..., 1, :])
        if self.dimension == 3:
            hand = np.sign((axes[..., 2, :] * self.tangents[..., 2, :]).sum(axis=-1))
            axes[..., 1:, :] *= hand[..., None, None]
        return axes

    @cached_property
    def frame(self) -> np.ndarray:
        """(element or 1, point or 1, 3, 3) rows."""
        if self.dimension == 3:
            return np.eye(3)[None, None]
        if self.normal is not None:
            return PLANE_FRAMES[self.normal][None, None]
        return self.laid_into_surface(centre_of(self.cell, self.xyz).element_axes)

    @cached_property
    def _adjugate(self) -> tuple[np.ndarray, np.ndarray]:
        """With the determinant. In closed form, which is many times faster than LAPACK here."""
        if self.dimension == 3:
            r, s, t = np.moveaxis(self.tangents, -2, 0)
            adjugate = np.stack([np.cross(s, t), np.cross(t, r), np.cross(r, s)], axis=-1)
            return adjugate, np.einsum("epi,epi->ep", r, adjugate[..., 0])
        jacobian = self.tangents @ self.frame[..., :2, :].swapaxes(-1, -2)
        (a, b), (c, d) = np.moveaxis(jacobian, (-2, -1), (0, 1))
        return np.moveaxis(np.array([[d, -b], [-c, a]]), (0, 1), (-2, -1)), a * d - b * c

    @property
    def scale(self) -> np.ndarray:
        """Volume or area, per that of the reference cell. Either hand gives the same."""
        return np.abs(self._adjugate[1])

    @property
    def inverse_jacobian(self) -> np.ndarray:
        adjugate, determinant = self._adjugate
        return adjugate / determinant[..., None, None]

    @cached_property
    def gradients(self) -> np.ndarray:
        """(element, point, dimension, node) of the shape functions, along the frame."""
        return self.inverse_jacobian @ self.natural_gradients

    def laid_into_surface(self, axes: np.ndarray) -> np.ndarray:
        """Axes whose third is normal to the r-s surface, and whose first is nearest that given."""
        normal = unit(np.cross(self.tangents[..., 0, :], self.tangents[..., 1, :]))
        normal *= np.where((normal * axes[..., 2, :]).sum(axis=-1, keepdims=True) < 0, -1, 1)
        second = unit(np.cross(normal, axes[..., 0, :]))
        hand = np.sign(np.linalg.det(axes))[..., None]
        return np.stack([np.cross(second, normal), hand * second, normal], axis=-2)


def centre_of(cell: str, xyz: np.ndarray, normal: int | None = None) -> Mapped:
    return Mapped(cell, xyz, CELLS[cell].corners.mean(axis=0, keepdims=True), normal)
