"""Axisymmetric shell groups, and loads on rings."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.model.loads import NodalForces
from solvia_py.model.mesh import DIRECTIONS, Block
from solvia_py.model.revolution import on_axis
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.groups.continua import ContinuumKit
from solvia_py.pre.commands.groups.elements import document_rows, start_group
from solvia_py.pre.commands.loading.loads import FUNCTION, concentrated
from solvia_py.pre.drafts.groups import ELEMENT, MATERIAL, OWN_MATERIAL, Group, Piece, cell_rows
from solvia_py.pre.mesh.selection import INPUT, node_rows
from solvia_py.pre.mesh.sides import SideRows

_THICKNESS = Real("THICKNESS", "the value itself", None, above=0)
_TNUMBER = Integer("TNUMBER", "else the number of a THICKNESS; 1 unless given", None)
_DIRECTION = Choice("DIRECTION", "X Y Z 1 2 3", "hoop, radial or axial; a digit for a zone")


class MeridianKit(ContinuumKit):
    keyword = "AXISHELL"
    cells = ("line2", "line3", "line4")
    enodes = cell_rows()
    edata = Layout(ELEMENT, _THICKNESS, optional=[_TNUMBER, OWN_MATERIAL])
    carried = ("THICKNESS",)
    cancels = {"THICKNESS": "TNUMBER"}  # noqa: RUF012
    gradients = "T"
    pressure = SideRows("edges", "TYPE=PRESSURE on the top of an AXISHELL", whole=True)
    force = SideRows("edges", "TYPE=FORCE per area of an AXISHELL", _DIRECTION, whole=True)

    def line_data(self, build: Builder, command: Command, nodes: np.ndarray) -> dict[str, Any]:
        return {}

    def blocks(self, build: Builder, group: Group, piece: Piece) -> Iterator[Block]:
        from solvia_py.pre.checks.revolution import meridian_block

        yield meridian_block(build, group, piece)

    def element_loads(self, build: Builder, command: Command, group: Group) -> None:
        rows = self.pressure if command["TYPE"] == "PRESSURE" else self.force
        self.load_sides(build, command, group, rows)


document_rows(MeridianKit)


@PRE.command(
    "EGROUP n AXISHELL",
    "Start a group of thin or thick shells of revolution: lines of 2, 3 or 4 nodes, ends first, in "
    "Y-Z with Y as radius. They span one radian. The top is outside where they run towards +Z.",
    MATERIAL,
    _THICKNESS,
    _TNUMBER,
    Choice("RESULTS", "STRESSES FORCES", "what ELIST shows first, at the nodes", "STRESSES"),
    Choice("STRESSREFERENCE", "ELEMENT GLOBAL", "the axes of stresses", "ELEMENT"),
)
def meridian_group(build: Builder, command: Command) -> None:
    if "THICKNESS" in command and "TNUMBER" in command:
        raise command.error("give THICKNESS or TNUMBER, not both", "TNUMBER")
    start_group(build, command, MeridianKit())


@PRE.command(
    "LOADS RING",
    "Forces and moments per length of the circles through nodes of an axisymmetric model. Those of "
    "LOADS CONCENTRATED are per radian.",
    *INPUT,
    FUNCTION,
    rows=node_rows(
        Choice("DIRECTION", [*"123456", *DIRECTIONS], "as in LOADS CONCENTRATED"),
        Real("VALUE"),
        FUNCTION,
    ),
    late=True,
)
def ring_loads(build: Builder, command: Command) -> None:
    from solvia_py.pre.checks.revolution import is_revolved

    if not any(map(is_revolved, build.blocks)) and not build.report.status:
        raise command.error("LOADS RING needs AXISHELL or PLANE AXISYMMETRIC elements")
    first, xyz = len(build.loads), build.nodes.xyz
    concentrated(build, command)
    for index, load in list(enumerate(build.loads))[first:]:
        assert isinstance(load, NodalForces)
        for place in load.places[on_axis(xyz)[load.nodes]][:1]:
            text = "this node is on the axis, where a ring has no length; use LOADS CONCENTRATED"
            build.report.error(text, place)
        build.loads[index] = replace(load, values=load.values * xyz[load.nodes, 1:2])
