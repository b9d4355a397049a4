"""Finds meshes that meet at some nodes only. Such a seam opens under load, and still solves."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy import sparse

from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import Block
from solvia_py.pre.builder import Builder
from solvia_py.pre.mesh.topology import SideSet, has_extent, is_shared, side_keys, side_sets
from solvia_py.pre.ties.interface import Facets

_Element = tuple[SideSet, int]


def warn_of_seams(build: Builder) -> None:
    for fault, place in seams_among(build, build.blocks):
        remedy = "so the joint can open; divide the meshes alike, or TIE them"
        build.report.warn(f"{fault}, {remedy}", place)


def seams_among(build: Builder, every: list[Block]) -> Iterator[tuple[str, int]]:
    """The first seam between surfaces and the first between solids, in words, with their places."""
    tied = np.zeros(len(build.nodes), bool)
    for equations in build.restraints.equations:
        tied[equations.slaves // 6] = tied[equations.terms.masters // 6] = True
    for dimension, kind in ((2, "edges"), (3, "faces")):
        blocks = [block for block in every if CELLS[block.cell].dimension == dimension]
        if blocks and (pair := next(_seams(build, list(side_sets(blocks, kind)), tied), None)):
            names = [f"element {s.block.numbers[row]} of group {s.block.group}" for s, row in pair]
            yield (
                f"{names[0]} lies against {names[1]}, but their {kind} have only some nodes in "
                "common",
                max(sides.block.places[row] for sides, row in pair),
            )


def _seams(
    build: Builder, every: list[SideSet], tied: np.ndarray
) -> Iterator[tuple[_Element, _Element]]:
    keys = side_keys([sides.corners for sides in every])
    starts = np.cumsum([0, *(len(sides.block) for sides in every)])
    loose = np.concatenate([has_extent(s.corners) & ~tied[s.nodes].all(axis=1) for s in every])

    def element(index: int) -> _Element:
        which = int(np.searchsorted(starts, index, "right")) - 1
        return every[which], int(index - starts[which])

    # Sides on the same corners, with different nodes between them.
    inner = [s.nodes[:, len(s.cell.corners) : 8].sum(axis=1) for s in every]
    order = np.argsort(keys, kind="stable")
    differs = (np.diff(keys[order]) == 0) & (np.diff(np.concatenate(inner)[order]) != 0)
    for index in np.flatnonzero(differs & loose[order[1:]] & loose[order[:-1]])[:1]:
        yield element(order[index]), element(order[index + 1])

    # Outer sides with a node in common, of which one has its middle on the other.
    xyz, outer = build.nodes.xyz, []
    for sides, free in zip(every, np.split(loose & ~is_shared(keys), starts[1:-1]), strict=True):
        if len(rows := np.flatnonzero(free)):
            outer.append(Facets.of(sides, rows, xyz))
    for first, second in product(outer, repeat=2):
        own, other = (_incidence(first, len(xyz)) @ _incidence(second, len(xyz)).T).nonzero()
        offset = np.linalg.norm(first.centres[own] - second.centres[other], axis=1)
        # Sides that match point for point are a crack that was meant.
        sizes = second.sizes[other]
        touch = (offset > 1e-3 * sizes) & (offset <= sizes / 2)
        if len(own := own[touch]):
            other = other[touch]
            _, feet = second.nearest(other, first.centres[own], within=True)
            apart = np.linalg.norm(feet - first.centres[own], axis=1)
            for index in np.flatnonzero(apart < 1e-5 * first.sizes[own])[:1]:
                yield (
                    (first.sides, first.rows[own[index]]),
                    (second.sides, second.rows[other[index]]),
                )


def _incidence(facets: Facets, node_count: int) -> sparse.csr_array:
    """(side, node): true where the side has the node."""
    count, width = facets.nodes.shape
    entries = (np.ones(count * width, bool), facets.nodes.ravel(), width * np.arange(count + 1))
    return sparse.csr_array(entries, (count, node_count))
