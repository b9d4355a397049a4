"""Plate and shell groups, and their thickness."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Integer, Real, Text
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.diagnostics import InputError
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.cells import CELLS
from solvia_py.model.materials import Anisotropic, Elastic
from solvia_py.model.mesh import Block
from solvia_py.model.shells import Laminate, ShellData
from solvia_py.pre.builder import Builder
from solvia_py.pre.checks.quality import check_shapes
from solvia_py.pre.commands.groups.elements import document_rows, start_group
from solvia_py.pre.commands.loading.shell_loads import shell_loads
from solvia_py.pre.drafts.groups import (
    ELEMENT,
    MATERIAL,
    OWN_MATERIAL,
    Group,
    Kit,
    Piece,
    cell_rows,
)

# The (element, node) thickness of elements of one cell, from their (element, node, 3) positions.
Thickness = Callable[[str, np.ndarray], np.ndarray]
_ANGLE = Real("ANGLE", "degrees about t, to the material's axis a", None)
_FOUNDATION = Real("FOUNDATION", "an elastic bed: pressure per deflection along t", None, least=0)


class ShearFactors(dict[int, float]):
    """By material."""


@PRE.extend(
    "MATERIAL n ELASTIC", Real("K", "the shear factor of SHELL elements; 0 for 5/6", 0.0, least=0)
)
def shear_factor(build: Builder, command: Command) -> None:
    build.topic(ShearFactors)[command["N"]] = command["K"]


@PRE.command(
    "THICKNESS n",
    "A thickness for plates and shells. Elements take number 1 unless EDATA or GSURFACE says else.",
    Real("T1", "all over, or at corner 1 of each element", None, above=0),
    *(Real(f"T{n}", f"at corner {n}", None, above=0) for n in (2, 3, 4)),
    Text("FORMULA", "the thickness as a formula in X, Y and Z, taken at the nodes", None),
)
def thickness(build: Builder, command: Command) -> None:
    corners, formula = command.given("T1", "T2", "T3", "T4"), command["FORMULA"]
    if bool(formula) == bool(corners) or list(corners) != [
        f"T{n + 1}" for n in range(len(corners))
    ]:
        raise command.error("give one thickness, or one for each corner, or FORMULA=")
    parameters = type(command.parameters)(command.parameters.values)

    def at_nodes(name: str, xyz: np.ndarray) -> np.ndarray:
        cell, values = CELLS[name], list(corners.values())
        if formula:
            try:
                found = parameters.evaluate(formula, dict(zip("XYZ", xyz.T, strict=True)))
            except InputError as error:
                raise command.error(error.text, "FORMULA") from None
            return np.broadcast_to(np.transpose(found), xyz.shape[:2])
        if len(values) == 1:
            return np.full(xyz.shape[:2], values[0])
        if len(values) != len(cell.corners):
            count = f"{len(values)} values, but elements with {len(cell.corners)} corners use it"
            raise command.error(f"this thickness has {count}")
        linear = shape_values(f"{cell.shape}{len(values)}", cell.points)
        return np.broadcast_to(linear @ values, xyz.shape[:2])

    build.define(command, command["N"], at_nodes)


@PRE.extend(
    "GSURFACE", Integer("TNUMBER", "the THICKNESS of these plates or shells, by number", None)
)
def _read_by_the_kit(build: Builder, command: Command) -> None:
    pass


class ShellKit(Kit):
    keyword = "SHELL"
    cells = ("triangle3", "quad4", "triangle6", "quad8", "quad9", "quad16")
    enodes = cell_rows()
    edata = Layout(
        ELEMENT,
        Real("THICKNESS", "the value itself", None, above=0),
        optional=[
            Integer("TNUMBER", "the number of a THICKNESS", None),
            OWN_MATERIAL,
            _ANGLE,
            _FOUNDATION,
        ],
    )
    carried = ("THICKNESS",)
    cancels = {"THICKNESS": "TNUMBER"}  # noqa: RUF012
    gradients = "T"

    def __init__(self, build: Builder, command: Command) -> None:
        self.system = build.system(command) if "SYSTEM" in command else None
        if "AXIS" in command and not self.system:
            raise command.error("AXIS needs the SYSTEM that it belongs to", "AXIS")
        if command["TINT"] in (0, -1):
            raise command.error("TINT is from 1 up, or from -2 down", "TINT")

    def patch_data(self, build: Builder, command: Command) -> dict[str, Any]:
        return command.given("TNUMBER")

    def element_loads(self, build: Builder, command: Command, group: Group) -> None:
        shell_loads(build, command, group)

    def blocks(self, build: Builder, group: Group, piece: Piece) -> Iterator[Block]:
        from solvia_py.pre.checks import shells as shell_checks

        check_shapes(build, piece)
        material, options = (
            group.material(build, piece, Elastic, Anisotropic, Laminate),
            group.options,
        )
        xyz, cell = build.nodes.xyz[piece.nodes], CELLS[piece.cell]
        # A mirror image has its nodes in an order that swaps r and s.
        mirrored = np.linalg.det(piece["TURN"]) < 0
        tangents = shape_gradients(cell.name, cell.corners.mean(axis=0)) @ (xyz - xyz[:, :1])
        data = ShellData(
            thickness=self._thickness(build, group, piece, mirrored),
            direction=tangents[np.arange(len(piece)), mirrored.astype(int)],
            angle=np.where(mirrored, -piece["ANGLE"], piece["ANGLE"]),
            foundation=piece["FOUNDATION"],
            founded=bool(piece["FOUNDATION"].any()),
            system=self.system,
            system_axis=(options["AXIS"] or 1) - 1,
            thin=self.keyword == "PLATE",
            shear_factor=build.topic(ShearFactors).get(material.number, 0.0),
            incompatible=options["INCOMPATIBLE"],
            results=options["RESULTS"],
            reference=options["STRESSREFERENCE"],
            levels=options["TINT"],
        )
        block = group.block("shell", piece, material, data)
        shell_checks.check_block(build, piece, block)
        yield block

    def _thickness(
        self, build: Builder, group: Group, piece: Piece, mirrored: np.ndarray
    ) -> np.ndarray:
        values = np.repeat(piece["THICKNESS"][:, None], piece.nodes.shape[1], axis=1)
        numbers = np.where(piece["TNUMBER"] > 0, piece["TNUMBER"], piece["THICKNESS"] == 0)
        if numbers.any() and "THICKNESS" not in build.tables and not build.report.status:
            piece.refuse(build.report, numbers > 0, "has no thickness; give THICKNESS 1, or EDATA")
        for number in set(build.tables.get("THICKNESS", ())) & set(piece["THICKNESS"].tolist()):
            text = f"EDATA gives a thickness of {number:g}; for THICKNESS {number:g} use TNUMBER"
            build.report.warn(text, group.edata[0].places[0])
        order = np.where(mirrored[:, None], CELLS[piece.cell].mirrored, np.arange(values.shape[1]))
        xyz = build.nodes.xyz[np.take_along_axis(piece.nodes, order, axis=1)]
        for number in np.unique(numbers[numbers > 0]).astype(int).tolist():
            rows = numbers == number
            rule: Thickness = build.definition("THICKNESS", number, group.number, group.place)
            values[rows] = rule(piece.cell, xyz[rows])
        piece.refuse(build.report, values.min(axis=1) <= 0, "has a thickness of zero or less")
        return np.take_along_axis(values, order, axis=1)


class PlateKit(ShellKit):
    keyword = "PLATE"
    cells = ("triangle3", "quad4")  # type: ignore[assignment]
    enodes = cell_rows()
    edata = Layout(*ShellKit.edata.columns, optional=ShellKit.edata.optional)


document_rows(ShellKit)
document_rows(PlateKit)
_OPTIONS = (
    MATERIAL,
    Choice(
        "RESULTS",
        "STRESSES NSTRESSES FORCES NFORCES",
        "what ELIST shows first; with N the points are the nodes, else the integration points",
        "STRESSES",
    ),
    Choice("STRESSREFERENCE", "GLOBAL ELEMENT ORTHOTROPIC", "the axes of stresses", "GLOBAL"),
    Integer(
        "TINT",
        "listed points through each layer: Gauss points, or if negative spaced from face to face",
        -3,
        least=-9,
        most=9,
    ),
    *(Integer(f"{axis}INT", "the order is fixed", no_effect=True) for axis in "RS"),
    Integer("SYSTEM", "ANGLE starts from the projection of its AXIS, not from r", None, least=0),
    Integer("AXIS", "1 unless given: X Y Z, or R THETA XL, or R PHI THETA", None, most=3),
    _ANGLE,
    _FOUNDATION,
    Flag("INCOMPATIBLE", "with these modes 4-node elements bend well in their plane", True),
)


@PRE.command(
    "EGROUP n SHELL",
    "Start a group of thin or thick shells of 3, 4, 6, 8, 9 or 16 nodes.",
    *_OPTIONS,
)
def shell_group(build: Builder, command: Command) -> None:
    start_group(build, command, ShellKit(build, command))


@PRE.command(
    "EGROUP n PLATE",
    "Start a group of flat shells of 3 or 4 nodes, with no transverse shear strain.",
    *_OPTIONS,
)
def plate_group(build: Builder, command: Command) -> None:
    start_group(build, command, PlateKit(build, command))


def check_shells(build: Builder) -> None:
    blocks = [block for block in build.blocks if block.family == "shell"]
    if blocks and not build.report.status:
        from solvia_py.pre.checks import shells as shell_checks

        shell_checks.check_model(build, blocks)
