"""The edges, faces and insides of a mesh of p-elements, and how supports hold them."""

import numpy as np

from solvia_py.diagnostics import InputError, Report, listing
from solvia_py.elements.hierarchic.basis import parts_of
from solvia_py.model.model import Model

MOST_NODES = 10
PARALLEL = 1e-9


class Skeleton:
    """Arrays are per part. A part is held in the directions in which all its nodes are."""

    def __init__(self, model: Model) -> None:
        self.model = model
        rows, owners, dimensions, is_boundary = [], [], [], []
        for index, block in enumerate(model.blocks):
            parts = parts_of(block.cell)
            for part in parts:
                nodes = np.sort(block.nodes[:, part.nodes])
                nodes = np.pad(nodes, ((0, 0), (0, MOST_NODES - nodes.shape[1])), "edge")
                # Two elements on the same nodes still have an inside each.
                element = np.c_[np.full(len(block), index + 1), np.arange(len(block))]
                rows.append(np.c_[nodes, element * (not part.is_shared)])
                owners.append(block.nodes[:, part.nodes[-1]])
                dimensions += [part.cell.dimension] * len(block)
                is_boundary += [part.cell.dimension == parts[-1].cell.dimension - 1] * len(block)
        distinct, first, found = np.unique(
            np.concatenate(rows), axis=0, return_index=True, return_inverse=True
        )
        self.nodes = distinct[:, :MOST_NODES]  # padded with repeats
        self.owner = np.concatenate(owners)[first]  # a side node, by which messages name the part
        self._is_edge = np.array(dimensions)[first] == 1
        self._is_boundary = np.array(is_boundary)[first]  # an edge of a plane, a face of a solid
        sizes = [len(block) * len(parts_of(block.cell)) for block in model.blocks]
        pieces = zip(np.split(found, np.cumsum(sizes)[:-1]), model.blocks, strict=True)
        # For each block, (element, part of the cell).
        self.parts = [each.reshape(-1, len(block)).T for each, block in pieces]
        self.fixed, self.axes = self._supports()

    def __len__(self) -> int:
        return len(self.nodes)

    def _supports(self) -> tuple[np.ndarray, np.ndarray]:
        """The (part, 3) directions that are held, along (part, 3, 3) axes."""
        supports = self.model.supports
        node_axes = supports.axes_of(np.arange(len(supports.fixed)))
        held = supports.fixed[:, :3] | (np.abs(node_axes) @ supports.suppressed[:3] > PARALLEL)
        fixed, axes = held[self.nodes].all(axis=1), np.tile(np.eye(3), (len(self), 1, 1))
        least = held.sum(axis=1)[self.nodes].min(axis=1)
        skewed = np.isin(self.nodes, supports.skewed).any(axis=1)
        fixed[skewed] = False
        skewed &= least > supports.suppressed[:3].sum()
        # A direction that all nodes hold is one that the mean of their projections leaves whole.
        projections = _projections(node_axes, held)[self.nodes[skewed]].mean(axis=1)
        values, vectors = np.linalg.eigh(projections)
        fixed[skewed], axes[skewed] = values > 1 - PARALLEL, vectors.mT
        for part in np.flatnonzero(skewed & self._is_edge & (fixed.sum(axis=1) < least))[:1]:
            nodes = self.model.nodes
            raise InputError(
                f"the supports of nodes {listing(np.unique(nodes.numbers[self.nodes[part]]))} turn "
                "along their edge, which a p-element cannot follow; hold a direction common to "
                "all, or remove P-METHOD",
                nodes.places[self.owner[part]],
            )
        return fixed, axes

    def warn_of_point_supports(self, reactions: np.ndarray, scale: float, report: Report) -> None:
        """Of those that carry (step, node, 3) reactions, which no held side can spread."""
        model, sides = self.model, self._is_boundary & self.fixed.any(axis=1)
        spread = np.tile(np.diag(1.0 * model.supports.suppressed[:3]), (len(model.nodes), 1, 1))
        np.add.at(spread, self.nodes[sides], _projections(self.axes, self.fixed)[sides, None])
        nodes = np.flatnonzero(model.supports.fixed.any(axis=1))
        values, vectors = np.linalg.eigh(spread[nodes])
        alone = np.einsum("sni,nij->snj", reactions[:, nodes], vectors) * (values < PARALLEL)
        if len(nodes := nodes[np.abs(alone).max(axis=(0, 2)) > 1e-6 * scale]):
            report.warn(
                f"the support at {listing([f'node {n}' for n in model.nodes.numbers[nodes]])} "
                "carries load on no area, so the energy and the displacements will not converge "
                "as the order rises; hold whole edges of planes and whole faces of solids",
                model.nodes.places[nodes[0]],
            )


def _projections(axes: np.ndarray, held: np.ndarray) -> np.ndarray:
    return axes.mT @ (held[..., None] * axes)
