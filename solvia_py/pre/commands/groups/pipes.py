"""PIPE and ELBOW groups, and their loads."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Field, Flag, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, RowTable
from solvia_py.diagnostics import AlreadyReported, InputError
from solvia_py.elements.rigid import apply
from solvia_py.model.materials import Elastic
from solvia_py.model.mesh import Block, find_numbers
from solvia_py.model.pipes import InternalPressure, PipeData, PipeLoad
from solvia_py.model.systems import level_direction
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.groups.elements import document_rows, start_group
from solvia_py.pre.commands.groups.trusses import spans, warn_of_twins
from solvia_py.pre.commands.loading.loads import FUNCTION, loaded_group, timing
from solvia_py.pre.drafts.groups import ELEMENT, MATERIAL, OWN_MATERIAL, Group, Kit, Piece
from solvia_py.pre.mesh.selection import LINE_ENDS
from solvia_py.shared.zones import GROUP, ZONES, listed_zones

_SECTION = Integer("SECTION", "a PIPE or CIRCULARSOLID section; 1 unless given", None)
_CARRIED = (
    Real("CONTENTS", "the density of what fills the bore", None, least=0),
    Real("INSULATION", "further mass per length, as of lagging and lining", None, least=0),
    Real("SIF", "the factor in SINTENSIFIED; 1, or for a bend 0.9 / h^(2/3)", None, least=1),
)
_OF_BENDS = (
    Real("FLEXIBILITY", "the factor on bending; 1.65 / h unless given", None, least=1),
    Real("PRESSURE", "lowers the computed FLEXIBILITY in all cases; it is no load", None, least=0),
)
_FORCE = (Choice("DIRECTION", "R S T X Y Z"), Real("Q", "per length of pipe"))
_FORCE_ROWS = {
    "ELEMENTS": Layout(ELEMENT, *_FORCE, when="on pipes, INPUT=ELEMENTS"),
    "ZONE": Layout(*_FORCE, when="on pipes, INPUT=ZONE"),
}
_PRESSURE_ROWS = {
    "ELEMENTS": Layout(ELEMENT, Real("PRESSURE"), when="INPUT=ELEMENTS"),
    "ZONE": Layout(Real("PRESSURE"), when="INPUT=ZONE"),
}
PRE.add_rows("LOADS ELEMENT", *_FORCE_ROWS.values())
_TO_AUX = ("AUXX", "AUXY", "AUXZ")  # from the middle of the chord, so that copies can turn it


class PipeKit(Kit):
    keyword = "PIPE"
    enodes = Layout(ELEMENT, *LINE_ENDS)
    edata = Layout(ELEMENT, _SECTION, optional=[*_CARRIED, OWN_MATERIAL])
    defaults = {"SECTION": 1}  # noqa: RUF012
    carried = ("SECTION",)
    gradients = "ST"

    def read_elements(self, build: Builder, table: RowTable) -> Iterator[Piece]:
        yield Piece("line2", table["EL"], build.nodes_in(table, "N1", "N2"), table.places)

    def line_data(self, build: Builder, command: Command, nodes: np.ndarray) -> dict[str, Any]:
        return command.given("SECTION")

    def bend(self, build: Builder, group: Group, piece: Piece) -> tuple[np.ndarray, np.ndarray]:
        """The direction of s at the middle, and the curvature."""
        return level_direction(spans(build, piece)), np.zeros(len(piece))

    def blocks(self, build: Builder, group: Group, piece: Piece) -> Iterator[Block]:
        from solvia_py.elements.pipe.wall import Wall

        options, material = group.options, group.material(build, piece, Elastic)
        inward, curvature = self.bend(build, group, piece)
        dimensions = _dimensions(build, group, piece)
        wall, flexibility = Wall(dimensions, curvature), np.ones(len(piece))
        fault = "is bent more tightly than its own outer radius"
        piece.refuse(build.report, wall.outer * curvature >= 1, fault)
        if curvature.any():
            given, pressure = piece["FLEXIBILITY"], piece["PRESSURE"]
            fault = "has a FLEXIBILITY of its own, which PRESSURE cannot change; give only one"
            piece.refuse(build.report, given * pressure > 0, fault)
            computed = wall.flexibility_factor(pressure / material.modulus)
            flexibility = np.where(given > 0, given, computed)
        warn_of_twins(build, piece, inward * curvature[:, None])
        data = PipeData(
            dimensions=dimensions,
            inward=inward,
            curvature=curvature,
            flexibility=flexibility,
            intensification=np.where(piece["SIF"] > 0, piece["SIF"], wall.intensification()),
            added_mass=piece["CONTENTS"] * np.pi * wall.inner**2 + piece["INSULATION"],
            thin_wall=options["THINWALL"],
            shear=options["SHEAR"],
            rotary_inertia=options["ROTARY"],
            stations=options["STATIONS"],
            results=options["RESULTS"],
        )
        yield group.block("pipe", piece, material, data)

    def element_loads(self, build: Builder, command: Command, group: Group) -> None:
        if command["INPUT"] not in _FORCE_ROWS:
            raise command.error("pipes take INPUT=ELEMENTS or ZONE", "INPUT")
        if command["INTERPOLATION"] or command["PROJECTED"]:
            raise command.error("pipes take uniform loads, with no INTERPOLATION or PROJECTED")
        if "TYPE" in command and command["TYPE"] == "PRESSURE":
            text = "this is a force per length; the pressure in a pipe is LOADS INTERNAL-PRESSURE"
            raise command.error(text, "TYPE")
        for table, where in _loaded_pipes(build, command, _FORCE_ROWS):
            force = table["Q"][:, None] * (table["DIRECTION"][:, None] == np.array([*"RSTXYZ"]))
            build.loads.append(PipeLoad(**where, local=force[:, :3], fixed=force[:, 3:]))


class ElbowKit(PipeKit):
    keyword = "ELBOW"
    enodes = Layout(ELEMENT, Integer("AUX", "a node at the bend's centre or corner"), *LINE_ENDS)
    edata = Layout(ELEMENT, _SECTION, optional=[*_OF_BENDS, *_CARRIED, OWN_MATERIAL])

    def read_elements(self, build: Builder, table: RowTable) -> Iterator[Piece]:
        nodes = build.nodes_in(table, "N1", "N2")
        data = _to_aux(build, build.nodes_in(table, "AUX"), nodes)
        yield Piece("line2", table["EL"], nodes, table.places, data)

    def line_data(self, build: Builder, command: Command, nodes: np.ndarray) -> dict[str, Any]:
        if command["AUX"] <= 0:
            raise command.error("an ELBOW needs AUX, the node at the centre or corner of its bend")
        pairs = np.c_[nodes[:-1], nodes[1:]]
        return _to_aux(build, build.node(command, "AUX"), pairs) | command.given("SECTION")

    def bend(self, build: Builder, group: Group, piece: Piece) -> tuple[np.ndarray, np.ndarray]:
        half = spans(build, piece) / 2
        reach = np.linalg.norm(half, axis=1)
        aux = apply(piece["TURN"], np.column_stack([piece[name] for name in _TO_AUX]))
        slip = (aux * half).sum(axis=1) / reach
        aux -= (slip / reach)[:, None] * half
        rise = np.linalg.norm(aux, axis=1)
        fault = "has its AUX node in line with its ends; split a bend of 180 degrees in two"
        piece.refuse(build.report, rise < 1e-4 * reach, fault)
        fault = (
            "has ends that are not equally far from its AUX node; for several elements in one "
            "bend, make a LINE ARC before the GLINE"
        )
        piece.refuse(build.report, np.abs(slip) > 1e-3 * np.hypot(reach, rise), fault)
        inward = aux / rise[:, None]
        if group.options["AUX"] == "CORNER":
            inward, rise = -inward, reach**2 / rise
        return inward, 1 / np.hypot(reach, rise)


document_rows(PipeKit)
document_rows(ElbowKit)


def _to_aux(build: Builder, aux: np.ndarray | int, nodes: np.ndarray) -> dict[str, Any]:
    xyz = build.nodes.xyz
    return dict(zip(_TO_AUX, (xyz[aux] - xyz[nodes].mean(axis=1)).T, strict=True))


def _dimensions(build: Builder, group: Group, piece: Piece) -> np.ndarray:
    dimensions = np.zeros((len(piece), 3))
    for number, part in piece.split(piece["SECTION"]):
        section = build.definition("SECTION", int(number), group.number, part.places[0])
        if section.shape not in ("PIPE", "CIRCULARSOLID") or section.offset.any():
            fault = "needs a SECTION that is a PIPE or CIRCULARSOLID, with no offset"
            raise InputError(f"element {part.numbers[0]} {fault}", part.places[0])
        diameter, *wall, shear_factor = section.dimensions
        dimensions[piece["SECTION"] == number] = diameter, *(wall or [diameter / 2]), shear_factor
    return dimensions


def _loaded_pipes(
    build: Builder, command: Command, layouts: dict[str, Layout]
) -> list[tuple[RowTable, dict[str, Any]]]:
    """For each block that a command loads: a row for each entry, and the fields of ElementLoad."""
    table = command.table(layouts[command["INPUT"]])
    if command["INPUT"] == "ZONE":
        keys, rows = listed_zones(build, command).elements, np.arange(len(table))
        table, keys = table.take(rows.repeat(len(keys))), np.tile(keys, len(rows))
    else:
        keys = build.find_elements(table["EL"], table.places, loaded_group(build, command).number)
    found = []
    for index, block in enumerate(build.blocks):
        rows = find_numbers(block.keys, keys)
        if block.family == "pipe" and len(own := table.take(rows >= 0)):
            where = {"places": own.places, "block": index, "rows": rows[rows >= 0]}
            found.append((own, timing(build, command) | where))
    if not found and build.report.status:
        raise AlreadyReported
    if not found:
        raise command.error("this load reaches no PIPE or ELBOW element")
    return found


@PRE.command(
    "LOADS INTERNAL-PRESSURE",
    "Pressure in a closed run of PIPE and ELBOW elements, which lengthens them and opens bends.",
    Choice("INPUT", list(_PRESSURE_ROWS), "with ZONE the row has no element", "ELEMENTS"),
    *ZONES,
    GROUP,
    FUNCTION,
    rows=list(_PRESSURE_ROWS.values()),
    late=True,
)
def internal_pressure(build: Builder, command: Command) -> None:
    for table, where in _loaded_pipes(build, command, _PRESSURE_ROWS):
        block = build.blocks[where["block"]].take(where["rows"])
        diameter, wall, _ = block.data.dimensions.T
        for row in np.flatnonzero(2 * wall == diameter)[:1]:
            text = f"element {block.numbers[row]} is a solid bar, with no bore to hold a pressure"
            raise InputError(text, table.places[row])
        build.loads.append(InternalPressure(**where, pressure=table["PRESSURE"]))


def _options(stations: int) -> tuple[Field, ...]:
    return (
        MATERIAL,
        Choice("RESULTS", "FORCES STRESSES", "what ELIST shows unless asked otherwise", "FORCES"),
        Integer(
            "STATIONS",
            "result points along each element, with its ends",
            stations,
            least=2,
            most=101,
        ),
        Flag("SHEAR", "shear deformation", True),
        Flag("ROTARY", "the rotary inertia of bending, in the consistent mass", True),
        Flag("THINWALL", "pressure acts at the mean radius, as in thin-wall formulas"),
        *_CARRIED,
    )


@PRE.command("EGROUP n PIPE", "Start a group of straight pipes.", *_options(2))
def pipe_group(build: Builder, command: Command) -> None:
    start_group(build, command, PipeKit())


@PRE.command(
    "EGROUP n ELBOW",
    "Start a group of pipes bent to circular arcs of under 180 degrees; s points to the centre. "
    "The bend characteristic h is wall thickness times bend radius over mean radius squared.",
    *_options(5),
    *_OF_BENDS,
    Choice("AUX", "CENTRE CORNER", "where the AUX node lies; tangents meet at a CORNER", "CENTRE"),
)
def elbow_group(build: Builder, command: Command) -> None:
    start_group(build, command, ElbowKit())
