"""Geometric surfaces, and the lines where two of them meet."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.diagnostics import InputError
from solvia_py.model.systems import System
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.geometry.lines import ENDS
from solvia_py.pre.drafts.lines import Curve

# Which local coordinates make up the distance from the centre, the axis or the plane.
_MEASURED = {"SPHERE": [1, 1, 1], "CYLINDER": [0, 1, 1], "PLANE": [1, 0, 0]}


class Shape(NamedTuple):
    kind: str
    system: System
    size: float

    def offsets(self, xyz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The (point, 1) signed distance from the surface, and its normal."""
        axes = self.system.axes
        local = (xyz - self.system.origin) @ axes.T * _MEASURED[self.kind]
        if self.kind == "PLANE":
            return local[:, :1] - self.size, np.broadcast_to(axes[0], xyz.shape)
        radius = np.linalg.norm(local, axis=1, keepdims=True)
        return radius - self.size, local @ axes / np.where(radius > 0, radius, 1)

    def slide(self, xyz: np.ndarray, target: "Shape") -> np.ndarray:
        """Onto the target by Newton's method: along a cylinder's axis, else the shortest way."""
        size = np.abs(xyz).max() + abs(self.size) + abs(target.size)
        for _ in range(50):
            off, normal = self.offsets(xyz)
            xyz = xyz - off * normal
            gap, towards = target.offsets(xyz)
            if max(np.abs(gap).max(), np.abs(off).max()) < 1e-13 * size:
                return xyz
            way = towards - normal * (towards * normal).sum(axis=1, keepdims=True)
            way = self.system.axes[:1] if self.kind == "CYLINDER" else way
            rate = (way * towards).sum(axis=1, keepdims=True)
            xyz = xyz - gap * way / np.where(np.abs(rate) > 1e-12, rate, np.inf)
        raise InputError("sliding along MSURFACE does not bring this line onto TARGETSURFACE")


class Shapes(dict[int, Shape]):
    """MSURFACE by number."""


_SYSTEM = Integer("SYSTEM", "if not the current one", None, least=0)
_RADIUS = Real("R", "the radius", above=0)


@PRE.command("MSURFACE n CYLINDER", "A cylinder about a system's local X axis.", _RADIUS, _SYSTEM)
@PRE.command("MSURFACE n SPHERE", "A sphere about a system's origin.", _RADIUS, _SYSTEM)
@PRE.command(
    "MSURFACE n PLANE",
    "A plane across a system's local X axis.",
    Real("XL", "where it cuts that axis", 0.0),
    _SYSTEM,
)
def shape(build: Builder, command: Command) -> None:
    if command["N"] in (shapes := build.topic(Shapes)):
        raise command.error(f"MSURFACE {command['N']} is defined twice")
    size = command["XL" if command.variant == "PLANE" else "R"]
    shapes[command["N"]] = Shape(command.variant, build.system(command), size)


@PRE.command(
    "LINE INTERSECTION",
    "Slide the nodes of a line, its ends too, along one MSURFACE until they lie on another.",
    *ENDS,
    Integer("MSURFACE", "the surface that the line lies on"),
    Integer("TARGETSURFACE", "the surface to be met"),
)
def intersection(build: Builder, command: Command) -> None:
    lines, ends = build.lines, (build.node(command, "N1"), build.node(command, "N2"))
    if (line := lines.get(*ends)) is None:
        raise command.error("define the LINE between these nodes first")
    own, target = (
        build.look_up(build.topic(Shapes), command[name], "MSURFACE", command.place_of(name))
        for name in ("MSURFACE", "TARGETSURFACE")
    )
    xyz = build.nodes.xyz.copy()
    slack = np.ptp(xyz[line.nodes], axis=0).max() * 1e-3
    if np.abs(own.offsets(xyz[line.nodes])[0]).max() > slack:
        raise command.error("the line does not lie on this surface", "MSURFACE")
    xyz[line.nodes] = own.slide(xyz[line.nodes], target)
    moved = np.flatnonzero(np.linalg.norm(xyz - build.nodes.xyz, axis=1) > 1e-3 * slack)
    others = [
        each.nodes for each in lines.known.values() if not np.isin(each.nodes, line.nodes).all()
    ]
    for nodes in others + [nodes for _, nodes in build.element_sets()]:
        for node in np.intersect1d(nodes, moved)[:1]:
            raise command.error(
                f"this would move node {build.nodes.numbers[node]}, which another line or an "
                "element already uses; put LINE INTERSECTION before those"
            )
    build.node_list.nodes = replace(build.nodes, xyz=xyz)

    def slid(curve: Curve) -> Curve:
        return lambda along: own.slide(curve(along), target)

    for step in lines.free_steps.keys() & {*line.steps, *line.reversed().steps}:
        lines.free_steps[step] = slid(lines.free_steps[step])
