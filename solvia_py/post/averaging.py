"""Element results averaged at nodes, and how far the elements there disagree."""

from collections.abc import Sequence

import numpy as np

from solvia_py.post.responses import State
from solvia_py.post.views.view import Chosen, View


class NodalAverage:
    """Over the elements of views that have `at_nodes`, in the columns that all of them have.

    Stress jumps where the material changes, so callers keep unlike parts apart with `regions`.
    """

    def __init__(self, parts: Sequence[tuple[Chosen, View]]) -> None:
        offered = [set(view.columns) for _, view in parts]
        partial = set.union(*offered) - set.intersection(*offered)
        views = [view.without(partial) if partial else view for _, view in parts]
        self.columns = views[0].columns
        self._quantities = [view.at_nodes for view in views if view.at_nodes]
        listed = np.concatenate([chosen.block.nodes.ravel() for chosen, _ in parts])
        self._order = np.argsort(listed, kind="stable")
        self.nodes, self._starts, self._counts = np.unique(
            listed[self._order], return_index=True, return_counts=True
        )

    def _by_node(self, state: State) -> np.ndarray:
        found = [each(state).reshape(-1, len(self.columns)) for each in self._quantities]
        return np.concatenate(found)[self._order]

    def mean(self, state: State) -> np.ndarray:
        """(node, column)."""
        return np.add.reduceat(self._by_node(state), self._starts) / self._counts[:, None]

    def deviation(self, state: State) -> np.ndarray:
        """(node, column): the highest value that an element gives there, less the lowest."""
        values = self._by_node(state)
        return np.maximum.reduceat(values, self._starts) - np.minimum.reduceat(values, self._starts)


def regions(parts: Sequence[tuple[Chosen, View]]) -> dict[tuple[int, int], NodalAverage]:
    """An average for each group and material number."""
    found: dict[tuple[int, int], list[tuple[Chosen, View]]] = {}
    for chosen, view in parts:
        block = chosen.session.model.blocks[chosen.block_index]
        material = block.material.number if block.material else 0
        found.setdefault((block.group, material), []).append((chosen, view))
    return {key: NodalAverage(each) for key, each in found.items()}
