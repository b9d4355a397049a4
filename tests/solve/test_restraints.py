import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from tests.frames import CANTILEVER, FORCES, MEMBER, MOTIONS, SPAN, TIP_LOAD
from tests.helpers import refusal, run

EI = 8000


def test_chained_links_in_any_order_carry_a_load_to_the_beam():
    links = "COORDINATES / 3 4 1 / 4 4 1 2 / 5 7 1 2\nRIGIDLINK / 5 4 / 3 2 / 4 3\n"
    linked = run(CANTILEVER + links + "LOADS CONCENTRATED / 5 Y 2")
    direct = run(CANTILEVER + "LOADS CONCENTRATED / 2 Y 2 / 2 RX -4 / 2 RZ 6")
    tip = direct.table("NLIST N2").array(MOTIONS)[0]
    assert_allclose(linked.table("NLIST N2").array(MOTIONS)[0], tip, atol=1e-15)
    expected = tip[:3] + np.cross(tip[3:], [3, 1, 2])
    assert_allclose(linked.table("NLIST N5").array("UX UY UZ")[0], expected, atol=1e-15)


def test_a_support_on_a_slave_holds_its_master_and_takes_its_own_reaction():
    arms = "COORDINATES / 3 -1 / 4 7\nRIGIDLINK / 3 1 / 4 2\n"
    folder = run(SPAN + arms + "FIXBOUNDARIES 1234 / 3\nFIXBOUNDARIES 23 / 4\nLOADS CONC / 2 Z -8")
    reactions = folder.table("NLIST KIND=REACTION")
    assert reactions["NODE"].tolist() == [3, 4]
    assert reactions["FZ"] == approx([3, 5])
    # The unit-load integral over the flexible part, where M = 3 x from x = 1 to 5.
    assert folder.table("NLIST N2").cell("UZ") == approx(-9 * (125 - 1) / 3 / 8 / EI)


def test_a_displacement_imposed_on_a_slave():
    deck = CANTILEVER + "COORDINATES / 3 6\nRIGIDLINK / 3 2\nLOADS DISPLACEMENTS / 3 3 0.01"
    folder = run(deck)
    assert folder.table("NLIST N3").cell("UZ") == approx(0.01)
    assert folder.table("NLIST N3 KIND=REACTION").cell("FZ") == approx(0.01 * 3 * EI / (216 - 8))


def test_supports_that_repeat_a_link_warn_and_contradictions_are_refused():
    deck = CANTILEVER + TIP_LOAD + "COORDINATES / 3 0 1\nRIGIDLINK / 3 1\n"
    assert "repeats" in run(deck + "FIXBOUNDARIES 3 / 3").messages
    assert "contradict" in refusal(deck + "LOADS DISPLACEMENTS / 3 3 1", 3)


def test_links_work_in_a_plane_model():
    deck = CANTILEVER + "MASTER IDOF=010101\nCOORDINATES / 3 4 0 1\nRIGIDLINK / 3 2\n"
    folder = run(deck + "LOADS CONCENTRATED / 3 X 2")
    assert "warning" not in folder.messages
    assert folder.table("NLIST N2").cell("RY") == approx(2 * 4 / EI)


def test_an_equation_with_several_masters_is_a_lever():
    folder = run(
        """COORDINATES / 1 / 2 1 / 3 4
        EGROUP 1 SPRING Z / PROPERTYSET 1 K=10 / ENODES / 1 1 / 2 3
        CONSTRAINTS / 2 3 1 3 0.75 3 3 0.25
        LOADS CONCENTRATED / 2 Z 8"""
    )
    assert folder.table("NLIST")["UZ"] == approx([0.6, 0.5, 0.2])


def test_gears_need_not_balance():
    folder = run(
        """COORDINATES / 1 TO 3 2
        EGROUP 1 SPRING RX / PROPERTYSET 1 K=10 / ENODES / 1 1
        CONSTRAINTS / 3 4 2 4 -2 / 2 4 1 4 -3
        LOADS CONCENTRATED / 3 RX 1"""
    )
    assert folder.table("NLIST")["RX"] == approx([0.6, -1.8, 3.6])


COLUMNS = f"""COORDINATES / 1 -2 -1 / 2 2 -1 / 3 2 1 / 4 -2 1
 5 -2 -1 4 / 6 2 -1 4 / 7 2 1 4 / 8 -2 1 4 / 9 0 0 4
{MEMBER} ENODES / 1 0 1 5 TO 4 0 4 8
FIXBOUNDARIES / 1 TO 4
"""
SWAY_X, SWAY_Y = 3 * 8000 / 4**3, 3 * 6000 / 4**3


@pytest.mark.parametrize(
    "floor",
    [
        "DIAPHRAGM 9 / 5 TO 8",
        "DIAPHRAGM / 5 6 9\nDIAPHRAGM 6 / 7\nRIGIDLINK / 10 9\nDIAPHRAGM 10 / 8",
    ],
)
def test_a_rigid_floor_shares_sway_and_twist(floor):
    folder = run(COLUMNS + f"COORDINATES / 10 1 0 4\n{floor}\nLOADS CONC / 9 X 6 / 9 RZ 5")
    twist = 4 * (SWAY_X * 1 + SWAY_Y * 4 + 2500 / 4)
    assert folder.table("NLIST N9").array("UX RZ")[0] == approx([6 / (4 * SWAY_X), 5 / twist])
    assert folder.table("SUMMATION").array(FORCES)[0] == approx([-6, 0, 0, 0, -24, -5], abs=1e-9)


def test_masses_on_slaves_count():
    deck = COLUMNS.replace("DENSITY=3", "") + "DIAPHRAGM 9 / 5 TO 8\nMASSES / 5 2 2 0 TO 8 2 2 0\n"
    omega = run(deck + "FREQUENCIES NEIG=3").table("FREQUENCIES")["OMEGA"]
    twist = (SWAY_X + 4 * SWAY_Y + 625) / (2 * 5)
    assert omega**2 == approx(sorted([SWAY_X / 2, SWAY_Y / 2, twist]))


def test_coupled_nodes_share_a_load():
    folder = run(COLUMNS + "COUPLE 1 / 5 TO 8\nLOADS CONCENTRATED / 7 X 8")
    assert folder.table("NLIST KIND=REACTION")["FX"] == approx([-2] * 4)


def test_skew_axes_turn_supports_and_numbered_loads_but_not_named_ones():
    deck = CANTILEVER + "LOADS CONCENTRATED / 2 1 5 / 2 Z 1\nSKEWSYSTEMS / 1 3 4 0 0 0 1\n"
    loads = run(deck + "NSKEWS / 2 1").table("NLIST KIND=LOAD")
    assert loads.array("FX FY FZ")[0] == approx([3, 4, 1])


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("RIGIDLINK / 5 6 / 6 7 / 7 5", "run in a circle"),
        ("CONSTRAINTS / 5 1 5 1 2", "run in a circle"),
        ("RIGIDLINK / 5 6\nCOUPLE 1 7 / 5", "node 5 X is already a slave"),
        ("DIAPHRAGM / 5 6 1", "not in the plane"),
        ("CONSTRAINTS / 5 1 6 1 1 7 1", "lacks FACTOR"),
        ("LOADS DISPLACEMENTS / 5 1 1 / 5 1 2", "already has another displacement"),
        ("MASTER IDOF=100000\nSKEWSYSTEMS / 1 1 1 0 0 0 1\nNSKEWS / 5 1", "mix directions"),
    ],
)
def test_faulty_restraints_are_refused(lines, words):
    assert words in refusal(COLUMNS + lines)
