"""Nodes and point masses."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer, Name, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, report_each
from solvia_py.model.mesh import find_numbers
from solvia_py.model.systems import COORDINATE_NAMES
from solvia_py.pre.builder import Builder
from solvia_py.pre.mesh.selection import INPUT, NODE, node_rows, select_nodes

LARGEST_COORDINATE = 1e30
ADDZONE = Name("ADDZONE", "a zone that gains what this command makes", None)
_COORDINATES = {
    kind: Layout(
        NODE,
        *(
            Real(name, "", 0.0, above=-LARGEST_COORDINATE, below=LARGEST_COORDINATE)
            for name in names
        ),
        when=f"in a {kind.lower()} system",
    )
    for kind, names in COORDINATE_NAMES.items()
}


@PRE.command(
    "COORDINATES",
    "Define nodes. Coordinates left out are 0, and angles are in degrees.",
    Integer("SYSTEM", "if not the current one; 0 is global", None, least=0),
    ADDZONE,
    rows=list(_COORDINATES.values()),
)
def coordinates(build: Builder, command: Command) -> None:
    system = build.system(command)
    table = command.table(_COORDINATES[system.kind])
    numbers, xyz = table["NODE"], system.to_global(table.stack(*COORDINATE_NAMES[system.kind]))
    # Chained TO rows may repeat a node, which is harmless where it stays at the same point.
    known = build.nodes
    first = find_numbers(np.r_[known.numbers, numbers], numbers)
    new = first == len(known) + np.arange(len(numbers))
    moved = ~np.isclose(np.r_[known.xyz, xyz][first], xyz, 1e-12, 1e-12 * np.abs(xyz).max()).all(1)

    def describe(row: int) -> str:
        generated = first[row] < len(known) and not known.given[first[row]]
        how = "was already generated" if generated else "is already defined"
        return f"node {numbers[row]} {how} at another point; use another number"

    report_each(build.report, moved, table.places, describe)
    angles = table["THETA"] if "THETA" in table else np.full(len(table), np.nan)
    build.node_list.add(numbers[new], xyz[new], table.places[new], angles[new])
    if "ADDZONE" in command:
        build.add_to_zone(command["ADDZONE"], build.nodes_in(table, "NODE"))


_MASSES = ("MX", "MY", "MZ", "IX", "IY", "IZ")


@PRE.command(
    "MASSES",
    "Add point masses and rotary inertias, in global axes. A lone mass acts in X, Y and Z.",
    *INPUT,
    rows=node_rows(*(Real(name, "", 0.0, least=0) for name in _MASSES)),
    aliases=["MASS"],
    late=True,
)
def masses(build: Builder, command: Command) -> None:
    nodes, table = select_nodes(build, command)
    values = table.stack(*_MASSES)
    if not any(collector.entries for collector in command.collectors):
        values[~table.given("MY"), 1:3] = values[~table.given("MY"), :1]
    np.add.at(build.masses, nodes, values)
