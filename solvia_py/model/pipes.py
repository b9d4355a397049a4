"""Straight and curved pipes, and their loads."""

import numpy as np

from solvia_py.model.loads import ElementLoad, Straining
from solvia_py.model.records import record


@record
class PipeData:
    dimensions: np.ndarray  # (element, 3) outer diameter, wall thickness and shear factor
    inward: np.ndarray  # (element, 3): s at the middle, which in a bend points to its centre
    curvature: np.ndarray  # (element,) 1 / bend radius; 0 if straight
    flexibility: np.ndarray  # (element,) the factor on both bending flexibilities
    intensification: np.ndarray  # (element,) the factor on bending stress
    added_mass: np.ndarray  # (element,) of contents and insulation, per length
    thin_wall: bool  # pressure acts at the mean radius
    shear: bool
    rotary_inertia: bool
    stations: int  # result points, the two ends included
    results: str  # FORCES or STRESSES: what ELIST shows unless asked otherwise


@record
class InternalPressure(Straining):
    """In a closed run of pipe. Its thrust is carried by the wall, and so only strains it."""

    pressure: np.ndarray  # (entry,)


@record
class PipeLoad(ElementLoad):
    """A uniform force per length."""

    local: np.ndarray  # (entry, 3) along r, s and t, which turn with a bend
    fixed: np.ndarray  # (entry, 3) along X, Y and Z
