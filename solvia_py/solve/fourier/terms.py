"""Storing results: each term of the series, and their sum on the meridian THETA=0."""

from collections.abc import Sequence

import numpy as np

from solvia_py.elements.revolution import shell, solid
from solvia_py.model.results import Results
from solvia_py.model.revolution import TERMS

_ODD_COLUMNS = (
    *("UX", "RY", "RZ", "FX", "MY", "MZ"),
    *shell.Elements.odd_columns,
    *solid.Elements.odd_columns,
)


class Terms:
    """Takes the place of Results for the amplitudes W of one harmonic after another."""

    def __init__(self, results: Results, series: str, step_count: int) -> None:
        self._results, self._series, self._step_count = results, series, step_count
        self._sums: dict[str, tuple[np.ndarray, Sequence[str]]] = {}
        self._steps, self._count = np.zeros(0, int), 0

    def begin(self, harmonic: int, steps: np.ndarray) -> None:
        """What is appended from now on is this harmonic's part of these steps."""
        series, self._steps = TERMS.format(self._series), steps
        self._results.append(series, "time", self._count + 1.0 + np.arange(len(steps)))
        labels = np.c_[steps, np.full(len(steps), harmonic)].astype(float)
        self._results.append(series, "summary/TERM", labels, ("STEP", "HARMONIC"))
        self._count += len(steps)

    def append(
        self, series: str, path: str, values: np.ndarray, columns: Sequence[str] = ()
    ) -> None:
        values = values * np.where(np.isin(columns, _ODD_COLUMNS), 1j, 1)
        self._results.append(TERMS.format(self._series), path, values, columns)
        if path not in self._sums:
            self._sums[path] = np.zeros((self._step_count, *values.shape[1:])), columns
        self._sums[path][0][self._steps] += values.real

    def finish(self) -> None:
        for path, (values, columns) in self._sums.items():
            self._results.append(self._series, path, values, columns)
