"""Keeps the inner unknowns of elements out of the stored motions and forces of nodes."""

from collections.abc import Sequence

import numpy as np

from solvia_py.model.model import Model
from solvia_py.model.results import Results


class WithoutInner:
    """A stream of results in which those places hold zero."""

    def __init__(self, results: Results, model: Model) -> None:
        self._results, self._shown = results, np.ones((len(model.nodes), 6), bool)
        if model.supports.inner:
            self._shown.flat[model.supports.inner.unknowns] = False

    def append(
        self, series: str, path: str, values: np.ndarray, columns: Sequence[str] = ()
    ) -> None:
        if path.startswith("nodes/") and values.shape[1:] == self._shown.shape:
            values = values if self._shown.all() else np.where(self._shown, values, 0)
        self._results.append(series, path, values, columns)
