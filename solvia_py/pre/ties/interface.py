"""The element sides that one part of a tie is made of, and the points of them nearest to others."""

from typing import NamedTuple

import numpy as np

from solvia_py.elements.family import family_of
from solvia_py.elements.shapes import shape_gradients, shape_values
from solvia_py.model.cells import CELLS, Cell
from solvia_py.model.mesh import Block
from solvia_py.pre.mesh.topology import (
    SideSet,
    has_extent,
    is_among,
    is_shared,
    side_keys,
    side_sets,
)

GAP = 0.05  # of a side's size: facets of up to 22 degrees round a curve still meet


def has_rotations(block: Block) -> bool:
    return block.family != "spring" and 3 in family_of(block).directions


class Facets(NamedTuple):
    """The same side of some elements of a block."""

    sides: SideSet
    rows: np.ndarray
    nodes: np.ndarray  # (side, node)
    xyz: np.ndarray  # (side, node, 3)
    middles: np.ndarray  # (side, 3) of the elements

    @classmethod
    def of(cls, sides: SideSet, rows: np.ndarray, xyz: np.ndarray) -> "Facets":
        elements = sides.block.nodes[rows]
        nodes = elements[:, sides.local]
        return cls(sides, rows, nodes, xyz[nodes], xyz[elements].mean(axis=1))

    @property
    def cell(self) -> Cell:
        return self.sides.cell

    @property
    def corners(self) -> np.ndarray:
        return self.xyz[:, : len(self.cell.corners)]

    @property
    def centres(self) -> np.ndarray:
        return self.corners.mean(axis=1)

    @property
    def sizes(self) -> np.ndarray:
        return 2 * np.linalg.norm(self.xyz - self.centres[:, None], axis=-1).max(axis=1)

    def gaps(self, given: float | None) -> np.ndarray:
        """How far from each side a point may lie and still be tied to it."""
        return GAP * self.sizes if given is None else np.full(len(self.rows), given)

    def near(self, points: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of a point and a side that may lie within reach of each other."""
        from scipy.spatial import KDTree

        radius = self.sizes.max() / 2 + reach
        trees = KDTree(points), KDTree(self.centres)
        pairs = trees[0].sparse_distance_matrix(trees[1], radius, output_type="ndarray")
        pairs = pairs[pairs["v"] <= self.sizes[pairs["j"]] / 2 + reach]
        return pairs["i"], pairs["j"]

    def nearest(
        self, sides: np.ndarray, points: np.ndarray, within: bool = False
    ) -> tuple[np.ndarray, np.ndarray]:
        """Shape values and positions at the foot of each point on its side, by Gauss-Newton."""
        name, xyz = self.cell.name, self.xyz[sides]
        natural = np.tile(self.cell.corners.mean(axis=0), (len(points), 1))
        for _ in range(20):
            tangents = shape_gradients(name, natural) @ xyz
            metric = tangents @ tangents.mT
            metric += 1e-13 * np.einsum("pii->p", metric)[:, None, None] * np.eye(len(natural.T))
            gap = points[:, None] - shape_values(name, natural)[:, None] @ xyz
            step = np.linalg.solve(metric, tangents @ gap.mT)[..., 0]
            natural = (natural + step).clip(-1.5, 1.5)
            if np.abs(step[(np.abs(natural) < 1.5).all(axis=1)]).max(initial=0) < 1e-12:
                break
        if within and self.cell.shape == "triangle":
            natural = natural.clip(0)
            natural /= natural.sum(axis=1, keepdims=True).clip(1)
        shapes = shape_values(name, natural.clip(-1, 1) if within else natural)
        return shapes, np.einsum("pn,pnx->px", shapes, xyz)


class Interface(list[Facets]):
    @property
    def nodes(self) -> np.ndarray:
        return np.unique(np.concatenate([each.nodes for each in self], axis=None))

    @property
    def rotates(self) -> bool:
        return all(has_rotations(each.sides.block) for each in self)

    @classmethod
    def on(
        cls,
        blocks: list[Block],
        xyz: np.ndarray,
        kind: str,
        nodes: np.ndarray,
        elements: np.ndarray | None = None,
        listed: list[np.ndarray] | None = None,
    ) -> "Interface":
        """The "faces" or "edges" on these nodes, each once; of `elements`, the outer ones."""
        inside = np.isin(np.arange(len(xyz)), nodes)
        hits = []
        for sides in side_sets(blocks, kind):
            takes = inside[sides.nodes].all(axis=1) & has_extent(sides.corners)
            if elements is not None:
                takes &= np.isin(sides.block.keys, elements)
            if listed:
                takes[takes] = is_among(sides.corners[takes], listed)
            if takes.any():
                hits.append((sides, np.flatnonzero(takes)))
        # A beam along an edge, or a skin on a face, adds nothing to the interface.
        depth = max((CELLS[sides.block.cell].dimension for sides, _ in hits), default=0)
        hits = [hit for hit in hits if CELLS[hit[0].block.cell].dimension == depth]
        if not hits:
            return cls()
        keys = side_keys([sides.corners[rows] for sides, rows in hits])
        takes = np.isin(np.arange(len(keys)), np.unique(keys, return_index=True)[1])
        if elements is not None:
            takes &= ~is_shared(keys)
        masks = np.split(takes, np.cumsum([len(rows) for _, rows in hits])[:-1])
        chosen = [(s, rows[mask]) for (s, rows), mask in zip(hits, masks, strict=True)]
        return cls(Facets.of(sides, rows, xyz) for sides, rows in chosen if len(rows))
