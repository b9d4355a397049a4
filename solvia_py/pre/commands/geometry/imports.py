"""Meshes from other programs."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Name, Real, Text
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import RowTable
from solvia_py.diagnostics import AlreadyReported, InputError, listing
from solvia_py.model.cells import CELLS
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.geometry.nodes import ADDZONE, LARGEST_COORDINATE
from solvia_py.pre.commands.groups.beams import AUX_HELP
from solvia_py.pre.drafts.groups import Group, Piece
from solvia_py.pre.exchange.attachments import Attachments
from solvia_py.pre.exchange.foreign import Cells, ForeignMesh
from solvia_py.pre.mesh.topology import ZoneSides

_SUFFIXES = {"GMSH": ".msh", "ABAQUS": ".inp", "NASTRAN": ".bdf .nas .dat .fem", "VTU": ".vtu"}


class _Imported:
    """The cells of one file, on our nodes, and which of them are elements by now."""

    def __init__(self, cells: list[Cells], place: int) -> None:
        self.cells, self.place = cells, place
        self.used = [np.zeros(len(each.nodes), bool) for each in cells]
        self.dimension = max(CELLS[each.cell].dimension for each in cells)


class _Files(list[_Imported]):
    """In the order of the deck."""


@PRE.command(
    "IMPORT",
    "Read the nodes and cells of a mesh file. Its named sets become zones, and GZONE makes "
    "elements of its cells. Nodes keep the file's numbers, and merge with no others.",
    Text("FILENAME"),
    Choice("FORMAT", list(_SUFFIXES), "as the name ends, unless given", None),
    Real("SCALE", "multiplies the coordinates", 1.0, above=0),
    Integer("NODEOFFSET", "is added to the node numbers", 0, least=0),
)
def import_mesh(build: Builder, command: Command) -> None:
    from solvia_py.pre.exchange.files import read_mesh

    name, data = command["FILENAME"], build.topic(Attachments)[command.place]
    # A failure here leaves every zone and node that the file would define missing.
    excuses = {("ZONE", None), ("COORDINATES", None)} - build.excused
    build.excused |= excuses
    try:
        mesh = read_mesh(data, command["FORMAT"] or _format_of(name, data))
        _check(build, mesh := replace(mesh, numbers=mesh.numbers + command["NODEOFFSET"]))
    except InputError as error:
        raise command.error(f"{name}: {error.text}", "FILENAME") from None
    build.excused -= excuses
    if mesh.unread:
        unread = listing(dict.fromkeys(mesh.unread), 12)
        build.report.warn(f"only the mesh of {name} is read, not its {unread}", command.place)
    places = np.full(len(mesh.xyz), command.place)
    nodes = build.node_list.add(mesh.numbers, mesh.xyz * command["SCALE"], places, None)
    cells = [_on(nodes, each) for each in mesh.cells if len(each.nodes)]
    for zone, members in mesh.node_sets.items():
        build.add_to_zone(zone.upper(), nodes[members])
    sides: dict[str, list[np.ndarray]] = {}
    for each in cells:
        for zone, rows in each.sets.items():
            build.add_to_zone(zone, each.nodes[rows])
            sides.setdefault(zone, []).append(each.nodes[rows, : len(CELLS[each.cell].corners)])
    build.topic(_Files).append(imported := _Imported(cells, command.place))
    for zone, corners in sides.items():
        if all(CELLS[c.cell].dimension < imported.dimension for c in cells if zone in c.sets):
            build.topic(ZoneSides)[zone] = (build.zones[zone].nodes, corners)


def _format_of(name: str, data: bytes) -> str:
    suffix = Path(name).suffix.lower()
    if suffix == ".msh" and data.lstrip().startswith(b"*"):
        return "ABAQUS"  # as CalculiX names its meshes
    for kind, suffixes in _SUFFIXES.items():
        if suffix in suffixes.split():
            return kind
    raise InputError(f"its name tells no format; give FORMAT={listing(_SUFFIXES, last='or')}")


def _check(build: Builder, mesh: ForeignMesh) -> None:
    if not any(len(each.nodes) for each in mesh.cells):
        raise InputError("it holds no cells")
    build.node_list.check_room(len(mesh.xyz))
    if not (np.abs(mesh.xyz) < LARGEST_COORDINATE).all():
        raise InputError("some coordinate is not a finite number")
    if any(((each.nodes < 0) | (each.nodes >= len(mesh.xyz))).any() for each in mesh.cells):
        raise InputError("some cell uses a node that is not defined")
    numbers, counts = np.unique(mesh.numbers, return_counts=True)
    for number in numbers[counts > 1][:1]:
        raise InputError(f"node {number} is defined twice")
    for number in np.intersect1d(numbers, build.nodes.numbers)[:1]:
        highest = build.nodes.numbers.max()
        raise InputError(f"node {number} is already defined; give NODEOFFSET={highest} or more")


def _on(nodes: np.ndarray, cells: Cells) -> Cells:
    sets = {name.upper(): rows for name, rows in cells.sets.items() if len(rows)}
    return cells._replace(nodes=nodes[cells.nodes], sets=sets)


@PRE.command(
    "GZONE",
    "Make elements of the current group from the cells of the latest IMPORT. They keep the "
    "file's numbers.",
    Name("SET", "a named set; unless given, all cells left that suit the group", None),
    Integer("AUX", f"for beams: {AUX_HELP}", 0, least=None),
    ADDZONE,
)
def zone_elements(build: Builder, command: Command) -> None:
    group, name, files = build.group(command), command["SET"], build.topic(_Files)
    if build.is_excused("IMPORT", None):
        build.excused |= {("EGROUP", group.number), ("ZONE", None), ("COORDINATES", None)}
        raise AlreadyReported
    if not files:
        raise command.error("GZONE needs an IMPORT before it")
    file, dimension = files[-1], CELLS[group.kit.cells[0]].dimension
    if name:
        sets = dict.fromkeys(each for cells in file.cells for each in cells.sets)
        build.look_up(sets, name, "set", command.place_of("SET"))
    before = group.count
    for cells, used in zip(file.cells, file.used, strict=True):
        rows = cells.sets.get(name, np.zeros(0, int)) if name else np.flatnonzero(~used)
        if not len(rows) or CELLS[cells.cell].dimension != dimension:
            continue
        if cells.cell not in group.kit.cells or not cells.numbers[rows].all():
            kind = cells.cell if cells.numbers[rows].all() else "*SURFACE"
            raise command.error(f"{kind} cells cannot be {group.kit.keyword} elements")
        if used[rows].any():
            twice = cells.numbers[rows][used[rows]][0]
            raise command.error(f"cell {twice} of this set is already an element", "SET")
        used[rows] = True
        keys = group.add(_piece(build, command, group, cells, rows))
        build.add_to_zone(command["ADDZONE"], cells.nodes[rows], keys)
        for zone, members in cells.sets.items():
            build.add_to_zone(zone, rows[:0], keys[np.isin(rows, members)])
    if group.count == before:
        raise command.error(f"no cell here is left to become a {group.kit.keyword} element")


def _piece(build: Builder, command: Command, group: Group, cells: Cells, rows: np.ndarray) -> Piece:
    numbers, nodes, places = (
        cells.numbers[rows],
        cells.nodes[rows],
        np.full(len(rows), command.place),
    )
    if cells.cell != "line2":
        return Piece(cells.cell, numbers, nodes, places, group.kit.patch_data(build, command))
    # Each family of line elements makes its own data from rows, as if ENODES had them.
    first, last = build.nodes.numbers[nodes].T
    columns = {"EL": numbers, "N1": first, "N2": last}
    if any(each.name == "AUX" for each in group.kit.enodes.columns):
        columns["AUX"] = np.full(len(rows), command["AUX"])
    table = RowTable(columns, dict.fromkeys(columns, places), places)
    return next(filter(len, group.kit.read_elements(build, table)))


def warn_of_unused_cells(build: Builder) -> None:
    for file in build.topic(_Files) if not build.report.status else ():
        pairs = zip(file.cells, file.used, strict=True)
        left = sum((~u).sum() for c, u in pairs if CELLS[c.cell].dimension == file.dimension)
        if left:
            text = f"{left} cells of this file are in no group; GZONE makes elements of them"
            build.report.warn(text, file.place)
