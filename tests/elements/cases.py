"""The elements that the property suite runs over. Any file cases_*.py here may add `CASES`."""

from typing import NamedTuple


class Case(NamedTuple):
    name: str
    cell: str  # a key of model.cells.CELLS; lines lie along Z, and surfaces in the Y-Z plane
    group: str  # deck text from EGROUP 1 on, for an element of MATERIAL 1
    zero_modes: int  # of one free element, among the directions of its family
    degree: int  # of the complete polynomial in its displacements
    section: float = 1.0  # its thickness or area
    turns: str = "FREELY"  # how it may be turned: FREELY, IN-PLANE or NEVER
    bends: bool = False  # a plate or shell, which must pass the patch test in bending too
    row: str = "{number} {nodes}"  # of ENODES


def _planes(kind, options="", cells=("triangle3", "quad4", "triangle6", "quad8", "quad9")):
    for cell in cells:
        nodes = int(cell[-1])
        group = f"EGROUP 1 PLANE {kind} {options}"
        case = Case(f"{kind} {cell} {options}".strip(), cell, group, 3, 1 + (nodes > 4))
        if kind == "AXISYMMETRIC":
            yield case._replace(zero_modes=1, turns="NEVER")
        else:
            case = case._replace(group=f"{group} THICKNESS=0.3", section=0.3, turns="IN-PLANE")
            # A flat membrane does not resist any of its nodes' movements out of its plane.
            yield case._replace(zero_modes=3 + nodes, turns="FREELY") if kind == "STRESS3" else case


def _solids(options, *cells):
    for cell in cells:
        degree = 1 if cell in ("tetra4", "wedge6", "brick8") else 2
        yield Case(f"SOLID {cell} {options}".strip(), cell, f"EGROUP 1 SOLID {options}", 6, degree)


MIXED = "PRESSURE-INTERPOLATION=YES"
CASES = [
    Case("TRUSS", "line2", "EGROUP 1 TRUSS AREA=0.3", 5, 1, 0.3),
    Case(
        "BEAM",
        "line2",
        "EGROUP 1 BEAM\nSECTION 1 CIRCULARSOLID D=0.2",
        6,
        1,
        0.031415926535897934,
        row="{number} 0 {nodes}",
    ),
    *(case for kind in ("STRESS", "STRAIN", "AXISYMMETRIC", "STRESS3") for case in _planes(kind)),
    *_planes("STRESS", "INCOMPATIBLE=NO", ["quad4"]),
    *_planes("STRAIN", MIXED, ["quad4", "triangle6", "quad8", "quad9"]),
    *_planes("AXISYMMETRIC", MIXED, ["quad4", "triangle6", "quad8", "quad9"]),
    *_solids("", "tetra4", "wedge6", "brick8", "tetra10", "wedge15", "brick20", "brick27"),
    *_solids("INCOMPATIBLE=NO", "brick8"),
    *_solids(MIXED, "wedge6", "brick8", "tetra10", "wedge15", "brick20", "brick27"),
]
