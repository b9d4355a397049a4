import numpy as np
import pytest

from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import Block
from solvia_py.plot.figure import OBLIQUE, screen_axes
from solvia_py.plot.skin import Skin

AREAS = {"triangle": 0.5, "quad": 4, "tetra": 1.5 + 3**0.5 / 2, "wedge": 5 + 8**0.5, "brick": 24}
EDGES = {"triangle": 3, "quad": 4, "tetra": 6, "wedge": 9, "brick": 12}


def skin_of(cell, nodes):
    nodes = np.atleast_2d(nodes)
    numbers = np.arange(len(nodes))
    return Skin({0: Block(1, "any", cell, numbers, nodes, numbers, None, None)})


def area(skin, xyz):
    corners = np.concatenate([skin.triangles(patch, xyz[patch.nodes]) for patch in skin.patches])
    sides = corners[:, 1:] - corners[:, :1]
    return np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2


@pytest.mark.parametrize("name", [name for name, cell in CELLS.items() if cell.dimension > 1])
def test_the_skin_of_every_cell_has_its_area_and_edges(name):
    cell = CELLS[name]
    xyz = np.pad(cell.points, ((0, 0), (0, 3 - cell.dimension)))
    skin = skin_of(name, np.arange(cell.node_count))
    assert area(skin, xyz) == pytest.approx(AREAS[cell.shape])
    assert skin.edges(xyz, OBLIQUE)[1].tolist() == [True] * EDGES[cell.shape]


def test_a_shared_face_is_left_out_and_a_flat_joint_is_no_outline():
    xyz = np.array(
        [(x, y, z) for z in range(3) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], float
    )
    skin = skin_of("brick8", [np.arange(8), np.arange(4, 12)])
    assert area(skin, xyz) == pytest.approx(10)
    points, outline = skin.edges(xyz, OBLIQUE)
    assert len(points) == 20
    assert np.array_equal(~outline, (points[..., 2].round(9) == 1).all(axis=1))


def test_the_outline_of_a_tube_has_its_silhouette():
    angles = np.radians(np.arange(0, 360, 15))
    xyz = np.array([(np.cos(a), np.sin(a), z) for z in (0, 1) for a in angles])
    first, second = np.arange(24), (np.arange(24) + 1) % 24
    points, outline = skin_of("quad4", np.c_[first, second, second + 24, first + 24]).edges(
        xyz, np.array([1, 0, 0.3])
    )
    upright = np.ptp(points[..., 2], axis=1) > 0.5
    assert sorted(points[outline & upright, 0, 1]) == pytest.approx([-1, 1])


@pytest.mark.parametrize(
    "eye, right, up", [((1, 0, 0), 1, 2), ((0, -1, 0), 0, 2), ((0, 0, 1), 0, 1)]
)
def test_the_principal_views_are_not_mirrored(eye, right, up):
    assert screen_axes(np.array(eye, float)) == pytest.approx(
        np.array([*np.eye(3)[[right, up]], eye])
    )
