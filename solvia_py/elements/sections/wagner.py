"""Wagner's term: a twisted bar's fibres lie on helices, so their normal stress gives a torque."""

import numpy as np

from solvia_py.elements.sections.shape import FR, MS, MT, Shape
from solvia_py.elements.sections.thin_walled import S, T, WalledShape


def wagner_factors(shape: Shape) -> np.ndarray:
    """(..., 6): the integral of SRR (s^2 + t^2) over the section, per unit of FR ... MT."""
    own = shape.properties()
    along_s, along_t = (_third_moment(shape, axis) for axis in (S, T))
    determinant = own.s_inertia * own.t_inertia - own.product**2
    factors = np.zeros((*own.area.shape, 6))
    factors[..., FR] = (own.s_inertia + own.t_inertia) / own.area
    factors[..., MS] = (along_t * own.t_inertia - along_s * own.product) / determinant
    factors[..., MT] = (along_t * own.product - along_s * own.s_inertia) / determinant
    return factors


def _third_moment(shape: Shape, axis: int) -> np.ndarray:
    """The integral of one coordinate times s^2 + t^2. Other shapes count as symmetric."""
    total = np.zeros(())
    if isinstance(shape, WalledShape):
        for wall in shape.walls():
            own, other = (wall.middle(a) - shape.centroid[a] for a in (axis, 1 - axis))
            spread = wall.size(axis) ** 2 / 4 + wall.size(1 - axis) ** 2 / 12
            total = total + wall.area * own * (own**2 + other**2 + spread)
    return total
