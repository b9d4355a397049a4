"""Supports and constraint equations. An *unknown* is 6 * node + direction, in the node's axes."""

import numpy as np

from solvia_py.model.records import record


@record
class InnerUnknowns:
    """An element's own unknowns, in the places of motions: a liquid's potential, for one."""

    unknowns: np.ndarray
    rigid: np.ndarray  # (unknown, 6) under unit translations, and unit rotations about the origin


@record
class Supports:
    fixed: np.ndarray  # (node, 6) by a support or an imposed displacement
    suppressed: np.ndarray  # (6,) global directions held at every node (MASTER IDOF)
    skewed: np.ndarray  # the nodes that have axes of their own
    skew_axes: np.ndarray  # (skewed node, 3, 3); the rows are the axes
    inner: InnerUnknowns | None = None  # MASTER IDOF does not hold these

    def axes_of(self, nodes: np.ndarray) -> np.ndarray:
        axes = np.tile(np.eye(3), (len(self.fixed), 1, 1))
        axes[self.skewed] = self.skew_axes
        return axes[nodes]


@record
class Constraints:
    """The terms of equations: slave = the sum of factor * master over the terms of that slave."""

    slaves: np.ndarray  # (term,) unknowns
    masters: np.ndarray  # (term,) unknowns
    factors: np.ndarray
    rigid: np.ndarray  # the equation allows rigid motion, so its forces balance among themselves
    places: np.ndarray
