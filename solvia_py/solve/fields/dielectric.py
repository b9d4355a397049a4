"""The electric side of a piezoelectric structure: one potential a node, beside its six motions."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from solvia_py.diagnostics import Unsolvable, listing
from solvia_py.elements.piezoelectric import Elements
from solvia_py.model.loads import Load
from solvia_py.model.model import Model
from solvia_py.model.piezo import Electrode, Potentials
from solvia_py.model.results import Results
from solvia_py.solve.assembly import SparseSum, all_elements


class Dielectric:
    """Forces are K u + coupling @ potentials; charges are capacitance @ potentials - coupling' u.

    The potentials that are not held are basis @ q: one for each open electrode or bare node.
    """

    def __init__(self, model: Model, electrodes: Mapping[int, Electrode]) -> None:
        self.model, self.numbers = model, list(electrodes)
        count = len(model.nodes)
        self.coupling, capacitance = sparse.csr_array((6 * count, count)), SparseSum(model)
        for elements in all_elements(model, "assembling capacitance"):
            if isinstance(elements, Elements):
                nodes, matrices = elements.block.nodes, elements.coupling()
                at = np.broadcast_arrays(elements.unknowns[:, :, None], nodes[:, None])
                entries = (matrices.ravel(), (at[0].ravel(), at[1].ravel()))
                self.coupling += sparse.csr_array(entries, self.coupling.shape)
                capacitance.add(6 * nodes, elements.capacitance())
        self.capacitance = capacitance.total()[::6, ::6]
        covers = np.zeros((count, len(electrodes)))
        for column, electrode in enumerate(electrodes.values()):
            covers[electrode.nodes, column] = 1
        self.covers = sparse.csc_array(covers)  # (node, electrode)
        self.is_held = np.array([each.held for each in electrodes.values()], bool)
        bare = (self.capacitance.diagonal() > 0) & ~covers.any(axis=1)
        parts = [self.covers[:, ~self.is_held], sparse.eye_array(count, format="csc")[:, bare]]
        self.basis = sparse.hstack(parts, format="csr")
        self._refuse_floating()

    def _refuse_floating(self) -> None:
        joints = sparse.block_array([[self.capacitance != 0, self.covers], [self.covers.T, None]])
        _, bodies = csgraph.connected_components(joints, directed=False)
        of_nodes, of_electrodes = np.split(bodies, [len(self.model.nodes)])
        floats = (self.capacitance.diagonal() > 0) & ~np.isin(of_nodes, of_electrodes[self.is_held])
        if len(loose := np.flatnonzero(floats)):
            nodes = self.model.nodes
            raise Unsolvable(
                f"the potential of nodes {listing(np.sort(nodes.numbers[loose]), 6)} is "
                "undetermined; give each piezoelectric body a SHORTED electrode, if only one node",
                nodes.places[loose[0]],
            )

    def reduced(self, motions: sparse.sparray) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The coupling and the capacitance, on the unknowns of `motions` and of `basis`."""
        return (
            sparse.csr_array(motions.T @ self.coupling @ self.basis),
            sparse.csr_array(self.basis.T @ self.capacitance @ self.basis),
        )

    def as_loads(self, potentials: np.ndarray, case: int, function: int, place: int) -> list[Load]:
        return [
            Potentials(
                case,
                function,
                np.full(len(block), place),
                index,
                np.arange(len(block)),
                potentials[block.nodes],
            )
            for index, block in enumerate(self.model.blocks)
            if block.family == "piezoelectric"
        ]

    def store(
        self, results: Results, series: str, displacements: np.ndarray, potentials: np.ndarray
    ) -> None:
        """Append the electric results of (unknown, step) and (node, step) arrays."""
        charges = self.capacitance @ potentials - self.coupling.T @ displacements
        charges *= self.covers.sum(axis=1)[:, None]
        voltages = self.covers.T @ potentials / self.covers.sum(axis=0)[:, None]
        for name, nodal, total in (
            ("POTENTIAL", potentials, voltages),
            ("CHARGE", charges, self.covers.T @ charges),
        ):
            results.append(series, f"nodes/{name}", nodal.T[..., None], [name])
            results.append(series, f"summary/{name}", total.T, list(map(str, self.numbers)))
