"""Concrete and bars."""

from math import pi, sqrt
from typing import NamedTuple

from solvia_py.design.findings import Sheet
from solvia_py.model.units import Units

CRUSHING_STRAIN = 0.003  # 10.2.3
TENSION_CONTROLLED = 0.005  # 10.3.4
PHI_FLEXURE, PHI_SHEAR = 0.9, 0.75

# ASTM A615: diameter in inches and area in square inches, by number.
_ASTM = {
    3: (0.375, 0.11),
    4: (0.5, 0.20),
    5: (0.625, 0.31),
    6: (0.75, 0.44),
    7: (0.875, 0.60),
    8: (1.0, 0.79),
    9: (1.128, 1.00),
    10: (1.27, 1.27),
    11: (1.41, 1.56),
    14: (1.693, 2.25),
    18: (2.257, 4.00),
}
_METRIC = {f"{d}MM": (d / 25.4, pi * (d / 50.8) ** 2) for d in (8, 10, 12, 16, 20, 25, 32, 40)}
BAR_SIZES = {str(number): size for number, size in _ASTM.items()} | _METRIC


class Bar(NamedTuple):
    name: str
    diameter: float
    area: float


def bar(size: str, inch: float = 1.0) -> Bar:
    diameter, area = BAR_SIZES[size]
    name = size.lower() if size in _METRIC else f"#{size}"
    return Bar(name, diameter * inch, area * inch**2)


class Concrete(NamedTuple):
    """With its reinforcement."""

    fc: float
    fy: float
    fyt: float  # of stirrups, ties and spirals
    units: Units
    displaced: bool = True  # compressed bars take the place of concrete

    @property
    def Es(self) -> float:
        return 29_000 * self.units.ksi

    @property
    def Ec(self) -> float:
        """8.5.1."""
        return 57_000 * self.root

    @property
    def root(self) -> float:
        """The code's square root of f'c in psi, as a stress."""
        return sqrt(self.fc * self.units.psi)

    @property
    def shear_root(self) -> float:
        """11.1.2."""
        return min(self.root, 100 * self.units.psi)

    @property
    def beta1(self) -> float:
        """10.2.7.3."""
        return min(0.85, max(0.65, 1.05 - 0.05 * self.fc / self.units.ksi))

    @property
    def balanced_strain(self) -> float:
        """10.3.3 allows 0.002 for Grade 60, which metric codes call Grade 420."""
        return 0.002 if 59.5 < self.fy / self.units.ksi < 61 else self.fy / self.Es

    def sheet(self, **given: float) -> Sheet:
        own = {"fc": self.fc, "fy": self.fy, "Es": self.Es, "Ec": self.Ec, "beta1": self.beta1}
        return Sheet(own | {"psi": self.units.psi, "inch": self.units.inch} | given)
