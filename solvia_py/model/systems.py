"""Cartesian, cylindrical and spherical coordinate systems. Angles are in degrees."""

import numpy as np

from solvia_py.model.records import record

COORDINATE_NAMES = {
    "CARTESIAN": ("X", "Y", "Z"),
    "CYLINDRICAL": ("R", "THETA", "XL"),
    "SPHERICAL": ("R", "THETA", "PHI"),
}


def cos_sin(degrees: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """Exactly 0 at right angles, so that a point meant for a plane lies in it."""
    radians, half_turn = np.radians(degrees), np.mod(degrees, 180)
    return np.cos(radians) * (half_turn != 90), np.sin(radians) * (half_turn != 0)


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def turning(axis: np.ndarray, degrees: float) -> np.ndarray:
    """The matrix of a right-handed turn about a unit vector, by Rodrigues' formula."""
    cos, sin = cos_sin(degrees)
    return cos * np.eye(3) + sin * np.cross(np.eye(3), axis) + (1 - cos) * np.outer(axis, axis)


def are_parallel(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Also true where either vector is zero."""
    norms = np.linalg.norm(first, axis=-1) * np.linalg.norm(second, axis=-1)
    return np.linalg.norm(np.cross(first, second), axis=-1) <= 1e-6 * norms


def axes_from(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Right-handed axes as rows: one along `first`, the next on the side of `second`."""
    first, third = unit(first), unit(np.cross(first, second))
    return np.stack([first, np.cross(third, first), third], axis=-2)


def level_direction(along: np.ndarray) -> np.ndarray:
    """The default s of a member along r: horizontal, so that t points up. Y for a vertical one."""
    up = np.array([0.0, 0.0, 1.0])
    return np.where(are_parallel(up, along)[..., None], [0.0, 1.0, 0.0], np.cross(up, along))


@record
class System:
    """Cylindrical: XL is the local X axis and THETA turns from local Y towards Z.

    Spherical: PHI is measured from the local Z axis and THETA turns from X towards Y.
    """

    kind: str
    origin: np.ndarray
    axes: np.ndarray  # rows

    def to_global(self, coordinates: np.ndarray) -> np.ndarray:
        first, second, third = np.moveaxis(coordinates, -1, 0)
        cos, sin = cos_sin(second)
        if self.kind == "CYLINDRICAL":
            coordinates = np.stack([third, first * cos, first * sin], axis=-1)
        elif self.kind == "SPHERICAL":
            up, out = cos_sin(third)
            coordinates = first[..., None] * np.stack([out * cos, out * sin, up], axis=-1)
        return self.origin + coordinates @ self.axes

    def to_local(self, xyz: np.ndarray) -> np.ndarray:
        """THETA lies between -180 and 180."""
        local = (xyz - self.origin) @ self.axes.T
        x, y, z = np.moveaxis(local, -1, 0)
        if self.kind == "CYLINDRICAL":
            return np.stack([np.hypot(y, z), np.degrees(np.arctan2(z, y)), x], axis=-1)
        if self.kind == "SPHERICAL":
            angles = np.degrees([np.arctan2(y, x), np.arctan2(np.hypot(x, y), z)])
            return np.stack([np.linalg.norm(local, axis=-1), *angles], axis=-1)
        return local

    def axes_at(self, xyz: np.ndarray) -> np.ndarray:
        """(..., 3, 3) right-handed rows: X Y Z, or R THETA XL, or R PHI THETA."""
        if self.kind == "CARTESIAN":
            return np.broadcast_to(self.axes, (*xyz.shape[:-1], 3, 3))
        _, theta, phi = np.moveaxis(self.to_local(xyz), -1, 0)
        (cos, sin), zero = cos_sin(theta), np.zeros_like(theta)
        if self.kind == "CYLINDRICAL":
            rows = [[zero, cos, sin], [zero, -sin, cos], [zero + 1, zero, zero]]
        else:
            up, out = cos_sin(phi)
            rows = [[out * cos, out * sin, up], [up * cos, up * sin, -out], [-sin, cos, zero]]
        return np.moveaxis(np.array(rows), (0, 1), (-2, -1)) @ self.axes


GLOBAL = System("CARTESIAN", np.zeros(3), np.eye(3))
