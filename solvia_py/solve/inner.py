"""The inner unknowns of elements: they take the places of nodes' motions, but are none."""

from collections.abc import Sequence

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.model import Model
from solvia_py.model.results import Results

# The analyses that never turn, copy or pick unknowns on the ground that they are motions.
_FIT = {
    *("statics", "combined_statics", "nonlinear_statics", "heat", "buckling"),
    *("frequencies", "prestressed_frequencies", "harmonic", "time_history"),
}


def refuse_unfit_analyses(model: Model) -> None:
    for request in model.analyses if model.supports.inner else ():
        if request.module not in _FIT:
            text = f"{request.title} cannot be solved in a model with a liquid"
            raise InputError(text, request.place)


class WithoutInner:
    """A stream of results in which their places hold zero."""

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
