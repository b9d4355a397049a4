"""Surfaces of nodes: those that the mesh generators make, and finding them again."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.pre.drafts.lines import ON_LINE, Lines, distances

_CORNERS = ([0, -1, -1, 0], [0, 0, -1, -1])


class Surface(NamedTuple):
    nodes: np.ndarray  # a lattice, with -1 where the elements have no node
    along: np.ndarray  # (..., 2) how far across the surface each lattice point is, from 0 to 1

    @property
    def used(self) -> np.ndarray:
        return self.nodes[self.nodes >= 0]

    def orientations(self) -> Iterator["Surface"]:
        turned = Surface(self.nodes.T, self.along.transpose(1, 0, 2)[..., ::-1])
        for nodes, along in (self, turned):
            for first, second in ((1, 1), (-1, 1), (1, -1), (-1, -1)):
                flipped = np.where([first < 0, second < 0], 1 - along, along)
                yield Surface(nodes[::first, ::second], flipped[::first, ::second])


def corner_weights(along: np.ndarray) -> np.ndarray:
    """Bilinear (..., 4) weights at (..., 2) fractions."""
    u, v = np.moveaxis(along, -1, 0)
    return np.stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], axis=-1)


class Surfaces:
    def __init__(self) -> None:
        self._by_corners: dict[frozenset[int], list[Surface]] = {}

    @property
    def known(self) -> list[Surface]:
        return [each for found in self._by_corners.values() for each in found]

    def keep(self, surface: Surface) -> None:
        corners = frozenset(surface.nodes[_CORNERS].tolist())
        self._by_corners.setdefault(corners, []).append(surface)

    def matching(self, lattice: np.ndarray) -> Surface | None:
        """The surface whose rim is that of this lattice, turned to lie as it does."""
        for surface in self._with_corners(lattice[_CORNERS]):
            if surface.nodes.shape == lattice.shape:
                differs = surface.nodes != lattice
                if not differs[[0, -1]].any() and not differs[:, [0, -1]].any():
                    return surface
        return None

    def _with_corners(self, corners: np.ndarray) -> Iterator[Surface]:
        for surface in self._by_corners.get(frozenset(corners.tolist()), []):
            yield from (s for s in surface.orientations() if (s.nodes[_CORNERS] == corners).all())

    def nodes_within(self, lines: Lines, corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Nodes, and their corner weights: of a generated surface, else of the one spanned."""
        for surface in self._with_corners(corners):
            return surface.used, corner_weights(surface.along[surface.nodes >= 0])
        if len(set(corners.tolist())) == 3:
            # A triangle is the same surface whichever corner is repeated.
            for surface in self._by_corners.get(frozenset(corners.tolist()), []):
                twins = surface.nodes[_CORNERS][:, None] == corners
                weights = corner_weights(surface.along[surface.nodes >= 0])
                return surface.used, weights @ (twins / twins.sum(axis=1, keepdims=True))
        return self._spanned(lines, corners)

    def _spanned(self, lines: Lines, corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        xyz = lines.node_list.nodes.xyz
        points = xyz[corners]
        slack = ON_LINE * np.linalg.norm(np.ptp(points, axis=0))
        normal = np.cross(points[2] - points[0], points[3] - points[1])
        if np.linalg.norm(normal) <= slack**2 / ON_LINE:
            raise InputError("these corners enclose no surface; list them in order round it")
        normal /= np.linalg.norm(normal)
        sides = [(a, b) for a, b in zip(corners, np.roll(corners, -1), strict=True) if a != b]
        paths = [xyz[lines.nodes_between(int(a), int(b))] for a, b in sides]
        rim = np.concatenate([path[:-1] for path in paths])
        if np.ptp(rim @ normal) <= slack:
            near = np.flatnonzero(np.abs((xyz - points[0]) @ normal) <= slack)
            nodes = near[_encloses(rim, xyz[near], normal, slack)]
            return nodes, corner_weights(_fractions_at(points, xyz[nodes]))
        if any(distances(p)[-1] > np.linalg.norm(p[-1] - p[0]) * (1 + ON_LINE) for p in paths):
            raise InputError(
                "no GSURFACE or GVOLUME has a surface with these corners, and it is not flat; "
                "give each generated part a row of its own, or use a zone"
            )
        weights = corner_weights(_fractions_at(points, xyz).clip(0, 1))
        nodes = np.flatnonzero(np.linalg.norm(weights @ points - xyz, axis=1) <= slack)
        return nodes, weights[nodes]


def _encloses(rim: np.ndarray, xyz: np.ndarray, normal: np.ndarray, slack: float) -> np.ndarray:
    """Which points of a polygon's plane lie in it or on its rim, by the winding angle."""
    winding, on_rim = np.zeros(len(xyz)), np.zeros(len(xyz), bool)
    steps = np.roll(rim, -1, axis=0) - rim
    bends = np.linalg.norm(np.cross(steps, np.roll(steps, 1, axis=0)), axis=1)
    rim = rim[bends > 1e-9 * np.linalg.norm(steps, axis=1) ** 2]
    for start, end in zip(rim, np.roll(rim, -1, axis=0), strict=True):
        back, on, step = start - xyz, end - xyz, end - start
        winding += np.arctan2(np.cross(back, on) @ normal, (back * on).sum(axis=1))
        nearest = back + (-back @ step / (step @ step)).clip(0, 1)[:, None] * step
        on_rim |= np.linalg.norm(nearest, axis=1) <= slack
    return on_rim | (np.abs(winding) > np.pi)


def _fractions_at(corners: np.ndarray, xyz: np.ndarray) -> np.ndarray:
    """Invert the bilinear map of four corners, by Gauss-Newton steps from its middle."""
    twist = corners[0] - corners[1] + corners[2] - corners[3]
    along = np.full((len(xyz), 2), 0.5)
    for _ in range(30):
        tangents = corners[[1, 3]] - corners[0] + along[:, ::-1, None] * twist
        metric = tangents @ tangents.mT
        metric += 1e-14 * np.trace(metric, axis1=1, axis2=2)[:, None, None] * np.eye(2)
        gap = xyz - corner_weights(along) @ corners
        step = np.linalg.solve(metric, tangents @ gap[..., None])[..., 0]
        along = (along + step).clip(-1, 2)
        if np.abs(step).max(initial=0) < 1e-13:
            break
    return along
