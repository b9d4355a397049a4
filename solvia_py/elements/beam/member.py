"""A beam in its own axes: flexibility, stiffness and exact shape functions.

x runs along the centroidal axis from 0 to the length; the part from `start` to `end` is flexible.
With no load on the span, statics gives the section forces from those at `end`, and the unit-load
theorem gives the flexibility, whatever the taper (Przemieniecki, Theory of Matrix Structural
Analysis, chapter 7). Arrays are (element, point, ...).
"""

from functools import cached_property

import numpy as np

from solvia_py.elements.beam.geometry import Axis, dimensions_at
from solvia_py.elements.quadrature import gauss_between
from solvia_py.elements.rigid import block_diagonal, rigid_arm
from solvia_py.elements.sections import SHAPES, Properties
from solvia_py.model.materials import Elastic
from solvia_py.model.members import BeamData

TAPERED_POINTS = 16  # 1 / I is no polynomial; this gives five digits at a depth ratio of 10


def along(distance: np.ndarray) -> np.ndarray:
    """The rigid arm of this length along r."""
    return rigid_arm(distance[..., None] * np.array([1.0, 0.0, 0.0]))


def section_compliance(own: Properties, material: Elastic, shear: bool, plain: bool) -> np.ndarray:
    """(..., 6, 6): section strains per unit of FR FS FT MR MS MT."""
    modulus, shear_modulus = material.modulus, material.shear_modulus
    zero = np.zeros_like(own.area)
    torque = np.stack([zero, own.t_centre, -own.s_centre, zero + 1, zero, zero], axis=-1)
    if plain:
        torque[..., 1:3] = 0
    matrix = torque[..., None] * torque[..., None, :]
    matrix /= (shear_modulus * own.torsion)[..., None, None]
    matrix[..., 0, 0] = 1 / (modulus * own.area)
    for index, area in ((1, own.s_area), (2, own.t_area)) if shear and not plain else ():
        matrix[..., index, index] += 1 / (shear_modulus * np.where(area > 0, area, np.inf))
    determinant = modulus * (own.s_inertia * own.t_inertia - own.product**2)
    matrix[..., 4, 4] = own.t_inertia / determinant
    matrix[..., 5, 5] = own.s_inertia / determinant
    matrix[..., 4, 5] = matrix[..., 5, 4] = own.product / determinant
    return matrix


class Member:
    """A `plain` member has no shear strain, and its shear centre at the centroid."""

    def __init__(self, axis: Axis, data: BeamData, material: Elastic, plain: bool = False) -> None:
        self.axis, self.data, self.material, self.plain = axis, data, material, plain
        self.length = axis.length[:, None]
        self.start, self.end = data.rigid[:, :1], self.length - data.rigid[:, 1:]
        self.tapered = bool((data.dimensions[:, 0] != data.dimensions[:, 1]).any())

    def gauss(
        self, start: np.ndarray, end: np.ndarray, count: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """`count` points on each interval suffice without a taper."""
        return gauss_between(start, end, TAPERED_POINTS if self.tapered else count)

    def section(self, x: np.ndarray) -> Properties:
        """Properties that broadcast against x."""
        x = x if self.tapered else np.zeros((len(x), *[1] * (x.ndim - 1)))
        return SHAPES[self.data.shape](dimensions_at(x, self.axis, self.data)).properties()

    def compliance(self, x: np.ndarray) -> np.ndarray:
        return section_compliance(self.section(x), self.material, self.data.shear, self.plain)

    def flexibility(self, x: np.ndarray) -> np.ndarray:
        """The motion at x per unit force there, with `start` clamped."""
        points, weights = self.gauss(self.start + 0 * x, x, 2)
        arms = along(x[..., None] - points)
        return (weights[..., None, None] * arms @ self.compliance(points) @ arms.mT).sum(axis=2)

    @cached_property
    def basic_stiffness(self) -> np.ndarray:
        """(element, 6, 6): the forces at `end` per unit deformation."""
        stiffness = np.linalg.inv(self.flexibility(self.end)[:, 0])
        return (stiffness + stiffness.mT) / 2

    @cached_property
    def _kinematics(self) -> tuple[np.ndarray, np.ndarray]:
        """From the 12 motions at x = 0 and x = length: the motion at `start`, and the deformation.

        A released end of the flexible part moves so as to carry no force (static condensation).
        """
        flexible = (self.end - self.start)[:, 0]
        deformation = np.concatenate([-along(flexible), along(0 * flexible)], axis=2)
        faces = np.tile(np.eye(12), (len(flexible), 1, 1))
        if (some := self.data.releases.any(axis=1)).any():
            released = self.data.releases[some]
            stiffness = deformation[some].mT @ self.basic_stiffness[some] @ deformation[some]
            conditions = np.where(released[:, :, None], stiffness, np.eye(12))
            conditions /= np.abs(conditions).max(axis=2, keepdims=True)
            faces[some] = np.linalg.solve(conditions, np.eye(12) * ~released[:, None, :])
            # What cancels must vanish exactly, or a hinge would keep a stiffness of round-off.
            units = np.where(np.arange(12) % 6 < 3, flexible[some, None], 1.0)
            deformation[some] = deformation[some] @ faces[some]
            for matrix in (faces, deformation):
                sizes = np.abs(matrix[some]) * units[:, None, :] / units[:, : matrix.shape[1], None]
                matrix[some] = np.where(sizes < 1e-11, 0, matrix[some])
        zones = block_diagonal(along(self.start[:, 0]), along((self.end - self.length)[:, 0]))
        return faces[:, :6] @ zones, deformation @ zones

    @property
    def at_start(self) -> np.ndarray:
        """(element, 6, 12): the motion at `start`, on the member's side of any release."""
        return self._kinematics[0]

    @cached_property
    def end_forces(self) -> np.ndarray:
        """(element, 6, 12): the section forces at `end` per unit motion of the ends."""
        return self.basic_stiffness @ self._kinematics[1]

    @cached_property
    def stiffness(self) -> np.ndarray:
        return self._kinematics[1].mT @ self.end_forces

    @property
    def root(self) -> np.ndarray:
        """(element, 6, 12) B with B'B = `stiffness`."""
        return np.linalg.cholesky(self.basic_stiffness).mT @ self._kinematics[1]

    def shapes(self, x: np.ndarray) -> np.ndarray:
        """(element, point, 6, 12): the motion at x per unit motion of the ends."""
        at_start = self._kinematics[0][:, None]
        inside = np.clip(x, self.start, self.end)
        forces = along(self.end - inside).mT @ self.end_forces[:, None]
        shapes = along(inside - self.start) @ at_start + self.flexibility(inside) @ forces
        # A point at the very end belongs to the node, on the far side of any release.
        first, last = (x < self.start) | (x <= 0), (x > self.end) | (x >= self.length)
        shapes[first | last] = 0
        shapes[first, :, :6] = along(x[first])
        shapes[last, :, 6:] = along((x - self.length)[last])
        return shapes

    def end_shapes(self) -> np.ndarray:
        """(element, 2, 6, 12): the motion of both ends, on the member's side of any release."""
        at_start, deformation = self._kinematics
        at_end = along((self.end - self.start)[:, 0]) @ at_start + deformation
        own = np.stack([at_start, at_end], axis=1)
        nodes = np.eye(12).reshape(2, 6, 12)
        loose = self.data.releases.reshape(-1, 2, 6, 1) & (self.data.rigid == 0)[..., None, None]
        return np.where(loose, own, nodes)

    def quadrature(self, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(element, point) rule from start to end, in pieces on which the shapes are smooth."""
        limits = [start, end]
        if self.data.rigid.any():
            limits[1:1] = [np.clip(face, start, end) for face in (self.start, self.end)]
        breaks = np.concatenate(limits, axis=1)
        points, weights = self.gauss(breaks[:, :-1], breaks[:, 1:], 4)
        return points.reshape(len(points), -1), weights.reshape(len(points), -1)
