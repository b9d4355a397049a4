"""The substructures of a deck, and their placements."""

from dataclasses import replace

import numpy as np

from solvia_py.model.reduction import Substructure


class Substructures(dict[str, Substructure]):
    def within(self, inside: np.ndarray) -> list[Substructure]:
        """The placements all of whose nodes are marked."""
        return [
            replace(each, nodes=each.nodes[rows], turns=each.turns[rows])
            for each in self.values()
            if (rows := inside[each.nodes].all(axis=1)).any()
        ]

    def place(self, copied: Substructure, image: np.ndarray, turn: np.ndarray) -> None:
        """Add the images of some placements, except those that are their own image."""
        known, nodes = self[copied.name], image[copied.nodes]
        new = (np.sort(nodes, axis=1) != np.sort(copied.nodes, axis=1)).any(axis=1)
        self[copied.name] = replace(
            known,
            nodes=np.r_[known.nodes, nodes[new]],
            turns=np.r_[known.turns, turn @ copied.turns[new]],
        )
