"""The faces and edges of elements that the rows of LOADS ELEMENT choose, and the load on them.

A Kit declares the rows it reads, once, and turns what they choose into its own load records:

    FACES = SideRows("faces", "on shells", Choice("DIRECTION", "T X Y Z"), whole=True)
    EDGES = SideRows("edges", "on shell edges", Choice("DIRECTION", "THICKNESS OUT X Y Z"))

    def element_loads(self, build, command, group):
        rows = EDGES if command["INPUT"] == "LINES" else FACES
        for sides in rows.choose(build, command, group):
            words = sides.table["DIRECTION"]
            build.loads.append(MyLoad(**sides.load, side=sides.side, values=sides.values))

A row is the leading columns of its INPUT=, then the Kit's own columns, then P1 [P2 [P3 P4]]:

    ELEMENTS   el [side]      P at the corners of the side; a plane or shell is its own one face
    LINES      n1 n2          P at the ends of the line (edges only)
    SURFACE    n1 n2 n3 n4    P at the corners of the surface (faces only)
    ZONE                      one P

Lines, surfaces and zones reach all groups of the Kit's kind unless GROUP= names one, and a side
that two elements share is taken once, from the current group if it can be.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Field, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, RowTable, report_each
from solvia_py.diagnostics import AlreadyReported, InputError
from solvia_py.elements.quadrature import cell_rule
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.cells import CELLS, Cell
from solvia_py.model.mesh import find_numbers
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.loading.loads import Interpolation, timing
from solvia_py.pre.drafts.groups import ELEMENT, Group
from solvia_py.pre.drafts.lines import distances
from solvia_py.pre.mesh.selection import LINE_ENDS, SURFACE_CORNERS, nodes_on_line, surface_through
from solvia_py.pre.mesh.topology import (
    SideSet,
    ZoneSides,
    has_extent,
    is_among,
    is_shared,
    side_keys,
    side_sets,
)
from solvia_py.shared.zones import ZONES, listed_zones

_FITTING_ORDER = 8  # Gauss points each way: a whole sine wave on one element is right to 1e-8


class Sides(NamedTuple):
    """The same side of some elements of one block; each array has one row per entry."""

    load: dict[str, Any]  # the fields of an ElementLoad: case, function, places, block and rows
    side: int  # an index into Cell.faces or Cell.edges
    cell: Cell  # of the side
    local: np.ndarray  # the side's nodes among the element's
    nodes: np.ndarray  # (entry, node of the side)
    values: np.ndarray  # (entry, node of the side), to be spread by the side's shape functions
    table: RowTable  # the row that chose each entry


class _Found(NamedTuple):
    sides: SideSet
    elements: np.ndarray  # rows of the block
    rows: np.ndarray  # of the table
    weights: np.ndarray  # (entry, node of the side, corner)


class SideRows:
    """Rows that load "faces" or "edges". `whole` is for elements that are their own one face.

    With `outer`, as for a pressure, a side between two elements has no outside and is refused.
    `command` names the one whose rows these are; unless they are `valued`, all values are 1.
    """

    def __init__(
        self,
        kind: str,
        when: str,
        *columns: Field,
        whole: bool = False,
        outer: bool = False,
        command: str = "LOADS ELEMENT",
        valued: bool = True,
    ) -> None:
        self.kind, self.noun, self.outer, self.valued = kind, kind[:-1], outer, valued
        side = () if whole else (Integer(self.noun.upper(), "its number in the element"),)
        span = ("SURFACE", SURFACE_CORNERS) if kind == "faces" else ("LINES", LINE_ENDS)
        self.corners = [each.name for each in span[1]]
        values = [Real("P1", "at the first corner; 1 with FORMULA or INTERPOLATION", None)]
        values += [Real(f"P{n + 1}", "P1 unless given", None) for n in range(1, len(span[1]))]
        values = values if valued else []
        leaders = {"ELEMENTS": (ELEMENT, *side), span[0]: span[1], "ZONE": ()}
        self.layouts = {
            key: Layout(
                *lead, *columns, *values[: None if lead else 1], when=f"{when}, INPUT={key}"
            )
            for key, lead in leaders.items()
        }
        PRE.add_rows(command, *(each for each in self.layouts.values() if each.columns))

    def choose(self, build: Builder, command: Command, group: Group) -> list[Sides]:
        if (source := command["INPUT"]) not in self.layouts:
            text = f"this load acts on {self.kind}; use INPUT={' or '.join(self.layouts)}"
            raise command.error(text, "INPUT")
        layout = self.layouts[source]
        table = (
            command.table(layout) if layout.columns else RowTable({}, {}, np.array([command.place]))
        )
        kin = {n for n, each in build.groups.items() if type(each.kit) is type(group.kit)}
        every = sorted(
            (each for each in side_sets(build.blocks, self.kind) if each.block.group in kin),
            key=lambda each: each.block.group != group.number,
        )
        if source == "ELEMENTS":
            found = list(self._listed(build, group, table, every))
        else:
            only = group.number if "GROUP" in command else None
            found = list(self._covered(build, command, table, every, only))
        missed = ~np.isin(np.arange(len(table)), np.concatenate([[], *(f.rows for f in found)]))
        if missed.any() and any(build.is_excused("EGROUP", number) for number in kin):
            raise AlreadyReported
        text = f"this row chooses no {self.noun} of a {group.kit.keyword} element"
        _refuse(build, missed, table, text)
        at_corners, factor, when = np.ones((len(table), 4)), None, {}
        if self.valued:
            at_corners, factor = self._corner_values(build, command, table, found), _factor(command)
            when = timing(build, command)
        chosen = []
        for sides, elements, rows, weights in found:
            nodes = sides.nodes[elements]
            values = np.einsum("enc,ec->en", weights, at_corners[rows, : weights.shape[2]])
            if factor:
                values = _fitted(sides.cell, build.nodes.xyz[nodes], values, factor)
            where = {"places": table.places[rows], "block": sides.number, "rows": elements}
            load, own = when | where, table.take(rows)
            chosen.append(Sides(load, sides.side, sides.cell, sides.local, nodes, values, own))
        return chosen

    def _listed(
        self, build: Builder, group: Group, table: RowTable, every: list[SideSet]
    ) -> Iterator[_Found]:
        keys = build.find_elements(table["EL"], table.places, group.number)
        side = table[self.noun.upper()] - 1 if self.noun.upper() in table else 0
        for sides in every:
            elements = find_numbers(sides.block.keys, keys)
            if len(rows := np.flatnonzero((elements >= 0) & (side == sides.side))):
                linear = f"{sides.cell.shape}{len(sides.cell.corners)}"
                weights = shape_values(linear, sides.cell.points)
                yield _Found(sides, elements[rows], rows, np.tile(weights, (len(rows), 1, 1)))

    def _covered(
        self,
        build: Builder,
        command: Command,
        table: RowTable,
        every: list[SideSet],
        only: int | None,
    ) -> Iterator[_Found]:
        names = command.given(*(f.name for f in ZONES)) if command["INPUT"] == "ZONE" else {}
        for row, (nodes, weights, elements) in enumerate(self._regions(build, command, table)):
            position = np.full(len(build.nodes), -1)
            position[nodes] = np.arange(len(nodes))
            hits = [(s, np.flatnonzero((position[s.nodes] >= 0).all(axis=1))) for s in every]
            hits = [(sides, found[has_extent(sides.corners[found])]) for sides, found in hits]
            if listed := build.topic(ZoneSides).of(build.zones, names.values()):
                hits = [(s, found[is_among(s.corners[found], listed)]) for s, found in hits]
            hits = [(sides, found) for sides, found in hits if len(found)]
            if not hits:
                continue
            keys = side_keys([sides.corners[found] for sides, found in hits])
            shared = is_shared(keys) & (hits[0][0].cell.dimension < _dimension(hits[0][0]))
            takes = np.concatenate(
                [np.full(len(f), only in (None, s.block.group)) for s, f in hits]
            )
            own = np.concatenate([np.isin(s.block.keys[found], elements) for s, found in hits])
            if own.any():
                takes &= own & ~shared  # a zone of elements is loaded on its outside
            elif names and not listed and (takes & ~shared).any() and self.outer:
                takes &= ~shared
            if self.outer and (shared & takes).any():
                text = f"this {self.noun} lies between two elements, so this has no side to "
                raise InputError(f"{text}act on; use INPUT=ELEMENTS", table.places[row])
            first = np.flatnonzero(takes)[np.unique(keys[takes], return_index=True)[1]]
            takes = np.isin(np.arange(len(keys)), first)
            ends = np.cumsum([len(found) for _, found in hits])
            for (sides, found), taken in zip(hits, np.split(takes, ends[:-1]), strict=True):
                if len(found := found[taken]):
                    spread = weights[position[sides.nodes[found]]]
                    yield _Found(sides, found, np.full(len(found), row), spread)

    def _regions(
        self, build: Builder, command: Command, table: RowTable
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """For each row: nodes, their (node, corner) weights, and the elements of a zone."""
        if command["INPUT"] == "ZONE":
            zone = listed_zones(build, command)
            yield from [(zone.nodes, np.ones((len(zone.nodes), 1)), zone.elements)] * len(table)
            return
        for corners, place in zip(build.nodes_in(table, *self.corners), table.places, strict=True):
            if self.kind == "faces":
                yield *surface_through(build, corners, place), corners[:0]
            else:
                nodes = nodes_on_line(build, corners, place)
                along = distances(build.nodes.xyz[nodes])
                yield nodes, np.c_[along[-1] - along, along] / along[-1], corners[:0]

    def _corner_values(
        self, build: Builder, command: Command, table: RowTable, found: list[_Found]
    ) -> np.ndarray:
        values = table.stack(*(name for name in ("P1", "P2", "P3", "P4") if name in table))
        if command["FORMULA"] or command["INTERPOLATION"]:
            values[:, 0] = np.nan_to_num(values[:, 0], nan=1)
        _refuse(build, np.isnan(values[:, 0]), table, "this row lacks its load, P1")
        needed = np.ones(values.shape, bool)
        for each in found:
            needed[each.rows, each.weights.shape[2] :] = False
        extra = (~needed & ~np.isnan(values)).any(axis=1)
        _refuse(build, extra, table, f"this {self.noun} has fewer corners than the row has values")
        if self.corners[0] in table:
            corners = table.stack(*self.corners)
            first = (corners[:, :, None] == corners[:, None]).argmax(axis=2)
            twins = np.take_along_axis(values, first, axis=1)
            _refuse(build, (np.abs(twins - values) > 0).any(1), table, "one corner has two values")
            values = twins
        varies = np.nanmax(values, axis=1) > np.nanmin(values, axis=1)
        text = "a load that varies needs a value at every corner"
        _refuse(build, varies & (needed & np.isnan(values)).any(axis=1), table, text)
        return np.where(np.isnan(values), values[:, :1], values)


def _dimension(sides: SideSet) -> int:
    return CELLS[sides.block.cell].dimension


def _refuse(build: Builder, faulty: np.ndarray, table: RowTable, text: str) -> None:
    if report_each(build.report, faulty, table.places, text):
        raise AlreadyReported


def _factor(command: Command) -> Callable[[np.ndarray], np.ndarray] | None:
    """The product of INTERPOLATION= and FORMULA= at points; None without either."""
    linear, formula = Interpolation(command), command["FORMULA"]

    def factor(xyz: np.ndarray) -> np.ndarray:
        variables = dict(zip("XYZ", np.moveaxis(xyz, -1, 0), strict=True))
        try:
            return linear(xyz) * command.parameters.evaluate(formula or "1", variables)
        except InputError as error:
            raise command.error(error.text, "FORMULA") from None

    return factor if formula or command["INTERPOLATION"] else None


def _fitted(
    cell: Cell, xyz: np.ndarray, values: np.ndarray, factor: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """The nodal values that do the same work as values x factor: its least-squares fit.

    Sampling the factor at the nodes would lose 5% of a half sine wave on four linear elements.
    """
    points, weights = cell_rule(cell.shape, _FITTING_ORDER)
    shapes, gradients = shape_values(cell.name, points), shape_gradients(cell.name, points)
    fitted = np.empty(values.shape)
    for start in range(0, len(xyz), 2000):
        part = slice(start, start + 2000)
        tangents = gradients @ xyz[part, None]
        measure = weights * np.sqrt(np.abs(np.linalg.det(tangents @ tangents.mT)))
        weighted = shapes.T * measure[:, None]
        load = (values[part] @ shapes.T) * factor(shapes @ xyz[part])
        fitted[part] = np.linalg.solve(weighted @ shapes, weighted @ load[..., None])[..., 0]
    return fitted
