"""Supports, skew axes, links and equations as they are typed, and their checks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.deck.layouts import report_each
from solvia_py.diagnostics import AlreadyReported, InputError, Report, listing
from solvia_py.elements.rigid import block_diagonal, rigid_arm
from solvia_py.model.loads import ImposedDisplacements, Load
from solvia_py.model.mesh import DIRECTIONS, Nodes
from solvia_py.model.records import join_rows
from solvia_py.model.restraints import Constraints, InnerUnknowns, Supports

ALIGNED = 1e-9


class Links(NamedTuple):
    """Slaves that follow masters rigidly: wholly, or only in the plane across `normal`."""

    slaves: np.ndarray
    masters: np.ndarray
    places: np.ndarray
    normal: np.ndarray | None = None


class Equations(NamedTuple):
    """Terms in the nodes' own axes, and for each equation its slave and its place."""

    terms: Constraints
    slaves: np.ndarray
    places: np.ndarray


class RestraintDraft:
    def __init__(self) -> None:
        self.fixed = np.zeros((0, 6), bool)
        self.suppressed = np.zeros(6, bool)
        self.skews: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []  # nodes, axes, places
        self.links: list[Links] = []
        self.equations: list[Equations] = []
        self.inner: list[InnerUnknowns] = []

    def add_equations(
        self,
        slaves: np.ndarray,
        masters: np.ndarray,
        factors: np.ndarray,
        places: np.ndarray,
        rigid: bool = False,
    ) -> None:
        """One equation a row: (equation,) slave unknowns and (equation, term) masters."""
        rows, terms = np.nonzero(factors)
        # An equation without terms still holds its slave at zero.
        empty = np.setdiff1d(np.arange(len(slaves)), rows)
        rows, terms = np.r_[rows, empty], np.r_[terms, 0 * empty]
        found = (slaves[rows], masters[rows, terms], factors[rows, terms])
        constraints = Constraints(*found, np.full(len(rows), rigid), places[rows])
        self.equations.append(Equations(constraints, slaves, places))

    def node_axes(self, count: int) -> np.ndarray:
        axes = np.tile(np.eye(3), (count, 1, 1))
        for nodes, own, _ in self.skews:
            axes[nodes] = own
        return axes

    def finish(
        self, nodes: Nodes, loads: Sequence[Load], report: Report
    ) -> tuple[Supports, Constraints]:
        axes, fixed = self.node_axes(len(nodes)), self.fixed.copy()
        for load in loads:
            if isinstance(load, ImposedDisplacements):
                fixed.flat[load.unknowns] = True
        self._check_skews(nodes, report)
        for links in self.links:
            self._link(links, nodes, axes)
        none = np.zeros(0, int)
        terms = [Constraints(none, none, np.zeros(0), np.zeros(0, bool), none)]
        constraints = join_rows(terms + [each.terms for each in self.equations])
        if self.equations:
            self._check_slaves(nodes, report)
            _refuse_circles(constraints, nodes)
        skewed = np.flatnonzero((axes != np.eye(3)).any(axis=(1, 2)))
        inner = join_rows(self.inner) if self.inner else None
        return Supports(fixed, self.suppressed, skewed, axes[skewed], inner), constraints

    def _check_skews(self, nodes: Nodes, report: Report) -> None:
        for skewed, axes, places in self.skews:
            share = np.einsum("nij,hj->nhi", axes**2, self.suppressed.reshape(2, 3))
            mixed = ((share > ALIGNED**2) & (share < 1 - ALIGNED)).any(axis=(1, 2))
            text = "the skew axes of node {} mix directions that MASTER IDOF holds with free ones"
            for index in np.flatnonzero(mixed)[:1]:
                report.error(text.format(nodes.numbers[skewed[index]]), places[index])

    def _link(self, links: Links, nodes: Nodes, axes: np.ndarray) -> None:
        slaves, masters, places, normal = links
        turns = [block_diagonal(axes[each], axes[each]) for each in (slaves, masters)]
        arms = nodes.xyz[slaves] - nodes.xyz[masters]
        tied = np.ones((len(slaves), 6), bool)
        if normal is not None:
            lean = np.abs(axes[slaves] @ normal)
            numbers = nodes.numbers[slaves]
            askew = (lean.max(axis=1) < 1 - ALIGNED, "has no axis along the diaphragm's normal")
            apart = (np.abs(arms @ normal) > 1e-6 * nodes.size, "is not in the plane of the master")
            for faulty, fault in (askew, apart):
                if faulty.any():
                    index = int(np.argmax(faulty))
                    raise InputError(f"node {numbers[index]} {fault}", places[index])
            arms = arms - np.outer(arms @ normal, normal)
            tied = np.c_[lean < 0.5, lean > 0.5]
        factors = turns[0] @ rigid_arm(arms) @ turns[1].mT
        units = np.repeat([nodes.size, 1.0], 3)
        factors[np.abs(factors) * units / units[:, None] < 1e-14] = 0
        link, direction = np.nonzero(tied)
        self.add_equations(
            6 * slaves[link] + direction,
            6 * masters[link, None] + np.arange(6),
            factors[link, direction],
            places[link],
            rigid=True,
        )

    def _check_slaves(self, nodes: Nodes, report: Report) -> None:
        slaves = np.concatenate([each.slaves for each in self.equations])
        places = np.concatenate([each.places for each in self.equations])
        order = np.lexsort((places, slaves))
        again = np.zeros(len(slaves), bool)
        again[order[1:]] = np.diff(slaves[order]) == 0

        def describe(index: int) -> str:
            name = _name(slaves[index], nodes)
            return f"{name} is already a slave; each direction can follow only one equation or link"

        # One message a row, not one for each of a link's six directions.
        repeats = np.flatnonzero(again)
        first = repeats[np.unique(places[repeats], return_index=True)[1]]
        if report_each(report, np.isin(np.arange(len(slaves)), first), places, describe):
            raise AlreadyReported


def _name(unknown: int, nodes: Nodes) -> str:
    return f"node {nodes.numbers[unknown // 6]} {DIRECTIONS[unknown % 6]}"


def _refuse_circles(terms: Constraints, nodes: Nodes) -> None:
    from scipy import sparse
    from scipy.sparse import csgraph

    live = terms.factors != 0
    slaves, masters = terms.slaves[live], terms.masters[live]
    graph = sparse.csr_array((np.ones(len(slaves)), (slaves, masters)), (6 * len(nodes),) * 2)
    _, parts = csgraph.connected_components(graph, connection="strong")
    for term in np.flatnonzero(parts[slaves] == parts[masters])[-1:]:
        circle = [_name(int(each), nodes) for each in np.flatnonzero(parts == parts[slaves[term]])]
        raise InputError(
            f"the constraints run in a circle through {listing(circle)}; one of them must be free",
            terms.places[live][term],
        )
