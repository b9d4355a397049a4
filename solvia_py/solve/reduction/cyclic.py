"""The equations that join a sector to its neighbours.

In harmonic k, sector j moves as Re(z exp(i j t)) in its own axes, with t = 2 pi k / N. So the
trailing side moves as z' = exp(i t) R z, where R turns by one sector; a node on the axis is its own
partner. Unless exp(i t) is real, z = a + i b is solved for as two copies of the sector.
"""

from collections.abc import Iterator

import numpy as np
from scipy import linalg

from solvia_py.model.reduction import Sector
from solvia_py.model.systems import cos_sin, turning

ROUND_OFF = 1e-12


def phase(count: int, harmonic: int, steps: int = 1) -> np.ndarray:
    """exp(i t steps) as a real matrix on the copies: of size 1 or 2."""
    cos, sin = cos_sin(360 * (harmonic * steps % count) / count)
    return np.array([[cos, -sin], [sin, cos]] if 2 * harmonic % count else [[cos]])


def ties(
    sector: Sector, axes: np.ndarray, harmonic: int
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Slaves (equation,), with masters and factors (equation, term), in the (node, 3, 3) axes.

    The nodes of the second copy follow those of the first.
    """
    turn, shift = turning(sector.axis, 360 / sector.count), phase(sector.count, harmonic)
    size = 3 * len(shift)
    offsets = (6 * len(axes) * np.arange(len(shift))[:, None] + np.arange(3)).ravel()

    def transfer(to: np.ndarray, start: np.ndarray) -> np.ndarray:
        turns = axes[to] @ turn @ axes[start].mT
        return np.einsum("ab,nij->naibj", shift, turns).reshape(-1, size, size)

    def clean(factors: np.ndarray) -> np.ndarray:
        return np.where(np.abs(factors) > ROUND_OFF, factors, 0)

    factors = clean(transfer(sector.trailing, sector.leading)).reshape(-1, size)
    for half in (0, 3):
        slaves, masters = (
            6 * nodes[:, None] + offsets + half for nodes in (sector.trailing, sector.leading)
        )
        yield slaves.ravel(), np.repeat(masters, size, axis=0), factors
    own, kinds = np.unique(transfer(sector.on_axis, sector.on_axis), axis=0, return_inverse=True)
    for kind, matrix in enumerate(own):
        tied, factors = _invariant(matrix)
        for half in (0, 3):
            unknowns = 6 * sector.on_axis[kinds == kind, None] + offsets + half
            masters = np.repeat(unknowns, len(tied), axis=0)
            yield unknowns[:, tied].ravel(), masters, np.tile(clean(factors), (len(unknowns), 1))


def _invariant(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solves z = matrix z for some components, as factors on the others."""
    _, values, rows = np.linalg.svd(matrix - np.eye(len(matrix)))
    equations = rows[values > 1e-9]
    tied = linalg.qr(equations, pivoting=True)[2][: len(equations)]
    factors = -np.linalg.solve(equations[:, tied], equations)
    factors[:, tied] = 0
    return tied, factors


def implied(masters: np.ndarray, factors: np.ndarray, held: np.ndarray) -> np.ndarray:
    """Which equations have only held masters, and so hold their slave."""
    return (held.flat[masters] | (factors == 0)).all(axis=1)


def without_idle(
    slaves: np.ndarray, masters: np.ndarray, factors: np.ndarray, held: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Leaves out the equations that the supports satisfy."""
    needed = ~(held.flat[slaves] & implied(masters, factors, held))
    return slaves[needed], masters[needed], factors[needed]
