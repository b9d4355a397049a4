"""The steel that a moment needs in a rectangle or a tee, by the stress block of 10.2.7."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solvia_py.design.concrete.materials import (
    CRUSHING_STRAIN,
    PHI_FLEXURE,
    TENSION_CONTROLLED,
    Concrete,
)

DEEPEST_AXIS = CRUSHING_STRAIN / (CRUSHING_STRAIN + TENSION_CONTROLLED)  # c / d with phi = 0.9


class Bent(NamedTuple):
    """A section as one sign of moment sees it; depths are from the compressed face."""

    bw: float
    d: float
    dc: float  # to the compression steel
    overhang: float = 0.0  # the width of a compressed flange beyond the web
    hf: float = 0.0


class Flexure(NamedTuple):
    a: np.ndarray  # the depth of the stress block
    Cc: np.ndarray  # its force
    Mc: np.ndarray  # its moment about the tension steel
    fsc: float  # the stress in compression steel, less that of displaced concrete
    Asc: np.ndarray  # infinite if that steel lies too deep to help
    As: np.ndarray


def block_depth(moment: ArrayLike, width: float, d: ArrayLike, fc: float) -> np.ndarray:
    """Of the rectangular block that gives this nominal moment; d if none does."""
    return d - np.sqrt(np.maximum(np.square(d) - 2 * np.divide(moment, 0.85 * fc * width), 0))


def required_steel(moment: ArrayLike, section: Bent, concrete: Concrete) -> Flexure:
    """The section stays tension-controlled; compression steel takes what concrete then cannot."""
    bw, d, dc, overhang, hf = section
    nominal, stress = np.asarray(moment) / PHI_FLEXURE, 0.85 * concrete.fc
    a = block_depth(nominal, bw + overhang, d, concrete.fc)
    in_web = block_depth(nominal - stress * overhang * hf * (d - hf / 2), bw, d, concrete.fc)
    axis = DEEPEST_AXIS * d
    deepest = concrete.beta1 * axis
    a = np.minimum(np.where(a <= hf, a, in_web), deepest)
    flange = np.minimum(a, hf)
    force = stress * (bw * a + overhang * flange)
    resisted = stress * (bw * a * (d - a / 2) + overhang * flange * (d - flange / 2))
    couple = np.where(a < deepest, 0, np.maximum(nominal - resisted, 0)) / (d - dc)
    fsc = min(concrete.fy, concrete.Es * CRUSHING_STRAIN * (1 - dc / axis))
    fsc -= stress * (concrete.displaced and dc < deepest)
    compression = couple / fsc if fsc > 0 else np.where(couple > 0, np.inf, 0)
    return Flexure(a, force, resisted, fsc, compression, (force + couple) / concrete.fy)


def least_steel(width: float, d: float, concrete: Concrete) -> float:
    """Equation 10-3."""
    return max(3 * concrete.root, 200 * concrete.units.psi) * width * d / concrete.fy
