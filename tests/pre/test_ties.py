"""Ties, judged by the stress that crosses them."""

import numpy as np
import pytest

from tests.helpers import Folder, refusal, run

STEEL = "MATERIAL 1 ELASTIC E=1000 NU=0.3\n"


def planes(slave, master, family="PLANE STRESS", tie="TIE LINES / 2 3 5 8"):
    """A strip 4 by 2 with a slanting joint, held without restraint."""
    return f"""{STEEL}MASTER IDOF=001110
COORDINATES / 1 0 -1 / 2 1.7 -1 / 3 2.4 1 / 4 0 1 / 5 1.7 -1 / 6 4 -1 / 7 4 1 / 8 2.4 1
EGROUP 1 {family} RESULTS=NSTRESSES
GSURFACE 1 2 3 4 {slave}
GSURFACE 5 6 7 8 {master}
EDATA / 1 1
{tie}
FIXBOUNDARIES 1 INPUT=LINES / 1 4
FIXBOUNDARIES 2 / 1
"""


def solids(slave, master, tie="TIE SURFACES / 5 6 7 8 11 12 13 14", top=1):
    return f"""{STEEL}COORDINATES
1 / 2 2 / 3 2 1 / 4 0 1 / 5 0 0 1 / 6 2 0 1 / 7 2 1 1 / 8 0 1 1
11 0 0 {top} / 12 2 0 {top} / 13 2 1 {top} / 14 0 1 {top}
15 0 0 3 / 16 2 0 3 / 17 2 1 3 / 18 0 1 3
EGROUP 1 SOLID RESULTS=NSTRESSES
GVOLUME 1 2 3 4 5 6 7 8 {slave} ADDZONE=LOWER
GVOLUME 11 12 13 14 15 16 17 18 {master} ADDZONE=UPPER
{tie}
FIXBOUNDARIES 3 INPUT=SURFACE / 1 2 3 4
FIXBOUNDARIES 12 / 1
FIXBOUNDARIES 2 / 2
"""


@pytest.mark.parametrize(
    ("slave", "master"),
    [
        ("EL2=5", "EL2=3"),
        ("EL2=2", "EL2=7 RATIO2=3"),
        ("EL2=4", "EL2=2"),  # some nodes merge
        ("EL2=3 NODES=8", "EL2=2 NODES=3"),
        ("EL2=6 NODES=6", "EL2=4 NODES=9"),
    ],
)
@pytest.mark.parametrize("skew", ["", "SKEWSYSTEMS VECTORS / 1 3 4 0 -4 3 0\nNSKEWS / 2 1 / 8 1\n"])
def test_uniform_stress_crosses_unlike_planes(slave, master, skew):
    table = run(planes(slave, master) + skew + "LOADS ELEMENT INPUT=LINES / 6 7 -5").table("ELIST")
    assert np.abs(table.array("SXX SYY SXY") - [5, 0, 0]).max() < 1e-9


@pytest.mark.parametrize(
    ("slave", "master"),
    [
        ("EL1=5 EL2=3", "EL1=3 EL2=2 RATIO1=2"),
        ("EL1=4 EL2=4", "EL1=2 EL2=2"),
        ("EL1=3 EL2=3 NODES=10", "EL1=2 EL2=2"),
        ("EL1=3 EL2=2 NODES=20", "EL1=2 EL2=3 NODES=4"),
        ("EL1=2 EL2=2 NODES=27", "EL1=3 NODES=15"),
    ],
)
@pytest.mark.parametrize("tie", ["TIE SURFACES / 5 6 7 8 11 12 13 14", "TIE ZONES LOWER UPPER"])
def test_uniform_stress_crosses_unlike_solids(slave, master, tie):
    deck = solids(slave, master, tie) + "LOADS ELEMENT INPUT=SURFACE / 15 16 17 18 5"
    stress = run(deck).table("ELIST").array("SXX SYY SZZ SXY SXZ SYZ")
    assert np.abs(stress - [0, 0, -5, 0, 0, 0]).max() < 1e-9


def test_pure_bending_crosses_quadratic_solids():
    deck = solids("EL1=3 EL2=2 NODES=10", "EL1=2 EL2=3 NODES=20")
    folder = run(deck + "LOADS ELEMENT INPUT=SURFACE / 15 16 17 18 -1 1 1 -1")
    stress = folder.table("ELIST")
    assert np.abs(stress.array("SXX SYY SXY SXZ SYZ")).max() < 1e-9
    assert stress.where(NODE=6)["SZZ"] == pytest.approx(-1)


def test_a_beam_bends_a_solid_without_disturbing_it():
    beam = """COORDINATES / 21 1 0.5 3 / 22 1 0.5 5
EGROUP 2 BEAM
SECTION 1 RECTANGULAR WTOP=1 D=2
GLINE 21 22
TIE SECTION INPUT=SURFACE / 21 15 16 17 18
LOADS CONCENTRATED / 22 RY 2 / 22 Z 4
"""
    folder = run(solids("EL1=3 NODES=20", "EL1=2 RATIO1=3 NODES=20") + beam)
    stress = folder.table("ELIST EG1")
    assert np.abs(stress.array("SXX SYY SXY SXZ SYZ")).max() < 1e-9
    assert stress.where(NODE=15)["SZZ"] == pytest.approx(2 + 3)  # N / A + M / W
    assert folder.table("NLIST N22").cell("RY") == pytest.approx(2 * 5 / (1000 * 8 / 12))


SHELLS = """MATERIAL 1 ELASTIC E=1200 NU=0
COORDINATES / 1 0 -1 / 2 2 -1 / 3 2 1 / 4 0 1 / 5 2 -1 / 6 4 -1 / 7 4 1 / 8 2 1
EGROUP 1 SHELL
THICKNESS 1 0.1
GSURFACE 1 2 3 4 EL1=2 EL2=5 NODES={0}
GSURFACE 5 6 7 8 EL1=2 EL2=3 NODES={0}
TIE LINES / 2 3 5 8
COORDINATES / 9 4
TIE SECTION / 9 6 7
FIXBOUNDARIES INPUT=LINES / 1 4
LOADS CONCENTRATED / 9 RY 0.01
"""


@pytest.mark.parametrize("nodes", [4, 9, 16])
def test_a_moment_crosses_a_section_and_unlike_shells(nodes):
    tip = run(SHELLS.format(nodes)).table("NLIST N9")
    assert [tip.cell("RY"), tip.cell("UZ")] == pytest.approx([0.2, -0.4])  # EI = 0.2


def test_a_curved_joint_allows_rigid_motion_and_keeps_its_accuracy():
    folder = run(f"""{STEEL}SYSTEM 1 CYLINDRICAL
COORDINATES / 1 1 / 2 1.5 / 3 1.5 90 / 4 1 90 / 5 1.5 / 6 2 / 7 2 90 / 8 1.5 90
SET SYSTEM=1 NODES=8
EGROUP 1 PLANE STRESS
GSURFACE 1 2 3 4 EL1=3 EL2=7
GSURFACE 5 6 7 8 EL1=2 EL2=4
TIE LINES / 2 3 5 8
FIXBOUNDARIES 3 INPUT=LINES / 1 2 / 5 6
FIXBOUNDARIES 2 INPUT=LINES / 3 4 / 7 8
LOADS ELEMENT INPUT=LINES / 1 4 3
""")
    lame = 3 / 1000 * (5 / 3 + 0.3)
    assert folder.table("NLIST N1").cell("UY") == pytest.approx(lame, rel=1e-3)
    assert folder.table("SUMMATION KIND=REACTION").cell("MX") == pytest.approx(0, abs=1e-9)


def test_a_node_follows_the_point_of_the_face_that_it_lies_on():
    more = "COORDINATES / 20 0.3 0.8 3\nTIE NODES INPUT=SURFACE / 20 15 16 17 18\n"
    more += "LOADS CONCENTRATED / 20 Z -10"
    total = run(solids("EL1=3 EL2=2", "NODES=10") + more).table("SUMMATION KIND=REACTION")
    assert total.array("FZ MX MY")[0] == pytest.approx([10, 8, -3])


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (solids("EL1=3", "", top=1.5), "reaches beyond the master"),
        (solids("EL1=3", "", "TIE ZONES LOWER UPPER", top=1.5), "do not touch"),
        (solids("", "", "TIE SECTION INPUT=SURFACE / 15 15 16 17 18"), "belongs to the section"),
        (solids("", "", "TIE NODES INPUT=SURFACE / 1 15 16 17 18"), "node 1 lies off the master"),
        (planes("", "", tie="TIE LINES / 2 3 2 3"), "already belongs to the master"),
    ],
)
def test_bad_ties_are_refused(deck, message):
    assert message in refusal(deck)


SEAM = "so the joint can open"


@pytest.mark.parametrize(
    "deck",
    [
        planes("EL2=4", "EL2=6", tie=""),
        f"{STEEL}COORDINATES / 1 / 2 2 / 3 2 1 / 4 0 1 / 5 0 0 1 / 6 2 0 1 / 7 2 1 1 / 8 0 1 1\n"
        "EGROUP 1 SOLID\nGVOLUME 1 2 3 4 5 6 7 8 NODES=4\nROTATE ANGLE=180 X=2 Y=0.5\n",
        solids("EL1=4 EL2=4", "EL1=2 EL2=2", ""),
        solids("EL1=3 EL2=3 NODES=4", "EL1=3 EL2=3", ""),
        solids("EL1=3 EL2=3 NODES=20", "EL1=3 EL2=3", ""),
    ],
)
def test_meshes_that_share_only_some_nodes_get_a_warning(deck):
    folder = Folder().write("deck.in", deck + "LOADS CONCENTRATED / 7 X 1")
    assert SEAM in folder.fea("pre", "deck.in").stderr


def test_a_tied_joint_and_a_crack_get_none():
    for deck in (planes("EL2=4", "EL2=6"), planes("EL2=4", "EL2=4", tie="")):
        assert SEAM not in run(deck + "LOADS CONCENTRATED / 7 X 1").messages


@pytest.mark.parametrize("family", ["PLANE STRESS\nEDATA / 1 1", "SHELL\nTHICKNESS 1 0.1"])
def test_a_patch_meshed_twice_gets_a_warning(family):
    patch = "GSURFACE 1 2 3 4 EL1=2 EL2=2\n"
    head, _, thickness = family.partition("\n")
    deck = f"{STEEL}COORDINATES / 1 / 2 2 / 3 2 1 / 4 0 1\nEGROUP 1 {head}\n"
    for count in (1, 2):
        folder = Folder().write("deck.in", deck + patch * count + thickness)
        assert ("lie on the same nodes" in folder.fea("pre", "deck.in").stderr) == (count == 2)
