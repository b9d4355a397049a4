"""The shape functions and matrices of p-elements."""

from itertools import permutations, product

import numpy as np
import pytest

from solvia_py.diagnostics import Report
from solvia_py.elements.hierarchic import Elements
from solvia_py.elements.hierarchic.basis import basis_of, lattice
from solvia_py.elements.hierarchic.geometry import on_side
from solvia_py.model.cells import CELLS
from solvia_py.solve.p_method.skeleton import Skeleton
from solvia_py.solve.p_method.space import Space
from tests.elements.meshes import box, mesh_deck, model_of

P_CELLS = ("triangle6", "quad8", "quad9", "tetra10")
ORDERS = range(2, 9)
STEEL = "MATERIAL 1 ELASTIC E=200 NU=0.3"


def skeleton_of(xyz, elements, group):
    return Skeleton(model_of(mesh_deck(xyz, elements, STEEL, group) + "P-METHOD"))


def group_of(cell, kind="STRESS"):
    return "EGROUP 1 SOLID" if cell == "tetra10" else f"EGROUP 1 PLANE {kind}"


@pytest.mark.parametrize("cell", P_CELLS)
def test_the_functions_span_the_polynomials_of_each_order_and_no_more(cell):
    own, points = CELLS[cell], lattice(CELLS[cell], 9)
    for order in range(3, 9):
        basis = basis_of(cell, order)
        table = basis.table(points)[basis.columns(np.arange(own.node_count)[None, ::-1])[0]]
        size = max if own.shape == "quad" else sum
        powers = np.array([p for p in product(range(9), repeat=own.dimension) if size(p) <= order])
        assert len(table) == len(powers)
        monomials = (points[:, None] ** powers).prod(axis=-1)
        fit = np.linalg.lstsq(table[..., 0].T, monomials, rcond=None)[0]
        assert table[..., 0].T @ fit == pytest.approx(monomials, abs=1e-9)
        lowered = np.maximum(powers - np.eye(own.dimension)[0], 0)
        slopes = powers[:, 0] * (points[:, None] ** lowered).prod(axis=-1)
        assert table[..., 1].T @ fit == pytest.approx(slopes, abs=1e-7)


@pytest.mark.parametrize("cell", P_CELLS)
def test_modes_vanish_at_the_nodes_and_do_not_change_with_the_order(cell):
    own = CELLS[cell]
    assert basis_of(cell, 8).table(own.points)[own.node_count :, :, 0] == pytest.approx(
        0, abs=1e-13
    )
    low, high = (basis_of(cell, order).table(lattice(own, 5)) for order in (5, 8))
    assert np.array_equal(low, high[: len(low)])


@pytest.mark.parametrize(
    ("cell", "kind", "count"),
    [
        ("triangle6", "STRESS", 3),
        ("quad8", "STRAIN", 3),
        ("quad9", "STRESS", 3),
        ("triangle6", "AXISYMMETRIC", 1),
        ("quad8", "AXISYMMETRIC", 1),
        ("tetra10", "", 6),
    ],
)
def test_a_curved_element_has_just_the_rigid_motions_at_every_order(cell, kind, count):
    own = CELLS[cell]
    points = own.points + np.random.default_rng(2).uniform(-0.03, 0.03, own.points.shape)
    xyz = np.pad(points + 2, ((0, 0), (3 - own.dimension, 0)))
    skeleton = skeleton_of(xyz, [np.arange(len(xyz))], group_of(cell, kind))
    assert np.abs(skeleton.model.blocks[0].data.offsets).max() > 1e-4
    for order in ORDERS:
        space = Space(skeleton, [np.array([order])], Report())
        elements = Elements(space.model.blocks[0], space.model)
        stiffness = elements.stiffness()[0]
        scale = np.sqrt(stiffness.diagonal())
        values = np.linalg.eigvalsh(stiffness / scale / scale[:, None])
        assert np.abs(values[:count]).max() < 1e-12 < 1e-7 < values[count]
        motions = space.rigid_motions(np.zeros(3))[elements.unknowns[0]]
        rigid = {1: [2], 3: [1, 2, 3], 6: range(6)}[count]
        assert stiffness @ motions[:, rigid] == pytest.approx(0, abs=1e-9)


def renumbered(cell, corners):
    """The local nodes of a cell that is listed with its corners in this order."""
    own = CELLS[cell]
    linear = CELLS[f"{own.shape}{len(corners)}"]
    points = on_side(own, linear, np.array(corners), own.points)
    return np.isclose(points[:, None], own.points).all(axis=2).argmax(axis=1)


def listings_of(cell):
    if CELLS[cell].shape != "quad":
        return list(permutations(range(len(CELLS[cell].corners))))
    return [np.roll(way, turn) for way in ([0, 1, 2, 3], [3, 2, 1, 0]) for turn in range(4)]


@pytest.mark.parametrize("cells", [("triangle6", "quad8"), ("quad9",), ("tetra10",)])
def test_any_field_is_continuous_however_elements_are_listed_and_whatever_their_orders(cells):
    rng = np.random.default_rng(3)
    meshes = [box(cell, (1, 2, 2) if cell == "tetra10" else 3) for cell in cells]
    points = np.concatenate(
        [xyz[nodes].reshape(-1, 3) + i * np.eye(3)[1] for i, (xyz, nodes) in enumerate(meshes)]
    )
    xyz, flat = np.unique(points.round(9), axis=0, return_inverse=True)
    shuffle = rng.permutation(len(xyz))
    flat, rows = iter(np.argsort(shuffle)[flat] + 1), []
    for cell, (_, elements) in zip(cells, meshes, strict=True):
        ways = listings_of(cell)
        for index, own in enumerate(elements):
            nodes = np.array([next(flat) for _ in own])[renumbered(cell, ways[index % len(ways)])]
            rows.append(" ".join(map(str, [len(rows) + 1, *nodes])))
    deck = mesh_deck(xyz[shuffle], [], STEEL, group_of(cells[0])) + "\n".join([*rows, "P-METHOD"])
    skeleton = Skeleton(model_of(deck))
    space = Space(skeleton, [rng.integers(2, 9, len(b)) for b in skeleton.model.blocks], Report())
    amplitudes = np.r_[rng.standard_normal(len(space.model.nodes) - 1), 0]
    places, values = [], []
    for block in space.model.blocks:
        at = Elements(block, space.model).mapped(lattice(CELLS[block.cell], 7))
        places.append(at.positions.reshape(-1, 3))
        values.append(at.field(amplitudes[block.nodes][..., None])[:, :, 0].ravel())
    _, first, same = np.unique(
        np.rint(np.concatenate(places) * 42), axis=0, return_index=True, return_inverse=True
    )
    values = np.concatenate(values)
    assert len(first) < 0.9 * len(values)
    assert values == pytest.approx(values[first][same], abs=1e-11)
