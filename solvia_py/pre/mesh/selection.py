"""INPUT=: the ways in which a command's rows choose nodes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Field, Integer
from solvia_py.deck.layouts import Layout, RowTable
from solvia_py.diagnostics import InputError, listing
from solvia_py.model.cells import CELLS
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.cuts import Cuts
from solvia_py.pre.drafts.surfaces import Surfaces
from solvia_py.shared.zones import ZONES, listed_zones


class NodeInput(NamedTuple):
    """Rows start with `corners`, and `select` gives the nodes that one row's corners enclose."""

    corners: tuple[Integer, ...]
    select: Callable[[Builder, np.ndarray, int], np.ndarray]


def nodes_on_line(build: Builder, ends: np.ndarray, place: int) -> np.ndarray:
    try:
        nodes = build.lines.nodes_between(*build.topic(Cuts).originals(ends).tolist())
    except InputError as error:
        raise InputError(error.text, place) from None
    if len(nodes) == 2:
        joined = (np.isin(on, nodes).sum(axis=1).max() > 1 for _, on in build.element_sets())
        if not any(joined):
            first, last = build.nodes.numbers[nodes]
            build.report.warn(
                f"no element and no other node lies on the straight line from node {first} to node "
                f"{last}; join the pieces of a curve with LINE COMBINED",
                place,
            )
    return build.topic(Cuts).resolve(nodes, whole=False)[0]


def nodes_on_surface(build: Builder, corners: np.ndarray, place: int) -> np.ndarray:
    return surface_through(build, corners, place)[0]


def surface_through(
    build: Builder, corners: np.ndarray, place: int
) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of a surface, and the (node, corner) weights that spread values over it."""
    try:
        originals = build.topic(Cuts).originals(corners)
        nodes, weights = build.topic(Surfaces).nodes_within(build.lines, originals)
    except InputError as error:
        raise InputError(error.text, place) from None
    nodes, positions = build.topic(Cuts).resolve(nodes, whole=True)
    weights = weights[positions]
    held = np.isin(np.arange(len(build.nodes)), nodes)
    faces = [
        piece.nodes[:, local]
        for group in build.groups.values()
        for piece in group.pieces
        for _, local in CELLS[piece.cell].faces
    ]
    # In a frame any plane of nodes is a surface; elsewhere a miss means that the mesh is curved.
    on_faces = bool(faces) and np.isin(corners, np.concatenate(faces, axis=None)).all()
    if on_faces and not any(held[face].all(axis=1).any() for face in faces):
        raise InputError(
            f"no element face lies on the surface through nodes "
            f"{listing(build.nodes.numbers[corners])}; list the corners in order round it, and "
            "give each generated part of a curved surface a row of its own",
            place,
        )
    return nodes, weights


NODE = Integer("NODE")
LINE_ENDS = (Integer("N1"), Integer("N2"))
SURFACE_CORNERS = (*LINE_ENDS, Integer("N3"), Integer("N4"))
NODE_INPUTS: dict[str, NodeInput | None] = {
    "NODES": None,
    "LINES": NodeInput(LINE_ENDS, nodes_on_line),
    "SURFACE": NodeInput(SURFACE_CORNERS, nodes_on_surface),
    "ZONE": None,
}
INPUT = (
    Choice(
        "INPUT",
        NODE_INPUTS,
        "what starts each row: a node, the ends of a line or the corners of a surface; "
        "nothing for a zone",
        "NODES",
    ),
    *ZONES,
)


def node_rows(*columns: Field) -> Layout:
    """The layout to declare for INPUT=NODES; `select_nodes` adapts it to the other inputs."""
    return Layout(NODE, *columns, flat=not columns)


def select_nodes(
    build: Builder, command: Command, layout: Layout | None = None
) -> tuple[np.ndarray, RowTable]:
    """The chosen nodes, and for each one the row that chose it."""
    kind, layout = command["INPUT"], layout or command.declaration.layouts[0]
    columns = layout.columns[1:]
    if kind == "NODES":
        table = command.table(layout)
        return build.nodes_in(table, "NODE"), table
    if source := NODE_INPUTS[kind]:
        table = command.table(Layout(*source.corners, *columns))
        corners = build.nodes_in(table, *(each.name for each in source.corners))
        found = [source.select(build, *row) for row in zip(corners, table.places, strict=True)]
        chosen = [each[np.sort(np.unique(each, return_index=True)[1])] for each in found]
    elif columns:
        table = command.table(Layout(*columns))
        chosen = [listed_zones(build, command).nodes] * len(table)
    else:
        table = RowTable({}, {}, np.array([command.place]))
        chosen = [listed_zones(build, command).nodes]
    rows = np.repeat(np.arange(len(table)), [len(each) for each in chosen])
    return np.concatenate(chosen), table.take(rows)
