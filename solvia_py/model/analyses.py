"""Requests for analyses."""

from typing import ClassVar

import numpy as np

from solvia_py.model.records import record


@record
class Analysis:
    module: ClassVar[str]  # the module of solvia_py.solve.analyses that runs it
    takes_loads: ClassVar[bool] = False  # so that no static solution is added for them
    place: int

    @property
    def title(self) -> str:
        """What messages call it."""
        return self.module.replace("_", " ")


@record
class Statics(Analysis):
    module: ClassVar[str] = "statics"
    takes_loads: ClassVar[bool] = True
    times: np.ndarray  # the load case numbers, or the times at which to evaluate the loads


@record
class Frequencies(Analysis):
    module: ClassVar[str] = "frequencies"
    count: int
    rigid_modes: bool  # modes of zero frequency are expected
    element_results: bool
