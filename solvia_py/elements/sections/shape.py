"""What every cross-section provides."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

FR, FS, FT, MR, MS, MT = range(6)


class Properties(NamedTuple):
    area: Any
    s_inertia: Any  # the integral of t^2, for bending about s
    t_inertia: Any  # the integral of s^2
    torsion: Any  # Saint-Venant's constant J
    s_area: Any  # carries shear along s; 0 means no shear deformation
    t_area: Any
    product: Any = 0.0  # the integral of s t
    s_centre: Any = 0.0  # the shear centre
    t_centre: Any = 0.0


class StressPoint(NamedTuple):
    """SRS and SRT are each given per unit of FS, FT and torque about the shear centre."""

    s: Any
    t: Any
    srs: tuple[Any, Any, Any] = (0.0, 0.0, 0.0)
    srt: tuple[Any, Any, Any] = (0.0, 0.0, 0.0)


class Shape(ABC):
    """Any number of sections of one shape: `dimensions` is (..., len(names) + 1).

    The last dimension is a shear factor; if it is not 0, both shear areas are that times the area.
    """

    names: tuple[str, ...]
    # At a junction of thin walls SRS and SRT belong to different walls and do not add as a vector.
    thin_walled = False

    def __init__(self, dimensions: np.ndarray) -> None:
        *self.sizes, self._shear_factor = np.moveaxis(dimensions, -1, 0)

    @abstractmethod
    def own_properties(self) -> Properties: ...

    @abstractmethod
    def stress_points(self) -> list[StressPoint]: ...

    def fault(self) -> str:
        """Why these dimensions make no such section, if they do not."""
        return ""

    def properties(self) -> Properties:
        own, factor = self.own_properties(), self._shear_factor
        own = own._replace(
            s_area=np.where(factor > 0, factor * own.area, own.s_area),
            t_area=np.where(factor > 0, factor * own.area, own.t_area),
        )
        return Properties(*np.broadcast_arrays(*own))

    def stress_matrix(self, points: list[StressPoint]) -> np.ndarray:
        """(..., point, 3, 6): SRR, SRS and SRT from the section forces FR ... MT."""
        own = self.properties()
        determinant = own.s_inertia * own.t_inertia - own.product**2
        matrix = np.zeros((*own.area.shape, len(points), 3, 6))
        for index, (s, t, *shears) in enumerate(points):
            rows = matrix[..., index, :, :]
            rows[..., 0, FR] = 1 / own.area
            rows[..., 0, MS] = (t * own.t_inertia - s * own.product) / determinant
            rows[..., 0, MT] = (t * own.product - s * own.s_inertia) / determinant
            for row, (per_fs, per_ft, per_torque) in enumerate(shears, 1):
                # The torque about the shear centre is MR + t_centre FS - s_centre FT.
                rows[..., row, FS] = per_fs + per_torque * own.t_centre
                rows[..., row, FT] = per_ft - per_torque * own.s_centre
                rows[..., row, MR] = per_torque
        return matrix
