"""Heat conduction: its materials, boundaries, loads and request."""

from typing import ClassVar

import numpy as np

from solvia_py.model.analyses import Analysis
from solvia_py.model.continua import ContinuumData
from solvia_py.model.loads import FieldLoad, Load
from solvia_py.model.materials import Material
from solvia_py.model.mesh import Block
from solvia_py.model.records import record


@record
class Conductor(Material):
    conductivities: np.ndarray  # (3,) along the material's axes a, b, c
    capacity: float  # per volume


@record
class ConductionData(ContinuumData):
    """A bar is of the kind LINE, and its `thickness` is its area."""


@record
class Extent:
    """Cells of any dimension over which heat enters: elements, their sides, or points."""

    cell: str
    nodes: np.ndarray  # (entry, node of the cell)
    width: np.ndarray  # (entry,) makes a length, or the like, into an area or a volume
    is_ring: bool  # the radius multiplies the width


@record
class Film:
    """Convection: the flux into the body is coefficient x (environment - temperature)."""

    extent: Extent
    coefficient: float


@record
class HeatSource(Load):
    extent: Extent
    values: np.ndarray  # (entry, node of the cell) per area or volume
    convects: bool  # it is a film's coefficient times the temperature of the environment


@record
class FixedTemperatures(Load):
    nodes: np.ndarray
    values: np.ndarray


@record
class Stepping:
    """The theta method."""

    theta: float
    initial: np.ndarray  # (node,) temperatures
    saved: np.ndarray  # (step,) whether its results are stored


@record
class Heat(Analysis):
    module: ClassVar[str] = "heat"
    blocks: tuple[Block, ...]  # those of the model in their order, as conduction elements
    films: tuple[Film, ...]
    sources: tuple[HeatSource, ...]
    fixed: tuple[FixedTemperatures, ...]
    times: np.ndarray  # none if only eigenvalues are wanted
    stepping: Stepping | None  # None for a steady state at each time
    lumped: bool
    mode_count: int


@record
class ComputedTemperatures(FieldLoad):
    """Those of one step of the conduction, as a load on the structure."""

    step: int  # an index into Heat.times
