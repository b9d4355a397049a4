"""The boundaries and loads of heat conduction."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Integer, Real, Text
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, RowTable, report_each
from solvia_py.diagnostics import AlreadyReported
from solvia_py.model.heat import Extent, Film, FixedTemperatures, HeatSource
from solvia_py.model.mesh import Block, find_numbers
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.loading.loads import (
    FUNCTION,
    INTERPOLATION,
    first_mentions,
    loaded_group,
    timing,
)
from solvia_py.pre.commands.loading.temperatures import formula_at
from solvia_py.pre.drafts.conductors import CONDUCTING, ThermalMaterials
from solvia_py.pre.drafts.groups import ELEMENT
from solvia_py.pre.drafts.heat import HeatDraft, Surface, draft_of
from solvia_py.pre.mesh.selection import INPUT, NODE, node_rows, select_nodes
from solvia_py.pre.mesh.sides import SideRows
from solvia_py.shared.zones import GROUP, ZONES, listed_zones

_FORMULA = Text("FORMULA", "scale each value by this formula in X, Y and Z", None)
_PERIMETER = Real("PERIMETER", "of TRUSS elements, which exchange heat along it", None, above=0)
_FILM = Integer("CON-MATERIAL", "a T-MATERIAL of CONVECTION")
_SIDE_INPUTS = "ELEMENTS LINES SURFACE ZONE"
_SIDES = (Choice("INPUT", _SIDE_INPUTS, "what starts each row", "ELEMENTS"), *ZONES, GROUP)
_VALUES = (*INTERPOLATION, _FORMULA, FUNCTION)
_NODE_VALUE = Layout(NODE, Real("TEMPERATURE"), when="INPUT=NODES")


def _side_rows(form: str, valued: bool = True) -> dict[str, SideRows]:
    options: dict[str, Any] = {"command": form, "valued": valued}
    return {
        "TRUSS": SideRows("edges", "along TRUSS elements", whole=True, **options),
        "PLANE": SideRows("edges", "on PLANE edges", outer=True, **options),
        "SOLID": SideRows("faces", "on SOLID faces", outer=True, **options),
    }


_ROWS = {
    "SEGMENTS": _side_rows("T-BOUNDARIES SEGMENTS", valued=False),
    "ENVIRONMENT": _side_rows("T-LOADS ENVIRONMENT"),
    "FLUX": _side_rows("T-LOADS FLUX"),
}


def _width(block: Block) -> np.ndarray:
    return block.data.area if block.cell == "line2" else block.data.thickness


def _is_ring(block: Block) -> bool:
    return getattr(block.data, "kind", "") == "AXISYMMETRIC"


def _function(build: Builder, command: Command) -> int:
    if build.current_case:
        raise command.error("heat conduction has no load cases; put T-LOADS before any LCASE")
    return timing(build, command)["function"]


def _sides(build: Builder, command: Command) -> Iterator[Surface]:
    group, perimeter = loaded_group(build, command), 1.0
    if build.is_excused("EGROUP", group.number):
        raise AlreadyReported
    if (kind := group.kit.keyword) not in CONDUCTING:
        raise command.error(f"the {kind} elements of group {group.number} cannot conduct heat")
    needs_perimeter = kind == "TRUSS" and command.variant != "ENVIRONMENT"
    if needs_perimeter and not (perimeter := command["PERIMETER"]):
        raise command.error(f"{command.title} on TRUSS elements needs PERIMETER=")
    for sides in _ROWS[command.variant][kind].choose(build, command, group):
        index, rows = sides.load["block"], sides.load["rows"]
        block = build.blocks[index]
        width = np.full(len(rows), perimeter) if kind == "TRUSS" else _width(block)[rows]
        extent = Extent(sides.cell.name, sides.nodes, width, _is_ring(block))
        keys = ((1 + 8 * index + sides.side) << 32) + rows
        yield Surface(keys, sides.load["places"], extent, sides.values)


def _nodes(build: Builder, command: Command) -> tuple[np.ndarray, RowTable]:
    nodes, table = select_nodes(build, command)
    meshed = np.zeros(len(build.nodes), bool)
    for _, own in build.element_sets():
        meshed[own] = True
    if not build.report.status:
        text, numbers = "node {} belongs to no element", build.nodes.numbers[nodes]
        report_each(build.report, ~meshed[nodes], table.places, lambda i: text.format(numbers[i]))
    return nodes, table


def _points(nodes: np.ndarray, table: RowTable, width: np.ndarray, values: np.ndarray) -> Surface:
    extent = Extent("point1", nodes[:, None], width, False)
    return Surface(nodes, table.places, extent, values[:, None])


def _add_films(build: Builder, command: Command, surfaces: list[Surface]) -> None:
    number, place = command["CON-MATERIAL"], command.place_of("CON-MATERIAL")
    coefficient = build.look_up(build.topic(ThermalMaterials), number, "T-MATERIAL", place)
    if not isinstance(coefficient, float):
        raise command.error(f"T-MATERIAL {number} is not one of CONVECTION", "CON-MATERIAL")
    draft_of(build, command).films += [(each, Film(each.extent, coefficient)) for each in surfaces]


def _add_sources(build: Builder, command: Command, surfaces: list[Surface]) -> None:
    function = _function(build, command)
    draft_of(build, command).sources += [
        HeatSource(0, function, each.places, each.extent, each.values, False) for each in surfaces
    ]


@PRE.command(
    "T-BOUNDARIES SEGMENTS",
    "Convection from the sides of elements, read as the current group's family reads them. Sides "
    "without convection or flux are insulated.",
    _FILM,
    *_SIDES,
    _PERIMETER,
    late=True,
)
def convecting_sides(build: Builder, command: Command) -> None:
    _add_films(build, command, list(_sides(build, command)))


@PRE.command(
    "T-BOUNDARIES NODES",
    "Convection from an area at each node, such as the end of a bar.",
    _FILM,
    *INPUT,
    rows=node_rows(Real("AREA", "per radian of an axisymmetric body", above=0)),
    late=True,
)
def convecting_nodes(build: Builder, command: Command) -> None:
    nodes, table = _nodes(build, command)
    _add_films(build, command, [_points(nodes, table, table["AREA"], np.ones(len(nodes)))])


@PRE.command(
    "T-LOADS ENVIRONMENT",
    "The temperature of the surroundings of T-BOUNDARIES.",
    Flag("CONVECTION", "there is no radiation, so NO is refused", True),
    Choice("INPUT", f"{_SIDE_INPUTS} NODES", "NODES serves T-BOUNDARIES NODES", "ELEMENTS"),
    *_SIDES[1:],
    *_VALUES,
    rows=_NODE_VALUE,
    late=True,
)
def environment(build: Builder, command: Command) -> None:
    if not command["CONVECTION"]:
        raise command.error("an environment acts only by convection", "CONVECTION")
    if command["INPUT"] == "NODES":
        table = command.table(_NODE_VALUE)
        nodes = build.nodes_in(table, "NODE")
        values = table["TEMPERATURE"] * formula_at(command, build.nodes.xyz[nodes])
        surfaces = [_points(nodes, table, np.ones(len(nodes)), values)]
    else:
        surfaces = list(_sides(build, command))
    function = _function(build, command)
    draft_of(build, command).environments += [(each, function) for each in surfaces]


@PRE.command(
    "T-LOADS FLUX",
    "Heat per area and time, into the sides of elements.",
    *_SIDES,
    _PERIMETER,
    *_VALUES,
    late=True,
)
def surface_flux(build: Builder, command: Command) -> None:
    _add_sources(build, command, list(_sides(build, command)))


@PRE.command(
    "T-LOADS HEATFLOW",
    "Heat per time, into nodes; per radian of an axisymmetric body.",
    *INPUT,
    FUNCTION,
    rows=node_rows(Real("HEAT")),
    late=True,
)
def nodal_flow(build: Builder, command: Command) -> None:
    nodes, table = _nodes(build, command)
    _add_sources(build, command, [_points(nodes, table, np.ones(len(nodes)), table["HEAT"])])


@PRE.command(
    "T-LOADS GENERATION",
    "Heat per volume and time, inside elements.",
    Choice("INPUT", "ELEMENTS ZONE", "with ZONE the row has no element", "ELEMENTS"),
    *ZONES,
    GROUP,
    _FORMULA,
    FUNCTION,
    rows=Layout(ELEMENT, Real("HEAT")),
    variant_aliases=["INTERNAL"],
    late=True,
)
def generation(build: Builder, command: Command) -> None:
    if command["INPUT"] == "ZONE":
        table, keys = command.table(Layout(Real("HEAT"))), listed_zones(build, command).elements
        if not len(keys):
            raise command.error("this zone holds no elements", "INPUT")
        rows, keys = np.repeat(np.arange(len(table)), len(keys)), np.tile(keys, len(table))
        table = table.take(rows)
    else:
        table, group = command.table(), loaded_group(build, command)
        keys = build.find_elements(table["EL"], table.places, group.number)
    parts = []
    for block in build.blocks:
        rows = find_numbers(block.keys, keys)
        if (rows >= 0).any() and build.groups[block.group].kit.keyword in CONDUCTING:
            own, block = table.take(rows >= 0), block.take(rows[rows >= 0])
            factors = formula_at(command, build.nodes.xyz[block.nodes.ravel()])
            values = np.repeat(own["HEAT"], block.nodes.shape[1]) * factors
            extent = Extent(block.cell, block.nodes, _width(block), _is_ring(block))
            parts.append(Surface(block.keys, own.places, extent, values.reshape(len(block), -1)))
    _add_sources(build, command, parts)


def _temperatures(
    build: Builder, command: Command, function: int, earlier: list[FixedTemperatures]
) -> FixedTemperatures:
    nodes, table = _nodes(build, command)
    values = table["TEMPERATURE"] * formula_at(command, build.nodes.xyz[nodes])
    known = [(each.nodes, each.values) for each in earlier if each.function == function]
    new = first_mentions(build, known, nodes, values, table.places, "temperature")
    return FixedTemperatures(0, function, table.places[new], nodes[new], values[new])


@PRE.command(
    "T-LOADS TEMPERATURE",
    "Fix the temperatures of nodes. Those given with different time functions add up.",
    *INPUT,
    _FORMULA,
    FUNCTION,
    rows=node_rows(Real("TEMPERATURE")),
    late=True,
)
def fixed_temperatures(build: Builder, command: Command) -> None:
    fixed = draft_of(build, command).fixed
    fixed.append(_temperatures(build, command, _function(build, command), fixed))


@PRE.command(
    "T-INITIAL",
    "The temperatures at time 0 of a transient.",
    Real("TEMPERATURE", "of the nodes that no row names", None),
    *INPUT,
    _FORMULA,
    rows=node_rows(Real("TEMPERATURE")),
    late=True,
)
def initial_temperatures(build: Builder, command: Command) -> None:
    draft = draft_of(build, command)
    draft.initial_place = command.place
    draft.uniform_initial = command.get("TEMPERATURE", draft.uniform_initial)
    if command.has_rows or "TEMPERATURE" not in command:
        draft.initial.append(_temperatures(build, command, 0, draft.initial))


@PRE.command("DELETE T-LOADS", "Remove all T-LOADS given so far.", late=True)
def delete_loads(build: Builder, command: Command) -> None:
    draft = build.topic(HeatDraft)
    draft.sources, draft.fixed, draft.environments = [], [], []
