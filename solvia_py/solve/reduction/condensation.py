"""Static condensation, as a Factorisation of the whole stiffness.

With the interior I and the boundary B of a substructure, the rest of the model feels the stiffness
K_BB - K_BI K_II^-1 K_IB and the loads f_B - K_BI K_II^-1 f_I. Once the boundary is known,
u_I = K_II^-1 (f_I - K_IB u_B). All of that is formed in the axes of the original, so that one
factorisation of K_II serves every placement.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvia_py.linalg.factorisation import factorise
from solvia_py.model.reduction import Substructure
from solvia_py.solve.assembly import CHUNK_FLOATS
from solvia_py.solve.structure import Structure

ALIKE = 1e-11  # placements whose matrices differ by more, against the diagonal, are not copies


class _Placed(NamedTuple):
    """One placement, in the original's axes and order of nodes."""

    spread: sparse.csr_array  # (unknown of the structure, own unknown)
    rows: sparse.csr_array  # of the stiffness, at the interior nodes


class Part:
    """One condensation, and the placements that share it."""

    def __init__(
        self, placements: Sequence[_Placed], interior: np.ndarray, basis: sparse.csr_array
    ) -> None:
        first = placements[0]
        local = sparse.csc_array(first.spread[:, interior].T @ basis)
        free = local[:, np.flatnonzero(np.diff(local.indptr))]
        rows = sparse.csc_array(free.T @ first.rows)
        boundary = np.flatnonzero(~interior & (np.diff(rows.indptr) > 0))
        self.count, self.interior_size = len(placements), free.shape[1]
        self.boundary_nodes = len(np.unique(boundary // 6))
        self._factor = factorise(sparse.csr_array(rows[:, interior] @ free))
        self._coupling = rows[:, boundary]
        self._spreads = [each.spread[:, boundary] for each in placements]
        # From the unknowns that are solved for to those of each placement in turn.
        inner = sparse.hstack([each.spread[:, interior] @ free for each in placements])
        self._inner = sparse.csr_array(inner.T @ basis)
        self._outer = sparse.csr_array(sparse.hstack(self._spreads).T @ basis)

    def relief(self) -> sparse.csr_array:
        """K_BI K_II^-1 K_IB of all placements, on the unknowns of the structure."""
        size = self._coupling.shape[1]
        matrix, step = np.zeros((size, size)), max(1, CHUNK_FLOATS // self.interior_size)
        for start in range(0, size, step):
            forces = self._coupling[:, start : start + step].toarray()
            matrix[:, start : start + step] = self._coupling.T @ self._factor.solve(forces)
        spread = sparse.hstack(self._spreads, format="csr")
        each = sparse.csr_array((matrix + matrix.T) / 2)
        return spread @ sparse.block_diag([each] * self.count, format="csr") @ spread.T

    def passed_on(self, forces: np.ndarray) -> np.ndarray:
        """What the boundaries take over from the (unknown, case) forces on the interiors."""
        held = self._factor.solve(self._side_by_side(self._inner @ forces))
        return -self._outer.T @ self._stacked(self._coupling.T @ held, forces.shape[1])

    def recovered(self, forces: np.ndarray, motions: np.ndarray) -> np.ndarray:
        """The motion of the interiors, once `motions` holds that of the boundaries."""
        right = self._side_by_side(self._inner @ forces)
        right -= self._coupling @ self._side_by_side(self._outer @ motions)
        return self._inner.T @ self._stacked(self._factor.solve(right), forces.shape[1])

    def _side_by_side(self, stacked: np.ndarray) -> np.ndarray:
        return np.hstack(np.split(stacked, self.count))

    def _stacked(self, side_by_side: np.ndarray, cases: int) -> np.ndarray:
        return side_by_side.reshape(-1, self.count, cases).swapaxes(0, 1).reshape(-1, cases)


class CondensedFactor:
    """The factors of the stiffness on `structure.static_unknowns`. Raises ZeroPivot."""

    def __init__(self, structure: Structure, substructures: Sequence[Substructure]) -> None:
        model, basis = structure.model, structure.static_unknowns.basis
        self._basis, self._stiffness = sparse.csr_array(basis), structure.stiffness
        sizes = np.sqrt(self._stiffness.diagonal().reshape(-1, 3).sum(axis=1))
        self._weights = np.repeat(1 / np.where(sizes > 0, sizes, 1), 3)
        self._tied = np.zeros(len(model.nodes), bool)
        self._tied[np.r_[model.constraints.slaves, model.constraints.masters] // 6] = True
        self._left = np.ones(len(model.nodes), bool)
        self._freedom = _freedom(self._basis, ~self._tied)
        self.parts = {each.name: list(self._condense(each)) for each in substructures}
        self._kept = np.flatnonzero(abs(self._basis).T @ np.repeat(self._left, 6))
        kept = self._basis[:, self._kept]
        self.size = len(self._kept)
        self._factor = (
            factorise(sparse.csr_array(kept.T @ self._stiffness @ kept)) if self.size else None
        )
        del self._stiffness

    @property
    def negative_count(self) -> int:
        """Haynsworth's formula; an interior is definite, since it is that of a linear stiffness."""
        return self._factor.negative_count if self._factor else 0

    def solve(self, right: np.ndarray) -> np.ndarray:
        parts = [part for each in self.parts.values() for part in each]
        forces = right.reshape(len(right), -1).copy()
        for part in parts:
            forces += part.passed_on(forces)
        motions = np.zeros_like(forces)
        if self._factor:
            motions[self._kept] = self._factor.solve(forces[self._kept])
        for part in reversed(parts):
            motions += part.recovered(forces, motions)
        return motions.reshape(right.shape)

    def _condense(self, substructure: Substructure) -> Iterator[Part]:
        nodes, turns = substructure.nodes, np.zeros((len(substructure.turns), 6, 6))
        # In a mirror, rotations change sign.
        turns[:, :3, :3] = substructure.turns
        turns[:, 3:, 3:] = substructure.turns * np.linalg.det(substructure.turns)[:, None, None]
        inside = self._interior(nodes, turns)
        if not inside.any():
            return
        interior, left = np.repeat(inside, 6), sparse.diags_array(np.repeat(1.0 * self._left, 6))
        alike: list[list[_Placed]] = []
        for own, turn in zip(nodes, turns, strict=True):
            choice = (np.ones(len(own)), (own, np.arange(len(own))))
            chosen = sparse.csr_array(choice, (len(self._left), len(own)))
            spread = sparse.csr_array(left @ sparse.kron(chosen, turn, format="csr"))
            placed = _Placed(spread, spread[:, interior].T.tocsr() @ self._stiffness @ spread)
            weights = self._weights.reshape(-1, 6)[own].ravel()
            for group in alike:
                difference = (placed.rows - group[0].rows) * weights[interior, None] * weights
                if abs(difference).max() < ALIKE:
                    group.append(placed)
                    break
            else:
                alike.append([placed])
        self._left[nodes[:, inside]] = False
        for group in alike:
            part = Part(group, interior, self._basis)
            self._stiffness = sparse.csr_array(self._stiffness - part.relief())
            yield part

    def _interior(self, nodes: np.ndarray, turns: np.ndarray) -> np.ndarray:
        """The nodes that, in every placement, meet nothing outside it and are supported alike."""
        freedom = turns.mT[:, None] @ self._freedom[nodes] @ turns[:, None]
        inside = (np.abs(freedom - freedom[0]) < ALIKE).all(axis=(0, 2, 3))
        shared = np.bincount(nodes.ravel(), minlength=len(self._left)) > 1
        inside &= (self._left & ~self._tied & ~shared)[nodes].all(axis=0)
        for own in nodes:
            outside = self._left.copy()
            outside[own] = False
            rows = abs(self._stiffness[(6 * own[:, None] + np.arange(6)).ravel()])
            inside &= ~(rows @ np.repeat(outside, 6)).reshape(-1, 6).any(axis=1)
        # With no direction free anywhere there is nothing to condense.
        return inside & freedom[0, inside].any()


def _freedom(basis: sparse.csr_array, untied: np.ndarray) -> np.ndarray:
    """(node, 6, 6) projections on the free directions. Columns at untied nodes are orthonormal."""
    rows = sparse.diags_array(np.repeat(1.0 * untied, 6)) @ basis
    product = sparse.coo_array(rows @ rows.T)
    blocks = np.zeros((len(untied), 6, 6))
    blocks[product.row // 6, product.row % 6, product.col % 6] = product.data
    return blocks
