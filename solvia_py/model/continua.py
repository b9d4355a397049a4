"""The data of PLANE and SOLID elements, and the loads on their sides."""

import numpy as np

from solvia_py.model.loads import ElementLoad
from solvia_py.model.records import record
from solvia_py.model.systems import System


@record
class ContinuumData:
    kind: str  # SOLID, STRESS, STRAIN, AXISYMMETRIC, or STRESS3 for a membrane in space
    normal: int  # the global axis across the plane of a STRESS, STRAIN or AXISYMMETRIC element
    order: int  # of the rule in r and s; see elements.quadrature.cell_rule
    order_across: int  # Gauss points along t, in each layer of a brick or wedge
    incompatible: bool
    interpolates_pressure: bool
    lists_nodes: bool  # ELIST shows nodes, not integration points
    reference: str  # the axes that ELIST shows first
    thickness: np.ndarray  # (element,)
    # The material's axes are `axes`, or those of `system`; laid into the r-s surface if
    # `on_surface`; and then turned about the third by `angle`.
    axes: np.ndarray  # (element, 3, 3) rows; left-handed in a mirror image
    system: System | None
    on_surface: bool
    angle: np.ndarray  # (element,) radians
    temperature: np.ndarray  # (element, node) at which a ThermoElastic is taken; else (element, 0)

    @property
    def noun(self) -> str:
        return "solid" if self.kind == "SOLID" else "plane"


@record
class SideLoad(ElementLoad):
    """On one edge or face of each element, with values at the nodes of that side."""

    on_edge: bool
    side: int  # an index into Cell.edges or Cell.faces
    pressure: np.ndarray  # (entry, node) per area, pushing into the element
    force: np.ndarray  # (entry, node, 3) per length of an edge, or area of a face or of a ring
