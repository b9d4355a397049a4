"""The mortar method (Bernardi, Maday and Patera): two meshes agree in the mean.

The gap between slave and master is made orthogonal to the slave's own shape functions, integrated
over the pieces in which one slave side overlaps one master side. Uniform stress and pure bending
then cross the joint undisturbed, which they do not when each node is pinned to the side opposite.
"""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from solvia_py.diagnostics import InputError
from solvia_py.elements.quadrature import cell_rule
from solvia_py.model.systems import unit
from solvia_py.pre.ties.interface import Facets, Interface

LEAST_COVER, MOST_COVER = 0.7, 1.3  # of a slave side; facets of a curved rim never match exactly
MOST_WEIGHTS = 20_000_000
_PAIRS_AT_ONCE = 2000


def mortar_weights(
    slave: Interface,
    master: Interface,
    xyz: np.ndarray,
    taken: np.ndarray,
    gap: float | None,
    wholly: bool,
) -> tuple[np.ndarray, sparse.csr_array]:
    """The nodes that follow, and their (follower, node) weights.

    Nodes that are `taken` follow something else already. Unless `wholly`, slave sides that face no
    master side are left out.
    """
    own, other = (sparse.csr_array((len(xyz), len(xyz))) for _ in range(2))
    for first in slave:
        covered = np.zeros(len(first.rows))
        for second in master:
            reach = first.sizes.max() / 2 + max(first.gaps(gap).max(), second.gaps(gap).max())
            near, far = second.near(first.centres, reach)
            for start in range(0, len(near), _PAIRS_AT_ONCE):
                pairs = near[start : start + _PAIRS_AT_ONCE], far[start : start + _PAIRS_AT_ONCE]
                sides, weights, products = _overlaps(first, second, *pairs, gap, len(xyz))
                covered += np.bincount(sides, weights, len(covered))
                own, other = own + products[0], other + products[1]
        _check_cover(first, covered / np.linalg.norm(_extent(first.corners), axis=1), wholly)
    nodes, leaders = (np.unique(each.indices) for each in (own, other))
    if not len(nodes):
        raise InputError("the slave and the master do not touch; GAP= lets them lie further apart")
    if len(nodes) * max(len(nodes), len(leaders)) > MOST_WEIGHTS:
        raise InputError(f"this tie has {len(nodes)} slave nodes, too many at once; split it up")
    kept = np.isin(nodes, np.r_[leaders, taken])
    if kept.all():
        raise InputError(
            "every node of the slave already belongs to the master or follows another tie; "
            "make the finer mesh the slave"
        )
    tests = _test_functions(xyz[nodes], kept)
    columns = np.union1d(leaders, nodes[kept])
    known = other[nodes][:, columns].toarray()
    known[:, np.searchsorted(columns, nodes[kept])] -= own[nodes][:, nodes[kept]].toarray()
    weights = np.linalg.solve(tests @ own[nodes][:, nodes[~kept]], tests @ known)
    row, column = np.nonzero(np.abs(weights) > 1e-14)
    entries = (weights[row, column], (row, columns[column]))
    return nodes[~kept], sparse.csr_array(entries, (len(weights), len(xyz)))


def _check_cover(facets: Facets, cover: np.ndarray, wholly: bool) -> None:
    short = (cover < LEAST_COVER) & (wholly | (cover > 1e-6))
    faults = (
        (short, "reaches beyond the master; make the smaller part the slave, or widen GAP="),
        (cover > MOST_COVER, "meets the master twice; narrow GAP=, or name the MASTER-GROUP="),
    )
    for faulty, fault in faults:
        for row in facets.rows[faulty][:1]:
            block = facets.sides.block
            raise InputError(f"element {block.numbers[row]} of group {block.group} {fault}")


def _test_functions(xyz: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """(follower, node): neighbours share out the function of a node that cannot follow.

    They do so linearly, so that uniform and linear tractions are still among the functions.
    """
    tests, free = np.eye(len(xyz))[~kept], xyz[~kept]
    if kept.any():
        _, near = KDTree(free).query(xyz[kept], k=range(1, min(len(free), 8) + 1))
        centre = free[near].mean(axis=1, keepdims=True)
        slopes = np.linalg.pinv(free[near] - centre, rcond=0.05)
        shares = 1 / near.shape[1] + ((xyz[kept, None] - centre) @ slopes)[:, 0]
        tests[near, np.flatnonzero(kept)[:, None]] = shares
    return tests


def _extent(corners: np.ndarray) -> np.ndarray:
    """The chord of each edge, or the vector area of each face."""
    if corners.shape[1] == 2:
        return corners[:, 1] - corners[:, 0]
    return np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]) / 2


def _overlaps(
    first: Facets, second: Facets, near: np.ndarray, far: np.ndarray, gap: float | None, size: int
) -> tuple[np.ndarray, np.ndarray, list[sparse.csr_array]]:
    """Each piece's slave side and extent; and the integrals of Ns Ns and of Ns Nm."""
    facing = (unit(_extent(first.corners[near])) * unit(_extent(second.corners[far]))).sum(axis=1)
    near, far = near[np.abs(facing) > 0.7], far[np.abs(facing) > 0.7]
    split = _edge_pieces if first.cell.dimension == 1 else _face_pieces
    pairs, points, weights = split(first.corners[near], second.corners[far])
    near, far, count = near[pairs], far[pairs], weights.shape[1]
    own, feet = first.nearest(near.repeat(count), points.reshape(-1, 3))
    other, opposite = second.nearest(far.repeat(count), feet)
    apart = np.linalg.norm(feet - opposite, axis=1).reshape(weights.shape).mean(axis=1)
    meets = apart <= np.maximum(first.gaps(gap)[near], second.gaps(gap)[far])
    own, other = (each.reshape(*weights.shape, each.shape[1])[meets] for each in (own, other))
    near, far, weights = near[meets], far[meets], weights[meets]
    products = []
    for shapes, nodes in ((own, first.nodes[near]), (other, second.nodes[far])):
        values = (own * weights[..., None]).mT @ shapes
        rows, columns = np.broadcast_arrays(first.nodes[near][:, :, None], nodes[:, None])
        entries = (values.ravel(), (rows.ravel(), columns.ravel()))
        products.append(sparse.csr_array(entries, (size, size)))
    return near, weights.sum(axis=1), products


def _edge_pieces(own: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each piece: its pair, and (piece, point) Gauss points and weights on the slave chord."""
    chord = _extent(own)
    along = np.einsum("pnx,px->pn", other - own[:, :1], chord) / (chord**2).sum(axis=1)[:, None]
    start, end = np.sort(along.clip(0, 1)).T
    pairs = np.flatnonzero(end - start > 1e-10)
    points, weights = cell_rule("line", 5)
    half, chord = (end - start)[pairs, None] / 2, chord[pairs, None]
    along = start[pairs, None] + half * (points[:, 0] + 1)
    length = half * np.linalg.norm(chord, axis=-1)
    return pairs, own[pairs, :1] + along[..., None] * chord, length * weights


def _face_pieces(own: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Likewise, on triangles of the overlap in the slave's plane (Sutherland and Hodgman)."""
    area = _extent(own)
    normal, centre = unit(area)[:, None], own.mean(axis=1, keepdims=True)
    polygon = other - normal * ((other - centre) * normal).sum(axis=-1, keepdims=True)
    for corner in range(own.shape[1]):
        start = own[:, corner, None]
        inward = np.cross(normal, own[:, (corner + 1) % own.shape[1], None] - start)
        polygon = _clipped(polygon, ((polygon - start) * inward).sum(axis=-1))
    spokes = polygon[:, 1:] - polygon[:, :1]
    doubled = np.linalg.norm(np.cross(spokes[:, :-1], spokes[:, 1:]), axis=-1)
    pairs, fan = np.nonzero(doubled > 1e-10 * np.linalg.norm(area, axis=1, keepdims=True))
    points, weights = cell_rule("triangle", 5)
    sides = np.stack([spokes[pairs, fan], spokes[pairs, fan + 1]], axis=1)
    return pairs, polygon[pairs, :1] + points @ sides, doubled[pairs, fan, None] * weights


def _clipped(polygon: np.ndarray, height: np.ndarray) -> np.ndarray:
    """The part of convex polygons at height 0 or more, padded with repeats of the last corner."""
    following, next_height = np.roll(polygon, -1, axis=1), np.roll(height, -1, axis=1)
    crosses = (height >= 0) != (next_height >= 0)
    share = height / np.where(crosses, height - next_height, 1) * crosses
    crossings = polygon + share[..., None] * (following - polygon)
    width = 2 * polygon.shape[1]
    corners = np.stack([polygon, crossings], axis=2).reshape(len(polygon), width, 3)
    stays = np.stack([height >= 0, crosses], axis=2).reshape(len(polygon), width)
    counts = stays.sum(axis=1, keepdims=True)
    slots = np.minimum(np.arange(counts.max(initial=3)), (counts - 1).clip(0))
    order = np.take_along_axis(np.argsort(~stays, axis=1, kind="stable"), slots, axis=1)
    return np.take_along_axis(corners, order[..., None], axis=1)
