"""A bar that carries axial force only."""

from collections.abc import Mapping

import numpy as np

from solvia_py.elements.family import IsotropicFamily, Result
from solvia_py.elements.geometric import string_stiffness
from solvia_py.model.loads import BodyForce, Heating, Load
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model

# At mid-length, then at the ends, where the bar's own weight makes a difference.
FORCE_COLUMNS = ("FR", "FR1", "FR2")


class Elements(IsotropicFamily):
    directions = (0, 1, 2)

    def __init__(self, block: Block, model: Model) -> None:
        super().__init__(block, model)
        self.area = block.data.area
        span = self.xyz[:, 1] - self.xyz[:, 0]
        self.length = np.linalg.norm(span, axis=1)
        self.axis = span / self.length[:, None]
        self.extension = np.c_[-self.axis, self.axis]  # per unit displacement
        self.axial_stiffness = self.material.modulus * self.area / self.length

    def stiffness(self) -> np.ndarray:
        return np.einsum("e,ei,ej->eij", self.axial_stiffness, self.extension, self.extension)

    def mass(self, lumped: bool) -> np.ndarray:
        shares = np.eye(2) / 2 if lumped else np.array([[2, 1], [1, 2]]) / 6
        total = self.material.density * self.area * self.length
        return total[:, None, None] * np.kron(shares, np.eye(3))

    def geometric_stiffness(self, results: Mapping[str, np.ndarray]) -> np.ndarray:
        # Simpson's rule gives the mean force under any body force.
        tension = results["FORCES"][:, 0] @ [4 / 6, 1 / 6, 1 / 6]
        return string_stiffness(self.xyz[:, 1] - self.xyz[:, 0], tension)

    def load_vector(self, load: Load) -> np.ndarray:
        if isinstance(load, Heating):
            return self._thermal_thrust(load)[:, None] * self.extension
        return super().load_vector(load)

    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        force = self.axial_stiffness * np.einsum("ei,tei->te", self.extension, displacements)
        return {"FORCES": Result(FORCE_COLUMNS, force[..., None, None] * np.ones(3))}

    def held_results(self, load: Load) -> dict[str, Result]:
        if isinstance(load, Heating):
            forces = -self._thermal_thrust(load)[:, None] * np.ones(3)
        else:
            assert isinstance(load, BodyForce)
            first, second = np.einsum(
                "eni,ei->ne", self.load_vector(load).reshape(-1, 2, 3), self.axis
            )
            # The force per length is linear: integrate it from end 1 to mid-length.
            forces = np.c_[(second - first) / 4, first, -second]
        return {"FORCES": Result(FORCE_COLUMNS, forces[:, None])}

    def _thermal_thrust(self, load: Heating) -> np.ndarray:
        return self.material.modulus * self.area * self.material.expansion * load.rise.mean(axis=1)
