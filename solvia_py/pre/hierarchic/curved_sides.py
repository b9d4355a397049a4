"""The true shape of the edges and faces of p-elements, of which the nodes give only a parabola."""

from collections.abc import Sequence

import numpy as np

from solvia_py.elements.hierarchic.basis import Part, basis_of, lattice
from solvia_py.elements.hierarchic.geometry import Expanded, on_side
from solvia_py.elements.quadrature import cell_rule
from solvia_py.elements.shapes import shape_values
from solvia_py.model.hierarchic import HIGHEST_ORDER
from solvia_py.model.mesh import Block, find_numbers
from solvia_py.model.systems import System, unit
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.lines import Course

STRAIGHT = 1e-5  # the rise of an arc over its chord
ON_SURFACE = 1e-3  # the spread of an edge's radii, over length^2 / radius; a chord has 1/8


def mode_offsets(build: Builder, block: Block) -> np.ndarray:
    """(element, mode, 3): the least-squares fit of each edge by its modes, then of each face."""
    basis, xyz = basis_of(block.cell, HIGHEST_ORDER), build.nodes.xyz[block.nodes]
    offsets = np.zeros((len(block), len(basis), 3))
    systems = [each for each in build.systems.values() if each.kind != "CARTESIAN"]
    line_nodes = np.concatenate([[-1], *(course.ends for course in build.lines.courses)])
    for index, part in enumerate(basis.parts[:-1]):
        is_edge, own = part.cell.dimension == 1, xyz[:, part.nodes]
        surfaces = [(system, _lies_on(system, part, own)) for system in systems]
        if is_edge:
            points = cell_rule("line", HIGHEST_ORDER + 4)[0]
            # Three nodes in a row may still lie on an S-shaped line.
            on_line = np.isin(block.nodes[:, part.corners], line_nodes).all(axis=1)
            rows = np.flatnonzero((_rise(own) > STRAIGHT) | on_line)
        else:
            points = lattice(part.cell, HIGHEST_ORDER + 2)
            rows = np.flatnonzero(sum((on for _, on in surfaces), np.zeros(len(own))))
        if not len(rows):
            continue
        places, natural = np.hstack([xyz, offsets])[rows], on_side(basis.cell, *part[:2], points)
        at = Expanded(basis, block.nodes[rows], places, places.shape[1], natural)
        true = at.positions.copy()
        if is_edge:
            is_arc = _rise(own[rows]) > STRAIGHT
            true[is_arc] = _arcs(own[rows[is_arc]], points)
        for system, on in surfaces:
            radii = np.linalg.norm(_arms(system, own[rows]), axis=-1)
            wanted = (radii @ shape_values(part.cell.name, points).T)[on[rows], :, None]
            arms = _arms(system, true[on[rows]])
            true[on[rows]] += wanted * unit(arms) - arms
        if is_edge:
            _follow(build.lines.courses, block.nodes[rows][:, part.nodes], own[rows], points, true)
        modes = np.flatnonzero(basis.part == index)
        fit = np.linalg.pinv(at.functions[..., basis.cell.node_count + modes])
        offsets[np.ix_(rows, modes)] = fit @ (true - at.positions)
    return offsets


def _rise(edges: np.ndarray) -> np.ndarray:
    """Of (edge, node, 3) edges: how far the side node is off the chord, over the chord."""
    chord, to_middle = edges[:, 1] - edges[:, 0], edges[:, 2] - edges[:, 0]
    return np.linalg.norm(np.cross(chord, to_middle), axis=-1) / (chord**2).sum(axis=-1)


def _arcs(edges: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(edge, point, 3) on the circles through the nodes, with the angle quadratic along them."""
    arms = edges - edges[:, 2:]
    start, end = arms[:, 0], arms[:, 1]
    normal, squares = np.cross(start, end), (arms**2).sum(axis=-1, keepdims=True)
    centre = np.cross(squares[:, 0] * end - squares[:, 1] * start, normal)
    centre /= 2 * (normal**2).sum(axis=-1, keepdims=True)
    sideways = np.cross(unit(normal), centre)
    # The chord from the side node makes half the angle at the centre with the tangent there.
    halves = np.arctan2(*(np.einsum("eni,ei->en", arms, each) for each in (centre, sideways)))
    halves = (halves + np.pi / 2) % np.pi - np.pi / 2
    angles = 2 * (halves @ shape_values("line3", points).T)[..., None]
    inward = 2 * np.sin(angles / 2) ** 2
    return edges[:, 2:] + np.sin(angles) * sideways[:, None] + inward * centre[:, None]


def _arms(system: System, xyz: np.ndarray) -> np.ndarray:
    """From the axis of a cylindrical system, or the origin of a spherical one."""
    axes = system.axes[1:] if system.kind == "CYLINDRICAL" else system.axes
    return (xyz - system.origin) @ axes.T @ axes


def _lies_on(system: System, part: Part, xyz: np.ndarray) -> np.ndarray:
    """Whether every edge of each side keeps one radius."""
    edges = xyz[:, [nodes for _, nodes in part.cell.edges]]
    radii = np.linalg.norm(_arms(system, edges), axis=-1)
    lengths = np.linalg.norm(edges[:, :, 1] - edges[:, :, 0], axis=-1)
    is_level = np.ptp(radii, axis=-1) * radii.max(axis=-1) < ON_SURFACE * lengths**2
    return (is_level & (np.ptp(radii, axis=-1) < ON_SURFACE * radii.min(axis=-1))).all(axis=1)


def _follow(
    courses: Sequence[Course],
    nodes: np.ndarray,
    xyz: np.ndarray,
    points: np.ndarray,
    true: np.ndarray,
) -> None:
    """Put the points of edges that a LINE made on its curve, unless their nodes have left it."""
    shares = shape_values("line2", np.r_[[[-1.0], [1.0], [0.0]], points])
    for course in courses:
        steps = course.ends[:-1] << 32 | course.ends[1:]
        for first, last in ((0, 1), (1, 0)):
            found = find_numbers(steps, nodes[:, first] << 32 | nodes[:, last])
            rows = np.flatnonzero(found >= 0)
            along = course.along[found[rows, None] + [first, last]] @ shares.T
            on_curve = course.curve(along.ravel()).reshape(*along.shape, 3)
            gaps = xyz[rows] - on_curve[:, :3]
            size = np.ptp(xyz[rows], axis=1).max(axis=1)
            kept = np.abs(gaps).max(axis=(1, 2)) < ON_SURFACE * size
            true[rows[kept]] = (on_curve[:, 3:] + shape_values("line3", points) @ gaps)[kept]
