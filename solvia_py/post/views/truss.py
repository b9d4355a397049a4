"""Truss results: the axial force and stress at mid-length, and the force at each end."""

import numpy as np

from solvia_py.post.responses import State
from solvia_py.post.views.view import Chosen, View


def views(chosen: Chosen) -> list[View]:
    forces, area = chosen.stored("FORCES"), chosen.block.data.area

    def values(state: State) -> np.ndarray:
        found = forces(state)
        return np.insert(found, 1, found[..., 0] / area[:, None], axis=-1)

    columns = ("FR", "SRR", "FR1", "FR2")
    view = View("FORCES", columns, values, np.array([1]), lambda: chosen.xyz.mean(1, keepdims=True))
    return [view, view._replace(name="STRESSES")]
