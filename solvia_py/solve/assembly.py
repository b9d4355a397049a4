"""The one assembler: element matrices to a sparse matrix on all 6 unknowns of every node."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.elements.family import Family, family_of
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.parallel import in_parallel
from solvia_py.progress import stage

CHUNK_FLOATS = 1 << 22
MERGED_AT = 1 << 24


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


class Part(NamedTuple):
    """Some rows of a matrix. Without the empty ones, its cost is not that of the whole."""

    numbers: np.ndarray
    rows: sparse.csr_array


class SparseSum:
    """Adds up element matrices. Duplicates are merged chunk by chunk, to bound the memory."""

    def __init__(self, model: Model) -> None:
        self.shape = (6 * len(model.nodes),) * 2
        self._parts: list[Part] = []
        self._room = MERGED_AT  # entries that may still be added before the parts are merged

    def scattered(self, unknowns: np.ndarray, matrices: np.ndarray | None) -> Part | None:
        """The sum of some element matrices alone, without their exact zeros. Any thread may ask."""
        if matrices is None:
            return None
        numbers, inverse = np.unique(unknowns.astype(np.int32), return_inverse=True)
        local, size = inverse.astype(np.int32).reshape(unknowns.shape), unknowns.shape[1]
        starts = np.arange(0, matrices.size + 1, size, dtype=np.int32)
        entries = (matrices.ravel(), np.repeat(local, size, axis=0).ravel(), starts)
        rows = sparse.csr_array(entries, (local.size, len(numbers)))
        rows = _added(rows, local.ravel(), len(numbers))
        entries = (rows.data, numbers[rows.indices], rows.indptr)
        return Part(numbers, sparse.csr_array(entries, (len(numbers), self.shape[1])))

    def add(self, unknowns: np.ndarray, matrices: np.ndarray | None) -> None:
        self.add_scattered(self.scattered(unknowns, matrices))

    def add_scattered(self, part: Part | None) -> None:
        if part is None:
            return
        self._parts.append(part)
        self._room -= part.rows.nnz
        if self._room < 0:
            # Room for as many again keeps the total work in proportion to the entries.
            self._room = self.total().nnz

    def total(self) -> sparse.csr_array:
        if not self._parts:
            return sparse.csr_array(self.shape)
        numbers = np.concatenate([part.numbers for part in self._parts])
        rows = sparse.vstack([part.rows for part in self._parts], format="csr")
        self._parts.clear()
        total = _added(rows, numbers, self.shape[0])
        total.sort_indices()
        self._parts.append(Part(np.arange(self.shape[0], dtype=np.int32), total))
        return total


def _added(rows: sparse.csr_array, numbers: np.ndarray, count: int) -> sparse.csr_array:
    """`count` rows, each the sum of those with its number."""
    entries = (np.ones(len(numbers)), numbers, np.arange(len(numbers) + 1, dtype=np.int32))
    return sparse.csc_array(entries, (count, len(numbers))).tocsr() @ rows


def assemble(
    model: Model, matrices_of: Callable[[Family], np.ndarray | None], label: str
) -> sparse.csr_array:
    total = SparseSum(model)

    def scattered(elements: Family) -> Part | None:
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
