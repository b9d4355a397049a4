"""Supports, and the skew axes that incline them."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Code, Directions, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.diagnostics import InputError
from solvia_py.model.mesh import find_numbers
from solvia_py.model.systems import are_parallel, axes_from
from solvia_py.pre.builder import Builder
from solvia_py.pre.mesh.selection import INPUT, node_rows, select_nodes

AXES_FIRST = -1  # loads need the axes of their nodes, wherever NSKEWS stands


class _Supports:
    def __init__(self) -> None:
        self.skews: dict[int, np.ndarray] = {}
        self.named: list[tuple[np.ndarray, np.ndarray]] = []  # nodes fixed by number, and places


def skew_axes(build: Builder, number: int, place: int) -> np.ndarray:
    return build.look_up(build.topic(_Supports).skews, number, "SKEWSYSTEMS", place)


@PRE.command(
    "FIXBOUNDARIES",
    "Hold directions of nodes, in their skew axes if they have any. Supports add up.",
    Directions("DIRECTIONS", "1 to 3 are X Y Z, and 4 to 6 the rotations", (0, 1, 2, 3, 4, 5)),
    *INPUT,
    rows=node_rows(),
    late=True,
)
def fix(build: Builder, command: Command) -> None:
    nodes, table = select_nodes(build, command)
    build.restraints.fixed[np.ix_(nodes, command["DIRECTIONS"])] = True
    if command["INPUT"] == "NODES":
        build.topic(_Supports).named.append((nodes, table.places))


@PRE.command(
    "BOUNDARIES",
    "Replace the supports of nodes. A node that is not defined is passed over, with a warning.",
    Code("CODE", "for X Y Z RX RY RZ: 1 is fixed, 0 is free"),
    *INPUT,
    rows=node_rows(),
    late=True,
)
def boundaries(build: Builder, command: Command) -> None:
    if command["INPUT"] == "NODES":
        table = command.table()
        nodes = find_numbers(build.nodes.numbers, table["NODE"])
        if (nodes < 0).all():
            build.nodes_in(table, "NODE")
        for row in np.flatnonzero(nodes < 0)[:1]:
            count = int(np.count_nonzero(nodes < 0))
            others = f", like {count - 1} more of this list" * (count > 1)
            text = f"node {table['NODE'][row]} is not defined and gets no support{others}"
            build.report.warn(text, table.places[row])
        nodes = nodes[nodes >= 0]
    else:
        nodes, _ = select_nodes(build, command)
    build.restraints.fixed[nodes] = command["CODE"]


@PRE.command("DELETE BOUNDARIES", "Remove all supports given so far.", late=True)
def delete_boundaries(build: Builder, command: Command) -> None:
    build.restraints.fixed[:] = False
    build.topic(_Supports).named.clear()


@PRE.command(
    "SKEWSYSTEMS",
    "Define sets of axes for NSKEWS and for springs: A is the first axis, and B lies on the side "
    "of the second.",
    Choice("INPUT", "VECTORS", "", "VECTORS"),
    rows=Layout(
        Integer("NUMBER"), *(Real(name + axis, "", 0.0) for name in "AB" for axis in "XYZ")
    ),
)
def skew_systems(build: Builder, command: Command) -> None:
    command.given("INPUT")
    table, skews = command.table(), build.topic(_Supports).skews
    first, second = table.stack("AX", "AY", "AZ"), table.stack("BX", "BY", "BZ")
    for row, number in enumerate(table["NUMBER"].tolist()):
        if are_parallel(first[row], second[row]):
            raise InputError("A and B must be neither zero nor parallel", table.places[row])
        if number in skews and not build.is_reopened(command):
            raise InputError(f"skew system {number} is defined twice", table.places[row])
        skews[number] = axes_from(first[row], second[row])


@PRE.command(
    "NSKEWS",
    "Give nodes axes of their own. Directions 1 to 6 then mean those axes in supports, constraints "
    "and loads; results stay global. With SYSTEM= the rows name no skew system.",
    *INPUT,
    Integer("SYSTEM", "use this coordinate system's directions at each node", None),
    rows=node_rows(Integer("SKEW", "a skew system")),
    late=True,
    order=AXES_FIRST,
)
def node_skews(build: Builder, command: Command) -> None:
    if "SYSTEM" in command:
        nodes, table = select_nodes(build, command, node_rows())
        axes = build.system(command).axes_at(build.nodes.xyz[nodes])
    else:
        nodes, table = select_nodes(build, command)
        numbers, first, rows = np.unique(table["SKEW"], return_index=True, return_inverse=True)
        found = zip(numbers.tolist(), table.places[first], strict=True)
        axes = np.array([skew_axes(build, number, place) for number, place in found])[rows]
    build.restraints.skews.append((nodes, axes, table.places))


def warn_of_idle_supports(build: Builder) -> None:
    if build.report.status:
        return
    used = build.masses.sum(axis=1) > 0
    for _, nodes in build.element_sets():
        used[nodes] = True
    for links in build.restraints.links:
        used[links.slaves] = used[links.masters] = True
    for equations in build.restraints.equations:
        used[equations.slaves // 6] = used[equations.terms.masters // 6] = True
    for nodes, places in build.topic(_Supports).named:
        for row in np.flatnonzero(~used[nodes])[:1]:
            number = build.nodes.numbers[nodes[row]]
            build.report.warn(f"node {number} is supported but belongs to no element", places[row])
