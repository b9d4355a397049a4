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
    peaks = []
    for diagram, peak in zip(diagrams, _peaks(diagrams, largest), strict=True):
        base, values = _with_zeros(diagram.points, diagram.values)
        side = _in_sight(diagram, screen_axes(eye)[2])[:, None] * scale
        for role, part in (("positive", values.clip(min=0)), ("negative", values.clip(max=0))):
            rim = base + part[..., None] * side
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


def _with_zeros(points: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A further point in each interval, where the sign changes if it does."""
    before, after = values[:, :-1], values[:, 1:]
    crossing = np.sign(before) * np.sign(after) < 0
    share = np.where(crossing, before / np.where(crossing, before - after, 1), 0)
    between = points[:, :-1] + share[..., None] * np.diff(points, axis=1)
    slots = np.arange(1, values.shape[1])
    return np.insert(points, slots, between, 1), np.insert(values, slots, before * ~crossing, 1)


def _peaks(diagrams: Sequence[Diagram], largest: float) -> Iterator[np.ndarray]:
    """Where to write values: at peaks, at jumps, and at the ends of a run of elements."""
    tolerance = 1e-6 * largest
    nodes = np.concatenate([each.nodes for each in diagrams])
    ends = np.concatenate([each.values[:, [0, -1]] for each in diagrams])
    inner = np.concatenate([each.values[:, [1, -2]] for each in diagrams])
    falls = np.abs(ends) - np.abs(inner) > tolerance
    count = nodes.max() + 1
    highest, lowest = np.zeros(count), np.full(count, np.inf)
    np.maximum.at(highest, nodes, np.abs(ends))
    np.minimum.at(lowest, nodes, np.abs(ends))
    plain = (np.bincount(nodes.ravel()) == 2) & (highest - lowest < 0.05 * largest)
    plain &= np.abs(np.bincount(nodes.ravel(), np.sign(ends).ravel())) == 2
    summit = np.bincount(nodes.ravel(), falls.ravel()) == 2
    at_ends = np.split((summit | ~plain)[nodes], np.cumsum([len(e.nodes) for e in diagrams])[:-1])
    best = max(diagrams, key=lambda each: np.abs(each.values).max())
    for diagram, own in zip(diagrams, at_ends, strict=True):
        sizes = np.abs(diagram.values)
        slopes, signs = np.diff(diagram.values, axis=1), np.sign(diagram.values[:, 1:-1])
        peak = np.zeros(sizes.shape, bool)
        peak[:, 1:-1] = (signs * slopes[:, :-1] > tolerance) & (signs * slopes[:, 1:] <= tolerance)
        peak[:, [0, -1]] = own
        if diagram is best:
            peak.flat[sizes.argmax()] = True
        # A value that is the same all along a member is written once, at its middle.
        level = (np.ptp(diagram.values, axis=1) <= tolerance) & own.all(axis=1)
        peak[level] = np.arange(sizes.shape[1]) == sizes.shape[1] // 2
        yield peak & (sizes > 0.02 * largest)
