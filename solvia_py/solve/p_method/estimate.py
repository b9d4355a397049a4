"""Solutions at given orders, and their error in energy norm.

The error of a solution is its distance from the one with all orders raised by two, plus what that
one still lacks. The latter follows from how fast the two steps shrink, taking error^2 = C p^-b:
the law of a singular problem, which is on the safe side for a smooth one. Distances are between
strains at like natural points, so they include the error of the geometry.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solvia_py.elements.hierarchic import Elements
from solvia_py.elements.hierarchic.basis import result_points
from solvia_py.elements.materials import ANGLES
from solvia_py.model.cells import CELLS
from solvia_py.model.hierarchic import PStatics
from solvia_py.model.loads import Heating
from solvia_py.solve.analyses.statics import solve_patterns
from solvia_py.solve.assembly import chunks
from solvia_py.solve.loading import Loading
from solvia_py.solve.p_method.space import Space
from solvia_py.solve.stability.states import pattern_factors

RATES = np.geomspace(1, 100, 400)  # b; a crack has 2
ROUND_OFF = 1e-16  # of u' diag(K) u: less energy than this is none


class Solution:
    """Arrays of results have the step as their last axis."""

    def __init__(self, space: Space, request: PStatics) -> None:
        self.space, self.loading = space, Loading(space)
        self.factors = pattern_factors(self.loading, request.times, request.combinations)
        self.patterns, self.internal = solve_patterns(space, self.loading)
        self.displacements = self.patterns @ self.factors.T

    @cached_property
    def _rises(self) -> list[np.ndarray]:
        """For each block, (element, node, step)."""
        model, steps = self.space.model, len(self.factors)
        rises = [np.zeros((len(b), CELLS[b.cell].node_count, steps)) for b in model.blocks]
        for load in model.loads:
            if isinstance(load, Heating):
                scales = self.factors[:, self.loading.pattern_of(load)]
                np.add.at(rises[load.block], load.rows, load.rise[..., None] * scales)
        return rises

    def strains(self, index: int, rows: slice, points: np.ndarray) -> tuple[Elements, np.ndarray]:
        """Some elements of a block, and their elastic strains at these natural points."""
        elements = Elements(self.space.model.blocks[index].take(rows), self.space.model, points)
        displacements = self.displacements.T[:, elements.unknowns]
        return elements, elements.elastic_strains(displacements, self._rises[index][rows])

    @cached_property
    def energy_and_peak(self) -> tuple[np.ndarray, np.ndarray]:
        """The strain energy, and the highest von Mises stress at the points of ELIST."""
        energy, peak = np.zeros((2, len(self.factors)))
        for index, block in enumerate(self.space.model.blocks):
            for rows, elements in chunks(block, self.space.model):
                assert isinstance(elements, Elements)
                strains = self.strains(index, rows, elements.rule.points)[1]
                energy += elements.squared_norms(strains).sum(axis=0) / 2
                sampled, strains = self.strains(index, rows, result_points(block.cell))
                stresses = sampled.law.elasticity @ strains
                stresses[:, :, :3] -= stresses[:, :, :3].mean(axis=2, keepdims=True)
                squares = 1.5 * ANGLES[: stresses.shape[2]] @ stresses**2
                peak = np.maximum(peak, np.sqrt(squares.max(axis=(0, 1))))
        return energy, peak


def squared_errors(ladder: Sequence[Solution], orders: np.ndarray) -> np.ndarray:
    """(element, step), as fractions of the squared energy norm of the whole.

    `ladder` has the solutions at `orders`, which run through all blocks, and at one and two more.
    """
    top = ladder[-1]
    starts = np.cumsum([0, *map(len, top.space.skeleton.model.blocks)])
    distances = np.zeros((3, len(orders), len(top.factors)))
    for index, origin in enumerate(top.space.origins):
        for rows, elements in chunks(top.space.model.blocks[index], top.space.model):
            assert isinstance(elements, Elements)
            low, middle, high = (s.strains(index, rows, elements.rule.points)[1] for s in ladder)
            distances[:, starts[origin.block] + origin.rows[rows]] = [
                elements.squared_norms(each) for each in (middle - low, high - middle, high - low)
            ]
    noise = ROUND_OFF * top.space.stiffness.diagonal() @ top.displacements**2
    norm = np.maximum(2 * top.energy_and_peak[0], noise)
    first, second, both = distances / np.where(norm > 0, norm, 1)
    tiny = ROUND_OFF**2
    order = orders @ (second + tiny) / (second + tiny).sum(axis=0)
    return both + second * _remainder(second.sum(axis=0) / (first.sum(axis=0) + tiny), order)


def _remainder(ratio: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The squared error left after two steps, over the second step; `ratio` is second / first."""
    middle, high = ((1 + step / order[:, None]) ** -RATES for step in (1, 2))
    is_too_fast = (middle - high) / (1 - middle) < ratio[:, None]
    rate = np.maximum(np.count_nonzero(~is_too_fast, axis=1) - 1, 0)
    return (high / (middle - high))[np.arange(len(rate)), rate]
