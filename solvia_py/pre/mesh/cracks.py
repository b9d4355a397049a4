"""Cuts a mesh of planes open along a line, and makes the singular elements round a tip."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from solvia_py.diagnostics import InputError
from solvia_py.elements.continuum.geometry import PLANE_FRAMES
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import Zone
from solvia_py.model.systems import unit
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.cuts import Cuts
from solvia_py.pre.drafts.groups import Piece
from solvia_py.pre.drafts.nodes import FIRST_GENERATED

Touching = list[tuple[Piece, np.ndarray]]  # pieces, with the rows that touch some nodes


def planes_on(build: Builder, nodes: np.ndarray) -> Touching:
    found = []
    for group in build.groups.values():
        for piece in group.pieces:
            if len(rows := np.flatnonzero(np.isin(piece.nodes, nodes).any(axis=1))):
                if group.kit.keyword != "PLANE" or group.options["TYPE"] == "STRESS3":
                    raise InputError(
                        f"element {piece.numbers[rows[0]]} of group {group.number} touches this "
                        "crack, and only PLANE STRESS, STRAIN and AXISYMMETRIC elements may"
                    )
                found.append((piece, rows))
    if not found:
        raise InputError("no element lies here yet; give this command after the mesh")
    return found


def make_singular(build: Builder, tip: int) -> None:
    """Move the side nodes next to the tip to the quarter points (Barsoum; Henshell and Shaw).

    Displacements then vary as the root of the distance from the tip.
    """
    old, number = build.nodes.xyz, build.nodes.numbers[tip]
    xyz, touching = old.copy(), planes_on(build, np.array([tip]))
    for piece, rows in touching:
        cell, nodes = CELLS[piece.cell], piece.nodes[rows]
        count = len(cell.corners)
        if cell.node_count == count:
            raise InputError(
                f"element {piece.numbers[rows[0]]} at node {number} has no side nodes to move to "
                "the quarter points; mesh with NODES=6, 8 or 9, or give SINGULAR=NO"
            )
        if not (nodes[:, :count] == tip).any(axis=1).all():
            raise InputError(f"node {number} is not a corner of its elements, as a tip must be")
        first, last, middle = np.concatenate([nodes[:, local] for _, local in cell.edges]).T
        at_tip = (first == tip) != (last == tip)
        xyz[middle[at_tip]] = 0.75 * old[tip] + 0.25 * old[(first + last - tip)[at_tip]]
        if cell.name == "quad9":
            xyz[nodes[:, 8]] += (xyz - old)[nodes[:, 4:8]].sum(axis=1) / 2
    build.node_list.nodes = replace(build.nodes, xyz=xyz)


def cut_open(build: Builder, path: np.ndarray, place: int) -> np.ndarray:
    """Give the elements to the right of a path nodes of their own. Returns the tips."""
    cuts = build.topic(Cuts)
    if np.isin(path, cuts.pairs).any():
        raise InputError("this crack meets an earlier one; join their lines with LINE COMBINED")
    touching = planes_on(build, path)
    # A slot is one node of one element; those that stay joined form a component.
    nodes = np.concatenate([piece.nodes[rows].ravel() for piece, rows in touching])
    edges, centres = _edge_slots(build, touching)
    along = np.full(len(build.nodes), -1)
    along[path] = np.arange(len(path))
    is_cut = (along[nodes[edges]] >= 0).all(axis=1)
    is_right = _lies_to_the_right(build, nodes, edges[is_cut], centres[is_cut], along)
    for face in (edges[is_cut][is_right], edges[is_cut][~is_right]):
        if np.ptp(along[nodes[face]], axis=1).sum() != len(path) - 1:
            raise InputError(
                "this line must run between elements, along their edges, from end to end; where "
                "only one side of a crack is meshed, use CRACK-TIP"
            )
    component = _components(nodes, edges[~is_cut])
    right, left = (np.isin(component, component[edges[is_cut][s]]) for s in (is_right, ~is_right))
    moved = right & ~left
    doubled = path[np.isin(path, nodes[moved])]
    if not len(doubled):
        raise InputError("this crack has no node between its tips; divide it more finely")
    start = max(FIRST_GENERATED, build.nodes.numbers.max() + 1)
    twins = build.node_list.add(
        start + np.arange(len(doubled)),
        build.nodes.xyz[doubled],
        np.full(len(doubled), place),
        None,
    )
    tips, twin = np.unique(nodes[right & left]), np.arange(len(build.nodes))
    twin[doubled] = twins
    nodes, end = np.where(moved, twin[nodes], nodes), 0
    for piece, rows in touching:
        piece.nodes = piece.nodes.copy()
        piece.nodes[rows] = nodes[end : (end := end + piece.nodes[rows].size)].reshape(
            len(rows), -1
        )
    _remember(build, np.c_[doubled, twins])
    for name, zone in build.zones.items():
        build.zones[name] = _after_the_cut(build, zone, doubled, twins)
    return tips


def pair_faces(build: Builder, tip: int) -> None:
    """Find the twins on faces that were meshed apart, so that lines take both, as after a cut."""
    own = np.concatenate(
        [piece.nodes[rows].ravel() for piece, rows in planes_on(build, np.r_[tip])]
    )
    meshed = build.zone_of_elements(build.all_elements()).nodes
    offsets = build.nodes.xyz - build.nodes.xyz[tip]
    slack = 1e-4 * np.linalg.norm(offsets[own[own != tip]], axis=1).min()
    pairs = meshed[KDTree(offsets[meshed]).query_pairs(slack, output_type="ndarray")]
    pairs = pairs[~np.isin(pairs, np.r_[build.topic(Cuts).pairs.ravel(), tip]).any(axis=1)]
    for first in pairs[np.isin(pairs, own).all(axis=1), 0][:1]:
        is_behind = unit(offsets[pairs[:, 0]]) @ unit(offsets[first]) > 1 - 1e-6
        _remember(build, pairs[is_behind])


def _remember(build: Builder, pairs: np.ndarray) -> None:
    cuts = build.topic(Cuts)
    cuts.pairs = np.r_[cuts.pairs, pairs]
    cuts.elements = [piece.nodes[rows] for piece, rows in planes_on(build, cuts.pairs)]


def _edge_slots(build: Builder, touching: Touching) -> tuple[np.ndarray, np.ndarray]:
    """(edge, 3) slots, ends first and in the order of their nodes; and the element's centre."""
    edges, centres, start = [], [], 0
    for piece, rows in touching:
        nodes = piece.nodes[rows]
        slots, start = start + np.arange(nodes.size).reshape(nodes.shape), start + nodes.size
        for _, local in CELLS[piece.cell].edges:
            rise = nodes[:, local[1]] - nodes[:, local[0]]
            own = np.where(rise[:, None] > 0, slots[:, local[:2]], slots[:, local[1::-1]])
            own = np.c_[own, slots[:, local[2]] if len(local) > 2 else own[:, 0]]
            edges.append(own[rise != 0])
            centres.append(build.nodes.xyz[nodes[rise != 0]].mean(axis=1))
    return np.concatenate(edges), np.concatenate(centres)


def _lies_to_the_right(
    build: Builder, nodes: np.ndarray, edges: np.ndarray, centres: np.ndarray, along: np.ndarray
) -> np.ndarray:
    xyz, (first, last, middle) = build.nodes.xyz, nodes[edges].T
    normal = PLANE_FRAMES[np.ptp(xyz[nodes], axis=0).argmin(), 2]
    forwards = (xyz[last] - xyz[first]) * np.sign(along[last] - along[first])[:, None]
    return np.cross(forwards, centres - xyz[middle]) @ normal < 0


def _components(nodes: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """A label for each slot, the same for those that these edges join."""
    _, first, which = np.unique(nodes[edges[:, :2]], axis=0, return_index=True, return_inverse=True)
    links = edges.ravel(), edges[first[which.ravel()]].ravel()
    graph = coo_array((np.ones(edges.size), links), shape=(len(nodes), len(nodes)))
    return connected_components(graph, directed=False)[1]


def _after_the_cut(build: Builder, zone: Zone, doubled: np.ndarray, twins: np.ndarray) -> Zone:
    """A zone of elements keeps the faces that are theirs; a zone of nodes has both."""
    held = np.isin(doubled, zone.nodes)
    pairs = np.c_[doubled, twins][held]
    own = np.isin(pairs, build.zone_of_elements(zone.elements).nodes)
    kept = pairs[own | ~own.any(axis=1, keepdims=True)]
    return Zone(np.union1d(np.setdiff1d(zone.nodes, doubled), kept), zone.elements)
