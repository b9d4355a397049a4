"""IMPORT: node order by cells written from each format's own rules, sets, and refusals."""

import re
import signal

import numpy as np
import pytest

from solvia_py.pre.exchange.files import read_mesh
from tests.helpers import Folder

TETRA = [(0, 0, 0), (2, 0, 0), (0, 3, 0), (0, 0, 4)]
WEDGE = [(x, y, z) for z in (0, 4) for x, y in ((0, 0), (2, 0), (0, 3))]
BRICK = [(x, y, z) for z in (0, 4) for x, y in ((0, 0), (2, 0), (2, 3), (0, 3))]
QUAD, TRIANGLE = BRICK[:4], TETRA[:3]
# Each further node lies at the mean of the corners that its digits name.
GMSH20 = "01 03 04 12 15 23 26 37 45 47 56 67"
VTK20 = "01 12 23 30 45 56 67 74 04 15 26 37"
VTK15, VTK10 = "01 12 20 34 45 53 03 14 25", "01 12 20 03 13 23"
CUBIC = "001 011 112 122 223 233 330 300 000011332 111122003 222233110 333300221"
CASES = [
    ("msh", 11, TETRA, "01 12 20 30 32 31"),
    ("msh", 18, WEDGE, "01 02 03 12 14 25 34 35 45"),
    ("msh", 17, BRICK, GMSH20),
    ("msh", 12, BRICK, GMSH20 + " 0123 0145 0347 1256 2367 4567 06"),
    ("msh", 9, TRIANGLE, "01 12 20"),
    ("msh", 16, QUAD, "01 12 23 30"),
    ("msh", 10, QUAD, "01 12 23 30 02"),
    ("msh", 36, QUAD, CUBIC),
    ("inp", "C3D10", TETRA, VTK10),
    ("inp", "C3D15", WEDGE, VTK15),
    ("inp", "C3D20R", BRICK, VTK20),
    ("inp", "S6", TRIANGLE, "01 12 20"),
    ("inp", "S8R", QUAD, "01 12 23 30"),
    ("bdf", "CTETRA", TETRA, VTK10),
    ("bdf", "CPENTA", WEDGE, "01 12 20 03 14 25 34 45 53"),
    ("bdf", "CHEXA", BRICK, "01 12 23 30 04 15 26 37 45 56 67 74"),
    ("bdf", "CTRIA6", TRIANGLE, "01 12 20"),
    ("bdf", "CQUAD8", QUAD, "01 12 23 30"),
    ("vtu", 24, TETRA, VTK10),
    ("vtu", 26, WEDGE, VTK15),
    ("vtu", 25, BRICK, VTK20),
    ("vtu", 29, BRICK, VTK20 + " 0347 1256 0145 2367 0123 4567 06"),
    ("vtu", 28, QUAD, "01 12 23 30 02"),
]


def one_cell(suffix, kind, xyz):
    numbers = list(range(1, len(xyz) + 1))
    rows = [[n, *point] for n, point in zip(numbers, xyz.tolist(), strict=True)]

    def lines(rows, between=" ", start=""):
        return "".join(start + between.join(map(str, row)) + "\n" for row in rows)

    if suffix == "msh":
        nodes = f"$Nodes\n{len(rows)}\n{lines(rows)}$EndNodes\n"
        cell = f"$Elements\n1\n{lines([[1, kind, 2, 1, 1, *numbers]])}$EndElements\n"
        return f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{nodes}{cell}"
    if suffix == "inp":
        cell = lines([[7, *numbers[:15], ""], numbers[15:]], ", ")
        return f"*Node\n{lines(rows, ', ')}** one cell\n*Element, type={kind}\n{cell}"
    if suffix == "bdf":
        grids = lines([[n, "", *point] for n, *point in rows], ",", "GRID,")
        fields = [f"{each:<8}" for each in (7, 1, *numbers)]
        parts = ["".join(fields[start : start + 8]) for start in range(0, len(fields), 8)]
        return f"BEGIN BULK\n{grids}{kind:<8}" + "+\n+       ".join(parts) + "\nENDDATA\n"
    arrays = {"connectivity": range(len(xyz)), "offsets": [len(xyz)], "types": [kind]}
    cells = "".join(
        f'<DataArray type="Int64" Name="{name}" format="ascii">{lines([values])}</DataArray>'
        for name, values in arrays.items()
    )
    return f"""<VTKFile type="UnstructuredGrid" version="0.1"><UnstructuredGrid>
<Piece NumberOfPoints="{len(xyz)}" NumberOfCells="1"><Points>
<DataArray type="Float64" Name="Points" NumberOfComponents="3" format="ascii">
{lines(xyz.tolist())}</DataArray></Points><Cells>{cells}</Cells></Piece></UnstructuredGrid></VTKFile>
"""


@pytest.mark.parametrize(("suffix", "kind", "corners", "further"), CASES)
def test_a_quadratic_cell_has_its_volume_and_takes_uniform_stress(suffix, kind, corners, further):
    corners = np.array(corners, float)
    xyz = np.vstack([corners, *(corners[list(map(int, w))].mean(0) for w in further.split())])
    group = "SOLID" if xyz[:, 2].any() else "SHELL\nTHICKNESS 1 4"
    moves = "\n".join(f"{n} 1 {x / 100} / {n} 2 0 / {n} 3 0" for n, x in enumerate(xyz[:, 0], 1))
    folder = Folder().write(f"cell.{suffix}", one_cell(suffix, kind, xyz))
    folder.write(
        "deck.in",
        f"MATERIAL 1 ELASTIC E=100 DENSITY=1\nIMPORT cell.{suffix}\nEGROUP 1 {group}\nGZONE\n"
        f"LOADS MASSPROPORTIONAL XFACTOR=1\nFIXBOUNDARIES INPUT=ZONE ZONE1=WHOLE\n"
        f"LOADS DISPLACEMENTS\n{moves}",
    ).fea("run", "deck.in")
    volume = (
        4 if corners.tolist() == list(map(list, TETRA)) else 12 if len(corners) % 3 == 0 else 24
    )
    stress, load = folder.tables("ELIST", "SUMMATION KIND=LOAD")
    assert load.cell("FX") == pytest.approx(volume)
    assert np.abs(stress.array("SXX SYY SXY") - [1, 0, 0]).max() < 1e-9


BAR = """*HEADING
two bricks
*NODE, NSET=BASE
1, 0, 0, 0
2, 1, 0, 0
3, 1, 1, 0
4, 0, 1, 0
*NODE
11, 0, 0, 1
12, 1, 0, 1
13, 1, 1, 1
14, 0, 1, 1
21, 0, 0, 2
22, 1, 0, 2
23, 1, 1, 2
24, 0, 1, 2
*ELEMENT, TYPE=C3D8
5, 1, 2, 3, 4, 11, 12, 13, 14
*ELEMENT, TYPE=C3D8I,
 ELSET=Soft
9, 11, 12, 13, 14, 21, 22, 23, 24
*ELSET, ELSET=HARD, GENERATE
1, 8
*SURFACE, NAME=TOP
Soft, S2
"""
VTU = one_cell("vtu", 10, np.array(TETRA))
BAR_DECK = """MATERIAL 1 ELASTIC E=100
MATERIAL 2 ELASTIC E=10
IMPORT bar.inp SCALE=2
EGROUP 1 SOLID
GZONE HARD
EGROUP 2 SOLID MATERIAL=2
GZONE SOFT
FIXBOUNDARIES INPUT=ZONE ZONE1=BASE
LOADS ELEMENT INPUT=ZONE ZONE1=TOP / 5
"""


def test_sets_serve_groups_supports_and_pressures_and_the_file_is_stored():
    folder = Folder().write("bar.inp", BAR).write("deck.in", BAR_DECK)
    folder.fea("run", "deck.in", "--strict")
    assert folder.table("NLIST N23").cell("UZ") == pytest.approx(-1.1)
    assert set(folder.table("ELIST SOFT")["ELEMENT"]) == {9}
    (folder.path / "bar.inp").unlink()
    folder.write("more.in", "DATABASE OPEN\nLOADS ELEMENT INPUT=ZONE ZONE1=TOP / 5").fea(
        "run", "more.in"
    )
    assert folder.table("NLIST N23").cell("UZ") == pytest.approx(-2.2)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("bar.inp", BAR + "*INCLUDE, INPUT=more.inp\n", "*INCLUDE here"),
        ("bar.inp", BAR + "*INSTANCE, NAME=A, PART=B\n1, 0, 0\n", "*INSTANCE here"),
        ("bar.inp", BAR.replace("23, 24\n", "23, 25\n"), "node 25 is used but not defined"),
        ("bar.inp", BAR.replace("C3D8I", "C3D5"), "TYPE=C3D5 are not supported"),
        ("bar.inp", BAR.replace("12, 1, 0", "12, x, 0"), "the data of *NODE are faulty"),
        ("bar.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 2", "not a sound GMSH mesh"),
        ("bar.vtu", "<VTKFile", "not a sound VTU mesh"),
        ("bar.bdf", "BEGIN BULK\n", "no cells"),
        ("bar.bdf", "GRID,1,5,0.,0.,0.\nGRID,2,5,1.,0.,0.\nCROD,1,1,1,2\n", "coordinate system"),
        ("bar.bdf", "GRID,1,,0.,0.,0.\n=,*1,=,*1.,==\n", "write each card in full"),
        ("bar.bdf", "GRID,1\nCTRIA3,4,1,1,1,1,,0.5\n", "CTRIA3 4 lacks a node, or has an"),
        ("bar.msh", one_cell("msh", 4, np.array(TETRA))[:-16], "ends before its last element"),
        ("bar.vtu", one_cell("vtu", 11, np.array(BRICK)), "1 of its cells are of a type"),
        ("bar.vtu", re.sub("(?s)<Piece.*</Piece>", r"\g<0>\g<0>", VTU), "2 pieces"),
        ("bar.stl", "solid", "give FORMAT="),
        ("other.inp", None, "cannot read"),
    ],
)
def test_a_bad_file_gives_one_clear_error(name, text, message):
    folder = Folder().write("deck.in", BAR_DECK.replace("bar.inp", name))
    errors = (folder.write(name, text) if text else folder).fea("pre", "deck.in", status=2).stderr
    assert "deck.in:3:8: error" in errors and message in errors
    assert errors.count("error:") == 1


def test_what_is_not_read_is_named():
    folder = Folder().write("bar.inp", BAR + "*BOUNDARY\n1, 1, 3\n")
    folder.write("deck.in", BAR_DECK.replace("GZONE HARD", "")).fea("pre", "deck.in")
    assert "not its *BOUNDARY" in folder.messages
    assert "1 cells of this file are in no group" in folder.messages


@pytest.mark.parametrize(("version", "binary"), [(4.1, 1), (2.2, 0), (2.2, 1), (4.1, 0)])
def test_a_pressed_cylinder_from_gmsh_is_in_uniform_stress(version, binary):
    try:
        import gmsh
    except (ImportError, OSError) as error:
        pytest.skip(f"gmsh does not load here: {error}")
    folder = Folder()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        settings = {
            "ElementOrder": 2,
            "MeshSizeMin": 0.7,
            "MshFileVersion": version,
            "Binary": binary,
        }
        gmsh.option.setNumber("General.Terminal", 0)
        for name, value in settings.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.occ.addCylinder(0, 0, 0, 0, 0, 2, 1)
        gmsh.model.occ.synchronize()
        groups = {"body": (3, [1]), "all": (3, [1]), "wall": (2, [1]), "base": (2, [3])}
        for name, (dimension, tags) in groups.items():
            gmsh.model.addPhysicalGroup(dimension, tags, name=name)
        gmsh.model.addPhysicalGroup(2, [2], 77)
        gmsh.model.mesh.generate(3)
        gmsh.write(str(folder.path / "rod.msh"))
    finally:
        gmsh.finalize()
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # as Python had it, and gmsh does not
    deck = """MATERIAL 1 ELASTIC E=100 NU=0.25
        IMPORT rod.msh
        * Curved tetrahedra need the higher rule to be exact.
        EGROUP 1 SOLID RSINT=3
        GZONE ALL
        FIXBOUNDARIES 3 INPUT=ZONE ZONE1=BASE
        COORDINATES / 9000
        TIE SECTION INPUT=ZONE ZONE1=BASE / 9000
        FIXBOUNDARIES 126 / 9000
        LOADS ELEMENT INPUT=ZONE ZONE1=WALL / 3
        LOADS ELEMENT INPUT=ZONE ZONE1=SURFACE77 / 3
    """
    folder.write("deck.in", deck).fea("run", "deck.in", "--strict")
    stress = folder.table("ELIST BODY").array("SXX SYY SZZ SXY SXZ SYZ")
    assert np.abs(stress - [-3, -3, -3, 0, 0, 0]).max() < 1e-8
    (folder.path / "rod.msh").unlink()
    folder.write("again.in", "DATABASE OPEN").fea("pre", "again.in")


def test_nastran_bars_become_beams_by_property():
    bulk = "GRID,10,,0.,0.,0.\nGRID,20,,2.,0.,0.\nGRID,30,,4.,0.,0.\nCBAR,7,1,10,20,0.,1.,0.\n"
    bulk += "MAT1,1,1200.,,0.\nCBUSH,9,3,10,30\nCBAR,8,2,20,30,0.,1.,0.\n"
    deck = """MATERIAL 1 ELASTIC E=1200
        SECTION 1 GENERAL AREA=1 RINERTIA=1 SINERTIA=1 TINERTIA=1
        IMPORT bars.bdf
        EGROUP 1 BEAM
        GZONE PID1
        GZONE PID2
        FIXBOUNDARIES / 10
        LOADS CONCENTRATED / 30 RY 300
    """
    folder = Folder().write("bars.bdf", bulk).write("deck.in", deck)
    assert "not its MAT1 and CBUSH" in folder.fea("run", "deck.in").stderr
    assert folder.table("NLIST N30").cell("RY") == pytest.approx(1)
    assert set(folder.table("ELIST PID2")["ELEMENT"]) == {8}


def test_nastran_cards_count_in_every_layout_and_coincident_ones_stay_two():
    def large(head, *fields):
        return f"{head:<8}" + "".join(f"{each:>16}" for each in fields) + "\n"

    bulk = "$ no ENDDATA yet\nGRID\t1\t\t\t\t\t\t123\n" + large("GRID*", 2, "", "2.0D0", "0.")
    bulk += large("*", "0.") + "CROD,1,5,1,2 $ free\n" + large("CROD*", 2, 5, 1, 2)
    bulk += "CROD    3       5       1       2\n"
    deck = """MATERIAL 1 ELASTIC E=100
        IMPORT rods.bdf
        EGROUP 1 TRUSS
        GZONE PID5
        EDATA / 1 1 / 2 1 / 3 1
        FIXBOUNDARIES / 1
        FIXBOUNDARIES 23 / 2
        LOADS CONCENTRATED / 2 X 300
    """
    folder = Folder().write("rods.bdf", bulk).write("deck.in", deck)
    assert "not its supports on GRID cards" in folder.fea("run", "deck.in").stderr
    assert folder.table("NLIST N2").cell("UX") == pytest.approx(300 * 2 / (3 * 100))


def test_a_gmsh_entity_is_in_all_its_groups_or_in_none():
    surfaces = "1 0 0 0 1 1 0 2 5 7 0\n2 0 0 0 1 1 0 2 -7 8 0\n3 0 0 0 1 1 0 0 0\n"
    text = (
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
        '$PhysicalNames\n2\n2 8 "lid"\n3 1 "lid"\n$EndPhysicalNames\n'
        f"$Entities\n0 0 3 0\n{surfaces}$EndEntities\n"
        "$Nodes\n1 4 1 4\n2 1 0 4\n1\n2\n3\n4\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes\n"
        "$Elements\n3 3 1 3\n2 1 2 1\n1 1 2 3\n2 2 2 1\n2 1 3 4\n2 3 2 1\n3 2 3 4\n$EndElements\n"
    )
    sets = [set(each.sets) for each in read_mesh(text.encode(), "GMSH").cells]
    assert sets == [{"SURFACE5", "SURFACE7"}, {"SURFACE7", "LID"}, set()]
