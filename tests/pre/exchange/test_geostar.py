"""COSMOS/M command files."""

import pytest

from tests.helpers import Folder

STRIP = """C* A cantilever strip of two shells, 2 by 1 by 0.1
TITLE, Strip under an end moment
EGROUP,1,SHELL4,0,0,
MPROP,1,EX,1.2E+0&
04
MPROP 1 NUXY 0
RCONST,1,1,1,6,.1,0,0,0,0,0
ND,1,,,
ND,2,0,1
ND,3,1,0,0,0,0,0,0,0,0
ND,4,1,1,0
ND 5 2 0 0
ND 6 2 1 0
EL,1,SF,0,4,1,3,4,2,0,0,0,0,0,0
RCONST,1,2,1,1,0.2
EL,2,SF,0,4,3,5,6,4
DND,1,UX,0,2,1
DND,1,UY,0,2
DND,1,UZ,0,2
DND,1,RX,0,2
DND,1,RY,0,2
DND,1,RZ,0,2
FND,5,MY,.5,6,1
ACTSET,LC,2
FND,5,FX,600,6
SCALE,0
R_STATIC
"""


def test_shells_take_the_active_sets_and_load_cases():
    folder = Folder().write("strip.geo", STRIP)
    folder.fea("run", "strip.geo", "--strict")
    assert "Strip under an end moment" in folder.messages
    tip = folder.table("NLIST N6 TIME=ALL")
    assert tip.cell("RY", TIME=1) == pytest.approx(1 + 1 / 8)  # M L / EI of each
    assert tip.cell("UX", TIME=2) == pytest.approx(1 + 1 / 2)


def test_a_ten_node_tetrahedron_takes_uniform_strain():
    points = [
        "0,0,0",
        "2,0,0",
        "0,2,0",
        "0,0,2",
        "1,0,0",
        "1,1,0",
        "0,1,0",
        "0,0,1",
        "1,0,1",
        "0,1,1",
    ]
    lines = ["EGROUP,1,TETRA10", "MPROP,1,EX,100,NUXY,0,GXY,48", "ACTSET,RC,1"]
    lines += [f"ND,{n},{p}\nDND,{n},UX,{int(p[0]) / 100}" for n, p in enumerate(points, 1)]
    lines += ["EL,1,VL,1,10,1,2,3,4,5,6,7,8,9,10", "DND,1,UY,0,10", "DND,1,UZ,0,10"]
    folder = Folder().write("one.GFM", "\n".join(lines))
    folder.fea("run", "one.GFM")
    assert "GXY is not used; the shear modulus is EX / 2(1 + NUXY) = 50" in folder.messages
    assert folder.table("ELIST")["SXX"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("old", "new", "where", "message"),
    [
        ("SCALE,0", "PEL,1,5,5", "26:1", "command 'PEL' is not supported"),
        ("SHELL4", "BEAM3D", "3:10", "element BEAM3D is not supported"),
        ("ND,4,1,1,0", "ND,4,1,1,0,1", "11:12", "only as 0"),
        ("ND,4,1,1,0", "ND,4,1,x", "11:8", "Y must be a number"),
        ("3,5,6,4", "3,5,7,4", "16:17", "node 7 is not defined"),
        ("NUXY 0", "NUXY 0 EY 5", "6:19", "only isotropic"),
        ("RCONST,1,2,1,1,0.2", "ACTSET,RC,2", "16:4", "no RCONST gives set 2"),
        ("SCALE,0", "FND,6,FX,1", "26:1", "already has a value"),
    ],
)
def test_errors_point_into_the_file(old, new, where, message):
    errors = Folder().write("a.geo", STRIP.replace(old, new)).fea("pre", "a.geo", status=2).stderr
    assert f"a.geo:{where}: error" in errors and message in errors
