"""The beam as an element family."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solvia_py.elements.beam.geometry import beam_axis, stations
from solvia_py.elements.beam.member import Member, along
from solvia_py.elements.beam.span_loads import Point, SpanLoad, Spread, Strain
from solvia_py.elements.family import IsotropicFamily, Result
from solvia_py.elements.geometric import spin_stiffness
from solvia_py.elements.quadrature import gauss_between
from solvia_py.elements.rigid import apply, block_diagonal, rigid_arm, turned
from solvia_py.elements.spring import SECTION_FORCES
from solvia_py.model.loads import BodyForce, Heating, Load, MemberLoad, MemberPointLoad
from solvia_py.model.members import BeamData
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model

DEFLECTIONS = ("UR", "US", "UT")


class Elements(IsotropicFamily):
    scratch = 40

    def __init__(self, block: Block, model: Model) -> None:
        super().__init__(block, model)
        self.data: BeamData = block.data
        self.axis = beam_axis(self.xyz, self.data)
        self.member = Member(self.axis, self.data, self.material)
        self.stations = stations(self.axis, self.data)

    @cached_property
    def to_local(self) -> np.ndarray:
        """(element, 12, 12): the motion of the axis's ends, in r s t, from that of the nodes."""
        turn = block_diagonal(self.axis.axes, self.axis.axes)
        arms = rigid_arm(self.axis.ends - self.xyz)
        return block_diagonal(turn @ arms[:, 0], turn @ arms[:, 1])

    def to_global(self, matrix: np.ndarray) -> np.ndarray:
        return self.to_local.mT @ matrix @ self.to_local

    def stiffness(self) -> np.ndarray:
        return self.to_global(self.member.stiffness)

    def deformations(self) -> np.ndarray:
        return self.member.root @ self.to_local

    def ground_stiffness(self) -> np.ndarray | None:
        if not self.data.foundation.any():
            return None
        x, weights = self.member.quadrature(0 * self.member.length, self.member.length)
        return self.to_global(_integral(self.member.shapes(x), self._foundation(), weights))

    def _foundation(self) -> np.ndarray:
        """(element, 1, 6, 6) Winkler moduli, per length."""
        return np.pad(self.data.foundation, ((0, 0), (0, 2)))[:, None, :, None] * np.eye(6)

    def _inertia(self, x: np.ndarray, rotary: bool) -> np.ndarray:
        """(element, point, 6, 6) mass per length. Twisting takes the polar moment, not J."""
        own = self.member.section(x)
        matrix = np.zeros((*own.area.shape, 6, 6))
        matrix[..., [0, 1, 2], [0, 1, 2]] = own.area[..., None]
        matrix[..., 3, 3] = own.s_inertia + own.t_inertia
        if rotary:
            matrix[..., 4, 4], matrix[..., 5, 5] = own.s_inertia, own.t_inertia
            matrix[..., 4, 5] = matrix[..., 5, 4] = -own.product
        return self.material.density * matrix

    def mass(self, lumped: bool) -> np.ndarray | None:
        if not self.material.density:
            return None
        length = self.member.length
        x, weights = self.member.quadrature(0 * length, length)
        if not lumped:
            # The cubics of Euler-Bernoulli theory, whatever the stiffness makes of shear.
            slender = Member(self.axis, self.data, self.material, plain=True)
            inertia = self._inertia(x, self.data.rotary_inertia)
            return self.to_global(_integral(slender.shapes(x), inertia, weights))
        # Shares by the lever rule keep the centre of mass. Each moves with its end of the member,
        # so that a released end leaves no mass behind on a node that nothing holds.
        shares = np.stack([1 - x / length, x / length], axis=1) * weights[:, None]
        inertia = np.broadcast_to(self._inertia(x, rotary=False), (*x.shape, 6, 6))
        lumps = np.einsum("enp,epij->enij", shares, inertia)
        return self.to_global(_integral(self.member.end_shapes(), lumps, np.ones((len(x), 2))))

    def spin_softening(self, spin: np.ndarray) -> np.ndarray:
        """The stiffness that steady spin adds by moving the mass, for the consistent mass."""
        x, weights = self.member.quadrature(0 * self.member.length, self.member.length)
        inertia = self._inertia(x, self.data.rotary_inertia)
        density = spin_stiffness((self.axis.axes @ spin)[:, None], inertia)
        if not self.data.rotary_inertia:
            density[..., 3:, 3:] = 0
        slender = Member(self.axis, self.data, self.material, plain=True)
        return self.to_global(_integral(slender.shapes(x), density, weights))

    def span_load(self, load: Load) -> SpanLoad | None:
        member, length = self.member, self.member.length
        if isinstance(load, MemberLoad):
            extent = load.extent * length
            return Spread(member, extent, lambda x: _between(load.values, extent, x))
        if isinstance(load, MemberPointLoad):
            return Point(member, load.position * length[:, 0], load.values)
        whole = length * [0, 1]
        if isinstance(load, BodyForce):
            return Spread(member, whole, lambda x: self._body_force(load, x))
        if isinstance(load, Heating):
            strains = np.zeros((len(length), 2, 6))
            strains[..., 0] = load.rise
            strains[..., 4], strains[..., 5] = load.gradient[:, 1:], -load.gradient[:, :1]
            return Strain(member, lambda x: self.material.expansion * _between(strains, whole, x))
        return None

    def _body_force(self, load: BodyForce, x: np.ndarray) -> np.ndarray:
        axes = self.axis.axes[:, None]
        inertia = self._inertia(x, self.data.rotary_inertia)
        force = inertia[..., :1, 0] * load.at(self.axis.points(x))
        # The inertia of twisting alone is that of no real body, and would turn it wrongly in spin.
        turning = load if self.data.rotary_inertia else replace(load, spin=0 * load.spin)
        moment = 0 * force + turning.moment_on(axes.mT @ inertia[..., 3:, 3:] @ axes)
        return turned(axes, np.concatenate([force, moment], axis=-1))

    def load_vector(self, load: Load) -> np.ndarray:
        if (span := self.span_load(load)) is None:
            return super().load_vector(load)
        return apply(self.to_local.mT, span.nodal_forces())

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        member, x = self.member, self.stations
        ends = apply(self.to_local, displacements)[:, :, None]
        results = {"FORCES": Result(SECTION_FORCES, apply(self.section_forces(x), ends))}
        if self.data.stations > 2:
            results["DEFLECTIONS"] = Result(DEFLECTIONS, apply(member.shapes(x)[:, :, :3], ends))
        return results

    def section_forces(self, x: np.ndarray) -> np.ndarray:
        """(element, point, 6, 12) per unit motion of the ends of the axis."""
        forces = along(self.member.end - x).mT @ self.member.end_forces[:, None]
        return forces + self._foundation_forces(x) if self.data.foundation.any() else forces

    def _foundation_forces(self, stations: np.ndarray) -> np.ndarray:
        """(element, station, 6, 12): the foundation's pressure, taken as a load on the span."""
        member, moduli = self.member, self._foundation()
        x, weights = member.quadrature(0 * member.length, member.length)
        at_end = _integral(member.shapes(x), moduli, weights)[:, None, 6:]
        forces = along(member.length - stations).mT @ at_end
        for index, station in enumerate(stations.T[:, :, None]):
            x, weights = member.quadrature(station, member.length)
            pressure = along(x - station).mT @ moduli @ member.shapes(x)
            forces[:, index] -= np.einsum("ep,epij->eij", weights, pressure)
        return forces

    def held_results(self, load: Load) -> dict[str, Result]:
        span = self.span_load(load)
        if span is None or (self.model.solvia99 and not isinstance(load, Heating)):
            return {}
        at_end = -span.nodal_forces()[:, None, 6:]
        results = {"FORCES": Result(SECTION_FORCES, self._held_forces(span, at_end, self.stations))}
        if self.data.stations > 2:
            results["DEFLECTIONS"] = Result(DEFLECTIONS, self._held_deflections(span, at_end))
        return results

    def _held_forces(self, span: SpanLoad, at_end: np.ndarray, x: np.ndarray) -> np.ndarray:
        return apply(along(self.member.length - x).mT, at_end) + span.beyond(x)

    def _held_deflections(self, span: SpanLoad, at_end: np.ndarray) -> np.ndarray:
        """Integrate the strains from the first end, then take off the motion that they give."""
        member, x = self.member, self.stations
        count = 16 if member.tapered else 4
        motions = np.zeros((*x.shape, 6))
        for index, station in enumerate(x.T[:, :, None]):
            breaks = np.c_[member.start, np.clip(span.breaks, member.start, station), station]
            points, weights = gauss_between(breaks[:, :-1], breaks[:, 1:], count)
            points, weights = points.reshape(len(x), -1), weights.reshape(len(x), -1)
            strains = apply(member.compliance(points), self._held_forces(span, at_end, points))
            growth = apply(along(station - points), strains + span.free_strain(points))
            motions[:, index] = np.einsum("ep,epi->ei", weights, growth)
        last = apply(along(member.length - member.end), motions[:, 1:2])
        deflections = motions - apply(member.shapes(x)[..., 6:], last)
        deflections[(x <= 0) | (x >= member.length)] = 0
        # A foundation carries most of a span load directly; such elements are short instead.
        return deflections[..., :3] * (self.data.foundation.sum(axis=1) == 0)[:, None, None]


def _integral(shapes: np.ndarray, density: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The sum over points of weight N' density N."""
    weighted = (weights[..., None, None] * (density @ shapes)).reshape(len(shapes), -1, 12)
    return shapes.reshape(len(shapes), -1, 12).mT @ weighted


def _between(values: np.ndarray, extent: np.ndarray, x: np.ndarray) -> np.ndarray:
    """(element, 2, 6) values at the ends of an extent, interpolated to x."""
    fraction = ((x - extent[:, :1]) / np.diff(extent))[..., None]
    return values[:, :1] * (1 - fraction) + values[:, 1:] * fraction
