"""Concrete slabs: from a command's words to the checks."""

from functools import partial

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.design.concrete import EDITION, slabs
from solvia_py.elements.materials import FIRST, SECOND
from solvia_py.elements.shell.surface import Surface
from solvia_py.model.cells import CELLS
from solvia_py.model.systems import are_parallel, axes_from
from solvia_py.output.table import Table
from solvia_py.post.design.cases import Case
from solvia_py.post.design.concrete import deflection_gap, materials
from solvia_py.post.design.schedule import SLAB_STEEL, Loads, Outcome, Schedule
from solvia_py.post.session import Session
from solvia_py.post.views.view import choose, view_with
from solvia_py.shared.general import vector

FLAT = 1e-3  # the sine of the greatest angle between normals


class _Points:
    """The nodes of each element of a slab, in one list."""

    def __init__(self, session: Session, command: Command) -> None:
        zone = session.zone(command["ZONENAME"], command.place_of("ZONENAME"))
        parts = [
            chosen
            for _, chosen in choose(session, command, zone.elements)
            if chosen.block.family == "shell"
        ]
        if not parts:
            raise command.error(f"zone {command['ZONENAME']} holds no plates or shells", "ZONENAME")
        blocks = [chosen.block for chosen in parts]
        self.tensors = [view_with(chosen, "MXX").at_nodes for chosen in parts]
        self.nodes = np.concatenate([block.nodes.ravel() for block in blocks])
        self.keys = np.concatenate([np.repeat(b.keys, b.nodes.shape[1]) for b in blocks])
        self.thickness = np.concatenate([block.data.thickness.ravel() for block in blocks])
        surfaces = (
            Surface(block.cell, chosen.xyz, block.data, CELLS[block.cell].points)
            for block, chosen in zip(blocks, parts, strict=True)
        )
        normals = np.concatenate(
            [np.broadcast_to(each.normal, each.positions.shape).reshape(-1, 3) for each in surfaces]
        )
        if np.linalg.norm(np.cross(normals, normals[0]), axis=1).max() > FLAT:
            raise command.error("a slab must be flat; make each plane a slab", "ZONENAME")
        up = normals[0] * np.sign(normals[0][np.abs(normals[0]) > FLAT][-1])
        bars = vector(command, "A{}") if command.given("AX", "AY", "AZ") else np.eye(3)[0]
        if are_parallel(up, bars):
            raise command.error("the x bars need a direction in the slab; give AX=, AY= or AZ=")
        self.axes = axes_from(up, bars)[[1, 2, 0]]
        self.sense, self.averaging = np.sign(normals @ up), command["AVERAGING"]

    def resultants(self, case: Case) -> slabs.Resultants:
        listed = [each(case.state).reshape(-1, 2, 6) for each in self.tensors if each]
        tensors = np.zeros((len(self.nodes), 2, 3, 3))
        tensors[..., FIRST, SECOND] = tensors[..., SECOND, FIRST] = np.concatenate(listed)
        forces, moments = np.moveaxis(self.axes @ tensors @ self.axes.T, 1, 0)
        plane = (slice(None), [0, 1, 0], [0, 1, 1])
        moments, shear = self.sense[:, None] * moments[plane], np.hypot(*forces[:, :2, 2].T)
        if self.averaging:
            sums = np.zeros((self.nodes.max() + 1, 3))
            np.add.at(sums, self.nodes, moments)
            moments = sums[self.nodes] / np.bincount(self.nodes)[self.nodes, None]
        return slabs.Resultants(moments, forces[plane], shear, case.number)


def define(session: Session, command: Command) -> None:
    concrete, points = materials(session, command), _Points(session, command)
    insets = np.array(
        [command.get(f"D{f}{y}", command[f"D{f}"]) for f in ("TOP", "BOTTOM") for y in ("", "Y")]
    )
    if insets.max() >= (thinnest := points.thickness.min()):
        raise command.error(f"the slab is {thinnest:g} thick; the bars must lie inside it")
    numbers = session.nodes.numbers[points.nodes]
    slab = slabs.Slab(
        concrete, points.thickness, insets, numbers, command["MINIMUM"], command["PUNCHING"]
    )
    session.topic(Schedule).add(
        command["N"], partial(_design, session, points, slab), command.place
    )


def _greatest(labels: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each label once, with the greatest of its values. A NaN is greatest."""
    order = np.argsort(labels, kind="stable")
    unique, starts = np.unique(labels[order], return_index=True)
    return unique, np.maximum.reduceat(values[order], starts)


def _design(session: Session, points: _Points, slab: slabs.Slab, loads: Loads) -> Outcome:
    design = slabs.design(slab, [points.resultants(case) for case in loads.strength.values()])

    def reinforcement(_: Command) -> Table:
        nodes, values = _greatest(points.nodes, np.hstack([design.moments, design.areas]))
        names = [*(f"MU{name[2:]}" for name in SLAB_STEEL), *SLAB_STEEL]
        listed = {"NODE": session.nodes.numbers[nodes]}
        listed |= dict(zip("XYZ", session.nodes.xyz[nodes].round(9).T, strict=True))
        listed |= dict(zip(names, values.T, strict=True))
        return Table("Steel that slabs need, per width", listed).sorted_by("NODE")

    keys, areas = _greatest(points.keys, design.areas)
    contours = dict(zip(SLAB_STEEL, areas.T, strict=True))
    contours["UTILISATION"] = _greatest(points.keys, design.ratios.max(axis=1))[1]
    name, findings = f"slab {slab.thickness.min():g}", design.findings + deflection_gap(loads)
    most = design.areas.max()
    remark = f"steel up to {most:.4g}" if np.isfinite(most) else "too thin"
    return Outcome(EDITION, name, findings, keys, remark, reinforcement, contours=contours)
