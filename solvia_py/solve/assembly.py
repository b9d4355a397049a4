"""The one assembler: element matrices to a sparse matrix on all 6 unknowns of every node."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from solvia_py.elements.family import Family, family_of
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.parallel import in_parallel
from solvia_py.progress import stage

CHUNK_FLOATS = 1 << 22


def chunks(block: Block, model: Model) -> Iterator[tuple[slice, Family]]:
    """The elements of a block, in pieces whose scratch arrays stay small."""
    family = family_of(block)
    unknowns = block.nodes.shape[1] * len(family(block.take(slice(1)), model).directions)
    size = max(1, CHUNK_FLOATS // (family.scratch * unknowns**2))
    for start in range(0, len(block), size):
        rows = slice(start, start + size)
        yield rows, family(block.take(rows), model)


def all_elements(model: Model, label: str) -> Iterator[Family]:
    with stage(label, sum(map(len, model.blocks))) as progress:
        for block in model.blocks:
            for _, elements in chunks(block, model):
                yield elements
                progress.done += len(elements.block)


class SparseSum:
    """Adds up element matrices. Duplicates are merged chunk by chunk, to bound the memory."""

    def __init__(self, model: Model) -> None:
        self.shape = (6 * len(model.nodes),) * 2
        self._parts: list[sparse.csr_array] = []

    def scattered(
        self, unknowns: np.ndarray, matrices: np.ndarray | None
    ) -> sparse.csr_array | None:
        """The sum of some element matrices alone, without their exact zeros. Any thread may ask."""
        if matrices is None:
            return None
        # Each row of each element is a row of its own; one product then adds those that coincide.
        count, size = unknowns.size, unknowns.shape[1]
        unknowns = unknowns.astype(np.int32)
        starts = np.arange(count + 1, dtype=np.int32)
        entries = (matrices.ravel(), np.repeat(unknowns, size, axis=0).ravel(), starts * size)
        rows = sparse.csr_array(entries, (count, self.shape[1]))
        gather = sparse.csc_array(
            (np.ones(count), unknowns.ravel(), starts), (self.shape[0], count)
        )
        part = gather.tocsr() @ rows
        part.sort_indices()
        return part

    def add(self, unknowns: np.ndarray, matrices: np.ndarray | None) -> None:
        self.add_scattered(self.scattered(unknowns, matrices))

    def add_scattered(self, part: sparse.csr_array | None) -> None:
        if part is None:
            return
        self._parts.append(part)
        # Merging like sizes keeps the total work at n log n.
        while len(self._parts) > 1 and self._parts[-2].nnz <= 2 * self._parts[-1].nnz:
            self._parts.append(self._parts.pop() + self._parts.pop())

    def total(self) -> sparse.csr_array:
        while len(self._parts) > 1:
            self._parts.append(self._parts.pop() + self._parts.pop())
        return self._parts[0] if self._parts else sparse.csr_array(self.shape)


def assemble(
    model: Model, matrices_of: Callable[[Family], np.ndarray | None], label: str
) -> sparse.csr_array:
    total = SparseSum(model)

    def scattered(elements: Family) -> sparse.csr_array | None:
        return total.scattered(elements.unknowns, matrices_of(elements))

    for _, part in in_parallel(scattered, all_elements(model, label)):
        total.add_scattered(part)
    return total.total()


def square_root(model: Model) -> sparse.csr_array:
    """B with B'B = K: each row is one deformation of one element.

    Formed as K, an element resists rigid motion with round-off of its own stiffness. Dropping the
    zero eigenvalues removes that, so B can tell a slender structure from a mechanism.
    """
    parts = [sparse.csr_array((0, 6 * len(model.nodes)))]
    for elements in all_elements(model, "separating deformations"):
        own = elements.deformations()
        matrices = [elements.ground_stiffness(), elements.stiffness() if own is None else None]
        for root in [own, *(_root_of(each) for each in matrices if each is not None)]:
            if root is not None:
                element, row = np.nonzero(root.any(axis=2))
                starts = np.arange(len(row) + 1) * root.shape[2]
                entries = (root[element, row].ravel(), elements.unknowns[element].ravel(), starts)
                parts.append(sparse.csr_array(entries, (len(row), parts[0].shape[1])))
                parts[-1].eliminate_zeros()
    return sparse.vstack(parts, format="csr")


def _root_of(matrices: np.ndarray) -> np.ndarray:
    scale = np.sqrt(np.abs(np.einsum("eii->ei", matrices)))
    divisor = np.where(scale > 0, scale, 1)
    values, vectors = np.linalg.eigh(matrices / divisor[:, :, None] / divisor[:, None, :])
    values[values <= 1e-14 * values[:, -1:]] = 0
    return np.sqrt(values)[..., None] * vectors.mT * scale[:, None]
