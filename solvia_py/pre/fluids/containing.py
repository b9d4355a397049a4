"""The equations that make fluid elements a contained liquid.

With H the integral of grad N . grad N, G that of N N n over the walls and the surface, and V the
volume at each node, Green's theorem gives the compression -div u as (H potential - G motion) / V.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solvia_py.elements.fluid import COMPRESSION, HEIGHT, INNER, POTENTIAL, Cells
from solvia_py.elements.rigid import rigid_arm
from solvia_py.model.restraints import Constraints, InnerUnknowns
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.restraints import Equations
from solvia_py.pre.fluids.boundary import Boundary


def contain(build: Builder) -> None:
    indices = [index for index, block in enumerate(build.blocks) if block.family == "fluid"]
    boundary = Boundary(build, [build.blocks[index] for index in indices])
    liquid = _Liquid(build, boundary)
    for index, block in zip(indices, boundary.blocks, strict=True):
        data = replace(block.data, length=liquid.length, surface=boundary.surface[block.nodes])
        build.blocks[index] = replace(block, nodes=liquid.own[block.nodes], data=data)
    liquid.add_equations()


class _Liquid:
    """All the liquid of a model. Matrices have a row for each node as the deck made them.

    Liquid slides, so each node of a wall becomes two: `own` for the liquid and `wall` for the tank.
    The new one is the liquid's where the tank has elements, and else a support.
    """

    def __init__(self, build: Builder, boundary: Boundary) -> None:
        self.build, self.boundary, self.xyz = build, boundary, build.nodes.xyz
        self.count = len(self.xyz)
        self.cells = [Cells(block, self.xyz) for block in boundary.blocks]
        spans = [np.ptp(each.xyz, axis=1).max(axis=1) for each in self.cells]
        self.length = float(np.median(np.concatenate(spans)))
        self.own, self.wall = self._split()
        self.size = 6 * len(build.nodes)
        self.volumes = np.zeros(self.count)
        self.up, self.moving = np.zeros(self.count, int), np.zeros((self.count, 3), bool)
        self.laplacian = sparse.csr_array((self.count, self.count))
        for block, cells in zip(boundary.blocks, self.cells, strict=True):
            np.add.at(self.volumes, block.nodes, cells.shares)
            self.up[block.nodes] = block.data.up
            self.moving[block.nodes[..., None], cells.axes] = True
            where = (block.nodes[:, :, None], block.nodes[:, None])
            self.laplacian += _matrix(cells.laplacian(), *where, self.laplacian.shape)
        self.nodes = np.flatnonzero(boundary.liquid)
        # A constant potential moves nothing, so that of one node in each body is held.
        self.datums = self.nodes[np.unique(boundary.body[self.nodes], return_index=True)[1]]

    def _split(self) -> tuple[np.ndarray, np.ndarray]:
        build, boundary, nodes = self.build, self.boundary, self.build.nodes
        old = np.flatnonzero(boundary.wall)
        numbers = nodes.numbers.max() + 1 + np.arange(len(old))
        new = build.node_list.add(numbers, nodes.xyz[old], nodes.places[old], None)
        on_tank, own, wall = boundary.tank[old], np.arange(self.count), np.arange(self.count)
        own[old[on_tank]], wall[old[~on_tank]] = new[on_tank], new[~on_tank]
        build.masses = np.pad(build.masses, ((0, len(new)), (0, 0)))
        fixed = build.restraints.fixed = np.pad(build.restraints.fixed, ((0, len(new)), (0, 0)))
        fixed[own[boundary.liquid]], fixed[new[~on_tank], :3] = False, True
        for name, zone in build.zones.items():
            # Supports join the zones of their places, so that their reactions are listed there.
            joining = new[np.isin(old, zone.nodes) & ~on_tank]
            for block in boundary.blocks:
                joining = np.union1d(joining, own[block.nodes[np.isin(block.keys, zone.elements)]])
            build.zones[name] = replace(zone, nodes=np.union1d(zone.nodes, joining))
        return own, wall

    def _unknowns(self, nodes: np.ndarray, direction: int | np.ndarray) -> np.ndarray:
        return 6 * self.own[nodes] + direction

    def add_equations(self) -> None:
        draft, nodes = self.build.restraints, self.nodes
        draft.fixed[self.own[self.datums], POTENTIAL] = True
        potentials = self._unknowns(nodes, POTENTIAL)
        potential = _matrix(self.length**2, nodes, potentials, (self.count, self.size))
        outflow = self._outflow()
        squeezed = (self.laplacian @ potential - outflow)[nodes] / self.volumes[nodes, None]
        self._add(self._unknowns(nodes, COMPRESSION), squeezed)
        self._add_displacements(potential)
        self._add_levels()
        draft.inner.append(self._inner_unknowns())

    def _add(self, slaves: np.ndarray, factors: sparse.sparray) -> None:
        entries = sparse.coo_array(factors)
        places = self.build.nodes.places[slaves // 6]
        rigid, rows = np.ones(entries.nnz, bool), entries.row
        terms = Constraints(
            slaves[rows], entries.col.astype(int), entries.data, rigid, places[rows]
        )
        self.build.restraints.equations.append(Equations(terms, slaves, places))

    def _outflow(self) -> sparse.csr_array:
        """G: the volume that the walls and the surface make room for at each node."""
        outflow = sparse.csr_array((self.count, self.size))
        axes = self.build.restraints.node_axes(len(self.build.nodes))
        for sides in self.boundary.sides:
            nodes, flux = sides.nodes[~sides.is_free], sides.flux[~sides.is_free]
            flux = np.einsum("smnx,snax->smna", flux, axes[self.wall[nodes]])
            flux[np.abs(flux) < 1e-12 * np.abs(flux).max(axis=(1, 2, 3), keepdims=True)] = 0
            columns = 6 * self.wall[nodes][:, None, :, None] + np.arange(3)
            outflow += _matrix(flux, nodes[:, :, None, None], columns, outflow.shape)
            nodes, flux = sides.nodes[sides.is_free], sides.flux[sides.is_free]
            flux = flux[np.arange(len(nodes)), :, :, self.up[nodes[:, 0]]] * self.length
            columns = self._unknowns(nodes, HEIGHT)[:, None]
            outflow += _matrix(flux, nodes[:, :, None], columns, outflow.shape)
        return outflow

    def _add_displacements(self, potential: sparse.csr_array) -> None:
        """The mean gradient of the elements at a node; the surface has a height of its own."""
        gradient = sparse.csr_array((3 * self.count, self.count))
        for block, cells in zip(self.boundary.blocks, self.cells, strict=True):
            weights = cells.shares / self.volumes[block.nodes]
            rows = 3 * block.nodes[:, :, None, None] + np.arange(3)[:, None]
            values = weights[..., None, None] * cells.nodal_gradients()
            values[np.abs(values) < 1e-13 * np.abs(values).max()] = 0
            gradient += _matrix(values, rows, block.nodes[:, None, None], gradient.shape)
        top, moving = np.flatnonzero(self.boundary.surface), self.moving.copy()
        moving[top, self.up[top]] = False
        node, axis = np.nonzero(moving)
        self._add(self._unknowns(node, axis), gradient[3 * node + axis] @ potential)
        self._follow(self._unknowns(top, self.up[top]), self._unknowns(top, HEIGHT), self.length)

    def _add_levels(self) -> None:
        """The nodes just under one body's surface share one unknown, its mean level."""
        surface = self.boundary.surface
        parts = [b.nodes[surface[b.nodes].any(axis=1)].ravel() for b in self.boundary.blocks]
        nodes = np.setdiff1d(np.concatenate(parts), np.flatnonzero(surface))
        _, first, own = np.unique(self.boundary.body[nodes], return_index=True, return_inverse=True)
        slaves, masters = (self._unknowns(each, HEIGHT) for each in (nodes, nodes[first][own]))
        self._follow(slaves[slaves != masters], masters[slaves != masters], 1.0)

    def _follow(self, slaves: np.ndarray, masters: np.ndarray, factor: float) -> None:
        shape = (len(slaves), self.size)
        self._add(slaves, _matrix(factor, np.arange(len(slaves)), masters, shape))

    def _inner_unknowns(self) -> InnerUnknowns:
        """Turning a vessel turns only part of its liquid: the potential is solved for."""
        nodes, motions = self.nodes, rigid_arm(self.xyz)[:, :3]
        flow = np.zeros((self.count, 6))
        for block, cells in zip(self.boundary.blocks, self.cells, strict=True):
            np.add.at(flow, block.nodes, _rigid_flow(cells))
        potentials, free = np.zeros_like(flow), np.setdiff1d(nodes, self.datums)
        factors = splu(self.laplacian[free][:, free].tocsc(), permc_spec="MMD_AT_PLUS_A")
        potentials[free] = factors.solve(flow[free])
        rigid = np.zeros((len(nodes), len(INNER), 6))
        rigid[:, INNER.index(POTENTIAL)] = potentials[nodes] / self.length**2
        rigid[:, INNER.index(HEIGHT)] = motions[nodes, self.up[nodes]] / self.length
        unknowns = self._unknowns(nodes[:, None], np.array(INNER))
        return InnerUnknowns(unknowns.ravel(), rigid.reshape(-1, 6))


def _rigid_flow(cells: Cells) -> np.ndarray:
    """(element, node, 6): the integral of grad N . u for the six rigid motions u."""
    motions = rigid_arm(cells.at.positions)[..., :3, :]
    return np.einsum("ep,epxn,epxk->enk", cells.volumes, cells.gradients, motions, optimize=True)


def _matrix(
    values: np.ndarray | float, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, ...]
) -> sparse.csr_array:
    """The sum of entries given by arrays that broadcast together."""
    entries, rows, columns = (each.ravel() for each in np.broadcast_arrays(values, rows, columns))
    kept = entries != 0
    return sparse.csr_array((entries[kept], (rows[kept], columns[kept])), shape)
