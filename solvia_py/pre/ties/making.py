"""The TIE commands, from their rows to constraint equations."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy import sparse

from solvia_py.deck.command import Command
from solvia_py.deck.layouts import Layout
from solvia_py.diagnostics import AlreadyReported, InputError
from solvia_py.elements.rigid import block_diagonal
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import Zone
from solvia_py.model.restraints import Constraints
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.restraints import Equations
from solvia_py.pre.mesh.selection import nodes_on_line, nodes_on_surface
from solvia_py.pre.mesh.topology import ZoneSides
from solvia_py.pre.ties.equations import Terms, feet_on, following, section
from solvia_py.pre.ties.interface import Interface, has_rotations
from solvia_py.pre.ties.mortar import mortar_weights
from solvia_py.shared.zones import ZONES, listed_zones

_HINGE = "only one side of this tie has rotations, so it is a hinge; TIE SECTION carries moments"


def tie_meshes(build: Builder, command: Command, layout: Layout) -> None:
    table = command.table(layout)
    corners = build.nodes_in(table, *(each.name for each in layout.columns))
    for row, place in zip(corners, table.places, strict=True):
        with build.report.collecting(place):
            own, other = np.split(row, 2)
            slave = _between(build, own, command["SLAVE-GROUP"], place)
            master = _between(build, other, command["MASTER-GROUP"], place)
            _mortar(build, slave, master, command["GAP"], True, place)


def tie_zones(build: Builder, command: Command) -> None:
    zones = [build.zone(command[name], command.place_of(name)) for name in ("SLAVE", "MASTER")]
    solid = any(
        CELLS[block.cell].dimension == 3 and np.isin(block.nodes, zones[0].nodes).any()
        for block in build.blocks
    )
    kinds = ["faces" if solid else "edges"]
    slave = _in_zone(build, zones[0], [command["SLAVE"]], kinds)
    master = _in_zone(build, zones[1], [command["MASTER"]], kinds)
    _mortar(build, slave, master, command["GAP"], False, command.place)


def tie_nodes(build: Builder, command: Command, layout: Layout) -> None:
    turning = [block.nodes for block in build.blocks if has_rotations(block)]
    for slaves, master, place in _rows(build, command, layout):
        slaves = np.setdiff1d(slaves, master.nodes)
        if not len(slaves):
            raise InputError("these nodes already belong to the master's elements", place)
        feet = feet_on(master, build.nodes.xyz[slaves], command["GAP"])
        for node in build.nodes.numbers[slaves[feet.excess > 0][:1]]:
            raise InputError(f"node {node} lies off the master; GAP= lets it lie further", place)
        if not master.rotates and any(np.isin(slaves, each).any() for each in turning):
            build.report.warn(_HINGE, place)
        entries = (feet.shapes.ravel(), (np.arange(len(slaves)).repeat(16), feet.nodes.ravel()))
        weights = sparse.csr_array(entries, (len(slaves), len(build.nodes)))
        terms = following(slaves, weights, master, master.rotates, build.nodes)
        _add(build, terms, range(6 if master.rotates else 3), place)


def tie_sections(build: Builder, command: Command, layout: Layout) -> None:
    axes = build.restraints.node_axes(len(build.nodes))
    for slaves, master, place in _rows(build, command, layout):
        if any(CELLS[facets.sides.block.cell].dimension == 1 for facets in master):
            raise InputError(
                "a section is made of the edges or faces of planes, shells or solids", place
            )
        if any(getattr(f.sides.block.data, "kind", "") == "AXISYMMETRIC" for f in master):
            raise InputError("the edge of an AXISYMMETRIC element is a ring, not a section", place)
        for node in slaves.tolist():
            if node in master.nodes:
                raise InputError(
                    f"node {build.nodes.numbers[node]} belongs to the section itself; give the "
                    "beam a node of its own, defined after the mesh so that the two do not merge",
                    place,
                )
            terms, directions = section(node, master, build.nodes.xyz, axes[node])
            _add(build, [terms], directions, place)


def _rows(
    build: Builder, command: Command, layout: Layout
) -> Iterator[tuple[np.ndarray, Interface, int]]:
    """Each master that the rows name, with its slave nodes and its place."""
    if name := command.get("SLAVE"):
        layout, listed = Layout(*layout.columns[1:]), build.zone(name, command.place_of("SLAVE"))
    if command["INPUT"] == "ZONE":
        slaves = listed.nodes if name else build.nodes_in(command.table(layout), "NODE")
        names = command.given(*(each.name for each in ZONES)).values()
        yield (
            slaves,
            _in_zone(build, listed_zones(build, command), names, ["faces", "edges"]),
            command.place,
        )
        return
    table = command.table(layout)
    corners = build.nodes_in(table, *(f.name for f in layout.columns if f.name != "NODE"))
    for each in np.unique(corners, axis=0):
        rows = table.take((corners == each).all(axis=1))
        master = _between(build, each, command["MASTER-GROUP"], rows.places[0])
        yield listed.nodes if name else build.nodes_in(rows, "NODE"), master, rows.places[0]


def _between(build: Builder, corners: np.ndarray, group: int | None, place: int) -> Interface:
    """A generated line is taken as it is, without the other mesh's nodes that lie along it."""
    if len(corners) == 4:
        kind, nodes = "faces", nodes_on_surface(build, corners, place)
    else:
        line = build.lines.get(*corners.tolist())
        kind, nodes = "edges", line.nodes if line else nodes_on_line(build, corners, place)
    blocks = [block for block in build.blocks if group in (None, block.group)]
    if found := Interface.on(blocks, build.nodes.xyz, kind, nodes):
        return found
    if build.report.status:
        raise AlreadyReported
    numbers = " ".join(map(str, build.nodes.numbers[corners]))
    raise InputError(f"no element {kind} lie between nodes {numbers}", place)


def _in_zone(build: Builder, zone: Zone, names: Iterable[str], kinds: Sequence[str]) -> Interface:
    listed = build.topic(ZoneSides).of(build.zones, names)
    elements = zone.elements if len(zone.elements) else None
    for kind in kinds:
        if found := Interface.on(build.blocks, build.nodes.xyz, kind, zone.nodes, elements, listed):
            return found
    if build.report.status:
        raise AlreadyReported
    raise InputError(f"a zone of this tie holds no element {' or '.join(kinds)}")


def _mortar(
    build: Builder, slave: Interface, master: Interface, gap: float | None, wholly: bool, place: int
) -> None:
    draft = build.restraints
    taken = [each.slaves // 6 for each in draft.equations] + [each.slaves for each in draft.links]
    nodes, weights = mortar_weights(
        slave, master, build.nodes.xyz, np.concatenate([[], *taken]), gap, wholly
    )
    if slave.rotates != master.rotates:
        build.report.warn(_HINGE, place)
    rotate = slave.rotates and master.rotates
    terms = following(nodes, weights, master, rotate, build.nodes)
    _add(build, terms, range(6 if rotate else 3), place)


def _add(build: Builder, parts: list[Terms], directions: Sequence[int], place: int) -> None:
    """Turn the terms into the nodes' own axes, and keep those for the given directions."""
    size, found = 6 * len(build.nodes), []
    axes = build.restraints.node_axes(len(build.nodes))
    units = np.repeat([build.nodes.size, 1.0], 3)
    for slaves, masters, factors in parts:
        if build.restraints.skews:
            own, other = (block_diagonal(axes[each], axes[each]) for each in (slaves, masters))
            factors = own @ factors @ other.mT
        matters = np.abs(factors) > 1e-14 * units[:, None] / units
        pair, row, column = np.nonzero(matters & np.isin(range(6), directions)[:, None])
        found.append(
            (factors[pair, row, column], 6 * slaves[pair] + row, 6 * masters[pair] + column)
        )
    values, rows, columns = map(np.concatenate, zip(*found, strict=True))
    summed = sparse.csr_array((values, (rows, columns)), (size, size)).tocoo()
    rows, columns, count = summed.row.astype(int), summed.col.astype(int), summed.nnz
    terms = Constraints(rows, columns, summed.data, np.ones(count, bool), np.full(count, place))
    tied = np.unique(rows)
    build.restraints.equations.append(Equations(terms, tied, np.full(len(tied), place)))
