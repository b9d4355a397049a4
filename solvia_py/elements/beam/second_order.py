"""The geometric stiffness of beams, and what it adds to their section forces.

With the rotation vector p, the slope u' and section forces F and M, the work of second order per
length is that of a rod with finite rotations (Reissner, Simo):

    F . (p x (p x r) / 2 - p x u') - M . (p x p') / 2

To this are added the terms in the square of strain that the normal stress gives on a rigid
section: Engesser's for shear, and Wagner's for twist. Moments at nodes are so semitangential, and
members that meet at an angle stay in balance as they turn. All is in the member's own axes.
"""

from typing import NamedTuple

import numpy as np

from solvia_py.elements.beam.element import Elements
from solvia_py.elements.beam.geometry import dimensions_at
from solvia_py.elements.beam.interior import BOWS, Interior
from solvia_py.elements.beam.member import along
from solvia_py.elements.geometric import arm_stiffness, cross_matrix
from solvia_py.elements.quadrature import gauss_between
from solvia_py.elements.rigid import apply
from solvia_py.elements.sections import SHAPES
from solvia_py.elements.sections.wagner import wagner_factors
from solvia_py.model.loads import Load

R = np.array([1.0, 0.0, 0.0])
# After the Gauss points, forces are sampled just outside each end, in the middle of each rigid
# zone, and at each face of the flexible part.
OUTSIDE, ZONE, FACE = (-6, -5), (-4, -3), (-2, -1)


class BeamState(NamedTuple):
    forces: np.ndarray  # (element, sample, 6)
    bows: np.ndarray  # (element, bow)


class SecondOrder:
    """Matrices and motions span the element's 12 unknowns, then its bows.

    `tapered` holds for the whole block, so that all its elements have the same samples.
    """

    def __init__(self, elements: Elements, tapered: bool) -> None:
        self.elements, self.member = elements, elements.member
        # MASTER IDOF holds a plane model between its nodes too.
        loose = ~elements.model.supports.suppressed.reshape(2, 3)
        free = elements.axis.axes**2 @ loose.T > 1e-12
        self.free = np.c_[free[:, 0, 1], free[:, 2, 0], free[:, 1, 0]]
        self.interior = Interior(self.member, self.free, tapered)
        start, end, length = self.member.start, self.member.end, self.member.length
        self.samples = np.c_[
            self.interior.x, 0 * length, length, start / 2, (end + length) / 2, start, end
        ]
        self.points = slice(self.interior.x.shape[1])

    def first_order(self, displacements: np.ndarray) -> BeamState:
        """Of (element, 12) displacements, with no load on the span."""
        ends = apply(self.elements.to_local, displacements)
        forces = apply(self.elements.section_forces(self.samples), ends[:, None])
        strains = apply(self.interior.compliance, forces[:, self.points])
        return BeamState(forces, self.interior.bows(strains))

    def held(self, load: Load) -> BeamState:
        """What a load on the span adds with the nodes held."""
        span, member = self.elements.span_load(load), self.member
        assert span is not None
        interior, samples = self.interior, self.samples
        ends = -span.nodal_forces()
        breaks = np.c_[member.start, np.clip(span.breaks, member.start, member.end), member.end]
        rule = gauss_between(breaks[:, :-1], breaks[:, 1:], interior.x.shape[1])
        x, weights = (each.reshape(len(ends), -1) for each in rule)
        beyond = span.beyond(samples)
        beyond[:, self.points] = interior.smoothed(x, weights, span.beyond(x))
        forces = apply(along(member.length - samples).mT, ends[:, None, 6:]) + beyond
        forces[:, OUTSIDE[0]], forces[:, OUTSIDE[1]] = -ends[:, :6], ends[:, 6:]
        strains = apply(interior.compliance, forces[:, self.points]) + span.free_strain(interior.x)
        return BeamState(forces, interior.bows(strains))

    def stiffness(self, forces: np.ndarray, twisting: bool) -> np.ndarray:
        """In global axes. Without `twisting`, only the axial force counts."""
        matrix = self._member_stiffness(_acting(forces, twisting), twisting)
        arms = (self.elements.axis.ends - self.elements.xyz) @ self.elements.axis.axes.mT
        offsets = arm_stiffness(arms, forces[:, OUTSIDE, :3] * [[1], [-1]], twisting)
        matrix[:, 3:6, 3:6] += offsets[:, 0]
        matrix[:, 9:12, 9:12] += offsets[:, 1]
        matrix[:, :12] = self.elements.to_local.mT @ matrix[:, :12]
        matrix[:, :, :12] = matrix[:, :, :12] @ self.elements.to_local
        return matrix

    def _member_stiffness(self, forces: np.ndarray, twisting: bool) -> np.ndarray:
        interior, count = self.interior, len(forces)
        fields = np.concatenate([interior.rotation, interior.curvature, interior.slope], axis=2)
        density = (
            self._density(forces[:, self.points], twisting) * interior.weights[..., None, None]
        )
        matrix = fields.reshape(count, -1, 12 + BOWS).mT @ (density @ fields).reshape(
            count, -1, 12 + BOWS
        )
        zones = arm_stiffness(self.member.data.rigid[..., None] * R, forces[:, ZONE, :3], True)
        matrix[:, 3:6, 3:6] += zones[:, 0]
        matrix[:, 9:12, 9:12] += zones[:, 1]
        if self.member.data.releases.any():
            # A release is a strain concentrated at a face.
            for face, (mean, jump) in zip(FACE, self._releases(), strict=True):
                force, moment = cross_matrix(forces[:, face, :3]), cross_matrix(forces[:, face, 3:])
                part = mean[:, 3:].mT @ (force @ jump[:, :3] + moment @ jump[:, 3:] / 2)
                matrix += part + part.mT
        return matrix

    def _density(self, forces: np.ndarray, twisting: bool) -> np.ndarray:
        """(element, point, 9, 9) on the rotation, the curvature and the slope."""
        axial, shear_s, shear_t, _, moment_s, moment_t = np.moveaxis(forces, -1, 0)
        half = np.zeros((*axial.shape, 9, 9))  # the work is g' half g
        half[..., 7, 7] = half[..., 8, 8] = axial / 2
        if twisting:
            half[..., 0, 1], half[..., 0, 2] = shear_s / 2, shear_t / 2
            half[..., 0, 8], half[..., 0, 7] = shear_s, -shear_t
            half[..., :3, 3:6] = cross_matrix(forces[..., 3:]) / 2
            # The rate of twist with the shear strains v' - p_t and w' + p_s.
            half[..., 3, 7], half[..., 3, 2] = -moment_s, moment_s
            half[..., 3, 8], half[..., 3, 1] = -moment_t, -moment_t
            data, axis = self.member.data, self.member.axis
            shape = SHAPES[data.shape](dimensions_at(self.interior.x, axis, data))
            half[..., 3, 3] = (wagner_factors(shape) * forces).sum(axis=-1) / 2
        return half + half.mT

    def _releases(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """At each face: the mean motion of its two sides, and the step from one to the other."""
        member, nodes = self.member, np.eye(12, 12 + BOWS)
        before = (along(member.start[:, 0]) @ nodes[:6], self.interior.at_end)
        after = (self.interior.at_start, along((member.end - member.length)[:, 0]) @ nodes[6:])
        released = member.data.releases.reshape(-1, 2, 6, 1)
        return [
            ((first + second) / 2, (second - first) * released[:, end])
            for end, (first, second) in enumerate(zip(before, after, strict=True))
        ]

    def added_forces(
        self, forces: np.ndarray, motion: np.ndarray, x: np.ndarray, twisting: bool
    ) -> np.ndarray:
        """(element, point, 6) that the geometric stiffness of `forces` adds at x.

        They follow from the balance of the displaced part beyond x, in the undeformed axes.
        """
        member, interior, forces = self.member, self.interior, _acting(forces, twisting)
        motion = self._local(motion)
        at_end = apply(self._member_stiffness(forces, twisting)[:, 6:12], motion)
        turn, zone = motion[:, 9:12], (member.length - member.end) * R
        slide = apply(self._releases()[1][1][:, :3], motion)
        at_end[:, 3:] += np.cross(turn, forces[:, OUTSIDE[1], 3:]) / 2
        at_end[:, 3:] += np.cross(np.cross(turn, zone), forces[:, ZONE[1], :3])
        at_end[:, 3:] += np.cross(slide, forces[:, FACE[1], :3])
        added = apply(along(member.length - x).mT, at_end[:, None])
        couples = np.cross(apply(interior.slope, motion[:, None]), forces[:, self.points, :3])
        added[..., 3:] += interior.integral(couples)[:, None] - interior.integral_to(x, couples)
        return added

    def _local(self, motion: np.ndarray) -> np.ndarray:
        return np.c_[apply(self.elements.to_local, motion[:, :12]), motion[:, 12:]]

    def rotations(self, motion: np.ndarray, x: np.ndarray) -> np.ndarray:
        """(element, point, 3) of the sections at x."""
        interior, motion = self.interior, self._local(motion)
        rotation = interior.integral_to(x, apply(interior.curvature, motion[:, None]))
        return rotation + apply(interior.at_start[:, 3:], motion)[:, None]

    def motions(self, motion: np.ndarray) -> np.ndarray:
        """(point of any element, 6) in global axes, at close intervals along the flexible part."""
        x = self.member.start + self.interior.half * np.linspace(0, 2, 13)
        local = self._local(motion)
        travels = apply(self.member.shapes(x)[:, :, :3], local[:, None, :12])
        both = np.stack(
            [travels + self.deflections(local[:, 12:], x), self.rotations(motion, x)], 2
        )
        return (both @ self.elements.axis.axes[:, None]).reshape(-1, 6)

    def deflections(self, bows: np.ndarray, x: np.ndarray) -> np.ndarray:
        """(element, point, 3) of the bows alone."""
        interior = self.interior
        bowed = interior.integral_to(x, apply(interior.slope[..., 12:], bows[:, None]))
        bowed += apply(interior.at_start[:, :3, 12:], bows)[:, None]
        return bowed * ((x > 0) & (x < self.member.length))[..., None]

    def twist_energy(self, motion: np.ndarray) -> float:
        """Twice the strain energy of torsion, in all elements together."""
        rate = apply(self.interior.curvature[:, :, :1], self._local(motion)[:, None])[..., 0]
        return float(self.interior.integral(rate**2 / self.interior.compliance[..., 3, 3]).sum())

    def half_waves(self, forces: np.ndarray, twisting: bool) -> np.ndarray:
        """(element,) how many half waves of buckling these forces would put on its length."""
        forces = _acting(forces, twisting)[:, self.points]
        flexible = np.einsum("epii->epi", self.interior.compliance)[..., 3:] * self.free[:, None]
        across = np.abs(forces[..., :1]) + forces[..., :3:-1] ** 2 * flexible[..., :1]
        rates = np.sqrt((across * flexible[..., 1:]).max(axis=-1))
        return self.interior.integral(rates) / np.pi


def _acting(forces: np.ndarray, twisting: bool) -> np.ndarray:
    return forces if twisting else forces * np.eye(6)[0]
