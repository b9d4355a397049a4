"""Truss groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, RowTable
from solvia_py.model.materials import Elastic
from solvia_py.model.members import TrussData
from solvia_py.model.mesh import Block
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.groups.elements import document_rows, start_group
from solvia_py.pre.drafts.groups import ELEMENT, MATERIAL, OWN_MATERIAL, Group, Kit, Piece
from solvia_py.pre.mesh.selection import LINE_ENDS


def behaviour(help: str) -> Choice:
    return Choice("BEHAVIOUR", "LINEAR TENSION COMPRESSION", help, "LINEAR", aliases=["BEHAVIOR"])


def spans(build: Builder, piece: Piece) -> np.ndarray:
    """The vectors from the first node of two-node elements to the second; none may vanish."""
    xyz = build.nodes.xyz[piece.nodes]
    span = xyz[:, 1] - xyz[:, 0]
    short = np.linalg.norm(span, axis=1) <= 1e-12 * np.abs(xyz).max(axis=(1, 2))
    piece.refuse(build.report, short, "has no length: its two nodes lie at one point")
    return span


def warn_of_twins(build: Builder, piece: Piece, *alike: np.ndarray) -> None:
    """Two members between the same nodes, with the same data, are more often a slip than meant."""
    traits = np.column_stack([np.sort(piece.nodes, axis=1), *alike])
    order = np.lexsort(traits.T)
    for index in np.flatnonzero((np.diff(traits[order], axis=0) == 0).all(axis=1))[:1]:
        first, second = order[index : index + 2]
        build.report.warn(
            f"elements {piece.numbers[first]} and {piece.numbers[second]} join the same nodes",
            piece.places[second],
        )


class TrussKit(Kit):
    keyword = "TRUSS"
    enodes = Layout(ELEMENT, *LINE_ENDS)
    edata = Layout(ELEMENT, Real("AREA", "", None, above=0), optional=[OWN_MATERIAL])
    carried = ("AREA",)

    def read_elements(self, build: Builder, table: RowTable) -> Iterator[Piece]:
        yield Piece("line2", table["EL"], build.nodes_in(table, "N1", "N2"), table.places)

    def line_data(self, build: Builder, command: Command, nodes: np.ndarray) -> dict[str, Any]:
        return command.given("AREA")

    def blocks(self, build: Builder, group: Group, piece: Piece) -> Iterator[Block]:
        spans(build, piece)
        material = group.material(build, piece, Elastic)
        if not build.is_excused("EGROUP", group.number):
            piece.refuse(build.report, piece["AREA"] == 0, "has no area; give it in EDATA")
        warn_of_twins(build, piece)
        yield group.block("truss", piece, material, TrussData(piece["AREA"]))


document_rows(TrussKit)


@PRE.command(
    "EGROUP n TRUSS",
    "Start a group of bars, which carry axial force only.",
    MATERIAL,
    Real("AREA", "for elements that EDATA gives no other", None, above=0),
    behaviour("the bars carry only this kind of force, and else go slack"),
    Choice("RESULTS", "FORCES STRESSES", "both are always listed", no_effect=True),
)
def truss_group(build: Builder, command: Command) -> None:
    start_group(build, command, TrussKit())
