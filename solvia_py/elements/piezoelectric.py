"""A solid with an electric potential at each node as well.

The field E = -grad(potential) gives a free strain d' E, just as a temperature does. Treated so, it
passes through incompatible modes and pressure interpolation like any other strain.
"""

from functools import cached_property

import numpy as np

from solvia_py.elements import continuum
from solvia_py.elements.continuum import strains
from solvia_py.elements.continuum.law import material_axes
from solvia_py.elements.family import Result
from solvia_py.elements.materials import stress_rotation
from solvia_py.model.loads import Load
from solvia_py.model.piezo import Piezoelectric, Potentials


def _columns(name: str) -> tuple[str, ...]:
    return tuple(f"{name}-{axis}" for axis in "XYZ")


class Elements(continuum.Elements):
    """`stiffness` is that at constant field."""

    @cached_property
    def _constants(self) -> tuple[np.ndarray, np.ndarray]:
        """d and the permittivity, in global axes."""
        material, axes = self.block.material, material_axes(self.data, self.at, np.zeros(1))
        assert isinstance(material, Piezoelectric)
        constants = axes.mT @ material.strain_constants @ stress_rotation(axes)
        return constants, axes.mT @ material.permittivity @ axes

    @cached_property
    def _free_strains(self) -> np.ndarray:
        """(element, point, 6, node) per unit potential."""
        return -self._constants[0].mT @ self.at.gradients

    def coupling(self) -> np.ndarray:
        """(element, unknown, node) C: the nodal forces are K u + C potentials."""
        operator = strains.compatible(self.at, self.data.kind)
        return -self._work(operator, self._stresses(self._free_strains))

    def capacitance(self) -> np.ndarray:
        """(element, node, node) P: the nodal charges are P potentials - C' u."""
        free = self._work(self.at.gradients, self._constants[1] @ self.at.gradients)
        return free - self._work(self._free_strains, self._stresses(self._free_strains))

    def load_vector(self, load: Load) -> np.ndarray:
        if isinstance(load, Potentials):
            return -np.einsum("ein,en->ei", self.coupling(), load.values)
        return super().load_vector(load)

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        found = super().results(displacements)
        return found | self._electric(found["STRESSES"].values, np.zeros(3))

    def held_results(self, load: Load) -> dict[str, Result]:
        if not isinstance(load, Potentials):
            return super().held_results(load)
        potentials = load.values[:, None, :, None]
        free, field = self._free_strains @ potentials, -self.at.gradients @ potentials
        stored = self._stored(-self._stresses(free), free)
        found = {name: Result((), values[0]) for name, values in stored.items()}
        return found | self._electric(stored["STRESSES"][0], field[..., 0])

    def _electric(self, stress: np.ndarray, field: np.ndarray) -> dict[str, Result]:
        constants, permittivity = self._constants
        flux = (constants @ stress[..., None] + permittivity @ field[..., None])[..., 0]
        return {
            "EFIELD": Result(_columns("EFIELD"), field + np.zeros_like(flux)),
            "DFIELD": Result(_columns("DFIELD"), flux),
        }
