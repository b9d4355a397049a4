"""Interpolates the displacements of a coarse solution to points on the cut of a submodel."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvia_py.elements.family import family_of
from solvia_py.elements.locating import locate
from solvia_py.elements.shapes import shape_values
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model

# Between its nodes, any other element moves in ways that its cell's functions do not describe.
INTERPOLATED = ("continuum", "shell")
GAP = 1e-3  # of an element's size


class Samples(NamedTuple):
    """One entry for each pair of a point and a coarse element near it."""

    points: np.ndarray
    keys: np.ndarray  # of the elements
    distance: np.ndarray
    allowed: np.ndarray  # distance
    motions: np.ndarray  # (entry, 6)
    known: np.ndarray  # (entry, 6) the directions that the element has


def directions_of(block: Block, model: Model) -> np.ndarray:
    return np.isin(range(6), family_of(block)(block.take(slice(1)), model).directions)


def sample(
    coarse: Model, motions: np.ndarray, keys: np.ndarray, points: np.ndarray, gap: float | None
) -> Samples:
    """From (node, 6) motions, in the elements with these keys."""
    found = zip(*_by_block(coarse, motions, keys, points, gap), strict=True)
    return Samples(*map(np.concatenate, found))


def _by_block(
    coarse: Model, motions: np.ndarray, keys: np.ndarray, points: np.ndarray, gap: float | None
) -> Iterator[Samples]:
    for whole in coarse.blocks:
        if not len(block := whole.take(np.isin(whole.keys, keys))):
            continue
        known, xyz = directions_of(block, coarse), coarse.nodes.xyz[block.nodes]
        if block.family in INTERPOLATED:
            chosen, rows, natural, distance, size = locate(block.cell, xyz, points, gap or 0)
            weights = shape_values(block.cell, natural)
        else:
            chosen, rows, weights, distance, size = _at_nodes(xyz, points)
        nodal, arms = motions[block.nodes[rows]] * known, points[chosen, None] - xyz[rows]
        values = np.einsum("en,end->ed", weights, nodal)
        offset = np.einsum("en,enx->ex", weights, arms)
        values[:, :3] += np.cross(values[:, 3:], offset)
        if block.nodes.shape[1] == len(CELLS[block.cell].corners):
            # Linked interpolation: the rotations give the bow between the corners.
            bows = np.cross(nodal[..., 3:], arms - offset[:, None]) / 2
            values[:, :3] += np.einsum("en,enx->ex", weights, bows)
        allowed = GAP * size if gap is None else np.full(len(size), gap)
        everywhere = np.broadcast_to(known, values.shape)
        yield Samples(chosen, block.keys[rows], distance, allowed, values, everywhere)


def _at_nodes(xyz: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, ...]:
    """The nearest node of any of these elements takes all the weight."""
    from scipy.spatial import KDTree

    distance, nearest = KDTree(xyz.reshape(-1, 3)).query(points)
    rows, local = np.divmod(nearest, xyz.shape[1])
    size = np.linalg.norm(np.ptp(xyz[rows], axis=1), axis=1)
    return np.arange(len(points)), rows, np.eye(xyz.shape[1])[local], distance, size
