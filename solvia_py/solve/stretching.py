"""The results of a uniform unit stretch: a yardstick for results that should be zero.

A bar that expands freely has no stress but round-off, and nothing else to compare that with.
Round-off is a small fraction of what the model's displacements would give if they were all strain.
"""

from typing import NamedTuple

import numpy as np

from solvia_py.elements.family import family_of
from solvia_py.model.model import Model


class Stretch(NamedTuple):
    results: dict[str, np.ndarray]  # (element, point, column), as the family stores them
    force: float  # the largest at a node


def stretched(model: Model, block_index: int, rows: slice = slice(1)) -> Stretch:
    block = model.blocks[block_index].take(rows)
    elements = family_of(block)(block, model)
    motion = np.zeros((*block.nodes.shape, 6))
    motion[..., :3] = elements.xyz - elements.xyz[:, :1]
    motion = motion[..., elements.directions].reshape(len(block), -1)
    stiffness = elements.stiffness()
    force = 0.0 if stiffness is None else float(np.abs(stiffness @ motion[..., None]).max())
    return Stretch({n: each.values[0] for n, each in elements.results(motion[None]).items()}, force)
