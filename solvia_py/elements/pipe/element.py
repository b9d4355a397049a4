"""The pipe as an element family."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solvia_py.elements.beam.member import section_compliance
from solvia_py.elements.family import IsotropicFamily, Result
from solvia_py.elements.pipe.arc import Arc, CurvedMember
from solvia_py.elements.pipe.wall import Wall
from solvia_py.elements.rigid import apply, block_diagonal
from solvia_py.elements.spring import SECTION_FORCES
from solvia_py.model.loads import BodyForce, Heating, Load
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.model.pipes import InternalPressure, PipeData, PipeLoad

COLUMNS = (*SECTION_FORCES, "PRESSURE")


class Elements(IsotropicFamily):
    scratch = 40

    def __init__(self, block: Block, model: Model) -> None:
        super().__init__(block, model)
        self.data: PipeData = block.data
        self.arc = Arc(self.xyz, self.data)
        self.wall = Wall(self.data.dimensions, self.data.curvature)

    def _member(self, shear: bool) -> CurvedMember:
        compliance = section_compliance(self.wall.section, self.material, shear, plain=False)
        compliance[:, 4:, 4:] *= self.data.flexibility[:, None, None]
        return CurvedMember(self.arc, compliance)

    @cached_property
    def member(self) -> CurvedMember:
        return self._member(self.data.shear)

    def stiffness(self) -> np.ndarray:
        return self.member.stiffness

    def _inertia(self, x: np.ndarray, rotary: bool) -> np.ndarray:
        """(element, point, 6, 6) per length. Contents and insulation have no rotary inertia."""
        own, density, turn = self.wall.section, self.material.density, self.arc.turn(x)
        mass, bending = density * own.area + self.data.added_mass, density * own.s_inertia
        terms = np.column_stack([mass, mass, mass, 2 * bending, *[rotary * bending] * 2])
        return turn.mT @ (terms[:, None, :, None] * turn)

    def mass(self, lumped: bool) -> np.ndarray | None:
        if not (self.material.density or self.data.added_mass.any()):
            return None
        if lumped:
            ends = self._inertia(self.arc.length * [0, 1], rotary=False)
            return block_diagonal(ends[:, 0], ends[:, 1]) * self.arc.length[..., None] / 2
        x, weights = self.arc.whole
        shapes = self._member(shear=False).shapes(x)
        density = shapes.mT @ self._inertia(x, self.data.rotary_inertia) @ shapes
        return np.einsum("ep,epij->eij", weights, density)

    def _intensity(self, load: BodyForce | PipeLoad, x: np.ndarray) -> np.ndarray:
        """(element, point, 6) forces and moments per length."""
        if isinstance(load, PipeLoad):
            force = load.fixed[:, None] + apply(self.arc.axes(x).mT, load.local[:, None])
            return np.concatenate([force, 0 * force], axis=-1)
        inertia = self._inertia(x, self.data.rotary_inertia)
        force = inertia[..., :1, 0] * load.at(self.arc.points(x))
        # The inertia of twisting alone is that of no real body, and would turn it wrongly in spin.
        turning = load if self.data.rotary_inertia else replace(load, spin=0 * load.spin)
        return np.concatenate([force, 0 * force + turning.moment_on(inertia[..., 3:, 3:])], axis=-1)

    def _free_strain(self, load: Heating | InternalPressure, x: np.ndarray) -> np.ndarray:
        """(element, point, 6) in the local axes."""
        if isinstance(load, InternalPressure):
            thrust = load.pressure * self.wall.thrust_area(self.data.thin_wall)
            return self.wall.pressure_strains(thrust, self.material)[:, None]
        strains = np.zeros((*x.shape, 6))
        strains[..., 0] = load.rise[:, :1] + np.diff(load.rise) * x / self.arc.length
        strains[..., 4], strains[..., 5] = load.gradient[:, 1:], -load.gradient[:, :1]
        return self.material.expansion * strains

    def load_vector(self, load: Load) -> np.ndarray:
        arc, (x, weights) = self.arc, self.arc.whole
        if isinstance(load, Heating | InternalPressure):
            growth = apply(arc.arm(x, arc.length) @ arc.turn(x).mT, self._free_strain(load, x))
            return apply(self.member.end_forces.mT, np.einsum("ep,epi->ei", weights, growth))
        if isinstance(load, BodyForce | PipeLoad):
            work = apply(self.member.shapes(x).mT, self._intensity(load, x))
            return np.einsum("ep,epi->ei", weights, work)
        return super().load_vector(load)

    def _at_stations(self, at_end: np.ndarray) -> np.ndarray:
        """(..., element, station, 7) from the (..., element, 6) forces at end 2, with no load."""
        arc, x = self.arc, self.arc.stations
        forces = apply(arc.turn(x) @ arc.arm(x, arc.length).mT, at_end[..., None, :])
        return np.concatenate([forces, np.zeros_like(forces[..., :1])], axis=-1)

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        forces = self._at_stations(apply(self.member.end_forces, displacements))
        return {"FORCES": Result(COLUMNS, forces)}

    def held_results(self, load: Load) -> dict[str, Result]:
        arc, forces = self.arc, self._at_stations(-self.load_vector(load)[:, 6:])
        if isinstance(load, InternalPressure):
            forces[..., 6] = load.pressure[:, None]
        elif isinstance(load, BodyForce | PipeLoad):
            for index, station in enumerate(arc.stations.T[:, :, None]):
                x, weights = arc.rule(station, arc.length)
                carried = arc.turn(station) @ arc.arm(station, x).mT
                beyond = apply(carried, self._intensity(load, x))
                forces[:, index, :6] += np.einsum("ep,epi->ei", weights, beyond)
        return {"FORCES": Result(COLUMNS, forces)}
