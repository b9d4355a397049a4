"""The nodes that cracks have doubled, so that lines and surfaces still find both faces."""

import numpy as np

from solvia_py.model.mesh import find_numbers


class Cuts:
    def __init__(self) -> None:
        self.pairs = np.zeros((0, 2), int)  # a node of one face, and its twin on the other
        self.elements: list[np.ndarray] = []  # (element, node) of those that touch a crack

    def originals(self, nodes: np.ndarray) -> np.ndarray:
        """Generated lines and surfaces know each pair by its first node."""
        found = find_numbers(self.pairs[:, 1], nodes)
        return np.where(found < 0, nodes, np.r_[self.pairs[:, 0], -1][found])

    def resolve(self, nodes: np.ndarray, whole: bool) -> tuple[np.ndarray, np.ndarray]:
        """The nodes of a line or surface, each pair replaced by those of the two that it reaches.

        It reaches a node if it covers an element there (`whole`) or runs along one. Also returns
        the position in `nodes` that each stands for.
        """
        positions = np.arange(len(nodes))
        if not np.isin(self.pairs, nodes).any():
            return nodes, positions
        twin = np.arange(max(nodes.max(), self.pairs.max(), *(e.max() for e in self.elements)) + 1)
        twin[self.pairs] = self.pairs[:, ::-1]
        both = np.c_[nodes, twin[nodes]].ravel()
        reached = [np.zeros(0, int)]
        for elements in self.elements:
            held = np.isin(elements, both)
            spans = np.where(held, elements, -1).max(1) > np.where(held, elements, len(twin)).min(1)
            reached.append(elements[held.all(axis=1) if whole else spans].ravel())
        doubled = twin[both] != both
        kept = np.tile([True, False], len(nodes)) & ~doubled
        first = np.unique(both, return_index=True)[1]
        kept[first] |= (doubled & np.isin(both, np.concatenate(reached)))[first]
        return both[kept], np.repeat(positions, 2)[kept]
