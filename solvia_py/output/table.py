"""The one type of listing."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np


class Table:
    """Named columns of equal length; a scalar fills its column.

    `scales` gives, for a column of results, the size of such results in the whole model. What is
    smaller by many orders is round-off, and text shows it as 0.
    """

    def __init__(
        self, title: str, columns: Mapping[str, Any], scales: Mapping[str, float] | None = None
    ) -> None:
        self.title, self.scales = title, dict(scales or {})
        arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
        self.columns = {name: array.ravel() for name, array in zip(columns, arrays, strict=True)}

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    def take(self, rows: np.ndarray) -> "Table":
        return Table(self.title, {n: c[rows] for n, c in self.columns.items()}, self.scales)

    def sorted_by(self, *names: str) -> "Table":
        return self.take(np.lexsort([self[name] for name in reversed(names)]))


def stacked(tables: Sequence[Table]) -> list[Table]:
    """Join the tables that have the same columns."""
    alike: dict[tuple[str, ...], list[Table]] = {}
    for table in tables:
        alike.setdefault(tuple(table.columns), []).append(table)
    return [
        Table(
            parts[0].title,
            {name: np.concatenate([part[name] for part in parts]) for name in names},
            {name: max(part.scales[name] for part in parts) for name in parts[0].scales},
        )
        for names, parts in alike.items()
    ]
