"""The axisymmetric solid in a Fourier harmonic: it gains a hoop displacement and two shears."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from solvia_py.elements import continuum
from solvia_py.elements.continuum import strains
from solvia_py.elements.continuum.element import COLUMNS
from solvia_py.elements.continuum.geometry import RADIAL
from solvia_py.elements.continuum.law import Law
from solvia_py.elements.continuum.sides import side_forces
from solvia_py.elements.family import Result
from solvia_py.elements.materials import COMPONENT
from solvia_py.elements.revolution.meridian import following_pressure, integral, round_the_axis
from solvia_py.model.continua import SideLoad
from solvia_py.model.loads import BodyForce, Heating, Load
from solvia_py.model.mesh import Block
from solvia_py.model.revolution import HarmonicModel

_FRAME = [1, 2, 0]  # radial, axial and hoop, as the plane element takes them


class Elements(continuum.Elements):
    odd_columns = ("SXY", "SXZ", "EXY", "EXZ")

    def __init__(self, block: Block, model: HarmonicModel) -> None:
        super().__init__(block, model)
        self.harmonic = model.harmonic
        self.directions, self.balanced = (0, 1, 2), (0, 1, 2, 3, 4, 5)

    @cached_property
    def law(self) -> Law:
        law = Law(self.layers, replace(self.data, kind="SOLID"), self.at, self.rule.layers)
        law.components = 6
        return law

    @cached_property
    def _gradient(self) -> np.ndarray:
        """(element, point, along, of, unknown): displacement gradients in the frame."""
        at = self.at
        in_plane = np.einsum("epan,ij->epainj", at.gradients, np.eye(3)[_FRAME])
        per_radius = at.values / at.positions[..., RADIAL, None]
        hoop = np.einsum("epn,ij->epinj", per_radius, round_the_axis(self.harmonic)[_FRAME])
        terms = np.concatenate([in_plane, hoop[:, :, None]], axis=2)
        return terms.reshape(*terms.shape[:4], -1)

    @cached_property
    def _operator(self) -> np.ndarray:
        return np.einsum(
            "kai,epaij->epkj", np.arange(6)[:, None, None] == COMPONENT, self._gradient
        )

    @cached_property
    def _modes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The hoop displacement has incompatible modes too, which shear it along r and s."""
        plane = strains.incompatible(self.at, self.centre, self.rule.points, self.volumes)
        modes = np.zeros((*plane.shape[:2], 6, 6))
        modes[..., :4, :4], modes[..., 4:, 4:] = plane, plane[..., [0, 3], ::2]
        stresses = self.law.elasticity @ modes
        return modes, stresses, self._work(modes, stresses)

    def stiffness(self) -> np.ndarray:
        relaxed = self._relaxed(self._operator)
        virtual = relaxed if self.data.incompatible else self._operator
        return self._work(virtual, self.law.elasticity @ relaxed)

    def geometric_stiffness(self, results: Mapping[str, np.ndarray]) -> np.ndarray:
        """Of an axisymmetric stress without torsion."""
        stress = results["STRESSES"][..., COMPONENT[np.ix_(_FRAME, _FRAME)]]
        pulled = np.einsum("epab,epbij->epaij", stress, self._gradient)
        shape = (*pulled.shape[:2], 9, -1)
        return integral(self._gradient.reshape(shape), pulled.reshape(shape), self.volumes)

    def pressure_stiffness(self, load: SideLoad) -> tuple[np.ndarray, np.ndarray]:
        """The nodes that a following pressure acts on, and its matrix on their translations."""
        side, nodes = self.cell.edges[load.side]
        hand = np.sign(self.centre.element_axes[:, :, 2, 0])
        matrix = following_pressure(
            side.name, self.xyz[:, nodes], hand * load.pressure, self.harmonic
        )
        return self.block.nodes[:, nodes], matrix

    def load_vector(self, load: Load) -> np.ndarray:
        if isinstance(load, Heating):
            return self._work(self._operator, self._stresses(self._free_strain(load)))[..., 0]
        if isinstance(load, SideLoad):
            return side_forces(self.cell.name, self.xyz, self.data, load).reshape(len(self.xyz), -1)
        if isinstance(load, BodyForce):
            return (self._scalar_mass @ load.at(self.xyz)).reshape(len(self.xyz), -1)
        return super().load_vector(load)

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        strain = self._operator @ displacements.transpose(1, 2, 0)[:, None]
        return {
            name: Result(COLUMNS[name], values)
            for name, values in self._stored(self._stresses(strain), 0).items()
        }
