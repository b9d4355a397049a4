"""Piezoelectric solids: their material, electrodes, loads and requests."""

from typing import ClassVar

import numpy as np

from solvia_py.model.analyses import Analysis, Frequencies
from solvia_py.model.loads import FieldLoad, Straining
from solvia_py.model.materials import Anisotropic
from solvia_py.model.records import record


@record
class Piezoelectric(Anisotropic):
    """strain = compliance stress + d' E, and D = d stress + permittivity E, along a, b, c."""

    strain_constants: np.ndarray  # (3, 6) d
    permittivity: np.ndarray  # (3, 3) at constant stress


@record
class Electrode:
    """Nodes at one potential: that of a source if it is `held`, else whatever its charge gives."""

    nodes: np.ndarray
    held: bool
    place: int


@record
class ElectricLoad(FieldLoad):
    """The voltage of held electrodes, and the charge on the others.

    A pattern of other loads has one without entries, since those cause a field as well.
    """

    electrodes: np.ndarray  # (entry,) their numbers
    values: np.ndarray


@record
class Potentials(Straining):
    values: np.ndarray  # (entry, node of the element)


@record
class PiezoelectricField(Analysis):
    """Finds the potentials, ahead of the statics that they take part in."""

    module: ClassVar[str] = "piezoelectric_field"
    electrodes: dict[int, Electrode]
    times: np.ndarray


@record
class PiezoelectricFrequencies(Frequencies):
    module: ClassVar[str] = "piezoelectric_frequencies"
    electrodes: dict[int, Electrode]
