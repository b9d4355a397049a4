"""Transfinite interpolation (Gordon and Hall): the inside of a lattice from its boundary."""

from itertools import product

import numpy as np

from solvia_py.model.systems import System


def edges_along(axis: int, dimension: int) -> list[tuple[int | slice, ...]]:
    """Index tuples of the parallel edges of a lattice; the first starts at the first corner."""
    return [(*at[:axis], slice(None), *at[axis:]) for at in product((0, -1), repeat=dimension - 1)]


def lattice_fractions(points: np.ndarray) -> np.ndarray:
    """(..., axis): how far across a lattice each point is, judged by distance along its edges.

    Opposite edges may be graded differently, so each fraction is itself a blend by the others.
    """
    shape = points.shape[:-1]
    on_edges = [_edge_fractions(points, axis) for axis in range(len(shape))]
    along = np.stack(np.meshgrid(*(each.mean(axis=0) for each in on_edges), indexing="ij"), -1)
    graded = [axis for axis, each in enumerate(on_edges) if np.ptp(each, axis=0).max() > 1e-13]
    for _ in range(50):
        before = along.copy()
        for axis in graded:
            others = np.delete(along, axis, axis=-1)
            ends = product((True, False), repeat=len(shape) - 1)
            along[..., axis] = sum(
                np.where(near, 1 - others, others).prod(axis=-1)
                * edge.reshape(-1, *[1] * (len(shape) - 1 - axis))
                for near, edge in zip(ends, on_edges[axis], strict=True)
            )
        if np.abs(along - before).max() < 1e-13:
            break
    return along


def _edge_fractions(points: np.ndarray, axis: int) -> np.ndarray:
    """(edge, point); a collapsed edge takes the mean of the others."""
    edges = np.array([points[at] for at in edges_along(axis, points.ndim - 1)])
    steps = np.linalg.norm(np.diff(edges, axis=1), axis=-1)
    real = steps.sum(axis=1) > 0
    steps[real] /= steps[real].sum(axis=1, keepdims=True)
    steps[~real] = steps[real].mean(axis=0) if real.any() else 1 / steps.shape[1]
    return np.c_[np.zeros(len(steps)), steps.cumsum(axis=1)]


def blend(points: np.ndarray, system: System) -> np.ndarray:
    """Fill the inside of a lattice whose boundary is set, in the coordinates of a system."""
    inside = (slice(1, -1),) * (points.ndim - 1)
    filled = points.copy()
    filled[inside] = 0
    if not filled[inside].size:
        return filled
    along = lattice_fractions(points)
    local = None if system.kind == "CARTESIAN" else _continuous_coordinates(filled, system)
    if local is not None:
        filled[inside] = system.to_global(_boolean_sum(local, along))[inside]
        return filled
    blended = _boolean_sum(filled, along)
    if system.kind == "SPHERICAL":
        # The angles fail round a pole, but the radius can still be kept.
        arms = blended - system.origin
        lengths = np.linalg.norm(arms, axis=-1, keepdims=True)
        radii = np.linalg.norm(filled - system.origin, axis=-1, keepdims=True)
        if radii[_boundary(radii.shape[:-1])].min() > 1e-9 * radii.max() and lengths.all():
            blended = system.origin + arms * _boolean_sum(radii, along) / lengths
    filled[inside] = blended[inside]
    return filled


def _boolean_sum(values: np.ndarray, along: np.ndarray) -> np.ndarray:
    """Sides, less edges, plus corners, each weighted linearly."""
    total = np.zeros(values.shape)
    ends = (slice(None), slice(0, 1), slice(-1, None))
    for choice in product(range(3), repeat=along.shape[-1]):
        if any(choice):
            weight = -np.ones(along.shape[:-1])
            for axis in np.flatnonzero(choice):
                weight *= along[..., axis] - 1 if choice[axis] == 1 else -along[..., axis]
            total += weight[..., None] * values[tuple(ends[each] for each in choice)]
    return total


def _boundary(shape: tuple[int, ...]) -> np.ndarray:
    mask = np.ones(shape, bool)
    mask[(slice(1, -1),) * len(shape)] = False
    return mask


def _continuous_coordinates(points: np.ndarray, system: System) -> np.ndarray | None:
    """The boundary with THETA free of jumps; None if it circles the axis or just touches it."""
    local, boundary = system.to_local(points), _boundary(points.shape[:-1])
    radius, dimension = local[..., 0], points.ndim - 1
    tiny = 1e-9 * radius[boundary].max()
    if system.kind == "SPHERICAL":
        local[radius <= tiny, 2] = np.nan
        radius = radius * np.sin(np.radians(np.nan_to_num(local[..., 2])))
    local[radius <= tiny, 1] = np.nan
    local[~boundary] = 0
    # A side that lies wholly on the axis takes the angles of the side opposite.
    for _, column, axis, end in product(range(2), (1, 2), range(dimension), (0, -1)):
        sides = np.moveaxis(local[..., column], axis, 0)
        if np.isnan(sides[end]).all():
            sides[end] = sides[-1 - end]
    if np.isnan(local).any():
        return None
    theta = local[..., 1]
    rough = np.full(theta.shape, theta.flat[0])
    for axis in range(dimension):
        edge = np.unwrap(theta[edges_along(axis, dimension)[0]], period=360)
        rough += (edge - edge[0]).reshape(-1, *[1] * (dimension - 1 - axis))
    theta[...] = rough + (theta - rough + 180) % 360 - 180
    known = np.where(boundary, theta, np.nan)
    jumps = any((np.abs(np.diff(known, axis=axis)) > 180 + 1e-6).any() for axis in range(dimension))
    return None if jumps else local
