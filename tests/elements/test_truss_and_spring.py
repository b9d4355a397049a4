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


def test_a_bar_grows_by_the_mean_of_its_end_temperatures():
    deck = HANGING_BAR.replace("E=100", "E=100 ALPHA=1E-3") + "LOADS TEMPERATURE / 1 10 / 2 30"
    assert run(deck).table("NLIST N2").cell("UZ") == approx(-1e-3 * 20 * 10)


def test_a_hinged_bar_flaps_once_a_revolution():
    spin = "MASTER IDOF=010111\nLOADS CENTRIFUGAL OMEGA=0.1 AX=1\nFREQUENCIES PRESTRESS=YES"
    assert run(HANGING_BAR + spin).table("FREQUENCIES").cell("OMEGA") == approx(0.1)


BODY = "COORDINATES / 1\nMASSES / 1 1 1 1 2 3 4\n" + "".join(
    f"EGROUP {group} SPRING DIRECTION={direction} / PROPERTYSET {group} K=100 / ENODES / 1 1\n"
    for group, direction in enumerate(["X", "Y", "Z", "RX", "RY", "RZ"], 1)
)


def test_a_body_spun_off_its_principal_axes_turns_its_bearings():
    """Euler's equations: the bearings supply spin x (J spin), and the spin is (3, 0, 4)."""
    reactions = run(BODY + "LOADS CENTRIFUGAL OMEGA=5 AX=3 AZ=4").table("NLIST KIND=REACTION")
    assert reactions.array("MX MY MZ")[0] == approx([0, 3 * 4 * (2 - 4), 0])


def test_factored_spin_softens_the_travel_of_a_body_and_stiffens_its_tilt():
    spin = "LCASE 1\nLOADS CENTRIFUGAL OMEGA=2 AX=0 AZ=1\nLCOMBINATION 2 / 1 1.5\n"
    folder = run(BODY + spin + "FREQUENCIES NEIG=6 PRESTRESS=YES LCASE=2")
    added = 1.5 * 2**2 * np.array([-1, -1, 0, 4 - 3, 4 - 2, 0])
    expected = np.sort((100 + added) / [1, 1, 1, 2, 3, 4])
    assert folder.table("FREQUENCIES")["OMEGA"] ** 2 == approx(expected)
