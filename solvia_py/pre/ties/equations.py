"""The equations of ties. All of them allow rigid motion, so a tie adds no force or moment."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import InputError
from solvia_py.elements.quadrature import cell_rule
from solvia_py.elements.rigid import rigid_arm
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.mesh import Nodes
from solvia_py.model.systems import unit
from solvia_py.pre.ties.interface import Facets, Interface


class Terms(NamedTuple):
    """Motions in global axes: one (6, 6) factor for each pair of a slave and a master node."""

    slaves: np.ndarray
    masters: np.ndarray
    factors: np.ndarray


class Feet(NamedTuple):
    """For some points, the nearest side of an interface: its nodes, padded with repeats."""

    nodes: np.ndarray  # (point, 16)
    shapes: np.ndarray  # (point, 16)
    excess: np.ndarray  # (point,) the distance beyond the gap allowed


def feet_on(master: Interface, points: np.ndarray, gap: float | None) -> Feet:
    feet = Feet(np.zeros((len(points), 16), int), np.zeros((len(points), 16)), np.ones(len(points)))
    best = np.full(len(points), np.inf)
    for facets in master:
        point, side = facets.near(points, 2 * facets.gaps(gap).max())
        shapes, found = facets.nearest(side, points[point], within=True)
        distance = np.linalg.norm(found - points[point], axis=1)
        np.minimum.at(best, point, distance)
        wins = distance == best[point]
        point, side, padding = point[wins], side[wins], ((0, 0), (0, 16 - shapes.shape[1]))
        feet.nodes[point] = np.pad(facets.nodes[side], padding, "wrap")
        feet.shapes[point] = np.pad(shapes[wins], padding)
        feet.excess[point] = distance[wins] - facets.gaps(gap)[side]
    return feet


def following(
    slaves: np.ndarray, weights: sparse.csr_array, master: Interface, rotate: bool, nodes: Nodes
) -> list[Terms]:
    """Slaves move as weighted sums of nodes, on a rigid arm if they lie off that point."""
    xyz, entries = nodes.xyz, weights.tocoo()
    arms = xyz[slaves] - weights @ xyz
    off = np.linalg.norm(arms, axis=1) > 1e-13 * np.abs(xyz[slaves]).max()
    arms[~off] = 0
    plain = np.diag([1.0, 1, 1, 0, 0, 0])
    factors = entries.data[:, None, None] * (rigid_arm(arms)[entries.row] if rotate else plain)
    terms = [Terms(slaves[entries.row], entries.col, factors)]
    if not rotate and off.any():
        # The arm turns as the nearest side does.
        slaves, arms = slaves[off], arms[off]
        reach = max(2 * np.linalg.norm(arms, axis=1).max(), *(f.sizes.max() for f in master))
        near = feet_on(master, xyz[slaves], reach).nodes
        motion = rigid_arm(xyz[near] - xyz[near].mean(axis=1, keepdims=True))[..., :3, 3:]
        motion = motion.reshape(len(near), -1, 3)
        lever = rigid_arm(arms)[:, :3, 3:]
        fit = lever @ np.linalg.pinv(motion, rcond=1e-6)
        # A straight edge cannot tell its own spin, which moves a node beside it out of its plane.
        lost = np.linalg.norm(lever - fit @ motion, axis=1).max(axis=1) > 1e-7 * nodes.size
        for node in slaves[lost & ~_is_flat(xyz)][:1]:
            raise InputError(
                f"node {nodes.numbers[node]} lies beside an edge that has no rotations"
            )
        factors = np.zeros((*near.shape, 6, 6))
        factors[..., :3, :3] = fit.reshape(-1, 3, 16, 3).transpose(0, 2, 1, 3)
        terms.append(Terms(slaves.repeat(16), near.ravel(), factors.reshape(-1, 6, 6)))
    return terms


def _is_flat(xyz: np.ndarray) -> np.bool_:
    spread = np.linalg.svd(xyz - xyz.mean(axis=0), compute_uv=False)
    return spread[-1] <= 1e-9 * spread[0]


def section(node: int, master: Interface, xyz: np.ndarray, axes: np.ndarray) -> tuple[Terms, list]:
    """The node moves with the rigid motion that best fits a cross-section; and its directions.

    The fit is by least squares over the area, so a force spreads as a uniform stress and a moment
    as a linear one, and the section stays free to contract and to warp.
    """
    nodes = np.concatenate([facets.nodes for facets in master], axis=None)
    metrics = [_metric(facets, master.rotates) for facets in master]
    area = sum(areas.sum() for areas, _ in metrics)
    parts = list(zip(master, metrics, strict=True))
    centre = sum(np.einsum("smn,snx->x", areas, f.xyz) for f, (areas, _) in parts) / area
    duals = []
    for facets, (areas, spread) in parts:
        dual = np.einsum("smn,snij->smji", areas, rigid_arm(facets.xyz - centre)) @ spread[:, None]
        duals.append(dual.reshape(-1, 6, 6))
    dual = np.concatenate(duals)
    inertia = (dual @ rigid_arm(xyz[nodes] - centre)).sum(axis=0)[3:, 3:]
    values, vectors = np.linalg.eigh(inertia)
    known = values > 1e-12 * values[-1]
    fit = dual / area
    fit[:, 3:] = vectors[:, known] / values[known] @ vectors[:, known].T @ dual[:, 3:]
    directions = list(range(6))
    if not known.all():
        # A straight edge leaves the node free to spin about it: one rotation stays its own.
        spin = vectors[:, 0]
        own = int(np.argmax(np.abs(axes @ spin)))
        share = np.outer(spin, axes[own]) / (axes[own] @ spin)
        fit[:, 3:] -= share @ fit[:, 3:]
        fit, nodes = np.r_[fit, np.pad(share, (3, 0))[None]], np.r_[nodes, node]
        directions.remove(3 + own)
    return Terms(np.full(len(nodes), node), nodes, rigid_arm(xyz[node] - centre) @ fit), directions


def _metric(facets: Facets, rotates: bool) -> tuple[np.ndarray, np.ndarray]:
    """The (side, node, node) integrals of N N over the area, and the weights of the six motions."""
    cell, block = facets.cell, facets.sides.block
    points, weights = cell_rule(cell.shape, 5)
    shapes = shape_values(cell.name, points)
    tangents = shape_gradients(cell.name, points) @ facets.xyz[:, None]
    measure = weights * np.sqrt(np.abs(np.linalg.det(tangents @ tangents.mT)))
    spread = np.tile(np.diag([1.0, 1, 1, 0, 0, 0]), (len(measure), 1, 1))
    if cell.dimension == 1 and hasattr(block.data, "thickness"):
        thickness = block.data.thickness[facets.rows]
        if thickness.ndim > 1:
            thickness = thickness[:, facets.sides.local].mean(axis=1)
        measure = measure * thickness[:, None]
        if rotates:
            # Turning about either axis in a shell's plane moves its fibres through the thickness.
            inward = facets.middles - facets.centres
            normal = unit(np.cross(facets.corners[:, 1] - facets.corners[:, 0], inward))
            across = np.eye(3) - normal[:, :, None] * normal[:, None]
            spread[:, 3:, 3:] = thickness[:, None, None] ** 2 / 12 * across
    return (shapes.T * measure[:, None]) @ shapes, spread
