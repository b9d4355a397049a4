"""What the mesh says about a crack tip: its faces, its axes, and the rings of elements round it."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.continuum.geometry import PLANE_FRAMES, RADIAL
from solvia_py.model.cells import CELLS
from solvia_py.model.continua import SideLoad
from solvia_py.model.loads import ImposedDisplacements, NodalForces
from solvia_py.model.materials import Elastic
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model

STRAIGHT = 1e-3  # radians by which a face or a plane of symmetry may stray from the crack's line


class Edges(NamedTuple):
    nodes: np.ndarray  # (edge, 3): the ends, then the middle node or else the first again
    centres: np.ndarray  # (edge, 3) of the element


def _is_plane(block: Block) -> bool:
    return block.family == "continuum" and block.data.kind in ("STRESS", "STRAIN", "AXISYMMETRIC")


def _outer_edges(model: Model) -> Edges:
    nodes, centres = [], []
    for block in filter(_is_plane, model.blocks):
        for _, local in CELLS[block.cell].edges:
            nodes.append(block.nodes[:, np.resize(local, 3)])
            centres.append(model.nodes.xyz[block.nodes].mean(axis=1))
    edges = np.concatenate(nodes)
    low, high = np.sort(edges[:, :2]).T
    _, which, counts = np.unique(low << 32 | high, return_inverse=True, return_counts=True)
    outer = (counts[which] == 1) & (low != high)
    return Edges(edges[outer], np.concatenate(centres)[outer])


class Tip:
    """Axis 1 points the way the crack would grow; axis 2 is a quarter turn on, in the plane."""

    def __init__(self, model: Model, node: int) -> None:
        self.model, self.node, self.number = model, node, int(model.nodes.numbers[node])
        self.position = model.nodes.xyz[node]
        block = next((b for b in model.blocks if _is_plane(b) and node in b.nodes), None)
        if block is None:
            raise self.error("it is no node of a PLANE STRESS, STRAIN or AXISYMMETRIC element")
        if type(block.material) is not Elastic:
            raise self.error("its material must be ELASTIC: isotropic, with fixed constants")
        self.material, self.kind, self.normal = block.material, block.data.kind, block.data.normal
        self.thickness = float(block.data.thickness[(block.nodes == node).any(axis=1)][0])
        self.is_ring = self.kind == "AXISYMMETRIC"
        self._outer = _outer_edges(model)
        self._find_faces()

    def error(self, reason: str) -> InputError:
        return InputError(f"node {self.number} cannot be taken as a crack tip: {reason}")

    @property
    def modulus(self) -> float:
        """E' in J = K^2 / E'."""
        poisson = 0 if self.kind == "STRESS" else self.material.poisson
        return self.material.modulus / (1 - poisson**2)

    def local(self, xyz: np.ndarray) -> np.ndarray:
        return (xyz - self.position) @ self.axes.T

    def _find_faces(self) -> None:
        """Two free edges meet at a tip: both faces, or a face and the plane of symmetry."""
        xyz, here = self.model.nodes.xyz, (self._outer.nodes[:, :2] == self.node).any(axis=1)
        if here.sum() != 2:
            raise self.error("no crack ends there; see 'fea help CRACK'")
        edges, centres = self._outer.nodes[here], self._outer.centres[here]
        far = edges[:, :2].sum(axis=1) - self.node
        rays = xyz[far] - self.position
        rays /= np.linalg.norm(rays, axis=1, keepdims=True)
        self.is_half = bool(np.linalg.norm(rays.sum(axis=0)) < STRAIGHT)
        if not self.is_half and np.linalg.norm(rays[0] - rays[1]) > STRAIGHT:
            angle = np.degrees(np.arccos(rays[0] @ rays[1]))
            raise self.error(f"its free edges are {angle:.3g} degrees apart, as at a corner")
        across = np.cross(PLANE_FRAMES[self.normal, 2], rays[0])
        faces = np.ones(2, bool)
        if self.is_half:
            faces = ~self._held_along(across)[far]
            if faces.sum() != 1 or not self._held_along(across)[self.node]:
                raise self.error(
                    "in a symmetric half, the tip and the line ahead of it must be held normal to "
                    "that line, and the face behind it must be free"
                )
            if self.is_ring and abs(across[RADIAL]) > STRAIGHT:
                raise self.error("an axisymmetric half needs a crack at right angles to the axis")
        ahead = -rays[faces].mean(axis=0)
        self.axes = np.array([ahead, np.cross(PLANE_FRAMES[self.normal, 2], ahead)])
        self.face_nodes = np.c_[edges[:, 2], far][faces]  # (face, 2): side node and far corner
        self.face_sides = np.sign(self.local(centres[faces])[:, 1])

    @cached_property
    def _held(self) -> np.ndarray:
        """(node, axis, 3): the directions in which supports hold each node; else zero."""
        supports, count = self.model.supports, len(self.model.nodes)
        own = supports.axes_of(np.arange(count)) * supports.fixed[:, :3, None]
        return np.hstack([own, np.tile(np.diag(supports.suppressed[:3]), (count, 1, 1))])

    def _held_along(self, direction: np.ndarray) -> np.ndarray:
        return (np.abs(self._held @ direction) > 10 * STRAIGHT).any(axis=1)

    @cached_property
    def obstacles(self) -> dict[str, np.ndarray]:
        """The nodes at which the weight must vanish, since the integral has no term for them."""
        model = self.model
        x, y = self.local(model.nodes.xyz).T
        on_line = np.abs(y) <= STRAIGHT * np.abs(x)
        ahead = on_line & (x >= 0)
        behind, mirror = on_line & ~ahead, ahead & self.is_half
        is_face = (behind | mirror | (np.arange(len(x)) == self.node))[self._outer.nodes].all(
            axis=1
        )
        held_along, held_across = (self._held_along(axis) for axis in self.axes)
        sides = np.zeros((2, len(x)), bool)
        unlike = [np.zeros(0, int)]
        for block in model.blocks:
            is_alike = self._is_alike(block)
            unlike.append(block.nodes[~is_alike].ravel())
            nodes = block.nodes[is_alike]
            sides[(y[nodes].mean(axis=1, keepdims=True) > 0).astype(int), nodes] = True
        return {
            "another material, thickness or kind of element": np.concatenate(unlike),
            "a boundary, or a bend in the crack": self._outer.nodes[~is_face].ravel(),
            "the far end of the crack": np.flatnonzero(behind & sides.all(axis=0)),
            "a support": np.flatnonzero(held_along | (held_across & ~mirror)),
            "the end of the plane of symmetry": np.flatnonzero(mirror & ~held_across),
            "a constraint": np.r_[model.constraints.slaves, model.constraints.masters] // 6,
        } | self._loaded(on_line)

    def _loaded(self, on_line: np.ndarray) -> dict[str, np.ndarray]:
        model = self.model
        forced, moved = [np.flatnonzero(model.masses.any(axis=1))], [np.zeros(0, int)]
        slanting = [np.zeros(0, int)]
        for load in model.loads:
            if isinstance(load, NodalForces):
                forced.append(load.nodes[load.values.any(axis=1)])
            elif isinstance(load, ImposedDisplacements):
                moved.append(load.unknowns[load.values != 0] // 6)
            elif isinstance(load, SideLoad) and load.on_edge:
                # Across a line load du/dx1 has two values, unless the line runs along axis 1.
                block = model.blocks[load.block]
                nodes = block.nodes[load.rows][:, CELLS[block.cell].edges[load.side][1]]
                slanting.append(nodes[~on_line[nodes].all(axis=1)].ravel())
        return {
            "an imposed displacement": np.concatenate(moved),
            "a point load or mass": np.concatenate(forced),
            "a load between elements": np.concatenate(slanting),
        }

    def _is_alike(self, block: Block) -> np.ndarray:
        material, own = block.material, self.material
        if not _is_plane(block) or type(material) is not Elastic:
            return np.zeros(len(block), bool)
        same = (block.data.kind, block.data.normal) == (self.kind, self.normal)
        same &= (material.modulus, material.poisson) == (own.modulus, own.poisson)
        return same & (block.data.thickness == self.thickness)

    def obstacle_within(self, weights: np.ndarray) -> str:
        for what, nodes in self.obstacles.items():
            for node in nodes[weights[nodes] > 0][:1]:
                return f"{what} at node {self.model.nodes.numbers[node]}"
        return ""

    def rings(self) -> Iterator[np.ndarray]:
        """The weight q at each node, ring after ring: 1 inside, falling to 0 across the ring."""
        xyz = self.model.nodes.xyz
        inside = np.arange(len(xyz)) == self.node
        while True:
            weights, grown = inside.astype(float), inside.copy()
            for block in filter(_is_plane, self.model.blocks):
                cell = CELLS[block.cell]
                nodes = block.nodes[inside[block.nodes[:, : len(cell.corners)]].any(axis=1)]
                grown[nodes[:, : len(cell.corners)]] = True
                # Linear in distance along each edge, so that quarter points advance as such.
                for edge in (nodes[:, local] for _, local in cell.edges if len(local) == 3):
                    edge = edge[edge[:, 0] != edge[:, 1]]
                    levers = np.linalg.norm(xyz[edge[:, [1, 0]]] - xyz[edge[:, 2:]], axis=-1)
                    weights[edge[:, 2]] = (levers * inside[edge[:, :2]]).sum(1) / levers.sum(1)
                if cell.name == "quad9":
                    weights[nodes[:, 8]] = weights[nodes[:, :8]] @ np.repeat([-0.25, 0.5], 4)
            yield weights
            inside = grown
