"""Contained liquids."""

import numpy as np

from solvia_py.model.materials import Material
from solvia_py.model.records import record


@record
class Liquid(Material):
    """It has no viscosity, and no stiffness in shear."""

    bulk_modulus: float

    @property
    def expands(self) -> bool:
        return False


@record
class FluidData:
    kind: str  # PLANE, AXISYMMETRIC or SOLID
    normal: int | None  # the global axis across the plane; None in a solid
    up: int  # the global axis that points away from gravity
    gravity: float  # 0 in a full vessel
    length: float  # of a typical element; it makes the inner unknowns pure numbers
    thickness: np.ndarray  # (element,)
    surface: np.ndarray  # (element, node) on the free surface
