"""The whole model."""

import numpy as np

from solvia_py.model.analyses import Analysis
from solvia_py.model.loads import Load, TimeFunction
from solvia_py.model.mesh import DIRECTIONS, Block, Nodes, Zone
from solvia_py.model.records import record
from solvia_py.model.restraints import Constraints, Supports
from solvia_py.model.systems import System
from solvia_py.model.units import Units


@record
class Model:
    heading: str
    nodes: Nodes
    blocks: tuple[Block, ...]
    masses: np.ndarray  # (node, 6) point masses and rotary inertias, in global axes
    supports: Supports
    constraints: Constraints
    loads: tuple[Load, ...]
    time_functions: dict[int, TimeFunction]
    analyses: tuple[Analysis, ...]
    lumped_mass: bool
    solvia99: bool  # leave fixed-end forces out of beam forces, and support loads out of reactions
    zones: dict[str, Zone]
    systems: dict[int, System]
    rayleigh: tuple[float, float] = (0.0, 0.0)  # alpha and beta in C = alpha M + beta K
    units: Units | None = None  # as UNITS states them

    def name_unknown(self, unknown: int) -> str:
        node, direction = divmod(int(unknown), 6)
        skew = "skew " * (node in self.supports.skewed)
        return f"node {self.nodes.numbers[node]} {skew}{DIRECTIONS[direction]}"
