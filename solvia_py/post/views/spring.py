"""Spring results: the forces in the spring's axes."""

import numpy as np

from solvia_py.elements.spring import SECTION_FORCES
from solvia_py.post.views.view import Chosen, View


def views(chosen: Chosen) -> list[View]:
    columns = tuple(SECTION_FORCES[index] for index in chosen.block.data.components)
    forces = chosen.stored("FORCES")
    return [
        View("FORCES", columns, forces, np.array([1]), lambda: chosen.xyz.mean(1, keepdims=True))
    ]
