"""Load cases, time functions, and the loads on nodes and on the whole body."""

from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Integer, Real, Text
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, RowTable, report_each
from solvia_py.diagnostics import AlreadyReported
from solvia_py.model.loads import BodyForce, ImposedDisplacements, NodalForces, TimeFunction
from solvia_py.model.mesh import DIRECTIONS, find_numbers
from solvia_py.model.systems import unit
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.analysis import Plan
from solvia_py.pre.drafts.groups import Group
from solvia_py.pre.mesh.selection import INPUT, node_rows, select_nodes
from solvia_py.shared.general import vector, vector_fields
from solvia_py.shared.zones import GROUP, ZONES

FUNCTION = Integer("TIMEFUNCTION", "scales the load; 1 if that is defined, else none", None)


def timing(build: Builder, command: Command, number: int = 0, place: int = 0) -> dict[str, Any]:
    """The `case` and `function` of a load; `number` is a time function named in a row."""
    number = number or command.get("TIMEFUNCTION", 0)
    if not number and build.time_functions:
        number = 1
    # Function 1 is the constant 1 in a deck that defines no function.
    if number > 1 or build.time_functions:
        build.look_up(build.time_functions, number, "TIMEFUNCTION", place or command.place)
    return {"case": build.current_case, "function": number * bool(build.time_functions)}


def _by_function(
    build: Builder, command: Command, table: RowTable
) -> list[tuple[np.ndarray, dict[str, Any]]]:
    masks = [(n, table["TIMEFUNCTION"] == n) for n in np.unique(table["TIMEFUNCTION"]).tolist()]
    return [(rows, timing(build, command, n, table.places[rows][0])) for n, rows in masks]


@PRE.command("LCASE n", "The loads that follow belong to load case n, which is TIME n in POST.")
def load_case(build: Builder, command: Command) -> None:
    build.current_case = command["N"]
    build.topic(Plan).cases.setdefault(command["N"], command.place)


@PRE.command(
    "TIMEFUNCTION n",
    "A factor on loads, linear between its points. It must cover all times of the analysis.",
    rows=Layout(Real("TIME"), Real("VALUE")),
)
def time_function(build: Builder, command: Command) -> None:
    table, number = command.table(), command["N"]
    if number in build.time_functions and not build.is_reopened(command):
        raise command.error(f"TIMEFUNCTION {number} is defined twice")
    backwards = np.diff(table["TIME"], prepend=-np.inf) <= 0
    if report_each(build.report, backwards, table.places, "the times must increase"):
        raise AlreadyReported
    build.time_functions[number] = TimeFunction(table["TIME"], table["VALUE"], command.place)


@PRE.command("DELETE LOADS", "Remove all loads given so far.", late=True)
def delete_loads(build: Builder, command: Command) -> None:
    build.loads.clear()
    cases = build.topic(Plan).cases
    for number in [n for n, place in cases.items() if place < command.place]:
        if number != build.current_case:
            del cases[number]


@PRE.command(
    "LOADS CONCENTRATED",
    "Forces and moments on nodes. They add up.",
    *INPUT,
    FUNCTION,
    rows=node_rows(
        Choice(
            "DIRECTION",
            [*"123456", *DIRECTIONS],
            "a digit follows the node's skew axes if it has any; a word is always global",
        ),
        Real("VALUE"),
        FUNCTION,
    ),
    late=True,
)
def concentrated(build: Builder, command: Command) -> None:
    nodes, table = select_nodes(build, command)
    words = np.array([*"123456", *DIRECTIONS])
    is_global, direction = np.divmod(find_numbers(words, table["DIRECTION"].astype(str)), 6)
    axes = build.restraints.node_axes(len(build.nodes))[nodes]
    axes[is_global == 1] = np.eye(3)
    entries = np.arange(len(nodes))
    triples = np.zeros((len(nodes), 2, 3))
    triples[entries, direction // 3] = table["VALUE"][:, None] * axes[entries, direction % 3]
    values = triples.reshape(-1, 6)
    for row in np.flatnonzero(values[:, build.restraints.suppressed].any(axis=1))[:1]:
        text = "this load acts in a direction that MASTER IDOF holds, so it moves nothing there"
        build.report.warn(text, table.places[row])
    for rows, when in _by_function(build, command, table):
        build.loads.append(
            NodalForces(**when, places=table.places[rows], nodes=nodes[rows], values=values[rows])
        )


@PRE.command(
    "LOADS DISPLACEMENTS",
    "Impose displacements and rotations. Each such direction is a support in all load cases, "
    "and stays at 0 in those that do not move it.",
    *INPUT,
    FUNCTION,
    rows=node_rows(
        Integer("DIRECTION", "1 to 6, in the node's skew axes if it has any", most=6),
        Real("VALUE", "rotations are in radians"),
        FUNCTION,
    ),
    late=True,
)
def displacements(build: Builder, command: Command) -> None:
    nodes, table = select_nodes(build, command)
    for rows, when in _by_function(build, command, table):
        unknowns, values = (6 * nodes + table["DIRECTION"] - 1)[rows], table["VALUE"][rows]
        impose(build, when, unknowns, values, table.places[rows])


def impose(
    build: Builder,
    when: dict[str, Any],
    unknowns: np.ndarray,
    values: np.ndarray,
    places: np.ndarray,
) -> None:
    known = [
        (load.unknowns, load.values)
        for load in build.loads
        if isinstance(load, ImposedDisplacements)
        and (load.case, load.function) == (when["case"], when["function"])
    ]
    new = first_mentions(build, known, unknowns, values, places, "displacement")
    build.loads.append(
        ImposedDisplacements(**when, places=places[new], unknowns=unknowns[new], values=values[new])
    )


def first_mentions(
    build: Builder,
    known: list[tuple[np.ndarray, np.ndarray]],
    keys: np.ndarray,
    values: np.ndarray,
    places: np.ndarray,
    what: str,
) -> np.ndarray:
    """Which entries are new, for values that do not add up. A differing repeat is an error."""
    all_keys, all_values = map(np.concatenate, zip(*known, (keys, values), strict=True))
    first = find_numbers(all_keys, keys)
    text = f"this node already has another {what} in this load case"
    report_each(build.report, ~np.isclose(all_values[first], values, 1e-12, 0), places, text)
    return first == len(all_keys) - len(keys) + np.arange(len(keys))


def _add_body_force(build: Builder, command: Command, **vectors: np.ndarray) -> None:
    parts: dict[str, Any] = {
        name: vectors.get(name, np.zeros(3))[None] for name in ("uniform", "spin", "origin")
    }
    build.loads.append(
        BodyForce(**timing(build, command), places=np.array([command.place]), **parts)
    )


@PRE.command(
    "LOADS MASSPROPORTIONAL",
    "A force per unit mass on all elements and point masses: ZFACTOR=-9.81 is gravity.",
    *vector_fields("{}FACTOR", "XFACTOR, YFACTOR, ZFACTOR: the force per unit mass"),
    FUNCTION,
    late=True,
)
def mass_proportional(build: Builder, command: Command) -> None:
    if not command.given("XFACTOR", "YFACTOR", "ZFACTOR"):
        raise command.error("this load needs XFACTOR, YFACTOR or ZFACTOR")
    _add_body_force(build, command, uniform=vector(command, "{}FACTOR"))


@PRE.command(
    "LOADS CENTRIFUGAL",
    "The centrifugal force of steady spin. A time function scales the force, not the speed.",
    Real("OMEGA", "radians per unit time"),
    *vector_fields("A{}", "AX, AY, AZ: the direction of the axis; Z unless given"),
    *vector_fields("{}", "X, Y, Z: a point on the axis"),
    FUNCTION,
    late=True,
)
def centrifugal(build: Builder, command: Command) -> None:
    axis = vector(command, "A{}")
    spin = command["OMEGA"] * unit(axis if axis.any() else np.array([0.0, 0.0, 1.0]))
    _add_body_force(build, command, spin=spin, origin=vector(command, "{}"))


def refuse_weightless_gravity(build: Builder) -> None:
    if build.report.status or build.masses.any():
        return
    if not any(block.material and block.material.density for block in build.blocks):
        for load in [load for load in build.loads if isinstance(load, BodyForce)][:1]:
            text = "this load acts on mass, and the model has none; give a material DENSITY="
            build.report.error(text, load.places[0])


INTERPOLATION = (
    Choice("INTERPOLATION", "X Y Z", "scale by a factor that is linear in this coordinate", None),
    Real("COORD1", "the factor is V1 here", None),
    Real("V1", "", None),
    Real("COORD2", "and V2 here", None),
    Real("V2", "", None),
    Real("VMIN", "it is no less than this", None),
    Real("VMAX", "and no more than this", None),
)


class Interpolation:
    """The factor that INTERPOLATION= puts on a distributed load; 1 without it."""

    def __init__(self, command: Command) -> None:
        self.gradient, self.at_origin = np.zeros(3), 1.0
        self.limits = (-np.inf, np.inf)
        if command["INTERPOLATION"]:
            points = command.given("COORD1", "V1", "COORD2", "V2")
            if len(points) < 4 or points["COORD1"] == points["COORD2"]:
                raise command.error("INTERPOLATION needs V1 at COORD1 and V2 at another COORD2")
            slope = (points["V2"] - points["V1"]) / (points["COORD2"] - points["COORD1"])
            self.gradient["XYZ".index(command["INTERPOLATION"])] = slope
            self.at_origin = points["V1"] - slope * points["COORD1"]
            self.limits = (command.get("VMIN", -np.inf), command.get("VMAX", np.inf))
            if self.limits[0] >= self.limits[1]:
                raise command.error("VMIN must be below VMAX", "VMIN")

    def unclipped(self, xyz: np.ndarray) -> np.ndarray:
        return self.at_origin + xyz @ self.gradient

    def __call__(self, xyz: np.ndarray) -> np.ndarray:
        return np.clip(self.unclipped(xyz), *self.limits)


def loaded_group(build: Builder, command: Command) -> Group:
    if "GROUP" in command:
        return build.look_up(build.groups, command["GROUP"], "EGROUP", command.place_of("GROUP"))
    return build.group(command)


@PRE.command(
    "LOADS ELEMENT",
    "Distributed loads. The rows are read as the current group's family reads them.",
    Choice("TYPE", "PRESSURE FORCE", "on beams both mean a force per length", "PRESSURE"),
    Choice("INPUT", "ELEMENTS LINES SURFACE ZONE", "what starts each row", "ELEMENTS"),
    *ZONES,
    *INTERPOLATION,
    Flag("PROJECTED", "a load in X, Y or Z is per length or area seen from that direction"),
    GROUP,
    FUNCTION,
    Text("FORMULA", "scale a load on faces or edges by this formula in X, Y and Z", None),
    variant_aliases=["ELEMENTS"],
    late=True,
)
def element_loads(build: Builder, command: Command) -> None:
    group = loaded_group(build, command)
    if build.is_excused("EGROUP", group.number):
        raise AlreadyReported
    if "FORMULA" in command and group.kit.cells == ("line2",):
        raise command.error("FORMULA serves faces and edges; use INTERPOLATION here", "FORMULA")
    group.kit.element_loads(build, command, group)
