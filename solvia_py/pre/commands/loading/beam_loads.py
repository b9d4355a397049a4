"""Distributed and point loads on beams."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Field, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, RowTable, report_each
from solvia_py.diagnostics import AlreadyReported, InputError
from solvia_py.elements.beam.geometry import Axis, beam_axis
from solvia_py.model.loads import MemberLoad, MemberPointLoad
from solvia_py.model.mesh import find_numbers
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.loading.loads import FUNCTION, Interpolation, loaded_group, timing
from solvia_py.pre.drafts.groups import ELEMENT, Group
from solvia_py.pre.mesh.selection import LINE_ENDS, nodes_on_line
from solvia_py.shared.zones import GROUP, ZONES, listed_zones

_DIRECTIONS = np.array([*"RST", "MR", "MS", "MT", *"XYZ", "MX", "MY", "MZ"])
_DIRECTION = Choice("DIRECTION", _DIRECTIONS.tolist(), "a force along or a moment about an axis")
_SPREAD = (
    _DIRECTION,
    Real("Q1", "per length, at the start; 1 unless given, with INTERPOLATION", None),
    Real("Q2", "at the end; Q1 unless given", None),
    Real("START", "distance from N1 or end 1; 0 unless given", None, least=0),
    Real("END", "likewise; the whole length unless given", None, above=0),
)
_POINT = (_DIRECTION, Real("VALUE"), Real("DISTANCE", "from N1 or end 1", least=0))
_LEADERS = {"ELEMENTS": (ELEMENT,), "LINES": LINE_ENDS, "ZONE": ()}
_SLACK = 1e-6  # of a length: a distance typed to six digits still reaches the end


def _layouts(columns: tuple[Field, ...]) -> dict[str, Layout]:
    return {k: Layout(*lead, *columns, when=f"on beams, INPUT={k}") for k, lead in _LEADERS.items()}


_SPREAD_LAYOUTS, _POINT_LAYOUTS = _layouts(_SPREAD), _layouts(_POINT)
PRE.add_rows("LOADS ELEMENT", *_SPREAD_LAYOUTS.values())


class _Beams:
    """All beams of the model in one list."""

    def __init__(self) -> None:
        self.block = np.zeros(0, int)

    def gather(self, build: Builder) -> "_Beams":
        blocks = {index: each for index, each in enumerate(build.blocks) if each.family == "beam"}
        if not blocks:
            raise InputError("this load needs beams, and the model has none")
        if not len(self.block):
            self.block = np.repeat(list(blocks), [len(each) for each in blocks.values()])
            self.row = np.concatenate([np.arange(len(each)) for each in blocks.values()])
            self.keys = np.concatenate([each.keys for each in blocks.values()])
            self.nodes = np.concatenate([each.nodes for each in blocks.values()])
            axes = [beam_axis(build.nodes.xyz[each.nodes], each.data) for each in blocks.values()]
            self.axis = Axis(*map(np.concatenate, zip(*axes, strict=True)))
        return self


class _Path(NamedTuple):
    """The beams that each row of a command runs over, and the distance to their two ends."""

    rows: np.ndarray
    beams: np.ndarray
    ends: np.ndarray  # (entry, 2)
    lengths: np.ndarray  # (entry,) of the row's whole path


def _paths(build: Builder, command: Command, group: Group, table: RowTable, beams: _Beams) -> _Path:
    rows = np.arange(len(table))
    if command["INPUT"] == "LINES":
        ends = build.nodes_in(table, *(each.name for each in LINE_ENDS))
        parts = [
            _along_line(build, group, beams, row, ends[row], table.places[row])
            for row in range(len(table))
        ]
        return _Path(*map(np.concatenate, zip(*parts, strict=True)))
    if command["INPUT"] == "ZONE":
        found = np.flatnonzero(np.isin(beams.keys, listed_zones(build, command).elements))
        if not len(found):
            raise command.error("this zone holds no beams", "ZONE1")
        rows, found = np.repeat(rows, len(found)), np.tile(found, len(rows))
    else:
        found = find_numbers(
            beams.keys, build.find_elements(table["EL"], table.places, group.number)
        )
        if (found < 0).any():
            raise command.error(f"group {group.number} holds no beams; name one with GROUP=")
    length = beams.axis.length[found]
    return _Path(rows, found, np.c_[0 * length, length], length)


def _along_line(
    build: Builder, group: Group, beams: _Beams, row: int, ends: np.ndarray, place: int
) -> _Path:
    """Walk from N1 to N2 over beams of any group; the current one wins where there are two."""
    nodes = nodes_on_line(build, ends, place)
    found = np.flatnonzero(np.isin(beams.nodes, nodes).all(axis=1))
    xyz = build.nodes.xyz[nodes]
    # Nodes at one point, as on the two sides of a hinge, share a position.
    steps = np.r_[0, np.cumsum(np.diff(xyz, axis=0).any(axis=1))]
    at = steps[find_numbers(nodes, beams.nodes[found])]
    if nodes[0] == nodes[-1]:
        at[(at == 0) & (at.max(axis=1, keepdims=True) > steps[-1] / 2)] = steps[-1]
    foreign = beams.keys[found] >> 32 != group.number
    order = np.lexsort((at.max(axis=1), foreign, at.min(axis=1)))
    order = order[np.unique(at.min(axis=1)[order], return_index=True)[1]]
    found, at = found[order], at[order]
    if not np.array_equal(np.r_[at.min(axis=1), steps[-1]], np.r_[0, at.max(axis=1)]):
        first, last = build.nodes.numbers[ends]
        raise InputError(f"beams do not run all the way from node {first} to node {last}", place)
    along = np.r_[0, np.cumsum(beams.axis.length[found])]
    reach = np.c_[along[:-1], along[1:]]
    reach = np.where(at[:, :1] < at[:, 1:], reach, reach[:, ::-1])
    return _Path(np.full(len(found), row), found, reach, np.full(len(found), along[-1]))


def _unit_loads(words: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """(entry, 6) in the beam's axes."""
    kind, axis = np.divmod(find_numbers(_DIRECTIONS, words.astype(str)), 3)
    entries = np.arange(len(words))
    loads = np.zeros((len(words), 2, 3))
    loads[entries, kind % 2] = np.where(kind[:, None] < 2, np.eye(3)[axis], axes[entries, :, axis])
    return loads.reshape(-1, 6)


def _by_block(beams: _Beams, found: np.ndarray) -> Iterator[tuple[np.ndarray, dict]]:
    for block in np.unique(beams.block[found]).tolist():
        own = beams.block[found] == block
        yield own, {"block": block, "rows": beams.row[found][own]}


def _refuse(
    build: Builder, faulty: np.ndarray, table: RowTable, lengths: np.ndarray, text: str
) -> None:
    if report_each(build.report, faulty, table.places, lambda row: text.format(lengths[row])):
        raise AlreadyReported


def distributed_loads(build: Builder, command: Command, group: Group) -> None:
    if command["INPUT"] not in _SPREAD_LAYOUTS:
        raise command.error("beams take INPUT=ELEMENTS, LINES or ZONE", "INPUT")
    command.given("TYPE")
    beams, factor = build.topic(_Beams).gather(build), Interpolation(command)
    table = command.table(_SPREAD_LAYOUTS[command["INPUT"]])
    path = _paths(build, command, group, table, beams)
    table = table.take(path.rows)
    if not command["INTERPOLATION"]:
        _refuse(build, ~table.given("Q1"), table, path.lengths, "this row lacks Q1")
    first = np.where(table.given("Q1"), table["Q1"], 1.0)
    last = np.where(table.given("Q2"), table["Q2"], first)
    start = np.where(table.given("START"), table["START"], 0.0)
    end = np.where(table.given("END"), table["END"], path.lengths)
    faulty = (start >= end) | (end > path.lengths * (1 + _SLACK))
    _refuse(build, faulty, table, path.lengths, "START must be below END, and END at most {:g}")

    axis = Axis(*(each[path.beams] for each in beams.axis))
    near, run = path.ends[:, :1], np.diff(path.ends)
    limits = np.sort(np.clip((np.c_[start, end] - near) / run, 0, 1), axis=1)
    entry, extent = _pieces(limits, factor, axis)
    axis = Axis(*(each[entry] for each in axis))
    # The product of a linear load and a linear factor is replaced by its best straight line,
    # which has the same resultant and moment.
    gauss = extent.mean(axis=1, keepdims=True) + np.diff(extent) * [-1, 1] / np.sqrt(12)
    along = (near[entry] + run[entry] * gauss - start[entry, None]) / (end - start)[entry, None]
    values = first[entry, None] + (last - first)[entry, None] * along
    values *= factor(axis.points(gauss * axis.length[:, None]))
    values = values.mean(axis=1, keepdims=True) + np.diff(values) * [-1, 1] * np.sqrt(0.75)

    units = _unit_loads(table["DIRECTION"][entry], axis.axes)
    if command["PROJECTED"]:
        local = ~np.isin(table["DIRECTION"], [*"XYZ"])
        _refuse(build, local, table, path.lengths, "PROJECTED=YES needs the direction X, Y or Z")
        units *= np.linalg.norm(units[:, 1:3], axis=1, keepdims=True)
    values, places = values[:, :, None] * units[:, None], table.places[entry]
    for own, where in _by_block(beams, path.beams[entry]):
        when = timing(build, command)
        load = MemberLoad(
            **when, **where, places=places[own], extent=extent[own], values=values[own]
        )
        build.loads.append(load)


def _pieces(limits: np.ndarray, factor: Interpolation, axis: Axis) -> tuple[np.ndarray, np.ndarray]:
    """Split the loaded part of each beam where VMIN or VMAX cuts in; drop what has no length."""
    first, last = factor.unclipped(axis.ends).T[:, :, None]
    kinks = (np.array(factor.limits) - first) / np.where(last == first, 1, last - first)
    breaks = np.sort(np.c_[limits, np.clip(kinks, limits[:, :1], limits[:, 1:])], axis=1)
    entry, piece = np.nonzero(np.diff(breaks) > 1e-12)
    return entry, np.c_[breaks[entry, piece], breaks[entry, piece + 1]]


@PRE.command(
    "LOADS POINT",
    "Forces and moments at points along beams.",
    Choice("INPUT", list(_LEADERS), "what starts each row", "ELEMENTS"),
    *ZONES,
    GROUP,
    FUNCTION,
    rows=list(_POINT_LAYOUTS.values()),
    late=True,
)
def point_loads(build: Builder, command: Command) -> None:
    group, table = loaded_group(build, command), command.table(_POINT_LAYOUTS[command["INPUT"]])
    if build.is_excused("EGROUP", group.number):
        raise AlreadyReported
    beams = build.topic(_Beams).gather(build)
    path = _paths(build, command, group, table, beams)
    table = table.take(path.rows)
    beyond = table["DISTANCE"] > path.lengths * (1 + _SLACK)
    _refuse(build, beyond, table, path.lengths, "DISTANCE must be at most the length, {:g}")
    distance = np.minimum(table["DISTANCE"], path.lengths)
    low, high = np.sort(path.ends, axis=1).T
    holds = ((distance > low) | (low == 0)) & (distance <= high)
    position = (distance - path.ends[:, 0]) / np.diff(path.ends)[:, 0]
    position = np.where(np.abs(position - position.round()) < 1e-9, position.round(), position)[
        holds
    ]
    table, found = table.take(holds), path.beams[holds]
    values = table["VALUE"][:, None] * _unit_loads(table["DIRECTION"], beams.axis.axes[found])
    for own, where in _by_block(beams, found):
        when, places = timing(build, command), table.places[own]
        build.loads.append(
            MemberPointLoad(
                **when, **where, places=places, position=position[own], values=values[own]
            )
        )
