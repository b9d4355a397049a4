"""Temperature loads, on nodes or on elements. Both become Heating of each block."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Real, Text
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.diagnostics import InputError
from solvia_py.model.loads import Heating
from solvia_py.model.mesh import find_numbers
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.loading.loads import FUNCTION, first_mentions, loaded_group, timing
from solvia_py.pre.drafts.groups import ELEMENT
from solvia_py.pre.mesh.selection import INPUT, node_rows, select_nodes
from solvia_py.shared.zones import GROUP, ZONES, listed_zones

_CHANGE = (
    Real("RISE", "above the temperature at which there is no thermal strain"),
    Real("SGRADIENT", "the rise per length along s", 0.0),
    Real("TGRADIENT", "the rise per length along t", 0.0),
)


class _Given(dict[tuple[int, int], list[tuple[Heating, np.ndarray, np.ndarray]]]):
    """The nodes and temperatures behind the loads of each pattern."""


def _warn_if_inert(build: Builder, command: Command, loads: list[Heating]) -> None:
    if build.report.status:
        return
    if not loads:
        raise command.error("these temperatures reach no element that has a material")
    materials = [build.blocks[load.block].material for load in loads]
    if not any(material and material.expands for material in materials):
        build.report.warn(
            "these temperatures strain nothing: give a material ALPHA=", command.place
        )


def formula_at(command: Command, xyz: np.ndarray) -> np.ndarray | float:
    variables = dict(zip("XYZ", xyz.T, strict=True))
    try:
        return command.parameters.evaluate(command["FORMULA"] or "1", variables)
    except InputError as error:
        raise command.error(error.text, "FORMULA") from None


@PRE.command(
    "LOADS TEMPERATURE",
    "Temperatures of nodes. Those not listed stay at each material's TREF, and a time function "
    "scales the rise above it.",
    *INPUT,
    FUNCTION,
    Text("FORMULA", "scale each row's temperature by this formula in X, Y and Z", None),
    rows=node_rows(Real("TEMPERATURE")),
    late=True,
)
def node_temperatures(build: Builder, command: Command) -> None:
    (nodes, table), when = select_nodes(build, command), timing(build, command)
    given = build.topic(_Given).setdefault((when["case"], when["function"]), [])
    known = [(nodes, values) for load, nodes, values in given if load in build.loads]
    values = table["TEMPERATURE"] * formula_at(command, build.nodes.xyz[nodes])
    new = first_mentions(build, known, nodes, values, table.places, "temperature")
    field = np.full(len(build.nodes), np.nan)
    field[nodes[new]] = values[new]
    loads = []
    for index, block in enumerate(build.blocks):
        rows = np.flatnonzero(~np.isnan(field[block.nodes]).all(axis=1))
        if block.material and len(rows):
            rise = np.nan_to_num(field[block.nodes[rows]] - block.material.reference_temperature)
            places, gradient = np.full(len(rows), command.place), np.zeros((len(rows), 2))
            loads.append(
                Heating(**when, places=places, block=index, rows=rows, rise=rise, gradient=gradient)
            )
    if new.any():
        _warn_if_inert(build, command, loads)
    given += [(load, nodes[new], field[nodes[new]]) for load in loads[:1]]
    build.loads += loads


@PRE.command(
    "LOADS THERMAL",
    "A change of temperature in whole elements, and its gradient across beams and shells. It adds "
    "to that of LOADS TEMPERATURE.",
    Choice("INPUT", "ELEMENTS ZONE", "with ZONE the row has no element", "ELEMENTS"),
    *ZONES,
    GROUP,
    FUNCTION,
    rows=Layout(ELEMENT, *_CHANGE),
    late=True,
)
def element_temperatures(build: Builder, command: Command) -> None:
    if command["INPUT"] == "ZONE":
        table, keys = command.table(Layout(*_CHANGE)), listed_zones(build, command).elements
        table, keys = (
            table.take(np.repeat(np.arange(len(table)), len(keys))),
            np.tile(keys, len(table)),
        )
    else:
        table, group = command.table(), loaded_group(build, command)
        keys = build.find_elements(table["EL"], table.places, group.number)
    when, loads = timing(build, command), []
    for index, block in enumerate(build.blocks):
        rows = find_numbers(block.keys, keys)
        own = table.take(rows >= 0)
        if not len(own) or (block.material is None and command["INPUT"] == "ZONE"):
            continue
        gradient = own.stack("SGRADIENT", "TGRADIENT")
        kit = build.groups[block.group].kit
        for axis in (axis for axis in (0, 1) if "ST"[axis] not in kit.gradients):
            for row in np.flatnonzero(gradient[:, axis])[:1]:
                raise InputError(
                    f"{kit.keyword} elements take no {'ST'[axis]}GRADIENT", own.places[row]
                )
        if block.material is None:
            raise InputError(f"{kit.keyword} elements take no temperature", own.places[0])
        rise = np.repeat(own["RISE"][:, None], block.nodes.shape[1], axis=1)
        loads.append(
            Heating(
                **when,
                places=own.places,
                block=index,
                rows=rows[rows >= 0],
                rise=rise,
                gradient=gradient,
            )
        )
    _warn_if_inert(build, command, loads)
    build.loads += loads
