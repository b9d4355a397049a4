"""Exact elimination of constraint equations and supports."""

from functools import cached_property

import numpy as np
from scipy import sparse

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.model.loads import ImposedDisplacements
from solvia_py.model.model import Model

CANCELLED = 1e-10  # a coefficient this small against its terms is zero


def block_matrix(blocks: np.ndarray) -> sparse.csr_array:
    """The block-diagonal matrix of (count, size, size) blocks."""
    count, size, _ = blocks.shape
    layout = (blocks, np.arange(count), np.arange(count + 1))
    matrix = sparse.bsr_array(layout, shape=(count * size,) * 2).tocsr()
    matrix.eliminate_zeros()
    return matrix


class Restraints:
    """All motions that the restraints allow: u = free @ q + imposed(values).

    u holds the six global components at every node. `labels` names each q as an unknown.
    """

    def __init__(self, model: Model, report: Report) -> None:
        self.model = model
        size = 6 * len(model.nodes)
        axes = model.supports.axes_of(np.arange(len(model.nodes)))
        self._to_global = block_matrix(np.repeat(axes.mT, 2, axis=0))
        slave = np.isin(np.arange(size), model.constraints.slaves)
        self._linked = self._substitute(slave)
        # MASTER IDOF holds global directions; pre has checked that skew axes respect them.
        suppressed = abs(self._to_global).T @ np.tile(model.supports.suppressed, len(axes)) > 1e-9
        if model.supports.inner:
            suppressed[model.supports.inner.unknowns] = False
        held = model.supports.fixed.ravel() | suppressed
        direct = np.flatnonzero(held & ~slave)
        through, pivots = self._supported_slaves(held, slave, report)
        self._held = np.r_[direct, through].astype(int)
        self._pivots = np.r_[direct, pivots].astype(int)
        self.labels = np.setdiff1d(np.flatnonzero(~slave), self._pivots, assume_unique=True)

        # Each support is one equation, solved for one pivot: A_p v_p + A_f q = value.
        equations = self._linked[self._held]
        self._inverse = sparse.eye_array(len(direct), format="csr")
        basis = self._linked[:, self.labels]
        if through:
            own = sparse.csr_array(
                sparse.linalg.inv(sparse.csc_array(equations[len(direct) :][:, pivots])).reshape(
                    len(pivots), -1
                )
            )
            known = equations[len(direct) :][:, direct]
            self._inverse = sparse.block_array([[self._inverse, None], [-own @ known, own]]).tocsr()
            basis -= self._linked[:, self._pivots] @ self._inverse @ equations[:, self.labels]
            basis = sparse.diags_array((~held).astype(float)) @ basis
        self.free = sparse.csr_array(self._to_global @ basis)
        self.free.eliminate_zeros()

    def _substitute(self, slave: np.ndarray) -> sparse.csr_array:
        """Every unknown in terms of those that are no slaves, through chains of any length."""
        terms = self.model.constraints
        linked = sparse.diags_array((~slave).astype(float), format="csr")
        linked += sparse.csr_array((terms.factors, (terms.slaves, terms.masters)), linked.shape)
        linked.eliminate_zeros()
        # Each squaring doubles the length of chain resolved; pre has refused circular ones.
        while slave[linked.indices].any():
            linked = linked @ linked
        return linked

    def _supported_slaves(
        self, held: np.ndarray, slave: np.ndarray, report: Report
    ) -> tuple[list[int], list[int]]:
        """A support on a slave restrains its masters. Choose the one that each such takes away."""
        model, candidates = self.model, np.flatnonzero(held & slave)
        if not len(candidates):
            return [], []
        units = np.tile(np.repeat([model.nodes.size, 1.0], 3), len(model.nodes))
        rows = self._linked[candidates] @ sparse.diags_array(units)
        sizes = abs(rows).max(axis=1).toarray().ravel()
        rows = sparse.diags_array(1 / np.where(sizes > 0, sizes, 1)) @ rows
        rows = sparse.csr_array(rows @ sparse.diags_array((~held).astype(float)))
        rows.data[np.abs(rows.data) < CANCELLED] = 0
        rows.eliminate_zeros()
        through, pivots = [], []
        live = np.flatnonzero(np.diff(rows.indptr))
        _, clusters = sparse.csgraph.connected_components(abs(rows[live]) @ abs(rows[live]).T)
        for cluster in np.unique(clusters):
            members = live[clusters == cluster]
            columns = np.unique(rows[members].indices)
            dense = rows[members][:, columns].toarray()
            while np.abs(dense).max() > CANCELLED:
                row, column = np.unravel_index(np.argmax(np.abs(dense)), dense.shape)
                through.append(int(candidates[members[row]]))
                pivots.append(int(columns[column]))
                dense = dense - np.outer(dense[:, column], dense[row] / dense[row, column])
        redundant = np.setdiff1d(candidates, through)
        for unknown in redundant[model.supports.fixed.ravel()[redundant]][:1]:
            report.warn(
                f"the support at {model.name_unknown(unknown)} repeats what constraints and other "
                "supports already hold, so its share of the reactions is listed at those",
                model.nodes.places[unknown // 6],
            )
        return through, pivots

    @cached_property
    def _imposed(self) -> sparse.csr_array:
        """The motion per unit displacement of each support."""
        return self._to_global @ self._linked[:, self._pivots] @ self._inverse

    def imposed(self, load: ImposedDisplacements) -> np.ndarray:
        values = np.bincount(load.unknowns, load.values, minlength=self.free.shape[0])
        motion = self._imposed @ values[self._held]
        missed = np.abs(self._to_global.T @ motion - values) * self.model.supports.fixed.ravel()
        if missed.max() > 1e-9 * np.abs(values).max():
            name = self.model.name_unknown(int(np.argmax(missed)))
            text = f"the imposed displacements contradict the constraints and supports at {name}"
            raise Unsolvable(text, load.places[0])
        return motion

    def reactions(self, unbalanced: np.ndarray) -> np.ndarray:
        """The supports' share of (unknown, step) forces K u - f; constraints carry the rest."""
        return self._to_global[:, self._held] @ (self._imposed.T @ unbalanced)

    def constraint_forces(self, unbalanced: np.ndarray) -> np.ndarray:
        """What equations that are not rigid, such as gears, add to the balance of the whole."""
        terms = self.model.constraints
        if terms.rigid.all():
            return np.zeros_like(unbalanced)
        multipliers = self._multipliers(unbalanced)
        multipliers[terms.slaves[terms.rigid]] = 0
        return self._to_global @ (multipliers - self._passing @ multipliers)

    def link_forces(self, unbalanced: np.ndarray) -> np.ndarray:
        """What rigid links and diaphragms exert on their slaves, in global axes."""
        terms, multipliers = self.model.constraints, self._multipliers(unbalanced)
        multipliers[terms.slaves[~terms.rigid]] = 0
        return self._to_global @ multipliers

    def following(self, motions: np.ndarray) -> np.ndarray:
        """The part of (unknown, motion) motions that lies at the free unknowns, in global axes."""
        own = self._to_global[:, self.labels]
        return own @ (own.T @ motions)

    @cached_property
    def _passing(self) -> sparse.csr_array:
        terms = self.model.constraints
        return sparse.csr_array((terms.factors, (terms.masters, terms.slaves)), self._linked.shape)

    def _multipliers(self, unbalanced: np.ndarray) -> np.ndarray:
        """Of each slave's equation: its own force plus those that its slaves pass on."""
        passing = self._passing
        slave = np.isin(np.arange(len(unbalanced)), self.model.constraints.slaves)[:, None]
        passed = slave * (self._to_global.T @ (unbalanced - self.reactions(unbalanced)))
        multipliers = passed.copy()
        while (passed := slave * (passing @ passed)).any():
            multipliers += passed
        return multipliers
