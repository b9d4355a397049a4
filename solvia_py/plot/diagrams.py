"""Diagrams of section forces, drawn across the members."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.plot.figure import Areas, Labels, Layer, Lines, screen_axes
from solvia_py.plot.words import number

MOST_VALUES = 120


class Diagram(NamedTuple):
    points: np.ndarray  # (element, point, 3) in order along each member
    values: np.ndarray  # (element, point)
    side: np.ndarray  # (element, 3) on which positive values are drawn
    nodes: np.ndarray  # (element, 2)
    bends: bool  # the side has a meaning: it is that in tension, or that of the shear


def diagram_layers(diagrams: Sequence[Diagram], eye: np.ndarray, size: float) -> Iterator[Layer]:
    largest = max((np.abs(each.values).max() for each in diagrams), default=0)
    if not largest:
        return
    extent = np.ptp(np.concatenate([each.points[:, 0] for each in diagrams]), axis=0)
    junctions = (np.bincount(np.concatenate([e.nodes.ravel() for e in diagrams])) > 2).sum()
    # In a frame of many bays, a diagram stays within its own.
    scale = size * min(0.1, 0.25 / (1 + junctions) ** (1 / max(2, (extent > 0).sum()))) / largest
    scale *= 1 if diagrams[0].bends else 0.4  # slim, as the members of a truss meet at sharp angles
    peaks = []
    for diagram, peak in zip(diagrams, _peaks(diagrams, largest), strict=True):
        side = _mitred(diagram, _in_sight(diagram, screen_axes(eye)[2])) * scale
        both, values = _with_zeros(np.dstack([diagram.points, side]), diagram.values)
        base, sides = np.split(both, 2, axis=2)
        for role, part in (("positive", values.clip(min=0)), ("negative", values.clip(max=0))):
            rim = base + part[..., None] * sides
            yield Areas(role, np.hstack([base[:, :1], rim, base[:, -1:]])[part.any(axis=1)])
        rim = diagram.points + diagram.values[..., None] * side
        yield Lines("diagram", rim)
        peaks.append((rim[peak], diagram.values[peak], (rim - diagram.points)[peak]))
    points, values, away = map(np.concatenate, zip(*peaks, strict=True))
    texts = np.array([number(value) for value in values])
    # Two members that meet in line have the same value at the same point.
    keys = np.c_[np.round(points / size, 3), np.round(values / largest, 3)]
    order = np.unique(keys, axis=0, return_index=True)[1]
    order = order[np.argsort(-np.abs(values[order]), kind="stable")][:MOST_VALUES]
    yield Labels("value", points[order], texts[order].tolist(), away[order])


def _in_sight(diagram: Diagram, out: np.ndarray) -> np.ndarray:
    """A diagram that would be seen edge on is laid in the plane of the picture."""
    across = np.cross(out, diagram.points[:, -1] - diagram.points[:, 0])
    length = np.linalg.norm(across, axis=1, keepdims=True)
    across /= np.where(length > 0, length, 1)
    edge_on = np.abs((diagram.side * across).sum(axis=1, keepdims=True)) < 0.05
    return np.where(edge_on, across, diagram.side)


def _mitred(diagram: Diagram, side: np.ndarray) -> np.ndarray:
    """(element, point, 3) sides that meet where the members of an arch turn a little."""
    sums = np.zeros((diagram.nodes.max() + 1, 3))
    np.add.at(sums, diagram.nodes, side[:, None])
    mean = sums[diagram.nodes] / 2
    smooth = (np.bincount(diagram.nodes.ravel()) == 2)[diagram.nodes, None]
    smooth &= np.linalg.norm(mean - side[:, None], axis=2, keepdims=True) < 0.15
    ends = np.where(smooth, mean, side[:, None])
    shares = np.linalg.norm(diagram.points - diagram.points[:, :1], axis=2, keepdims=True)
    return ends[:, :1] + shares / shares[:, -1:] * np.diff(ends, axis=1)


def _with_zeros(points: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A further point in each interval, where the sign changes if it does."""
    before, after = values[:, :-1], values[:, 1:]
    crossing = np.sign(before) * np.sign(after) < 0
    share = np.where(crossing, before / np.where(crossing, before - after, 1), 0)
    between = points[:, :-1] + share[..., None] * np.diff(points, axis=1)
    slots = np.arange(1, values.shape[1])
    return np.insert(points, slots, between, 1), np.insert(values, slots, before * ~crossing, 1)


def _slopes(values: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """At each point, the sense of the last change before it and of the next after it."""
    steps = np.diff(values, axis=1)
    senses = np.pad(np.sign(steps) * (np.abs(steps) > tolerance), ((0, 0), (1, 1)))

    def carried(senses: np.ndarray) -> np.ndarray:
        latest = np.maximum.accumulate(np.arange(senses.shape[1]) * (senses != 0), axis=1)
        return np.take_along_axis(senses, latest, axis=1)[:, :-1]

    return carried(senses), carried(senses[:, ::-1])[:, ::-1]


def _peaks(diagrams: Sequence[Diagram], largest: float) -> Iterator[np.ndarray]:
    """Where to write values: at peaks, at jumps, and at the ends of a run of elements."""
    slopes = [_slopes(each.values, 1e-9 * largest) for each in diagrams]
    nodes = np.concatenate([each.nodes for each in diagrams])
    ends = np.concatenate([each.values[:, [0, -1]] for each in diagrams])
    inwards = np.concatenate([np.c_[after[:, 0], -before[:, -1]] for before, after in slopes])

    def total(values: np.ndarray) -> np.ndarray:
        return np.bincount(nodes.ravel(), values.ravel())[nodes]

    plain = (total(np.ones(nodes.shape)) == 2) & (np.abs(total(ends) - 2 * ends) < 0.05 * largest)
    summit = total(np.sign(ends) * inwards) == -2
    starts = np.cumsum([len(each.nodes) for each in diagrams])[:-1]
    best = max(diagrams, key=lambda each: np.abs(each.values).max())
    for diagram, (before, after), own in zip(
        diagrams, slopes, np.split(summit | ~plain, starts), strict=True
    ):
        sizes, signs = np.abs(diagram.values), np.sign(diagram.values)
        peak = (signs * before > 0) & (signs * after < 0)
        peak[:, 1:] &= ~peak[:, :-1]
        peak[:, [0, -1]] = own
        if diagram is best:
            peak.flat[sizes.argmax()] = True
        # A value that is the same all along a member is written once, at its middle.
        level = ~before.any(axis=1) & own.all(axis=1)
        peak[level] = np.arange(sizes.shape[1]) == sizes.shape[1] // 2
        yield peak & (sizes > 0.02 * largest)
