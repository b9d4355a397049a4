"""Materials."""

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
