"""Spring groups."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, RowTable
from solvia_py.diagnostics import InputError
from solvia_py.model.members import SpringData
from solvia_py.model.mesh import DIRECTIONS, Block
from solvia_py.model.stability import GapData
from solvia_py.model.systems import axes_from, level_direction
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.groups.elements import document_rows, start_group
from solvia_py.pre.commands.groups.trusses import behaviour, spans
from solvia_py.pre.commands.restraints.supports import skew_axes
from solvia_py.pre.drafts.groups import ELEMENT, Group, Kit, Piece

_AXIAL = {"AXIALTRANSLATION": 0, "AXIALROTATION": 3}
CLEARANCE = Real("CLEARANCE", "of a gap: a one-way spring acts only beyond this", None, least=0)


class PropertySet(NamedTuple):
    values: np.ndarray  # stiffness and damping: (2,) of one direction, or (2, 6, 6)
    place: int


class SpringKit(Kit):
    keyword = "SPRING"
    enodes = Layout(ELEMENT, Integer("N1"), Integer("N2", "0 or none for the ground", 0, least=0))
    edata = Layout(
        ELEMENT,
        Integer("PROPERTYSET", "1 unless given", None, aliases=["SET"]),
        optional=[CLEARANCE],
    )
    defaults = {"PROPERTYSET": 1}  # noqa: RUF012
    carried = ("PROPERTYSET",)

    def read_elements(self, build: Builder, table: RowTable) -> Iterator[Piece]:
        grounded, joining = table.take(table["N2"] == 0), table.take(table["N2"] > 0)
        yield Piece("line2", joining["EL"], build.nodes_in(joining, "N1", "N2"), joining.places)
        yield Piece(
            "point1", grounded["EL"], build.nodes_in(grounded, "N1")[:, None], grounded.places
        )

    def line_data(self, build: Builder, command: Command, nodes: np.ndarray) -> dict[str, Any]:
        return {}

    def blocks(self, build: Builder, group: Group, piece: Piece) -> Iterator[Block]:
        direction = group.options["DIRECTION"]
        components = tuple(range(6))
        if direction != "MATRIX":
            components = (
                _AXIAL[direction] if direction in _AXIAL else DIRECTIONS.index(direction),
            )
        if piece.cell == "line2":
            piece.refuse(build.report, piece.nodes[:, 0] == piece.nodes[:, 1], "has one node twice")
        matrices = np.zeros((len(piece), 2, 6, 6))
        for number in np.unique(piece["PROPERTYSET"]).astype(int).tolist():
            rows = piece["PROPERTYSET"] == number
            found = build.definition("PROPERTYSET", number, group.number, piece.places[rows][0])
            if (found.values.ndim > 1) != (direction == "MATRIX"):
                text = "DIRECTION=MATRIX takes a PROPERTYSET of rows; other springs take K= and C="
                raise InputError(text, found.place)
            if direction == "MATRIX":
                matrices[rows] = found.values
            else:
                matrices[rows, :, components[0], components[0]] = found.values
        data = SpringData(
            self._axes(build, group, piece, components), matrices[:, 0], matrices[:, 1], components
        )
        if group.options["BEHAVIOUR"] == "LINEAR":
            fault = "has a CLEARANCE, so its group needs BEHAVIOUR=COMPRESSION or TENSION"
            piece.refuse(build.report, piece["CLEARANCE"] > 0, fault)
        elif direction == "MATRIX":
            raise InputError(
                "a MATRIX spring cannot be one-way; give it one DIRECTION", group.place
            )
        else:
            data = GapData(**vars(data), clearance=piece["CLEARANCE"])
        yield group.block("spring", piece, None, data)

    def _axes(
        self, build: Builder, group: Group, piece: Piece, components: tuple[int, ...]
    ) -> np.ndarray:
        skew, direction = group.options["SKEW"], group.options["DIRECTION"]
        mirrored = np.linalg.det(piece["TURN"]) < 0
        if direction in _AXIAL and not skew:
            fault = "has no axis; use DIRECTION=X, Y, Z, RX, RY or RZ for a grounded spring"
            piece.refuse(build.report, np.full(len(piece), piece.cell == "point1"), fault)
            if direction == "AXIALROTATION" and group.options["BEHAVIOUR"] != "LINEAR":
                fault = "resists one sense of twist, which a mirror reverses; give it a group"
                piece.refuse(build.report, mirrored, f"{fault} of its own")
            span = spans(build, piece)
            return axes_from(span, level_direction(span))
        axes = skew_axes(build, skew, group.place) if skew else np.eye(3)
        axes = axes @ piece["TURN"].mT
        if direction == "MATRIX":
            piece.refuse(build.report, mirrored, "is a MATRIX spring, which cannot be mirrored")
        # An image must stretch as its original does. A mirror reverses rotations, and swaps the
        # ends of a spring between nodes. Where these cancel, another axis restores the handedness.
        axis, is_rotation = components[0] % 3, components[0] >= 3
        axes[mirrored, axis if is_rotation == (piece.cell == "point1") else axis - 1] *= -1
        return axes


document_rows(SpringKit)


@PRE.command(
    "EGROUP n SPRING",
    "Start a group of springs and dashpots, between two nodes or from one to the ground.",
    Choice(
        "DIRECTION",
        [*_AXIAL, *DIRECTIONS, "MATRIX"],
        "along or about the line of the nodes; along or about an axis; or all six, coupled",
        "AXIALTRANSLATION",
    ),
    Integer("SKEW", "a skew system whose axes replace the global ones", None),
    behaviour("in compression, N2 moves towards -DIRECTION against N1, or N1 against the ground"),
    CLEARANCE,
)
def spring_group(build: Builder, command: Command) -> None:
    start_group(build, command, SpringKit())


@PRE.command(
    "PROPERTYSET n",
    "The stiffness and damping of springs: K= and C=, or for DIRECTION=MATRIX the rows of one "
    "triangle of the symmetric 6 x 6 matrices.",
    Real("K", "stiffness", 0.0, least=0),
    Real("C", "viscous damping", 0.0, least=0),
    rows=Layout(Integer("I", most=6), Integer("J", most=6), Real("K"), Real("C", "", 0.0)),
)
def property_set(build: Builder, command: Command) -> None:
    if command.has_rows:
        values = _matrices(command)
    elif "K" in command or "C" in command:
        values = np.array([command["K"], command["C"]])
    else:
        raise command.error("PROPERTYSET needs K=, C= or rows of a matrix")
    build.define(command, command["N"], PropertySet(values, command.place))


def _matrices(command: Command) -> np.ndarray:
    table = command.table()
    rows, columns, values = table["I"] - 1, table["J"] - 1, table.stack("K", "C").T
    matrices = np.zeros((2, 6, 6))
    matrices[:, np.maximum(rows, columns), np.minimum(rows, columns)] = values
    matrices += np.tril(matrices, -1).mT
    for row in np.flatnonzero((matrices[:, rows, columns] != values).any(axis=0))[:1]:
        raise InputError("this entry differs from a later one for the same pair", table.places[row])
    scale = np.sqrt(np.abs(np.einsum("mii->mi", matrices)))
    scale[scale == 0] = 1e-30
    if np.linalg.eigvalsh(matrices / scale[:, :, None] / scale[:, None, :]).min() < -1e-12:
        raise command.error(
            "this matrix is negative in some direction, so it would give off energy"
        )
    return matrices
