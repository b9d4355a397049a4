"""Laminates, and the data of plate and shell elements."""

import numpy as np

from solvia_py.model.loads import ElementLoad
from solvia_py.model.materials import Material
from solvia_py.model.records import record
from solvia_py.model.systems import System


@record
class Laminate(Material):
    """Layers from the bottom up. Its density is their mean."""

    layers: tuple[Material, ...]
    fractions: np.ndarray  # (layer,) of the thickness; they add up to 1
    angles: np.ndarray  # (layer,) degrees from the laminate's axis a towards b

    @property
    def expands(self) -> bool:
        return any(layer.expands for layer in self.layers)


@record
class ShellData:
    thickness: np.ndarray  # (element, node)
    direction: np.ndarray  # (element, 3): r is its projection on the surface
    angle: np.ndarray  # (element,) degrees about t, to the material's axis a
    foundation: np.ndarray  # (element,) pressure per unit deflection along t
    founded: bool  # some element of the block has a foundation
    # The angle starts from r, or else from the projection of this axis of this system.
    system: System | None
    system_axis: int
    thin: bool  # no transverse shear strain
    shear_factor: float  # 0 for the energy-equivalent shear stiffness
    incompatible: bool
    results: str
    reference: str  # the axes in which stresses are listed
    levels: int  # listed points through each layer: Gauss points, or equally spaced if negative

    @property
    def noun(self) -> str:
        return "plate" if self.thin else "shell"


@record
class ShellLoad(ElementLoad):
    """Per area of the midsurface, or per length of an edge."""

    edge: int | None  # an index into Cell.edges
    direction: str  # X, Y, Z or T; on an edge also OUT, ALONG or MOMENT
    projected: bool  # per area or length seen from that direction
    values: np.ndarray  # (entry, node of the face or edge)
