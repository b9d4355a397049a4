"""Slabs with bars along two axes at right angles. Moments and areas are per unit width."""

from typing import NamedTuple

import numpy as np

from solvia_py.design.concrete.flexure import DEEPEST_AXIS, block_depth
from solvia_py.design.concrete.materials import PHI_FLEXURE, Concrete


class Layer(NamedTuple):
    """The bars at one face, in one direction."""

    area: np.ndarray  # NaN where the moment is above the limit
    limit: np.ndarray  # the greatest design moment of a tension-controlled section


def wood_armer(mx: np.ndarray, my: np.ndarray, mxy: np.ndarray) -> np.ndarray:
    """(..., 2) design moments for the face that positive moments stretch (Wood, 1968)."""
    twist = np.abs(mxy)

    def beside(own: np.ndarray, other: np.ndarray) -> np.ndarray:
        # Where the other direction needs no steel, its compression carries part of the twist.
        return own + twist**2 / np.maximum(np.maximum(twist, -other), np.finfo(float).tiny)

    return np.maximum(np.stack([beside(mx, my), beside(my, mx)], axis=-1), 0)


def layer(moment: np.ndarray, d: np.ndarray, concrete: Concrete) -> Layer:
    stress, deepest = 0.85 * concrete.fc, concrete.beta1 * DEEPEST_AXIS * d
    limit = PHI_FLEXURE * stress * deepest * (d - deepest / 2)
    area = stress * block_depth(moment / PHI_FLEXURE, 1.0, d, concrete.fc) / concrete.fy
    return Layer(np.where(moment <= limit, area, np.nan), limit + 0 * area)


def least_ratio(concrete: Concrete) -> float:
    """Of steel to gross area, by 10.5.4 and 7.12.2.1."""
    grade = concrete.fy / concrete.units.ksi
    return 0.002 if grade < 59.5 else max(0.0014, 0.0018 * min(1, 60 / grade))
