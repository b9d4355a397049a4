"""The steel of a member."""

from math import sqrt
from typing import NamedTuple

from solvia_py.design.catalogue import SteelShape
from solvia_py.design.findings import Sheet

PHI = 0.9  # for yielding, compression, flexure and torsion, and for most shear


class Steel(NamedTuple):
    Fy: float
    Fu: float | None = None
    ksi: float = 1.0  # in the units in use

    @property
    def E(self) -> float:
        return 29_000 * self.ksi

    @property
    def G(self) -> float:
        return 11_200 * self.ksi

    @property
    def root(self) -> float:
        """sqrt(E / Fy), of which the limits of slenderness are multiples."""
        return sqrt(self.E / self.Fy)


def new_sheet(shape: SteelShape, steel: Steel) -> Sheet:
    return Sheet(vars(shape) | {"Fy": steel.Fy, "Fu": steel.Fu, "E": steel.E, "G": steel.G})
