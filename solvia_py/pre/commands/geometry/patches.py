"""Surfaces and volumes of elements."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Field, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.diagnostics import listing
from solvia_py.model.cells import CELLS, Cell
from solvia_py.model.mesh import Block
from solvia_py.model.systems import GLOBAL
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.geometry.lines import SYSTEM, generating_system
from solvia_py.pre.commands.geometry.nodes import ADDZONE
from solvia_py.pre.drafts.groups import Group, Piece
from solvia_py.pre.drafts.surfaces import Surfaces

_EDGES = ("N1-N2", "N2-N3", "N1-N5")


def _parameters(dimension: int, nodes: str) -> list[Field]:
    edges = list(enumerate(_EDGES[:dimension], 1))
    return [
        *(Integer(f"N{index + 1}") for index in range(2**dimension)),
        *(
            Integer(f"EL{i}", f"elements along {e}; as a line there has, else 1", None)
            for i, e in edges
        ),
        Integer("NODES", f"of each element, if not as SET: {nodes}", None),
        SYSTEM,
        Choice(
            "BLENDING",
            "ANGLES CARTESIAN",
            "in a curved SYSTEM, whether the inside follows it too, or only the edges",
            "ANGLES",
        ),
        *(
            Real(f"RATIO{i}", f"last element over first along {e}", 1.0, least=1e-6, most=1e6)
            for i, e in edges
        ),
        ADDZONE,
    ]


@PRE.command(
    "GSURFACE",
    "Mesh the surface whose corners, in order, are N1 to N4, with elements of the current group. "
    "Edges follow the lines that exist. Repeat a corner for a triangle.",
    *_parameters(2, "4, 8, 9 or 16; 3 or 6 for triangles"),
)
def surface(build: Builder, command: Command) -> None:
    _mesh(build, command, 2)


@PRE.command(
    "GVOLUME",
    "Mesh the volume between the faces N1 to N4 and N5 to N8, with N5 opposite N1. Edges and "
    "faces follow the lines and surfaces that exist. Repeat corners for a wedge.",
    *_parameters(3, "8, 20 or 27; 6 or 15 for wedges; 4 or 10 for tetrahedra"),
)
def volume(build: Builder, command: Command) -> None:
    _mesh(build, command, 3)


def _cell(build: Builder, command: Command, group: Group, dimension: int) -> Cell:
    cells = (CELLS[name] for name in group.kit.cells)
    by_count = {cell.node_count: cell for cell in cells if cell.dimension == dimension}
    if not by_count:
        raise command.error(f"{command.name} cannot make {group.kit.keyword} elements")
    usual = 2**dimension if 2**dimension in by_count else min(by_count)
    count = command.get("NODES", build.settings.get("NODES", usual))
    if count not in by_count:
        allowed = listing(sorted(by_count), last="or")
        text = f"NODES is {count}, but a {group.kit.keyword} element has {allowed} nodes"
        raise command.error(text, "NODES")
    return by_count[count]


def _mesh(build: Builder, command: Command, dimension: int) -> None:
    from solvia_py.pre.generation.cutting import PER_BOX, cut, order_of
    from solvia_py.pre.generation.lattice import Lattice, Outline

    group = build.group(command)
    cell = _cell(build, command, group, dimension)
    outline = Outline(
        build.lines,
        build.topic(Surfaces),
        [build.node(command, f"N{i + 1}") for i in range(2**dimension)],
    )
    axes = range(dimension)
    counts = [outline.count(axis, command[f"EL{axis + 1}"]) for axis in axes]
    group.check_room(np.prod(counts, dtype=float) * PER_BOX[cell.shape])
    # A ratio that existing lines leave no use for stays unread, and so gets its warning.
    ratios = [1.0 if outline.known_lines(a) else command[f"RATIO{a + 1}"] for a in axes]
    system = generating_system(build, command)
    lattice = Lattice(outline, counts, order_of(cell), command.place)
    lattice.place_points(ratios, system, system if command["BLENDING"] == "ANGLES" else GLOBAL)
    cuts = cut(lattice, cell, group.kit.cells)
    if not cuts:
        raise command.error("these corners enclose nothing; list them in order round the mesh")
    lattice.remember()
    data, first = group.kit.patch_data(build, command), group.highest + 1
    for name, ranks, nodes in cuts:
        piece = Piece(name, first + ranks, nodes, np.full(len(ranks), command.place), dict(data))
        build.add_to_zone(command["ADDZONE"], nodes, group.add(piece))


def warn_of_overlays(build: Builder) -> None:
    """A patch that is meshed twice doubles its stiffness, and looks no different."""
    alike: dict[tuple[str, str, int], list[Block]] = {}
    for block in build.blocks:
        if CELLS[block.cell].dimension > 1:
            alike.setdefault((block.family, block.cell, id(block.material)), []).append(block)
    for blocks in alike.values():
        nodes = np.sort(np.concatenate([block.nodes for block in blocks]))
        order = np.lexsort(nodes.T)
        for index in np.flatnonzero(~np.diff(nodes[order], axis=0).any(axis=1))[:1]:
            elements = [(block, row) for block in blocks for row in range(len(block))]
            pair = [elements[each] for each in order[index : index + 2]]
            names = " and ".join(f"element {b.numbers[row]} of group {b.group}" for b, row in pair)
            place = max(block.places[row] for block, row in pair)
            build.report.warn(f"{names} lie on the same nodes, so both add stiffness", place)


def check_seams(build: Builder) -> None:
    if not build.report.status and any(CELLS[each.cell].dimension > 1 for each in build.blocks):
        from solvia_py.pre.ties.seams import warn_of_seams

        warn_of_seams(build)
