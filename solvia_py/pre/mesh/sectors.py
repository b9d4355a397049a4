"""Finds the two sides of a cyclic sector, and ties them."""

import numpy as np
from scipy.spatial import KDTree

from solvia_py.diagnostics import InputError
from solvia_py.elements.locating import locate
from solvia_py.model.cells import CELLS
from solvia_py.model.reduction import Sector
from solvia_py.model.systems import turning
from solvia_py.pre.builder import Builder
from solvia_py.solve.reduction import cyclic

SAME = 1e-4  # of the distance to the next node
TOUCHING = 2e-3  # of an element's size


def find_sector(
    build: Builder, count: int, axis: np.ndarray, origin: np.ndarray, place: int
) -> Sector:
    used = build.masses.sum(axis=1) > 0
    for block in build.blocks:
        used[block.nodes] = True
    for links in build.restraints.links:
        used[links.slaves] = used[links.masters] = True
    nodes, turn = np.flatnonzero(used), turning(axis, 360 / count)
    xyz, numbers = build.nodes.xyz[nodes] - origin, build.nodes.numbers[nodes]
    tree, size = KDTree(xyz), build.nodes.size
    spacing = np.minimum(tree.query(xyz, k=[2])[0][:, 0], size)
    tolerance = np.maximum(SAME * spacing, 1e-9 * size)
    on_axis = np.linalg.norm(np.cross(xyz, axis), axis=1) <= tolerance
    gaps, partners = tree.query(xyz @ turn.T)
    paired = (gaps <= tolerance) & ~on_axis
    if count == 2:  # each side is the image of the other
        paired &= np.arange(len(nodes)) < partners
    leading, trailing = np.flatnonzero(paired), partners[paired]
    sides, angle = np.r_[leading, trailing], f"{360 / count:g} degrees"
    for node in sides[spacing[sides] <= 1e-9 * size][:1]:
        text = f"node {numbers[node]} shares its point on a side of the sector with another node"
        raise InputError(f"{text}, so its partner is in doubt; cut the sector elsewhere", place)
    for node in np.intersect1d(leading, trailing)[:1]:
        text = f"node {numbers[node]} has partners both ways, so the mesh spans more than {angle}"
        raise InputError(f"{text}; check SECTORS", place)
    sector = Sector(count, axis, origin, nodes[leading], nodes[trailing], nodes[on_axis], place)
    for ends, turned in ((leading, turn), (trailing, turn.T)):
        single = ~on_axis & ~np.isin(np.arange(len(nodes)), sides if count == 2 else ends)
        _refuse_touching(build, nodes[single], origin + xyz[single] @ turned.T, angle, place)
    _refuse_twins(build, sector)
    if not len(leading):
        text = f"a turn of {angle} takes no node onto another"
        if not on_axis.any():
            raise InputError(f"{text}; check SECTORS and the axis", place)
        build.report.warn(f"{text}, so the sectors meet only on the axis", place)
    return sector


def _refuse_touching(
    build: Builder, nodes: np.ndarray, images: np.ndarray, angle: str, place: int
) -> None:
    for block in build.blocks:
        if not len(nodes) or not CELLS[block.cell].dimension:
            continue
        found = locate(block.cell, build.nodes.xyz[block.nodes], images)
        for pair in np.flatnonzero(found.distance < TOUCHING * found.size)[:1]:
            raise InputError(
                f"turned by {angle}, node {build.nodes.numbers[nodes[found.points[pair]]]} falls "
                f"on element {block.numbers[found.elements[pair]]} of group {block.group} but on "
                "none of its nodes; mesh both sides of the sector alike, or check SECTORS",
                place,
            )


def _refuse_twins(build: Builder, sector: Sector) -> None:
    """An element that lies in a side would be there twice if the other side had it too."""
    image = np.full(len(build.nodes), -1)
    image[sector.leading], image[sector.on_axis] = sector.trailing, sector.on_axis
    for block in build.blocks:
        own, turned = np.sort(block.nodes, axis=1), np.sort(image[block.nodes], axis=1)
        rows = np.flatnonzero((turned[:, 0] >= 0) & (turned != own).any(axis=1))
        _, keys = np.unique(np.r_[turned[rows], own], axis=0, return_inverse=True)
        for row in rows[np.isin(keys[: len(rows)], keys[len(rows) :])][:1]:
            raise InputError(
                f"element {block.numbers[row]} of group {block.group} has a twin on the other "
                "side of the sector, so the whole would have it twice; remove one of them",
                sector.place,
            )


def tie_sides(build: Builder, sector: Sector) -> None:
    """For motion that is the same in all sectors."""
    draft, turn = build.restraints, turning(sector.axis, 360 / sector.count)
    for suppressed in draft.suppressed.reshape(2, 3):
        if np.abs(turn[np.ix_(suppressed, ~suppressed)]).max(initial=0) > 1e-9:
            text = "the directions that MASTER IDOF holds are not the same in every sector"
            raise InputError(f"{text}; check the axis, or use FIXBOUNDARIES", sector.place)
    for slaves, masters, factors in cyclic.ties(sector, draft.node_axes(len(build.nodes)), 0):
        # Both sides are the same nodes of the whole, so one support of the two is enough.
        repeated = cyclic.implied(masters, factors, draft.fixed)
        draft.fixed.flat[slaves[repeated & np.isin(slaves // 6, sector.trailing)]] = False
        slaves, masters, factors = cyclic.without_idle(slaves, masters, factors, draft.fixed)
        draft.add_equations(slaves, masters, factors, np.full(len(slaves), sector.place))
