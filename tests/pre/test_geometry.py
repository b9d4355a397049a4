import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from tests.frames import CANTILEVER, MEMBER, MOTIONS, TIP_LOAD
from tests.helpers import refusal, run

HELD = "\nFIXBOUNDARIES INPUT=ZONE ZONE1=WHOLE\nLOADS MASSPROPORTIONAL ZFACTOR=1\n"


def points(deck):
    table = run(deck + HELD).table("LIST COORDINATES")
    return dict(zip(table["NODE"].astype(int).tolist(), table.array("X Y Z"), strict=True))


@pytest.mark.parametrize(
    ("system", "row", "expected"),
    [
        ("X=1 AX=0 AY=1 BX=-1 BY=0", "2 3 4", [-2, 2, 4]),
        ("CYLINDRICAL", "2 30 5", [5, 3**0.5, 1]),
        ("CYLINDRICAL Z=1 AX=0 AZ=1 BX=1 BY=0", "2 90 5", [0, 2, 6]),
        ("SPHERICAL", "2 90 30", [0, 1, 3**0.5]),
    ],
)
def test_coordinate_systems(system, row, expected):
    assert points(f"SYSTEM 1 {system}\nCOORDINATES / 1 {row}\nMASSES / 1 1")[1] == approx(expected)


def test_generated_nodes_start_at_101_and_reuse_those_in_place():
    found = points(f"COORDINATES / 1 / 2 4 / 3 2.00001 {MEMBER} GLINE 1 2 EL=4")
    assert {number: xyz[0] for number, xyz in found.items()} == {
        1: 0,
        2: 4,
        3: 2.00001,
        101: 1,
        102: 3,
    }


def test_crossing_lines_share_their_node_unless_merging_is_off():
    deck = f"COORDINATES / 1 -1 / 2 1 / 3 0 -1 / 4 0 1 {MEMBER} GLINE 1 2 EL=2\n"
    assert len(points(deck + "GLINE 3 4 EL=2")) == 5
    assert len(points(deck + "SET TOLERANCE=0\nGLINE 3 4 EL=2")) == 6


def test_a_graded_line_is_kept_for_gline():
    found = points(f"COORDINATES / 1 / 2 7 {MEMBER} LINE STRAIGHT 1 2 EL=3 RATIO=4\nGLINE 2 1")
    assert [found[101][0], found[102][0]] == approx([1, 3])


@pytest.mark.parametrize(
    ("angles", "middle"), [((0, 90), 45), ((270, 0), 315), ((0, 180), 90), ((180, 0), 90)]
)
def test_an_arc_goes_the_short_way_and_a_half_circle_as_typed(angles, middle):
    deck = "SYSTEM 1 CYLINDRICAL\nCOORDINATES / 1 2 {} / 2 2 {}".format(*angles)
    found = points(deck + f"{MEMBER} GLINE 1 2 EL=2 SYSTEM=1")[101]
    assert found == approx([0, 2 * np.cos(np.radians(middle)), 2 * np.sin(np.radians(middle))])


def test_an_arc_about_a_node_carries_supports_and_loads():
    deck = f"COORDINATES / 1 2 / 2 0 2 / 3 {MEMBER} LINE ARC 1 2 3 EL=30\nGLINE 1 2\n"
    folder = run(deck + "FIXBOUNDARIES INPUT=LINES / 2 1\nLOADS ELEMENT INPUT=LINES / 1 2 Z -1")
    assert len(folder.table("NLIST KIND=REACTION")["NODE"]) == 31
    assert folder.table("SUMMATION").cell("FZ") == approx(np.pi, rel=2e-4)


def test_a_ring_by_rotation_closes():
    deck = f"COORDINATES / 1 1 / 2 COS(60) SIN(60) {MEMBER} GLINE 1 2\nROTATE COPIES=5 ANGLE=60"
    assert len(points(deck)) == 6


ARM = """COORDINATES / 1 1 0 0 / 2 3 1 2 / 3 3 2 2
MATERIAL 1 ELASTIC E=2E8 NU=0.3 DENSITY=8
EGROUP 1 BEAM
GLINE 1 2 AUX=-1 EL=2 SECTION2=2
RIGIDLINK / 3 2
MASSES / 3 0.1
{copy}
BEAMVECTORS / 1 0.2 1 0.4
SECTION 1 L 0.2 0.3 0.02 0.01 SOFFSET=0.1 / SECTION 2 L 0.1 0.2 0.02 0.01
ENDRELEASE 1 12
EDATA / ENTRIES EL RIGID1 TOFFSET2 ENDRELEASE / 1 0.2 0.05 1
FIXBOUNDARIES / 1 4
FIXBOUNDARIES 12 / 2 5
MASSES / 6 0.1
LOADS MASSPROPORTIONAL ZFACTOR=-10
"""


@pytest.mark.parametrize(
    ("command", "turn", "shift"),
    [
        ("TRANSLATE YSTEP=5", np.eye(3), [0, 5, 0]),
        ("ROTATE ANGLE=90", np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]), 0),
        ("MIRROR NX=1", np.diag([-1, 1, 1]), 0),
    ],
)
def test_a_copy_behaves_as_the_image_of_its_original(command, turn, shift):
    images = np.array([[1, 0, 0], [3, 1, 2], [3, 2, 2]]) @ turn.T + shift
    rows = " / ".join(f"{n} {x} {y} {z}" for n, (x, y, z) in enumerate(images, 4))
    copy = f"ZONE ARM EGROUP / 1\nZONE ARM NODES ADD / 3\nCOORDINATES / {rows}\n"
    folder = run(ARM.format(copy=copy + command.replace(" ", " ARM ", 1)))
    original, image = (folder.table(f"NLIST N{n}").array(MOTIONS).reshape(2, 3) for n in (3, 6))
    expected = original @ turn.T * [[1], [np.linalg.det(turn)]]
    assert_allclose(image, expected, atol=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize(
    ("commands", "zone", "nodes"),
    [
        ("", "N3+1", [2, 3, 4]),
        ("", "EL2", [2, 3]),
        ("ZONE A GLOBAL-LIMITS XMIN=1 XMAX=2", "A", [2, 3]),
        ("EZONE A / 1 2\nZONE A ELEMENTS ADD / 4", "A", [1, 2, 3, 4, 5]),
        ("EZONE A / 1 2\nZONE A ZONE INTERSECT EL2 EL3", "A", [2, 3]),
        ("ZONE A EGROUP / 1\nZONE A ZONE SUBTRACT EL1", "A", [2, 3, 4, 5]),
        ("SYSTEM 1 SPHERICAL X=2\nZONE A LOCAL-LIMITS XMIN=1 XMAX=1", "A", [2, 4]),
    ],
)
def test_zones_mean_the_same_in_pre_and_post(commands, zone, nodes):
    deck = f"COORDINATES / 1 TO 5 4 {MEMBER} GLINE 1 5 EL=4\n"
    assert run(deck + commands + HELD).table(f"NLIST {zone}")["NODE"].tolist() == nodes
    assert run(deck + HELD).table(commands, f"NLIST {zone}")["NODE"].tolist() == nodes


def test_supports_and_loads_may_come_before_the_mesh():
    deck = f"""{MEMBER} FIXBOUNDARIES INPUT=LINES / 1 2
        LOADS ELEMENT INPUT=LINES / 1 2 Z 1
        COORDINATES / 1 / 2 4
        GLINE 1 2 EL=4"""
    assert run(deck).table("NLIST KIND=REACTION")["FZ"] == approx([-0.5, -0.5, -1, -1, -1])


def test_boundaries_replace_and_fixboundaries_add():
    deck = CANTILEVER + TIP_LOAD + "FIXBOUNDARIES 3 / 2\n"
    assert run(deck + "FIXBOUNDARIES 1 / 2").table("NLIST N2").cell("UZ") == 0
    folder = run(deck + "BOUNDARIES 100000 / 2 9")
    assert "node 9 is not defined" in folder.messages
    assert folder.table("NLIST N2").cell("UZ") == approx(-0.008)


def test_edata_carries_forward_and_says_so_when_that_is_doubtful():
    deck = "COORDINATES / 1 TO 5 4\nMATERIAL 1 ELASTIC E=1\nEGROUP 1 TRUSS\nGLINE 1 5 EL=4\n"
    deck += "FIXBOUNDARIES / 1\nLOADS CONCENTRATED / 5 X 8\nEDATA / 1 2"
    assert "warning" not in run(deck).messages
    folder = run(deck + " / 3 4")
    assert "leaves out element 4" in folder.messages
    assert folder.table("ELIST")["SRR"] == approx([4, 4, 2, 2])


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("ZONE A GLOBAL-LIMITS XMIN=9", "would be empty"),
        ("FIXBOUNDARIES INPUT=ZONE ZONE1=NONE", "ZONE NONE is not defined"),
        ("COORDINATES / 3 9\nLOADS ELEMENT INPUT=LINES / 1 3 Z 1", "do not run all the way"),
        ("LOADS ELEMENT / 1 Z 1 1 0 5", "END at most 4"),
        ("LOADS ELEMENT / 1 Z", "lacks Q1"),
        ("LOADS POINT / 1 Z 1 4.5", "at most the length"),
        ("COORDINATES / 3 9\nENODES / 2 1 2 3", "cannot orient"),
        ("EDATA / 1 7", "SECTION 7 is not defined"),
        ("EDATA / ENTRIES EL RIGID1 / 1 4", "no longer than its rigid"),
        ("GLINE 1 1 EL=4", "no length"),
        ("GLINE 1 2 EL=3", "has 1 elements"),
        ("COORDINATES / 3 9\nGLINE 2 3 EL=2000000000", "more than"),
        ("LOADS CONC / 2 1 1\nLCASE 1", "belongs to no case"),
        ("LOADS CONC / 2 1 1 2", "TIMEFUNCTION 2 is not defined"),
        ("TIMEFUNCTION 1 / 1 0 / 1 1", "must increase"),
        ("LOADS TEMPERATURE / 1 5 / 1 6", "another temperature"),
    ],
)
def test_faulty_models_are_refused(lines, words):
    assert words in refusal(CANTILEVER + lines)
