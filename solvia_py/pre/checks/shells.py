"""Slips in a shell model that would otherwise give plausible numbers."""

import numpy as np

from solvia_py.elements.shell.section import section_of
from solvia_py.elements.shell.surface import Surface, centre, integration
from solvia_py.model.cells import CELLS
from solvia_py.model.materials import Elastic
from solvia_py.model.mesh import Block
from solvia_py.model.shells import Laminate
from solvia_py.model.systems import unit
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.groups import Piece

SMOOTH = np.cos(np.radians(30))  # normals or material axes that differ by more have a jump
_LEAST_SINE = 1e-3


def _middle(build: Builder, block: Block) -> Surface:
    return Surface(block.cell, build.nodes.xyz[block.nodes], block.data, centre(block.cell))


def check_block(build: Builder, piece: Piece, block: Block) -> None:
    section_of(block.material, block.data.thin, block.data.shear_factor)
    if block.cell == "quad4":
        repeated = (np.diff(np.sort(block.nodes), axis=1) == 0).any(axis=1)
        piece.refuse(build.report, repeated, "names a node twice; give a triangle three nodes")
    if block.data.system:
        points = np.vstack([integration(block.cell)[0], CELLS[block.cell].points])
        surface = _middle(build, block).at(points)
        sines = np.linalg.norm(np.cross(surface.guide, surface.normal), axis=-1)
        text = "is normal to the AXIS that should lead its material; choose another"
        piece.refuse(build.report, sines.min(axis=1) < _LEAST_SINE, text)


def check_model(build: Builder, blocks: list[Block]) -> None:
    surfaces = [_middle(build, block) for block in blocks]
    _warn_of_jumps(build, blocks, surfaces)
    for block, surface in zip(blocks, surfaces, strict=True):
        _warn_of_held_drilling(build, block, surface.normal[:, 0])


def _neighbours(blocks: list[Block]) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of elements, counted through the blocks, that alone share a side."""
    ends, owners, first = [], [], 0
    for block in blocks:
        for _, nodes in CELLS[block.cell].edges:
            ends.append(np.sort(block.nodes[:, nodes[:2]], axis=1).astype(np.int64))
            owners.append(first + np.arange(len(block)))
        first += len(block)
    keys = np.concatenate(ends) @ [1 << 32, 1]
    order = np.argsort(keys, kind="stable")
    _, starts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    owner, starts = np.concatenate(owners)[order], starts[counts == 2]
    return owner[starts], owner[starts + 1]


def _warn_of_jumps(build: Builder, blocks: list[Block], surfaces: list[Surface]) -> None:
    one, other = _neighbours(blocks)
    index = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
    numbers = np.concatenate([block.numbers for block in blocks])
    places = np.concatenate([block.places for block in blocks])
    groups = np.array([block.group for block in blocks])[index]
    normals = np.concatenate([surface.normal[:, 0] for surface in surfaces])
    guides = unit(np.concatenate([block.data.direction for block in blocks]))
    centres = np.concatenate([surface.positions[:, 0] for surface in surfaces])
    facing = (normals[one] * normals[other]).sum(axis=1)
    step = centres[other] - centres[one]
    side_by_side = np.abs((step * normals[one]).sum(axis=1)) < np.linalg.norm(step, axis=1) / 2
    led_by_r = np.array([_follows_r(block) for block in blocks])[index]
    jumps = {
        "face opposite ways, so a pressure or TOP means opposite sides; list their corners in the "
        "same sense": (facing < -SMOOTH) & side_by_side,
        "have r, and so the axes of their material, in different directions; give the group "
        "SYSTEM= if that is not meant": (facing > SMOOTH)
        & (np.abs((guides[one] * guides[other]).sum(axis=1)) < SMOOTH)
        & led_by_r[one]
        & led_by_r[other],
    }
    for text, found in jumps.items():
        for pair in np.flatnonzero(found & (groups[one] == groups[other]))[:1]:
            first, second = one[pair], other[pair]
            names = f"elements {numbers[first]} and {numbers[second]}"
            build.report.warn(f"the neighbouring {names} {text}", places[second])


def _follows_r(block: Block) -> bool:
    material = block.material
    layers = material.layers if isinstance(material, Laminate) else (material,)
    isotropic = all(isinstance(layer, Elastic) for layer in layers)
    return not (isotropic or block.data.system or np.ptp(block.data.angle))


def _warn_of_held_drilling(build: Builder, block: Block, normals: np.ndarray) -> None:
    """Other programs want that rotation fixed; here it would stop the membrane from turning."""
    restraints = build.restraints
    fixed = restraints.fixed.copy()
    fixed[:, restraints.suppressed] = True
    along = np.abs(restraints.node_axes(len(fixed))[block.nodes] @ normals[:, None, :, None])[
        ..., 0
    ]
    own = fixed[block.nodes]
    held = ((along > 0.99) & own[..., 3:]).any(axis=2).all(axis=1)
    # A narrow strip between planes of symmetry cannot turn in any case.
    turns = ((along < 0.1) & ~own[..., :3]).sum(axis=2).max(axis=1) == 2
    for row in np.flatnonzero(held & turns)[:1]:
        build.report.warn(
            f"the rotation about t is fixed at all nodes of element {block.numbers[row]}, which "
            "stiffens it in its own plane; leave that rotation free",
            block.places[row],
        )
