"""`fea export`, read back with VTK itself."""

from xml.etree import ElementTree

import numpy as np
import pytest

from tests.helpers import Folder, run

xml = pytest.importorskip("vtkmodules.vtkIOXML")
as_array = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy

BOX = """MATERIAL 1 ELASTIC E=100 DENSITY=1
COORDINATES / 1 / 2 4 / 3 4 2 / 4 0 2 / 5 0 0 3 / 6 4 0 3 / 7 4 2 3 / 8 0 2 3
"""
SOLID = """EGROUP 1 SOLID
GVOLUME 1 2 3 4 5 6 7 8 EL1=2 NODES={}
FIXBOUNDARIES INPUT=SURFACE / 1 4 8 5
LOADS ELEMENT INPUT=SURFACE / 2 3 7 6 -5
"""
SHELL = """EGROUP 1 SHELL
THICKNESS 1 3
GSURFACE 1 2 3 4 EL1=2 NODES={}
FIXBOUNDARIES INPUT=LINES / 1 4
LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 X 15
"""


def read(path):
    reader = xml.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def field(grid, name):
    return as_array(grid.GetPointData().GetArray(name))


@pytest.mark.parametrize(
    "mesh", [*map(SOLID.format, (8, 20, 27, 6, 15, 4, 10)), *map(SHELL.format, (3, 4, 6, 8, 9, 16))]
)
def test_vtk_finds_each_node_where_it_expects_it_and_the_results_on_it(mesh):
    folder = run(BOX + mesh)
    folder.fea("export", "bar.vtu")
    grid = read(folder.path / "bar.vtu")
    xyz = as_array(grid.GetPoints().GetData())
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        points = as_array(cell.GetPoints().GetData())
        natural = np.c_[np.reshape(cell.GetParametricCoords(), (-1, 3)), np.ones(len(points))]
        affine = np.linalg.lstsq(natural, points)[0]
        assert natural @ affine == pytest.approx(points)
        for face in map(cell.GetFace, range(cell.GetNumberOfFaces())):
            first, second, third = as_array(face.GetPoints().GetData())[:3]
            assert np.cross(second - first, third - first) @ (first - points.mean(axis=0)) > 0
    assert field(grid, "DISPLACEMENT") == pytest.approx(xyz * [0.05, 0, 0], abs=1e-9)
    assert np.abs(field(grid, "STRESS") - [5, 0, 0, 0, 0, 0]).max() < 1e-8
    assert field(grid, "MISES") == pytest.approx(5)


def test_stress_keeps_its_jump_between_groups_and_members_carry_their_forces():
    folder = run(f"""{BOX}MATERIAL 2 ELASTIC E=300
COORDINATES / 9 4 4 / 10 0 4
EGROUP 1 PLANE STRESS
GSURFACE 1 2 3 4
EGROUP 2 PLANE STRESS MATERIAL=2
GSURFACE 4 3 9 10
EGROUP 3 TRUSS AREA=7
GLINE 1 2
FIXBOUNDARIES / 1 4 10
LOADS DISPLACEMENTS / 2 1 0.04 / 3 1 0.04 / 9 1 0.04
""")
    folder.fea("export", "both.vtu")
    grid = read(folder.path / "both.vtu")
    assert sorted(field(grid, "MISES")[field(grid, "NODE") == 3]) == pytest.approx([1, 3])
    assert np.nanmax(field(grid, "FR")) == pytest.approx(7)


def test_a_series_lists_a_file_for_each_mode():
    folder = run(BOX + SOLID.format(8) + "FREQUENCIES NEIG=3")
    folder.fea("export", "it's.pvd", "RESPONSETYPE=VIBRATION")
    steps = list(ElementTree.parse(folder.path / "it's.pvd").iter("DataSet"))
    assert [step.get("timestep") for step in steps] == ["1", "2", "3"]
    grid, listed = (
        read(folder.path / steps[1].get("file")),
        folder.table("NLIST N7 TIME=2 RESP=VIB"),
    )
    assert field(grid, "DISPLACEMENT")[field(grid, "NODE") == 7] == pytest.approx(
        listed.array("UX UY UZ")
    )


def test_an_unsolved_model_gives_its_mesh_and_bad_names_are_refused():
    folder = Folder().write("deck.in", BOX + SOLID.format(8))
    folder.fea("pre", "deck.in")
    folder.fea("export", "mesh.vtu")
    assert read(folder.path / "mesh.vtu").GetNumberOfCells() == 2
    assert "must end in .vtu" in folder.fea("export", "mesh.stl", status=2).stderr
    assert "not been solved" in folder.fea("export", status=2).stderr
