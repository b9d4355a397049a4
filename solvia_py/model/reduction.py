"""Substructures, Guyan reduction and cyclic symmetry."""

from typing import ClassVar

import numpy as np

from solvia_py.model.analyses import Analysis, Frequencies
from solvia_py.model.records import record


@record
class Substructure:
    """A part of the mesh and its copies. The original is the first placement."""

    name: str
    place: int
    nodes: np.ndarray  # (placement, node of the original)
    turns: np.ndarray  # (placement, 3, 3) from the original; a rotation or a reflection


@record
class Condensation(Analysis):
    """Factorises the stiffness part by part, for the static solutions that follow."""

    module: ClassVar[str] = "condensation"
    substructures: tuple[Substructure, ...]  # each before those that contain it


@record
class GuyanFrequencies(Frequencies):
    module: ClassVar[str] = "guyan_frequencies"
    masters: np.ndarray  # unknowns, in the nodes' own axes
    masters_place: int


@record
class Sector:
    """The mesh is one of `count` equal sectors round an axis."""

    count: int
    axis: np.ndarray  # of unit length
    origin: np.ndarray
    leading: np.ndarray  # the nodes of one side
    trailing: np.ndarray  # where a turn of one sector takes each of those
    on_axis: np.ndarray
    place: int  # also that of the constraints that tie the sides


@record
class CyclicFrequencies(Frequencies):
    module: ClassVar[str] = "cyclic_frequencies"
    sector: Sector
    harmonics: np.ndarray
