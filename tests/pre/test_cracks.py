"""CRACK and CRACK-TIP: the cut, the quarter points, and what then selects each face."""

import numpy as np
import pytest

from tests.helpers import refusal, run

# Two patches that meet on Z = 0, where nodes 2 and 3 lie inside and 1 and 4 on the boundary.
PLATE = """
COORDINATES / ENTRIES NODE Y Z
 1 -4 0 / 2 -1 0 / 3 1 0 / 4 4 0 / 5 4 4 / 6 -4 4 / 7 -4 -4 / 8 4 -4
MATERIAL 1 ELASTIC E=1000 NU=0.3 ALPHA=1E-3
EGROUP 1 PLANE STRESS
SET NODES=8
GSURFACE 1 4 5 6 EL1=16 EL2=8 ADDZONE=UPPER
GSURFACE 1 4 8 7 EL2=8
"""
HELD = "FIXBOUNDARIES 23 / 7\nFIXBOUNDARIES 3 / 8\n"
PULL = "LOADS ELEMENT INPUT=LINES / 6 5 -1 / 7 8 -1\n"


@pytest.mark.parametrize("nodes", [6, 8, 9])
def test_a_crack_inside_a_plain_grid_has_two_tips(nodes):
    """Isida's square plate, between his 1.055 at a / b = 0.2 and 1.123 at 0.3."""
    folder = run(PLATE.replace("NODES=8", f"NODES={nodes}") + f"CRACK 2 3\n{HELD}{PULL}")
    assert "warning" not in folder.messages
    found = folder.table("STRESS-INTENSITY")
    assert found["NODE"].tolist() == [2, 3]
    assert found["KI"] == pytest.approx(1.086 * np.sqrt(np.pi), rel=0.02)
    result = folder.fea("post", "J-INTEGRAL", "RINGS=5", status=2)
    assert "the far end of the crack" in result.stderr


@pytest.mark.parametrize(
    ("load", "force"),
    [
        ("TYPE=FORCE INPUT=LINES / 1 6 Y 1", 4),
        ("TYPE=FORCE INPUT=LINES / 7 1 Y 1", 4),
        ("TYPE=FORCE INPUT=LINES / 7 6 Y 1", 8),
        ("TYPE=FORCE INPUT=LINES / 7 9 Y 1", 4),
        ("TYPE=FORCE INPUT=LINES / 1 2 Y 1", 6),
        ("TYPE=FORCE INPUT=SURFACE / 1 4 8 7 Y 1", 32),
        ("TYPE=FORCE INPUT=SURFACE / 1 4 5 6 Y 1", 32),
        ("TYPE=FORCE INPUT=SURFACE / 7 8 5 6 Y 1", 64),
        ("TYPE=FORCE FACES=YES INPUT=ZONE ZONE1=UPPER / 2 1", 32),
    ],
)
def test_no_load_is_lost_at_the_cut(load, force):
    folder = run(f"{PLATE}CRACK 1 2 TWIN=9\n{HELD}LOADS ELEMENT {load}")
    assert folder.table("SUMMATION KIND=LOAD").cell("FY") == pytest.approx(force)


def test_a_support_that_ends_at_the_mouth_holds_only_its_own_face():
    folder = run(f"{PLATE}CRACK 1 2 TWIN=9\nFIXBOUNDARIES 23 INPUT=LINES / 7 1\n{PULL}")
    moved = folder.table("NLIST")
    assert moved.cell("UZ", NODE=9) == 0 < moved.cell("UZ", NODE=1)


def test_faces_that_were_meshed_apart_act_like_a_cut():
    fan = """
        COORDINATES / ENTRIES NODE Y Z
         1 1 0 / 2 0 0 / 3 0 -2 / 4 2 -2 / 5 2 2 / 6 0 2 / 7 0 0
        MATERIAL 1 ELASTIC E=1000 NU=0.3
        EGROUP 1 PLANE STRAIN
        SET NODES=8 TOLERANCE=0
        GSURFACE 1 2 3 1 EL1=6 EL2=3 RATIO1=10
        GSURFACE 1 3 4 1 EL2=3
        GSURFACE 1 4 5 1 EL2=6
        GSURFACE 1 5 6 1 EL2=3
        GSURFACE 1 6 {} 1 EL2=3
        {}
        FIXBOUNDARIES 23 INPUT=LINES / 4 5
        LOADS ELEMENT INPUT=LINES / {} 1 100
        """
    cut, apart = (
        run(fan.format(mouth, command, mouth)).table("STRESS-INTENSITY").array("J KI")
        for mouth, command in ((2, "CRACK 2 1"), (7, "CRACK-TIP 1"))
    )
    assert apart == pytest.approx(cut)


def test_a_kinked_crack_ends_its_rings_at_the_bend():
    kinked = "COORDINATES / 9 0 -1 2\nLINE STRAIGHT 1 2 EL=6\nLINE STRAIGHT 2 9 EL=4\n"
    deck = PLATE.replace("SET NODES=8", f"SET NODES=8 MIDNODES=1\n{kinked}LINE COMBINED 1 9 2")
    folder = run(f"{deck}CRACK 1 9\n{HELD}{PULL}")
    assert folder.table("J-INTEGRAL")["RING"].tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("deck", "why"),
    [
        (PLATE + "CRACK 6 5", "between elements"),
        (PLATE + "CRACK 2 5", "between elements"),
        (PLATE + "CRACK 1 2\nCRACK 1 3", "meets an earlier one"),
        (PLATE + "CRACK 2 3 TWIN=9", "has no twin"),
        (PLATE + "CRACK 1 2 TWIN=3", "needs a new number"),
        (PLATE + "CRACK-TIP 101", "not a corner"),
        (PLATE.replace("NODES=8", "NODES=4") + "CRACK 1 2", "no side nodes"),
        (PLATE.replace("STRESS", "STRESS3") + "CRACK 1 2", "only PLANE STRESS"),
        (PLATE.replace("GSURFACE 1 4 5", "CRACK-TIP 2\nGSURFACE 1 4 5"), "after the mesh"),
        (PLATE.replace("GSURFACE 1 4 8", "CRACK-TIP 2\nGSURFACE 1 4 8"), "made later"),
    ],
)
def test_refusals(deck, why):
    assert why in refusal(deck)
