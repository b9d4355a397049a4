"""The p-method: elements with modes beyond those of their nodes, and the request to solve them."""

from typing import ClassVar

import numpy as np

from solvia_py.model.continua import ContinuumData
from solvia_py.model.records import record
from solvia_py.model.stability import CombinedStatics

LOWEST_ORDER, HIGHEST_ORDER = 2, 8


@record
class HierarchicData(ContinuumData):
    """In a stored model `degree` is 2. The solver raises it, and adds a node for every mode."""

    degree: int  # of the displacements
    shape_degree: int  # of the geometry
    offsets: np.ndarray  # (element, mode of shape_degree, 3): each mode's part in the position


@record
class PStatics(CombinedStatics):
    module: ClassVar[str] = "p_statics"
    first_order: int
    last_order: int
    target: float | None  # the relative error in energy norm; None at a fixed order
    uniform: bool  # all elements are raised together
    estimated: bool
