"""Under mpirun, each rank assembles its share of the elements."""

import operator
from collections.abc import Callable
from dataclasses import replace
from functools import reduce

from solvia_py import ranks
from solvia_py.model.model import Model
from solvia_py.progress import stage


def summed(assemble: Callable[[Model], tuple], model: Model) -> tuple:
    """`assemble` is a module's function that gives arrays which add up over the elements."""
    if (count := ranks.count()) == 1:
        return assemble(model)
    with stage(f"adding up the shares of {count} ranks"):
        parts = ranks.on_each(assemble, [(share(model, rank, count),) for rank in range(count)])
        return tuple(reduce(operator.add, each) for each in zip(*parts, strict=True))


def share(model: Model, rank: int, count: int) -> Model:
    """A run of each block, so that costly and cheap elements are dealt alike."""
    blocks = (
        block.take(slice(rank * len(block) // count, (rank + 1) * len(block) // count))
        for block in model.blocks
    )
    return replace(model, blocks=tuple(filter(len, blocks)), masses=model.masses * (rank == 0))
