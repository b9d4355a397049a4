"""The request for a steady response to harmonic loads."""

from typing import ClassVar

import numpy as np

from solvia_py.model.analyses import Analysis
from solvia_py.model.records import record


@record
class ComplexHarmonic(Analysis):
    module: ClassVar[str] = "harmonic"
    takes_loads: ClassVar[bool] = True
    frequencies: np.ndarray  # in Hz
    phases: dict[int, float]  # by time function, the radians by which its loads lead
