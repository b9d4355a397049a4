"""Where the families that can be one-way measure the stretch that decides whether they act."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from solvia_py.model.stability import GapData

PIECES = 8  # of the foundation under one beam, each with a uniform pressure


class Gauges(NamedTuple):
    shapes: np.ndarray  # (element, contact, unknown): the stretch per unit displacement
    stiffness: np.ndarray  # (element, contact)
    grounded: bool = False
    clearance: np.ndarray | float = 0.0
    rest: Any = None  # the block's data without its one-way foundation
    # Per unit force: the (element, 6) load along a beam, or (element, contact) pressure on a shell.
    spread: np.ndarray = np.zeros(0)


def _truss(bars: Any) -> Gauges:
    return Gauges(bars.extension[:, None], bars.axial_stiffness[:, None])


def _spring(springs: Any) -> Gauges:
    data: GapData = springs.block.data
    (own,) = data.components
    stiffness = data.stiffness[:, own, own, None]
    return Gauges(springs.deformation[:, own, None], stiffness, springs.grounded, data.clearance)


def _beam(beams: Any) -> Gauges:
    """The ground lies towards -t, or towards -s for an element that has no KT."""
    member, foundation = beams.member, beams.data.foundation
    along = np.eye(6)[np.where(foundation[:, 2] > 0, 2, 1)]
    piece = member.length / PIECES
    means = []
    for index in range(PIECES):
        x, weights = member.quadrature(index * piece, (index + 1) * piece)
        means.append(np.einsum("ep,ei,epij->ej", weights / piece, along, member.shapes(x)))
    one_way = foundation * along[:, :4]
    return Gauges(
        np.stack(means, axis=1) @ beams.to_local,
        np.tile(one_way.sum(axis=1, keepdims=True) * piece, PIECES),
        grounded=True,
        rest=replace(beams.data, foundation=foundation - one_way),
        spread=along / piece,
    )


def _shell(shells: Any) -> Gauges:
    """The ground lies towards -t."""
    stiffness = shells.data.foundation[:, None] * shells.weights
    rest = replace(shells.data, foundation=0 * shells.data.foundation)
    return Gauges(
        shells.deflections(), stiffness, grounded=True, rest=rest, spread=1 / shells.weights
    )


GAUGES: dict[str, Callable[[Any], Gauges]] = {
    "truss": _truss,
    "spring": _spring,
    "beam": _beam,
    "shell": _shell,
}
