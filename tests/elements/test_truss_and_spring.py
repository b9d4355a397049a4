import numpy as np
import pytest
from pytest import approx

from tests.helpers import refusal, run

HANGING_BAR = """
COORDINATES / 1 / 2 0 0 -10
MATERIAL 1 ELASTIC E=100 DENSITY=2
EGROUP 1 TRUSS AREA=3
GLINE 1 2
FIXBOUNDARIES / 1
"""


def test_a_load_on_a_support_reaches_its_reaction():
    deck = HANGING_BAR + "LOADS MASSPROPORTIONAL ZFACTOR=-1\nLOADS CONCENTRATED / 1 Z -7"
    folder = run(deck)
    assert folder.table("NLIST KIND=REACTION").cell("FZ") == approx(60 + 7)
    assert folder.table("ELIST").array("FR SRR FR1 FR2")[0] == approx([30, 10, 60, 0])
    assert run(deck, "--solvia99").table("NLIST KIND=REACTION").cell("FZ") == approx(30)


def test_a_spinning_bar():
    forces = run(HANGING_BAR + "LOADS CENTRIFUGAL OMEGA=1 AX=1").table("ELIST")
    assert forces.array("FR FR1 FR2")[0] == approx([6 * 75 / 2, 6 * 100 / 2, 0])


def test_grounded_springs_give_reactions():
    groups = "".join(
        f"EGROUP {n} SPRING DIRECTION={axis} / PROPERTYSET 1 K={k} / ENODES / 1 1\n"
        for n, (axis, k) in enumerate(zip("XYZ", (100, 200, 400), strict=True), 1)
    )
    folder = run("COORDINATES / 1\n" + groups + "LOADS CONCENTRATED / 1 1 1 / 1 2 2 / 1 3 4")
    assert folder.table("NLIST").array("UX UY UZ")[0] == approx([0.01] * 3)
    assert folder.table("NLIST KIND=REACTION").array("FX FY FZ")[0] == approx([-1, -2, -4])


def test_a_shear_spring_between_separate_nodes_leaves_no_moment_over():
    folder = run(
        """COORDINATES / 1 / 2 0 0 3
        EGROUP 1 SPRING DIRECTION=X / PROPERTYSET 1 K=10 / ENODES / 1 1 2
        FIXBOUNDARIES / 1
        FIXBOUNDARIES 5 / 2
        LOADS CONCENTRATED / 2 X 5"""
    )
    assert folder.table("NLIST N2").cell("UX") == approx(0.5)
    assert folder.table("SUMMATION").array("FX MY")[0] == approx([-5, -15])


def test_a_spring_along_a_skew_axis():
    folder = run(
        """COORDINATES / 1 / 2
        SKEWSYSTEMS / 1 3 4 0 0 0 1
        EGROUP 1 SPRING DIRECTION=X SKEW=1 / PROPERTYSET 1 K=10 / ENODES / 1 1 2
        FIXBOUNDARIES / 1
        LOADS CONCENTRATED / 2 X 3 / 2 Y 4"""
    )
    assert folder.table("NLIST N2").array("UX UY")[0] == approx(np.array([0.3, 0.4]))
    assert folder.table("ELIST").cell("FR") == approx(5)


def test_rotary_inertia_on_a_spring():
    folder = run(
        """COORDINATES / 1
        EGROUP 1 SPRING DIRECTION=RY / PROPERTYSET 1 K=18 / ENODES / 1 1
        MASSES / ENTRIES NODE IY / 1 2
        FREQUENCIES"""
    )
    assert folder.table("FREQUENCIES").cell("OMEGA") == approx(3)


SPRING = "EGROUP 2 SPRING / PROPERTYSET 1 K=1 / ENODES / 1 1 2\n"


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("LOADS ELEMENT / 1 Z 1", "take no LOADS ELEMENT"),
        ("LOADS POINT / 1 Z 1 1", "needs beams"),
        ("LOADS THERMAL / 1 1 0 5", "take no TGRADIENT"),
        (SPRING + "LOADS ELEMENT / 1 Z 1", "take no LOADS ELEMENT"),
        (SPRING + "LOADS THERMAL / 1 5", "take no temperature"),
        (SPRING + "ENODES / 2 1", "has no axis"),
        ("EGROUP 2 SPRING MATRIX / PROPERTYSET 1 / 1 1 1 / 2 2 1 / 1 2 3", "negative"),
        ("EGROUP 2 TRUSS / ENODES / 1 1 2", "has no area"),
        ("ENODES / 2 1 1", "has no length"),
        ("ENODES / 1 2 1", "defined twice"),
        ("EDATA / 9 1", "no element 9"),
    ],
)
def test_what_a_bar_or_a_spring_cannot_do_is_refused(lines, words):
    assert words in refusal(HANGING_BAR + lines)
