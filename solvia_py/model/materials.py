"""Materials. Tensors have six components, in the order aa bb cc ab ac bc."""

import numpy as np

from solvia_py.model.records import record


@record
class Material:
    number: int
    place: int
    density: float
    reference_temperature: float  # at which there is no thermal strain
    viscous_damping: float  # C = viscous_damping K
    hysteretic_damping: float  # the loss factor in K (1 + i hysteretic_damping)

    @property
    def expands(self) -> bool:
        """Whether a temperature can strain it."""
        return True


@record
class Elastic(Material):
    """Isotropic."""

    modulus: float
    poisson: float
    expansion: float

    @property
    def shear_modulus(self) -> float:
        return self.modulus / (2 * (1 + self.poisson))

    @property
    def expands(self) -> bool:
        return self.expansion != 0


@record
class Anisotropic(Material):
    """Orthotropic or general, in the material's axes a, b, c. Shear strains are angles."""

    compliance: np.ndarray  # (6, 6); NaN where the deck left a constant out
    expansions: np.ndarray  # (6,)

    @property
    def expands(self) -> bool:
        return bool(self.expansions.any())


@record
class ThermoElastic(Material):
    """Isotropic, with constants that are linear between tabulated temperatures."""

    temperatures: np.ndarray
    moduli: np.ndarray
    poissons: np.ndarray
    secant_expansions: np.ndarray  # thermal strain / rise above the reference temperature

    @property
    def expands(self) -> bool:
        return bool(self.secant_expansions.any() or np.ptp(self.moduli) or np.ptp(self.poissons))
