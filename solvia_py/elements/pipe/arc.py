"""A circular or straight axis, and the flexibility of a member along it.

As for the beam, statics gives the section forces from those at the far end, and the unit-load
theorem the motions. Here all is in global axes, since the local ones turn. x is the distance along
the arc; arrays are (element, point, ...).
"""

from functools import cached_property

import numpy as np

from solvia_py.elements.quadrature import gauss_between
from solvia_py.elements.rigid import block_diagonal, rigid_arm
from solvia_py.model.pipes import PipeData
from solvia_py.model.systems import axes_from

STRAIGHT_POINTS = 4
CURVED_POINTS = 10  # nine digits or more, up to a half circle


class Arc:
    def __init__(self, xyz: np.ndarray, data: PipeData) -> None:
        chord = xyz[:, 1] - xyz[:, 0]
        self._start, self.middle_axes = xyz[:, :1], axes_from(chord, data.inward)
        self._curvature, span = data.curvature[:, None], np.linalg.norm(chord, axis=1)[:, None]
        self._half_angle = np.arcsin(span * self._curvature / 2)
        self.length = span / np.sinc(self._half_angle / np.pi)  # (element, 1)
        self._count = CURVED_POINTS if data.curvature.any() else STRAIGHT_POINTS
        fractions = np.linspace(0, 1, data.stations)
        self.stations = self.length * np.r_[0, 1, fractions[1:-1]]

    def axes(self, x: np.ndarray) -> np.ndarray:
        """(element, point, 3, 3) rows r, s, t."""
        angle = (self._curvature * x - self._half_angle)[..., None]
        r, s, t = np.moveaxis(self.middle_axes, 1, 0)[:, :, None]
        cos, sin = np.cos(angle), np.sin(angle)
        return np.stack([cos * r + sin * s, cos * s - sin * r, t + 0 * angle], axis=-2)

    def turn(self, x: np.ndarray) -> np.ndarray:
        """(element, point, 6, 6) from global components to local ones."""
        return block_diagonal(*[self.axes(x)] * 2)

    def chords(self, x: np.ndarray) -> np.ndarray:
        """From end 1 to each point; a chord is parallel to the tangent half way."""
        size = x * np.sinc(self._curvature * x / (2 * np.pi))
        return size[..., None] * self.axes(x / 2)[..., 0, :]

    def points(self, x: np.ndarray) -> np.ndarray:
        return self._start + self.chords(x)

    def arm(self, root: np.ndarray, tip: np.ndarray) -> np.ndarray:
        return rigid_arm(self.chords(tip) - self.chords(root))

    def rule(self, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(element, point) distances and weights between (element, 1) limits."""
        points, weights = gauss_between(start, end, self._count)
        return points[:, 0], weights[:, 0]

    @cached_property
    def whole(self) -> tuple[np.ndarray, np.ndarray]:
        return self.rule(0 * self.length, self.length)


class CurvedMember:
    def __init__(self, arc: Arc, compliance: np.ndarray) -> None:
        """`compliance` is (element, 6, 6), in the local axes."""
        self.arc, self._compliance = arc, compliance[:, None]
        stiffness = np.linalg.inv(self._flexibility(arc.length))
        across = arc.arm(0 * arc.length, arc.length)[:, 0]
        deformation = np.concatenate([-across, np.broadcast_to(np.eye(6), across.shape)], axis=2)
        # (element, 6, 12): the forces at end 2 per unit motion of the ends.
        self.end_forces = (stiffness + stiffness.mT) / 2 @ deformation
        self.stiffness = deformation.mT @ self.end_forces

    def _flexibility(self, x: np.ndarray) -> np.ndarray:
        """(element, 6, 6): the motion at one point per unit force there, with end 1 clamped."""
        points, weights = self.arc.rule(0 * x, x)
        arms = self.arc.arm(points, x) @ self.arc.turn(points).mT
        return np.einsum("ep,epij->eij", weights, arms @ self._compliance @ arms.mT)

    def shapes(self, x: np.ndarray) -> np.ndarray:
        """(element, point, 6, 12): the motion at x per unit motion of the ends."""
        flexibility = np.stack([self._flexibility(each) for each in x.T[:, :, None]], axis=1)
        shapes = flexibility @ self.arc.arm(x, self.arc.length).mT @ self.end_forces[:, None]
        shapes[..., :6] += self.arc.arm(0 * x, x)
        return shapes
