"""What a round wall adds to beam theory: the flattening of bends, and internal pressure."""

import numpy as np

from solvia_py.elements.sections.solid import Pipe
from solvia_py.model.materials import Elastic


class Wall:
    """Arrays are (element,). A straight pipe has no curvature."""

    def __init__(self, dimensions: np.ndarray, curvature: np.ndarray) -> None:
        shape = Pipe(dimensions)
        self.section, self.curvature = shape.properties(), curvature
        self.outer, self.inner = shape.radii()
        self.mean, self.thickness = (self.outer + self.inner) / 2, self.outer - self.inner
        # 1 / h, for the bend characteristic h = t R / r^2.
        self._tightness = curvature * self.mean**2 / self.thickness

    def flexibility_factor(self, pressure_over_modulus: np.ndarray) -> np.ndarray:
        """1.65 / h over 1 + 6 (p / E) (r / t)^(7/3) (R / r)^(1/3), as in ASME B31; for bends."""
        slenderness = (self.mean / self.thickness) ** (7 / 3) / np.cbrt(self.curvature * self.mean)
        return np.maximum(1, 1.65 * self._tightness / (1 + 6 * pressure_over_modulus * slenderness))

    def intensification(self) -> np.ndarray:
        """0.9 / h^(2/3), likewise."""
        return np.maximum(1, 0.9 * self._tightness ** (2 / 3))

    def thrust_area(self, thin: bool) -> np.ndarray:
        return np.pi * (self.mean if thin else self.inner) ** 2

    def pressure_strains(self, thrust: np.ndarray, material: Elastic) -> np.ndarray:
        """(element, 6) of a closed pipe: it grows longer, and a bend opens."""
        poisson, strains = material.poisson, np.zeros((len(thrust), 6))
        strains[:, 0] = (1 - 2 * poisson) / self.section.area
        torus = 2 - 2 * poisson + (3 + 1.5 * poisson) * (self.mean * self.curvature) ** 2
        strains[:, 5] = -torus * self.mean**2 * self.curvature / (2 * self.section.t_inertia)
        return strains * thrust[:, None] / material.modulus
