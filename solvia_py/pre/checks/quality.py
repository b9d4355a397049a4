"""The shape of surface and volume elements: an inverted one is an error, a poor one a warning."""

import numpy as np

from solvia_py.elements.quadrature import cell_rule
from solvia_py.elements.shapes import shape_gradients
from solvia_py.model.cells import CELLS, Cell
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.groups import Piece

LONGEST_TO_SHORTEST = 1000
# The least sine of a corner's angle (10 degrees); for a volume, the like product of three edges.
SQUARENESS = {2: 0.17, 3: 0.03}
# The Jacobian at a node, over its mean. It may vanish, as at a collapsed side or a crack tip; and a
# slight dent, which MacNeal and Harder's brick patch has, stays clear of all integration points.
_DENTED, _INVERTED = -0.02, -0.15


def check_shapes(build: Builder, piece: Piece) -> np.ndarray:
    """Refuse flat and inverted elements, and warn of distorted ones. Collapsed sides are fine.

    Returns the (element,) signed volumes, negative for left-handed ones, or the (element, 3) vector
    areas of surface elements.
    """
    cell, xyz = CELLS[piece.cell], build.nodes.xyz[piece.nodes]
    xyz = xyz - xyz[:, :1]
    inner, weights = cell_rule(cell.shape, 2 if cell.node_count == len(cell.corners) else 3)
    jacobians = _spanned(shape_gradients(cell.name, np.vstack([inner, cell.points])) @ xyz[:, None])
    total = np.einsum("p,epi->ei", weights, jacobians[:, : len(inner)])
    size = np.linalg.norm(total, axis=1)
    flat = size <= 1e-12 * np.abs(xyz).max(axis=(1, 2)) ** cell.dimension
    what = "area" if cell.dimension == 2 else "volume"
    piece.refuse(build.report, flat, f"has no {what}; check its nodes and their order")
    ratios = np.einsum("epi,ei->ep", jacobians, total) * weights.sum() / size[:, None] ** 2
    piece.refuse(
        build.report,
        (ratios[:, : len(inner)].min(axis=1) <= 1e-9) | (ratios.min(axis=1) < _INVERTED),
        "is inverted: its Jacobian changes sign; check the order of its nodes, that no corner "
        "points inwards, and that side nodes lie near the middle of their sides",
    )
    faults = {"is folded over at a node": ratios.min(axis=1) < _DENTED} | _distortions(cell, xyz)
    for fault, found in faults.items():
        for row in np.flatnonzero(found)[:1]:
            more = f" (and so for {found.sum() - 1} more)" * int(found.sum() > 1)
            text = f"element {piece.numbers[row]} {fault}{more}; results near it may be poor"
            build.report.warn(text, piece.places[row])
    return total if cell.dimension == 2 else total[:, 0]


def _spanned(vectors: np.ndarray) -> np.ndarray:
    """The (..., 3) cross product of two vectors, or the (..., 1) triple product of three."""
    normal = np.cross(vectors[..., 0, :], vectors[..., 1, :])
    if vectors.shape[-2] == 2:
        return normal
    return (normal * vectors[..., 2, :]).sum(axis=-1, keepdims=True)


def _distortions(cell: Cell, xyz: np.ndarray) -> dict[str, np.ndarray]:
    ends = np.array([nodes[:2] for _, nodes in cell.edges])
    edges = xyz[:, ends[:, 1]] - xyz[:, ends[:, 0]]
    lengths = np.linalg.norm(edges, axis=-1)
    longest = lengths.max(axis=1, keepdims=True)
    lengths[lengths <= 1e-9 * longest] = np.nan
    meeting = [np.flatnonzero((ends == corner).any(axis=1)) for corner in range(len(cell.corners))]
    sines = np.linalg.norm(_spanned((edges / lengths[..., None])[:, meeting]), axis=-1)
    # A sharp corner does a triangle or tetrahedron no harm so long as another is sound.
    is_simplex = np.isnan(sines).any(axis=1) | (len(cell.corners) == cell.dimension + 1)
    squareness = np.where(is_simplex, np.fmax.reduce(sines, axis=1), sines.min(axis=1))
    return {
        "has a very sharp or flat corner": squareness < SQUARENESS[cell.dimension],
        f"is over {LONGEST_TO_SHORTEST} times as long as it is wide": (
            longest > LONGEST_TO_SHORTEST * lengths
        ).any(axis=1),
    }
