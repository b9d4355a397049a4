"""PLANE and SOLID groups, and the loads on their sides."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.model.continua import SideLoad
from solvia_py.model.materials import ThermoElastic
from solvia_py.model.mesh import Block
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.analysis import Plan
from solvia_py.pre.commands.groups.elements import document_rows, start_group
from solvia_py.pre.drafts.groups import (
    ELEMENT,
    MATERIAL,
    OWN_MATERIAL,
    Group,
    Kit,
    Piece,
    cell_rows,
)
from solvia_py.pre.mesh.sides import SideRows

_ANGLE = Real("ANGLE", "degrees by which the material axes a and b turn about c", None)
_THICKNESS = Real("THICKNESS", "1 unless given; none for AXISYMMETRIC", None, above=0)
_DIRECTION = Choice("DIRECTION", "X Y Z 1 2 3", "global")


class ContinuumKit(Kit):
    enodes = cell_rows()

    def blocks(self, build: Builder, group: Group, piece: Piece) -> Iterator[Block]:
        from solvia_py.pre.checks.continua import continuum_block

        yield continuum_block(build, group, piece)

    def load_sides(self, build: Builder, command: Command, group: Group, rows: SideRows) -> None:
        if command["PROJECTED"]:
            raise command.error(f"{self.keyword} elements take no PROJECTED load", "PROJECTED")
        for sides in rows.choose(build, command, group):
            pressure, force = sides.values, np.zeros((*sides.values.shape, 3))
            if "DIRECTION" in sides.table:
                words = sides.table["DIRECTION"][:, None, None]
                along = (words == np.array([[*"XYZ"], [*"123"]])).any(axis=1)
                pressure, force = 0 * pressure, pressure[..., None] * along[:, None]
            where: dict[str, Any] = {"on_edge": rows.kind == "edges", "side": sides.side}
            build.loads.append(SideLoad(**sides.load, **where, pressure=pressure, force=force))


class PlaneKit(ContinuumKit):
    keyword = "PLANE"
    cells = ("quad4", "quad8", "quad9", "triangle3", "triangle6")
    edata = Layout(ELEMENT, _THICKNESS, optional=[_ANGLE, OWN_MATERIAL])
    carried = ("THICKNESS",)
    pressure = SideRows("edges", "TYPE=PRESSURE on PLANE edges", outer=True)
    force = SideRows("edges", "TYPE=FORCE on PLANE edges", _DIRECTION)
    face_pressure = SideRows("faces", "TYPE=PRESSURE on PLANE faces", whole=True)
    face_force = SideRows("faces", "TYPE=FORCE on PLANE faces", _DIRECTION, whole=True)

    def blocks(self, build: Builder, group: Group, piece: Piece) -> Iterator[Block]:
        piece.data["THICKNESS"] = np.where(piece["THICKNESS"] > 0, piece["THICKNESS"], 1.0)
        return super().blocks(build, group, piece)

    def element_loads(self, build: Builder, command: Command, group: Group) -> None:
        on_face = command["INPUT"] == "SURFACE" or command["FACES"]
        if command["TYPE"] == "PRESSURE":
            rows = self.face_pressure if on_face else self.pressure
        else:
            rows = self.face_force if on_face else self.force
        self.load_sides(build, command, group, rows)


class SolidKit(ContinuumKit):
    keyword = "SOLID"
    cells = ("brick8", "brick20", "brick27", "wedge6", "wedge15", "tetra4", "tetra10")
    edata = Layout(ELEMENT, _ANGLE, optional=[OWN_MATERIAL])
    pressure = SideRows("faces", "TYPE=PRESSURE on SOLID faces", outer=True)
    face_force = SideRows("faces", "TYPE=FORCE on SOLID faces", _DIRECTION)
    edge_force = SideRows("edges", "TYPE=FORCE on SOLID edges", _DIRECTION)

    def element_loads(self, build: Builder, command: Command, group: Group) -> None:
        force = self.edge_force if command["INPUT"] == "LINES" else self.face_force
        self.load_sides(
            build, command, group, force if command["TYPE"] == "FORCE" else self.pressure
        )


document_rows(PlaneKit)
document_rows(SolidKit)


@PRE.extend("LOADS ELEMENT", Flag("FACES", "on PLANE elements, load the face and not the edges"))
def read_by_the_kit(build: Builder, command: Command) -> None:
    """PlaneKit.element_loads reads FACES=."""


_OPTIONS = (
    MATERIAL,
    Choice("RESULTS", "STRESSES NSTRESSES", "list at integration points, or at nodes", "STRESSES"),
    Choice("STRESSREFERENCE", "GLOBAL ELEMENT ORTHOTROPIC", "the axes of ELIST", "GLOBAL"),
    Flag(
        "INCOMPATIBLE", "bending modes in 4-node planes and 8-node bricks; YES unless given", None
    ),
    Flag("PRESSURE-INTERPOLATION", "for nearly incompressible material; no incompatible modes"),
    Choice("AXES", "GLOBAL ELEMENT", "of the material; ELEMENT for STRESS3 and layers", None),
    Integer("SYSTEM", "the material's axes follow this coordinate system", None, least=0),
    _ANGLE,
)


def _start(build: Builder, command: Command, kit: Kit) -> None:
    if command["PRESSURE-INTERPOLATION"] and command["INCOMPATIBLE"]:
        raise command.error("PRESSURE-INTERPOLATION rules out incompatible modes", "INCOMPATIBLE")
    if "AXES" in command and "SYSTEM" in command:
        raise command.error("give the material's axes by AXES or by SYSTEM, not both", "AXES")
    start_group(build, command, kit)


@PRE.command(
    "EGROUP n PLANE",
    "Start a group of plane elements, of 3, 4, 6, 8 or 9 nodes. STRESS and STRAIN lie parallel to "
    "Y-Z, X-Z or X-Y. AXISYMMETRIC lies in Y-Z with Y as radius, and spans one radian. STRESS3 is "
    "a membrane in space.",
    Choice(
        "TYPE", "STRESS STRAIN AXISYMMETRIC STRESS3", "", "STRESS", synonyms={"STRESS2": "STRESS"}
    ),
    *_OPTIONS,
    _THICKNESS,
    Integer("INT", "Gauss points each way; enough to be exact unless given", None, most=4),
)
def plane_group(build: Builder, command: Command) -> None:
    if command["PRESSURE-INTERPOLATION"] and command["TYPE"] in ("STRESS", "STRESS3"):
        text = "plane stress does not lock, and takes no PRESSURE-INTERPOLATION"
        raise command.error(text, "PRESSURE-INTERPOLATION")
    _start(build, command, PlaneKit())


@PRE.command(
    "EGROUP n SOLID",
    "Start a group of bricks (8, 20, 27 nodes), wedges (6, 15) and tetrahedra (4, 10).",
    *_OPTIONS,
    Integer("RSINT", "Gauss points along r and s; enough to be exact unless given", None, most=4),
    Integer("TINT", "Gauss points along t, in each layer", None, most=4),
)
def solid_group(build: Builder, command: Command) -> None:
    _start(build, command, SolidKit())


def fix_temperatures(build: Builder) -> None:
    for index, block in enumerate(build.blocks):
        if isinstance(block.material, ThermoElastic) and not build.report.status:
            from solvia_py.pre.checks.continua import with_temperatures

            cases = sorted(build.topic(Plan).cases) or [0]
            build.blocks[index] = with_temperatures(build, index, cases)
