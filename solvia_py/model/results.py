"""How an analysis hands over its results, without knowing the store.

A *series* is the steps of one kind of result: "static", "modes". Its arrays have the step as their
first axis and named columns on their last:

    time                        (step,)
    nodes/DISPLACEMENT          (step, node, 6); likewise REACTION and LOAD
    elements/<block>/<name>     (step, element, point, column)
    summary/<name>              (step, column)
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np


class Results(Protocol):
    def append(
        self, series: str, path: str, values: np.ndarray, columns: Sequence[str] = ()
    ) -> None:
        """Add steps to an array, making it if need be."""
