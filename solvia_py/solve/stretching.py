"""The results of a uniform unit stretch: a yardstick for results that should be zero.

A bar that expands freely has no stress but round-off, and nothing else to compare that with.
Round-off is a small fraction of what the model's displacements would give if they were all strain.
"""

import numpy as np

from solvia_py.elements.family import family_of
from solvia_py.model.model import Model

SAMPLED_ELEMENTS = 8


def stretch_sizes(model: Model, block_index: int) -> tuple[dict[str, np.ndarray], float]:
    """The (point, column) sizes of each stored result of a block, and that of its nodal forces."""
    block = model.blocks[block_index]
    sample = block.take(slice(None, None, -(-len(block) // SAMPLED_ELEMENTS)))
    elements = family_of(block)(sample, model)
    motion = np.zeros((*sample.nodes.shape, 6))
    motion[..., :3] = elements.xyz - elements.xyz[:, :1]
    motion = motion[..., elements.directions].reshape(len(sample), -1)
    results = elements.results(motion[None])
    stiffness = elements.stiffness()
    force = 0.0 if stiffness is None else float(np.abs(stiffness @ motion[..., None]).max())
    return {name: np.abs(each.values[0]).max(axis=0) for name, each in results.items()}, force
