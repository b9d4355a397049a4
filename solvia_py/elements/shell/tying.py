"""Assumed strain fields of the MITC elements.

A field is a space of polynomials for the covariant strains, and as many conditions that tie it to
the strains of the displacements. Membrane strains are rr, ss, rs; shear strains are rt, st.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from solvia_py.elements.quadrature import cell_rule, gauss
from solvia_py.elements.shell.surface import integration
from solvia_py.model.cells import CELLS

# A weighted sum of strains: (point, 2) natural coordinates and (point, strain) weights.
Condition = tuple[np.ndarray, np.ndarray]


class Tying(NamedTuple):
    points: np.ndarray  # where the strains of the displacements are sampled
    matrix: np.ndarray  # (integration point and strain, sampled point and strain)


@cache
def tying(cell: str, is_shear: bool) -> Tying:
    if cell == "triangle6":
        return _tie(cell, _triangle_space(is_shear), list(_triangle_conditions(is_shear)))
    if cell == "quad8":
        return _serendipity(is_shear)
    return _quadrilateral(cell, 3 if cell == "quad16" else 2, is_shear)


def _tie(
    cell: str, space: Callable[[np.ndarray], np.ndarray], conditions: list[Condition]
) -> Tying:
    """`space` gives (point, strain, function) at natural points."""
    everywhere = np.vstack([points for points, _ in conditions])
    points, index = np.unique(everywhere, axis=0, return_inverse=True)
    owner = np.repeat(np.arange(len(conditions)), [len(each) for each, _ in conditions])
    weights = np.zeros((len(conditions), *space(points).shape[:2]))
    weights[owner, index] = np.vstack([each for _, each in conditions])
    amplitudes = np.linalg.solve(
        np.tensordot(weights, space(points), 2), weights.reshape(len(conditions), -1)
    )
    return Tying(points, space(integration(cell)[0]).reshape(-1, len(conditions)) @ amplitudes)


def _monomials(points: np.ndarray, powers: list[tuple[int, int, int]], count: int) -> np.ndarray:
    """Each function is r^i s^j in one of `count` strains, for (strain, i, j) in `powers`."""
    table = np.array(powers)
    return (points[:, None] ** table[:, 1:]).prod(axis=-1)[:, None] * np.eye(count)[:, table[:, 0]]


def _quadrilateral(cell: str, degree: int, is_shear: bool) -> Tying:
    """MITC9 and MITC16 (Bucalem and Bathe, 1993): a strain drops a degree along its derivative.

    Shear is tied on the sides, where neighbours share it.
    """
    along = gauss(degree)[0]
    lobatto = np.r_[-1, np.polynomial.Legendre.basis(degree).deriv().roots(), 1]
    across = lobatto if is_shear else gauss(degree + 1)[0]
    grids = [(along, across), (across, along), (along, along)][: 3 - is_shear]
    powers, conditions = [], []
    for strain, (r, s) in enumerate(grids):
        for i, j in product(range(len(r)), range(len(s))):
            powers.append((strain, i, j))
            conditions.append((np.array([[r[i], s[j]]]), np.eye(len(grids))[[strain]]))
    return _tie(cell, lambda points: _monomials(points, powers, len(grids)), conditions)


def _serendipity(is_shear: bool) -> Tying:
    """A strain along r spans 1, r, s, rs and s^2, as in MITC8 (Bathe and Dvorkin, 1986).

    It is tied at the Gauss points of both sides, and by its mean along the line between them.
    """
    along, strains = gauss(2)[0], np.eye(3 - is_shear)
    bilinear = list(product((0, 1), repeat=2))
    powers = [(strain, i, j) for strain in range(len(strains)) for i, j in bilinear]
    powers += [(0, 0, 2), (1, 2, 0)]
    groups = [[point] for point in product(along, (-1, 1))] + [list(product(along, [0]))]
    conditions = [
        (np.array(group)[:, order], strains[[strain] * len(group)])
        for strain, order in enumerate(([0, 1], [1, 0]))
        for group in groups
    ]
    if not is_shear:
        conditions += [(np.array([point]), strains[[2]]) for point in product(along, repeat=2)]
    return _tie("quad8", lambda points: _monomials(points, powers, len(strains)), conditions)


def _triangle_space(is_shear: bool) -> Callable[[np.ndarray], np.ndarray]:
    """Linear strains; for shear also r and s times (s, -r), as in the MITC7 plate."""
    count = 3 - is_shear
    powers = [(strain, i, j) for strain in range(count) for i, j in ((0, 0), (1, 0), (0, 1))]

    def space(points: np.ndarray) -> np.ndarray:
        linear = _monomials(points, powers, count)
        swirl = (points[:, ::-1] * [1, -1])[:, :, None] * points[:, None]
        return np.dstack([linear, swirl]) if is_shear else linear

    return space


def _triangle_conditions(is_shear: bool) -> Iterator[Condition]:
    """The strain along each side at its two Gauss points, and the mean of each strain."""
    corners = CELLS["triangle3"].corners
    for start, side in zip(corners, np.roll(corners, -1, axis=0) - corners, strict=True):
        along = side if is_shear else np.r_[side**2, side.prod()]
        for position in (gauss(2)[0] + 1) / 2:
            yield (start + position * side)[None], along[None]
    points, weights = cell_rule("triangle", 3)
    for strain in np.eye(3 - is_shear):
        yield points, np.outer(weights, strain)
