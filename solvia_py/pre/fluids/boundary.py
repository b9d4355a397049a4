"""The separate bodies of liquid in a model, and what bounds them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from solvia_py.diagnostics import InputError
from solvia_py.elements.continuum.geometry import RADIAL
from solvia_py.elements.fluid import Cells
from solvia_py.model.fluids import Liquid
from solvia_py.model.loads import ImposedDisplacements, NodalForces
from solvia_py.model.mesh import Block
from solvia_py.pre.builder import Builder
from solvia_py.pre.mesh.topology import has_extent, is_shared, side_keys, side_sets
from solvia_py.pre.ties.seams import seams_among

LEVEL = 1e-6  # of the model's size
# Bulk modulus / (density g size); beyond this, round-off in the volume outweighs gravity.
STIFFEST = 1e9


class Sides(NamedTuple):
    """Outer sides of one shape."""

    nodes: np.ndarray  # (side, node)
    flux: np.ndarray  # (side, node, node, 3): the integral of N N n
    is_free: np.ndarray  # (side,) part of the free surface; else of a wall


class Boundary:
    """Masks and labels are per node of the model."""

    def __init__(self, build: Builder, blocks: list[Block]) -> None:
        self.build, self.blocks, self.nodes = build, blocks, build.nodes
        for fault, place in seams_among(build, blocks):
            raise InputError(f"{fault}, so no liquid could cross; divide the meshes alike", place)
        self.liquid = self._mask([block.nodes for block in blocks])
        self.tank = self.liquid & self._used_otherwise()
        self.body = self._bodies()
        self.sides = self._outer_sides()
        self.surface = self._mask([each.nodes[each.is_free] for each in self.sides])
        self.wall = self._mask([each.nodes[~each.is_free] for each in self.sides])
        self._check_surfaces()
        self._check_nodes()
        self._check_joints()

    def _mask(self, parts: list[np.ndarray]) -> np.ndarray:
        mask = np.zeros(len(self.nodes), bool)
        for part in parts:
            mask[part] = True
        return mask

    def _refuse(self, faulty: np.ndarray, fault: str) -> None:
        for node in np.flatnonzero(faulty)[:1]:
            raise InputError(f"node {self.nodes.numbers[node]} {fault}", self.nodes.places[node])

    def _imposed(self) -> list[np.ndarray]:
        loads = self.build.loads
        return [load.unknowns for load in loads if isinstance(load, ImposedDisplacements)]

    def _used_otherwise(self) -> np.ndarray:
        """Nodes that have a motion of their own, apart from the liquid's."""
        build, draft = self.build, self.build.restraints
        parts = [block.nodes for block in build.blocks if block.family != "fluid"]
        parts += [nodes for links in draft.links for nodes in (links.slaves, links.masters)]
        parts += [u // 6 for each in draft.equations for u in (each.slaves, each.terms.masters)]
        parts += [unknowns // 6 for unknowns in self._imposed()]
        return self._mask(parts) | build.masses.any(axis=1)

    def _bodies(self) -> np.ndarray:
        """A label that is the same for all nodes of one connected liquid."""
        firsts = np.concatenate([b.nodes[:, 0].repeat(b.nodes.shape[1]) for b in self.blocks])
        others = np.concatenate([block.nodes.ravel() for block in self.blocks])
        graph = sparse.coo_array((np.ones(len(firsts)), (firsts, others)), (len(self.nodes),) * 2)
        body = csgraph.connected_components(graph, directed=False)[1]
        traits: dict[int, tuple] = {}
        for block in self.blocks:
            data = block.data
            own = (block.material, data.kind, data.normal, data.up, data.gravity, data.thickness[0])
            for label in np.unique(body[block.nodes]).tolist():
                if traits.setdefault(label, own) != own:
                    raise InputError(
                        f"the liquid of group {block.group} touches one of another MATERIAL, TYPE, "
                        "GRAVITY, UP or THICKNESS; one body of liquid must be the same throughout",
                        block.places[0],
                    )
        return body

    def _outer_sides(self) -> list[Sides]:
        xyz, found = self.nodes.xyz, []
        for kind in ("edges", "faces"):
            blocks = [b for b in self.blocks if (b.data.kind == "SOLID") == (kind == "faces")]
            if not (sets := list(side_sets(blocks, kind))):
                continue
            shared = is_shared(side_keys([each.corners for each in sets]))
            ends = np.cumsum([len(each.block) for each in sets])[:-1]
            for each, is_inner in zip(sets, np.split(shared, ends), strict=True):
                outer = ~is_inner & has_extent(each.corners)
                if each.block.data.kind == "AXISYMMETRIC":
                    outer &= xyz[each.nodes, RADIAL].max(axis=1) > LEVEL * self.nodes.size
                if len(rows := np.flatnonzero(outer)):
                    nodes, flux = each.nodes[rows], Cells(each.block, xyz).flux(each.side, rows)
                    found.append(Sides(nodes, flux, self._is_free(each.block, nodes)))
        return found

    def _is_free(self, block: Block, sides: np.ndarray) -> np.ndarray:
        """At the top of its body, and under no lid."""
        height, top = self.nodes.xyz[:, block.data.up], np.full(len(self.nodes), -np.inf)
        np.maximum.at(top, self.body, height)
        is_top = height > top[self.body] - LEVEL * self.nodes.size
        return is_top[sides].all(axis=1) & ~self.tank[sides].all(axis=1) & (block.data.gravity > 0)

    def _check_surfaces(self) -> None:
        for block in self.blocks:
            data, liquid = block.data, block.material
            assert isinstance(liquid, Liquid)
            if not data.gravity:
                continue
            if not np.isin(self.body[block.nodes[:, 0]], self.body[self.surface]).all():
                raise InputError(
                    f"the liquid of group {block.group} has no free surface: no side of it lies "
                    f"level and open at its highest {'XYZ'[data.up]}; check UP=, put two elements "
                    "or more between the walls, or give GRAVITY=0 for a full vessel",
                    block.places[0],
                )
            size = np.ptp(self.nodes.xyz[block.nodes].reshape(-1, 3), axis=0).max()
            most = STIFFEST * liquid.density * data.gravity * size
            if liquid.bulk_modulus > most:
                raise InputError(
                    f"K is too large to compute with; {most / 100:.0e} makes this liquid as good "
                    "as incompressible",
                    liquid.place,
                )

    def _check_nodes(self) -> None:
        build, draft = self.build, self.build.restraints
        own, moving = self.liquid & ~self.tank, np.zeros((len(self.nodes), 3), bool)
        for block in self.blocks:
            axes = Cells(block, self.nodes.xyz).axes
            moving[block.nodes[..., None], axes] = True
            if draft.suppressed[axes].any():
                text = f"MASTER IDOF holds a direction in which group {block.group} must flow"
                raise InputError(text, block.places[0])
        self._refuse(
            self.tank & ~self.wall,
            "joins something to the inside or the free surface of a liquid; a baffle needs a "
            "thickness, or nodes of its own on each side, so that the liquid's mesh parts there",
        )
        self._refuse(
            own & ~self.wall & (draft.fixed[:, :3] & moving).any(axis=1),
            "is supported, but lies inside a liquid or on its free surface; remove the support",
        )
        skewed = self._mask([nodes for nodes, _, _ in draft.skews])
        self._refuse(own & skewed, "belongs to a liquid alone, which needs no skew axes to slide")
        for load in build.loads:
            if isinstance(load, NodalForces):
                for row in np.flatnonzero(own[load.nodes])[:1]:
                    number = self.nodes.numbers[load.nodes[row]]
                    text = f"node {number} belongs to a liquid alone, which takes no point load"
                    raise InputError(text, load.places[row])

    def _check_joints(self) -> None:
        """A side that is only partly on the tank is a rigid wall, which must not move."""
        draft = self.build.restraints
        axes, held = draft.node_axes(len(self.nodes)), draft.fixed.copy()
        for unknowns in self._imposed():
            held.flat[unknowns] = True
        loose = axes * ~held[:, :3, None] * ~draft.suppressed[:3]
        for each in self.sides:
            rigid = ~each.is_free & ~self.tank[each.nodes].all(axis=1)
            nodes, areas = each.nodes[rigid], each.flux[rigid].sum(axis=(1, 2))
            reach = np.linalg.norm(loose[nodes] @ areas[:, None, :, None], axis=(2, 3))
            moves = self.tank[nodes] & (reach > 1e-3 * np.linalg.norm(areas, axis=1)[:, None])
            self._refuse(
                self._mask([nodes[moves]]),
                "can move into a side of the liquid whose other nodes belong to no wall; give the "
                "wall every node of the liquid along it, or support this node across that side",
            )
        others = [block for block in self.build.blocks if block.family != "fluid"]
        for block in self.blocks if others else ():
            if not np.isin(self.body[block.nodes[:, 0]], self.body[self.tank]).all():
                self.build.report.warn(
                    f"the liquid of group {block.group} shares no node with other elements, so "
                    "its walls are rigid and it loads nothing else",
                    block.places[0],
                )
