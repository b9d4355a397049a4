"""Bodies of revolution, and loads and analyses that vary round their axis.

The section lies in the plane X=0. The angle THETA runs about Z from Y towards X, so that on every
meridian X, Y and Z stand for the hoop, radial and axial directions.
"""

from typing import ClassVar

import numpy as np

from solvia_py.model.analyses import Analysis, Frequencies
from solvia_py.model.loads import Load
from solvia_py.model.model import Model
from solvia_py.model.records import record
from solvia_py.model.stability import Buckling, LoadCombination

# Which of a node's six components change sign in a mirror through the axis: X, RY and RZ.
ODD = np.array([True, False, False, False, True, True])
TERMS = "{}-harmonics"  # the series that holds the terms of which another is the sum


def on_axis(xyz: np.ndarray) -> np.ndarray:
    """Of (..., node, 3) positions, judged against the extent of those nodes."""
    return np.abs(xyz[..., 1]) <= 1e-9 * np.ptp(xyz, axis=-2).max(axis=-1, keepdims=True)


@record
class MeridianData:
    """Of axisymmetric shells."""

    thickness: np.ndarray  # (element, node)
    shear_factor: float  # 0 for the energy-equivalent shear stiffness
    results: str
    reference: str  # the axes in which stresses are listed
    levels: int = -3  # listed points through each layer, as in ShellData
    noun: ClassVar[str] = "axisymmetric shell"


@record
class VaryingLoad(Load):
    """A load times the sum of cosines[n] cos(n THETA) + sines[n] sin(n THETA)."""

    load: Load
    cosines: np.ndarray
    sines: np.ndarray


@record
class HarmonicModel(Model):
    """A body of revolution as one harmonic finds it. Its unknowns are amplitudes.

    Even components vary as cos(n THETA), and the ODD ones as sin(n THETA).
    """

    harmonic: int = 0


@record
class FourierStatics(Analysis):
    module: ClassVar[str] = "fourier_statics"
    takes_loads: ClassVar[bool] = True
    times: np.ndarray
    combinations: dict[int, LoadCombination]


@record
class FourierFrequencies(Analysis):
    module: ClassVar[str] = "fourier_frequencies"
    each: Frequencies  # what to find in each harmonic
    harmonics: np.ndarray


@record
class FourierBuckling(Analysis):
    module: ClassVar[str] = "fourier_buckling"
    each: Buckling
    harmonics: np.ndarray
