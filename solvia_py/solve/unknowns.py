"""The unknowns that are solved for: the free ones, less the directions that nothing holds."""

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Unsolvable, listing
from solvia_py.linalg.definite import Singular
from solvia_py.linalg.factorisation import Factorisation, factorise
from solvia_py.model.mesh import DIRECTIONS
from solvia_py.model.model import Model
from solvia_py.solve.restraints import Restraints, block_matrix

ABSENT = 1e-14
NAMED_IN_A_MESSAGE = 6


class Presence:
    """In which directions each node meets any stiffness or mass at all, however small.

    Every element adds its 3 x 3 blocks of translation and of rotation scaled to unit trace, so a
    soft spring counts as much as a stiff one beside it.
    """

    def __init__(self, model: Model) -> None:
        self.blocks = np.zeros((2 * len(model.nodes), 3, 3))

    def add(
        self, nodes: np.ndarray, directions: tuple[int, ...], matrices: np.ndarray | None
    ) -> None:
        if matrices is None:
            return
        count, width = nodes.shape[1], len(directions)
        own = np.zeros((*nodes.shape, 6, 6))
        rows, columns = np.ix_(directions, directions)
        own[..., rows, columns] = np.einsum(
            "eninj->enij", matrices.reshape(-1, count, width, count, width)
        )
        for half, span in enumerate((slice(3), slice(3, 6))):
            blocks = own[..., span, span]
            trace = np.einsum("enii->en", blocks)[..., None, None]
            np.add.at(self.blocks, 2 * nodes + half, blocks / np.where(trace > 0, trace, 1))


class Unknowns:
    """u = basis @ q, with u as in Restraints."""

    def __init__(self, restraints: Restraints, presence: np.ndarray) -> None:
        self.model, free, labels = restraints.model, restraints.free, restraints.labels
        met = sparse.coo_array(free.T @ block_matrix(presence) @ free)
        row, column = labels[met.row], labels[met.col]
        same = row // 3 == column // 3
        blocks = np.zeros_like(presence)
        blocks[row[same] // 3, row[same] % 3, column[same] % 3] = met.data[same]
        trace = np.einsum("nii->n", blocks)
        blocks /= np.where(trace > 0, trace, 1)[:, None, None]
        held = np.einsum("nii->ni", blocks) > ABSENT

        # A plane truss askew in space lacks a direction that is none of the axes.
        blocks = np.where(held[:, :, None] & held[:, None, :], blocks, 2 * np.eye(3))
        doubtful = np.flatnonzero(np.linalg.det(blocks) < 10 * ABSENT)
        values, vectors = np.linalg.eigh(blocks[doubtful])
        oblique = values[:, 0] < ABSENT
        turns = np.tile(np.eye(3), (len(blocks), 1, 1))
        triples = doubtful[oblique]
        turns[triples] = vectors[oblique]
        held[triples] = (values[oblique] > ABSENT) & (values[oblique] < 1.5)

        motions = free @ block_matrix(turns)[labels] if len(triples) else None
        if motions is None:
            self.basis, self._dropped = (
                free[:, held.ravel()[labels]],
                free[:, ~held.ravel()[labels]],
            )
        else:
            self.basis, self._dropped = motions[:, held.ravel()], motions[:, ~held.ravel()]

    def __len__(self) -> int:
        return self.basis.shape[1]

    @property
    def labels(self) -> np.ndarray:
        """For each q, the first component of u that it moves."""
        basis = sparse.csc_array(self.basis)
        return basis.indices[basis.indptr[:-1]]

    def factorise(self, reduced: sparse.sparray) -> Factorisation:
        return factorise(reduced, self.labels)

    def reduce(self, matrix: sparse.sparray) -> sparse.csr_array:
        columns = self.basis.T.tocsr()
        if columns.nnz == len(self) and (columns.data == 1).all():
            # Without constraints or skew axes, the basis only picks rows and columns.
            picked = sparse.csr_array(matrix)[columns.indices][:, columns.indices]
            picked.eliminate_zeros()
            return picked
        return sparse.csr_array(columns @ matrix @ self.basis)

    def refuse_unresisted(self, forces: np.ndarray, places: np.ndarray) -> None:
        """A force in a dropped direction has nowhere to go. `places` gives a line for each node."""
        levers = self.model.nodes.levers
        lost = self._dropped @ (self._dropped.T @ forces) / levers
        if np.abs(lost).max() > 1e-9 * np.abs(forces / levers).max():
            unknown = int(np.argmax(np.abs(lost)))
            node = self.model.nodes.numbers[unknown // 6]
            raise Unsolvable(
                f"node {node} is loaded in {DIRECTIONS[unknown % 6]}, where nothing resists: "
                "the model is a mechanism; connect or support the node, or remove the load",
                places[unknown // 6],
            )

    def name_motion(self, motion: np.ndarray) -> tuple[str, int]:
        """The nodes and directions that move most in a full motion u, and the first one's place."""
        nodes = self.model.nodes
        sizes = np.abs(motion * nodes.levers).reshape(-1, 2, 3)
        # Where nodes travel, their travel says more than the rotations that come with it.
        if sizes[:, 0].max() > 1e-6 * sizes.max():
            sizes[:, 1] = 0
        sizes = np.round(sizes.ravel() / sizes.max(), 4)
        order = np.lexsort((np.repeat(nodes.numbers, 6), -sizes))[: np.count_nonzero(sizes > 0.01)]
        names = [f"node {nodes.numbers[u // 6]} {DIRECTIONS[u % 6]}" for u in order]
        return listing(names, NAMED_IN_A_MESSAGE), nodes.places[order[0] // 6]

    def mechanism(self, singular: Singular) -> Unsolvable:
        names, place = self.name_motion(self.basis @ singular.vector)
        if not singular.certain:
            return Unsolvable(
                f"the model is a mechanism, or too ill-conditioned to solve: {names} move with "
                "next to no strain; add a support, or use longer elements and rigid links in "
                "place of very stiff ones",
                place,
            )
        return Unsolvable(
            f"the model is a mechanism: {names} can move without straining anything; "
            "add a support or a member, or remove a release",
            place,
        )
