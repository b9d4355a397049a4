"""Equations between unknowns, and the rigid links and diaphragms that stand for sets of them."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Directions, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.geometry.nodes import ADDZONE
from solvia_py.pre.drafts.restraints import Links
from solvia_py.pre.mesh.selection import INPUT, node_rows, select_nodes


@PRE.command(
    "CONSTRAINTS",
    "Make one direction of a slave node the sum of factors times directions of masters. A master "
    "may itself be a slave.",
    rows=Layout(
        Integer("SLAVE"),
        Integer("DIRECTION", "1 to 6, in the node's skew axes if it has any", most=6),
        repeated=[Integer("MASTER"), Integer("MDIRECTION", most=6), Real("FACTOR")],
    ),
    late=True,
)
def constraints(build: Builder, command: Command) -> None:
    table = command.table()
    given = table.given("MASTER")
    masters = np.zeros(given.shape, int)
    masters[given] = build.find_nodes(table["MASTER"][given], table.places_of("MASTER")[given])
    build.restraints.add_equations(
        6 * build.nodes_in(table, "SLAVE") + table["DIRECTION"] - 1,
        6 * masters + table["MDIRECTION"] - 1,
        np.where(given, table["FACTOR"], 0),
        table.places,
    )


def _followers(build: Builder, command: Command) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Slaves, their master and their places. The master is the first node unless it is named."""
    nodes, table = select_nodes(build, command)
    master = build.node(command, "MASTER") if "MASTER" in command else nodes[0]
    slaves, first = np.unique(nodes, return_index=True)
    others = slaves != master
    if not others.any():
        raise command.error(f"{command.name} needs a node besides its master")
    return slaves[others], np.full(others.sum(), master), table.places[first][others]


_MASTER = Integer("MASTER", "the node that the others follow; the first listed unless given", None)


@PRE.command(
    "COUPLE",
    "Make nodes move alike in the given directions.",
    Directions("DIRECTIONS", "in each node's skew axes if it has any"),
    _MASTER,
    *INPUT,
    rows=node_rows(),
    late=True,
)
def couple(build: Builder, command: Command) -> None:
    slaves, masters, places = _followers(build, command)
    for direction in command["DIRECTIONS"]:
        build.restraints.add_equations(
            6 * slaves + direction,
            6 * masters[:, None] + direction,
            np.ones((len(slaves), 1)),
            places,
        )


@PRE.command(
    "RIGIDLINK",
    "Make each slave node move with its master as one rigid body. Links may be chained.",
    ADDZONE,
    rows=Layout(Integer("SLAVE"), Integer("MASTER")),
)
def rigid_link(build: Builder, command: Command) -> None:
    table = command.table()
    nodes = build.nodes_in(table, "SLAVE", "MASTER")
    build.restraints.links.append(Links(nodes[:, 0], nodes[:, 1], table.places))
    build.add_to_zone(command["ADDZONE"], nodes)


@PRE.command(
    "DIAPHRAGM",
    "Make nodes in one plane a floor that is rigid in that plane and free to bend out of it.",
    _MASTER,
    Choice("NORMAL", "X Y Z", "the axis across the plane", "Z"),
    *INPUT,
    rows=node_rows(),
    late=True,
)
def diaphragm(build: Builder, command: Command) -> None:
    normal = np.eye(3)["XYZ".index(command["NORMAL"])]
    build.restraints.links.append(Links(*_followers(build, command), normal))
