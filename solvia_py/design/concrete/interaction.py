"""The design strength of a column section under axial load and bending about both axes.

Strain compatibility (10.2) gives a point of the strength surface for each direction and depth of
the neutral axis. Thrust is positive in compression.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvia_py.design.concrete.materials import (
    CRUSHING_STRAIN,
    PHI_FLEXURE,
    TENSION_CONTROLLED,
    Bar,
    Concrete,
)

_DIRECTIONS = 24  # steps of the neutral axis in a quarter turn
_SIDES = 96  # of the polygon, of equal area, that stands for a circle


class Outline(NamedTuple):
    width: float  # along x
    depth: float  # along y
    round: bool = False

    @property
    def area(self) -> float:
        return self.width * self.depth * (np.pi / 4 if self.round else 1)

    @property
    def corners(self) -> np.ndarray:
        """(corner, 2) anticlockwise."""
        if not self.round:
            return np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * [self.width, self.depth] / 2
        step = 2 * np.pi / _SIDES
        return ring(_SIDES, self.width / 2 * np.sqrt(step / np.sin(step)))


def ring(count: int, radius: float) -> np.ndarray:
    angles = 2 * np.pi * np.arange(count) / count
    return radius * np.c_[np.cos(angles), np.sin(angles)]


class Cage(NamedTuple):
    """Bars round a circle, or symmetric about both axes."""

    bar: Bar
    positions: np.ndarray  # (bar, 2)
    layout: str = ""

    @property
    def area(self) -> float:
        return len(self.positions) * self.bar.area

    def __str__(self) -> str:
        return f"{len(self.positions)}{'x' * self.bar.name[0].isdigit()}{self.bar.name}"


def _block(corners: np.ndarray, normals: np.ndarray, edge: np.ndarray) -> np.ndarray:
    """(direction, depth, 3): the integrals of 1, y and x over the part beyond `edge`.

    It is a fan of triangles from a point on the cut, so that the cut itself adds nothing.
    """
    origin = (edge[..., None] * normals[:, None])[:, :, None]
    first, second = corners - origin, np.roll(corners, -1, axis=0) - origin
    a, b = (np.einsum("nkci,ni->nkc", each, normals)[..., None] for each in (first, second))
    cut = first + (second - first) * np.clip(a / np.where(a == b, np.inf, a - b), 0, 1)
    first, second = np.where(a >= 0, first, cut), np.where(b >= 0, second, cut)
    areas = (first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]) / 2
    centres = origin + (first + second) / 3
    return np.stack([areas, areas * centres[..., 1], areas * centres[..., 0]], axis=-1).sum(axis=2)


class Surface:
    def __init__(self, outline: Outline, cage: Cage, concrete: Concrete, spiral: bool) -> None:
        self.outline, self.cage, self.concrete = outline, cage, concrete
        self.phi, share = (0.70, 0.85) if spiral else (0.65, 0.80)
        solid = outline.area - cage.area * concrete.displaced
        self.squash = 0.85 * concrete.fc * solid + concrete.fy * cage.area
        self.cap = share * self.phi * self.squash  # 10.3.6

    def meridians(self, angles: np.ndarray) -> np.ndarray:
        """(angle, depth, 3): phi times P, Mx and My, compressed on the side at each angle to x."""
        concrete, cage, corners = self.concrete, self.cage, self.outline.corners
        normals = np.c_[np.cos(angles), np.sin(angles)]
        top = (normals @ corners.T).max(axis=1, keepdims=True)
        below = (top - normals @ cage.positions.T)[:, None]
        # The limits between which phi changes are among the depths, so that no corner is cut.
        limits = (TENSION_CONTROLLED, concrete.balanced_strain)
        ductile, brittle = (CRUSHING_STRAIN / (CRUSHING_STRAIN + each) for each in limits)
        depths = np.r_[
            np.linspace(1e-9, ductile, 40, endpoint=False),
            np.linspace(ductile, brittle, 20, endpoint=False),
            np.linspace(brittle, 1.6, 40, endpoint=False),
            [1.6, 2, 3, 1e3],
        ]
        axis = depths * below.max(axis=2)
        block = np.minimum(concrete.beta1 * axis, 2 * top)
        strains = CRUSHING_STRAIN * (1 - below / axis[..., None])
        stresses = np.clip(concrete.Es * strains, -concrete.fy, concrete.fy)
        inside = np.clip((block[..., None] - below) / cage.bar.diameter + 0.5, 0, 1)
        stresses -= 0.85 * concrete.fc * inside * concrete.displaced
        arms = np.c_[np.ones(len(cage.positions)), cage.positions[:, ::-1]]
        nominal = cage.bar.area * stresses @ arms
        nominal += 0.85 * concrete.fc * _block(corners, normals, top - block)
        phi = np.interp(-strains.min(axis=2), limits[::-1], (self.phi, PHI_FLEXURE))  # 9.3.2.2
        return phi[..., None] * nominal

    @cached_property
    def _units(self) -> np.ndarray:
        return self.squash * np.array([1, self.outline.depth, self.outline.width])

    @cached_property
    def _facets(self) -> np.ndarray:
        """(facet, 3, 3): each gives a load as a sum of multiples of the facet's corners."""
        if self.outline.round:
            # A bar, or a gap, at the extreme fibre: the lesser counts, however the cage is set.
            curves = self.meridians(np.array([0, np.pi / len(self.cage.positions)]))
            thrust, moment = curves[..., 0], np.hypot(curves[..., 1], curves[..., 2])
            moment[:, [0, -1]] = 0
            points = np.stack([thrust, moment], axis=-1) / self._units[:2]
            facets = np.stack([points[:, :-1], points[:, 1:]], axis=-1).reshape(-1, 2, 2)
        else:
            # Equal steps on the square that the section is stretched from.
            steps = np.arange(-1, _DIRECTIONS + 2) * np.pi / 2 / _DIRECTIONS
            angles = np.arctan2(
                np.sin(steps) * self.outline.width, np.cos(steps) * self.outline.depth
            )
            grid = self.meridians(angles) / self._units
            grid[:, [0, -1], 1:] = 0
            a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
            halves = [np.stack(each, axis=-1) for each in ((a, b, c), (a, c, d))]
            facets = np.concatenate(halves).reshape(-1, 3, 3)
        return np.linalg.inv(facets[np.abs(np.linalg.det(facets)) > 1e-14])

    def ratios(self, loads: np.ndarray) -> np.ndarray:
        """Each (P, Mx, My) over the strength at the same eccentricities."""
        scaled = np.c_[loads[:, 0], np.abs(loads[:, 1:])] / self._units
        if self.outline.round:
            scaled = np.c_[scaled[:, 0], np.hypot(scaled[:, 1], scaled[:, 2])]
        shares = self._facets @ scaled.T
        total = shares.sum(axis=1)
        met = shares.min(axis=1) >= -1e-7 * np.abs(total)
        found = np.where(met.any(axis=0), np.where(met, total, 0).max(axis=0), np.inf)
        return np.maximum(found, loads[:, 0] / self.cap)

    def diagram(self, direction: np.ndarray) -> np.ndarray:
        """(point, 2): the design moment and thrust, for moments (Mx, My) in this proportion."""
        angles = np.linspace(0, np.pi, 181)
        thrust = -np.cos(angles) * self.squash
        moment = np.sin(angles) * self.squash * min(self.outline[:2]) / 5
        ratios = self.ratios(np.c_[thrust, np.outer(moment, direction / np.hypot(*direction))])
        return np.c_[moment, thrust] / ratios[:, None]
