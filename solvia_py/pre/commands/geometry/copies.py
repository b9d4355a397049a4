"""Copies of a zone: its nodes, elements, lines, surfaces, links and substructures; nothing else."""

from collections.abc import Iterable
from itertools import accumulate, repeat

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer, Name, Real
from solvia_py.deck.languages import PRE
from solvia_py.diagnostics import InputError
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import Zone, element_keys
from solvia_py.model.systems import turning, unit
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.geometry.nodes import ADDZONE
from solvia_py.pre.drafts.lines import Line
from solvia_py.pre.drafts.restraints import Links
from solvia_py.pre.drafts.substructures import Substructures
from solvia_py.pre.drafts.surfaces import Surfaces
from solvia_py.shared.general import vector, vector_fields

ZONE = Name("ZONE", "what to copy", "WHOLE")
COPIES = Integer("COPIES", "each one step on from the last", 1, most=100_000)
_WHAT = "Elements keep their data, and nodes merge where they meet others."


@PRE.command(
    "TRANSLATE",
    f"Copy a zone along a line. {_WHAT}",
    ZONE,
    COPIES,
    *vector_fields("{}STEP", "XSTEP, YSTEP, ZSTEP: the step"),
    ADDZONE,
)
def translate(build: Builder, command: Command) -> None:
    step = vector(command, "{}STEP")
    if not step.any():
        raise command.error("TRANSLATE needs XSTEP, YSTEP or ZSTEP")
    moves = ((np.eye(3), step * count) for count in range(1, command["COPIES"] + 1))
    _copy(build, command, moves)


@PRE.command(
    "ROTATE",
    f"Copy a zone round an axis. {_WHAT}",
    ZONE,
    COPIES,
    Real("ANGLE", "the step in degrees, right-handed"),
    *vector_fields("A{}", "AX, AY, AZ: the direction of the axis; Z unless given"),
    *vector_fields("{}", "X, Y, Z: a point on the axis"),
    ADDZONE,
)
def rotate(build: Builder, command: Command) -> None:
    axis, point = vector(command, "A{}"), vector(command, "{}")
    axis = unit(axis if axis.any() else np.array([0.0, 0.0, 1.0]))
    if not 0 < abs(command["ANGLE"]) * command["COPIES"] < 360:
        raise command.error("the copies must turn by more than 0 and less than 360 degrees in all")

    def move(angle: float) -> tuple[np.ndarray, np.ndarray]:
        turn = turning(axis, angle)
        return turn, point - turn @ point

    _copy(build, command, map(move, accumulate(repeat(command["ANGLE"], command["COPIES"]))))


@PRE.command(
    "MIRROR",
    f"Copy a zone by reflection in a plane. {_WHAT} Elements in the plane are not repeated, and "
    "the image of a line element runs the other way.",
    ZONE,
    *vector_fields("N{}", "NX, NY, NZ: the normal of the plane"),
    *vector_fields("{}", "X, Y, Z: a point in the plane"),
    ADDZONE,
)
def mirror(build: Builder, command: Command) -> None:
    normal, point = vector(command, "N{}"), vector(command, "{}")
    if not normal.any():
        raise command.error("MIRROR needs the normal of its plane: NX, NY or NZ")
    turn = np.eye(3) - 2 * np.outer(unit(normal), unit(normal))
    _copy(build, command, [(turn, point - turn @ point)])


def _copy(build: Builder, command: Command, moves: Iterable[tuple[np.ndarray, np.ndarray]]) -> None:
    zone = build.zone(command["ZONE"], command.place_of("ZONE"))
    if not len(zone.nodes):
        raise command.error("there is nothing to copy yet")
    build.node_list.check_room(len(zone.nodes) * command.get("COPIES", 1))
    original = _Original(build, zone)
    xyz = build.nodes.xyz[zone.nodes]
    for turn, shift in moves:
        points = xyz @ turn.T + shift
        spacing = min(original.spacing, np.linalg.norm(points - xyz, axis=1).max() or np.inf)
        image = np.full(len(build.nodes), -1)
        image[zone.nodes] = build.node_list.generate(points, spacing, command.place)
        twins = original.twins[original.twins[:, 0] != original.twins[:, 1]]
        if (image[twins[:, 0]] == image[twins[:, 1]]).any():
            raise command.error(
                "the zone has nodes at one point, whose copies would merge; "
                "SET TOLERANCE=0 keeps them apart"
            )
        keys = original.copy(image, turn, command.place)
        build.add_to_zone(command["ADDZONE"], image[zone.nodes], keys)


class _Original:
    """What a zone holds before the first copy."""

    def __init__(self, build: Builder, zone: Zone) -> None:
        from scipy.spatial import KDTree

        self.build = build
        inside = np.isin(np.arange(len(build.nodes)), zone.nodes)
        self.pieces = [
            (group, piece, rows)
            for group in build.groups.values()
            for piece in group.pieces
            if (
                rows := np.isin(element_keys(group.number, piece.numbers), zone.elements)
                & inside[piece.nodes].all(axis=1)
            ).any()
        ]
        lines = (build.lines.get(*ends) for ends in build.lines.known)
        self.lines = [line for line in lines if line and inside[line.nodes].all()]
        self.surfaces = [each for each in build.topic(Surfaces).known if inside[each.used].all()]
        self.substructures = build.topic(Substructures).within(inside)
        self.links = [
            (links, inside[links.slaves] & inside[links.masters])
            for links in build.restraints.links
            if links.normal is None
        ]
        xyz = build.nodes.xyz[zone.nodes]
        gaps, nearest = KDTree(xyz).query(xyz, k=2)
        together = gaps[:, 1] <= 1e-9 * build.nodes.size
        self.twins = zone.nodes[nearest[together]]
        self.spacing = gaps[~together, 1].min(initial=build.nodes.size)

    def copy(self, image: np.ndarray, turn: np.ndarray, place: int) -> np.ndarray:
        """Copy onto the nodes `image`; returns the keys of the new elements."""
        build, keys = self.build, [np.zeros(0, int)]
        for group, piece, rows in self.pieces:
            nodes = image[piece.nodes]
            new = rows & (np.sort(nodes, axis=1) != np.sort(piece.nodes, axis=1)).any(axis=1)
            order = CELLS[piece.cell].mirrored if np.linalg.det(turn) < 0 else slice(None)
            nodes, originals = nodes[new][:, order], piece.numbers[new]
            keys.append(group.generate(piece.cell, nodes, place, originals=originals, turn=turn))
        for line in self.lines:
            if not build.lines.get(image[line.nodes[0]], image[line.nodes[-1]]):
                build.lines.keep(Line(image[line.nodes], line.midnodes))
        for surface in self.surfaces:
            nodes = np.where(surface.nodes < 0, -1, image[surface.nodes])
            build.topic(Surfaces).keep(surface._replace(nodes=nodes))
        for links, rows in self.links:
            new = rows & (image[links.slaves] != links.slaves)
            for slave in links.slaves[rows & ~new & (image[links.masters] != links.masters)][:1]:
                raise InputError(
                    f"node {build.nodes.numbers[slave]} is its own copy, so it would be the slave "
                    "of two masters; make it the master of its RIGIDLINK",
                    place,
                )
            slaves, masters = image[links.slaves[new]], image[links.masters[new]]
            build.restraints.links.append(Links(slaves, masters, np.full(len(slaves), place)))
        for substructure in self.substructures:
            build.topic(Substructures).place(substructure, image, turn)
        return np.concatenate(keys)
