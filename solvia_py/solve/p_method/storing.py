"""Results of a model with modes for nodes, put back on the nodes and blocks that the user knows."""

from collections.abc import Sequence

import numpy as np

from solvia_py.model.results import Results
from solvia_py.solve.p_method.space import Space


class StoredResults:
    """A Results stream that passes its arrays on to another."""

    def __init__(self, space: Space, results: Results) -> None:
        self.space, self.results = space, results
        self._waiting: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {}

    def append(
        self, series: str, path: str, values: np.ndarray, columns: Sequence[str] = ()
    ) -> None:
        stored = self.space.skeleton.model
        if path == "nodes/DISPLACEMENT":
            values = values[:, : len(stored.nodes)]
        elif path.startswith("nodes/"):
            values = self.space.at_nodes(values)
        elif path.startswith("elements/"):
            _, index, name = path.split("/")
            origin = self.space.origins[int(index)]
            path = f"elements/{origin.block}/{name}"
            self._waiting.setdefault(path, []).append((origin.rows, values))
            if sum(len(rows) for rows, _ in self._waiting[path]) < len(stored.blocks[origin.block]):
                return
            rows, pieces = zip(*self._waiting.pop(path), strict=True)
            values = np.concatenate(pieces, axis=1)[:, np.argsort(np.concatenate(rows))]
        self.results.append(series, path, values, columns)
