"""Which sides a load finds, and how much it puts on them."""

import numpy as np
import pytest

from tests.helpers import refusal, run

PLATE = """MATERIAL 1 ELASTIC E=1000
COORDINATES / 1 / 2 4 / 3 4 2 / 4 0 2 / 5 6 / 6 6 2
EGROUP 1 SHELL
THICKNESS 1 1
GSURFACE 1 2 3 4 EL1=2 EL2=3 RATIO1=2 NODES={0}
EGROUP 2 SHELL
GSURFACE 2 5 6 3 NODES={0}
FIXBOUNDARIES INPUT=LINES / 1 4
"""
BLOCK = """MATERIAL 1 ELASTIC E=1000
COORDINATES / 1 / 2 4 / 3 4 2 / 4 0 2 / 5 0 0 3 / 6 4 0 3 / 7 4 2 3 / 8 0 2 3
EGROUP 1 SOLID
GVOLUME 1 2 3 4 5 6 7 8 EL1=2 EL2=2 EL3=2 NODES={}
FIXBOUNDARIES INPUT=SURFACE / 1 2 3 4
"""


def total(deck, names):
    return run(deck).table("SUMMATION KIND=LOAD").array(names)[0]


@pytest.mark.parametrize("nodes", [3, 4, 8, 16])
def test_corner_values_spread_over_a_surface_of_two_groups(nodes):
    deck = PLATE.format(nodes) + "LOADS ELEMENT INPUT=SURFACE / 5 6 4 1 Z 3 3 0 0"
    assert total(deck, "FZ MX MY") == pytest.approx([18, 18, -72])


@pytest.mark.parametrize("nodes", [3, 4, 9])
def test_a_sine_wave_keeps_its_resultant_on_a_coarse_mesh(nodes):
    deck = PLATE.format(nodes) + "LOADS ELEMENT INPUT=ZONE ZONE1=WHOLE FORMULA='SIN(30*X)' / 'Z'"
    assert total(deck, "FZ MY") == pytest.approx(np.array([24, -72]) / np.pi, rel=1e-9)


def test_a_line_between_elements_is_loaded_once():
    deck = PLATE.format(9) + "LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 Z 0 3"
    assert total(deck, "FZ MX") == pytest.approx([3, 4])


def test_a_repeated_corner_makes_a_triangle():
    deck = BLOCK.replace("1 2 3 4 5 6 7 8", "1 2 3 1 5 6 7 5").replace("/ 1 2 3 4\n", "/ 1 2 3 3\n")
    deck = deck.format(20) + "LOADS ELEMENT INPUT=SURFACE / 6 7 5 6 0 0 3"
    assert total(deck, "FZ") == pytest.approx([-4])


@pytest.mark.parametrize("nodes", [8, 4, 15])
def test_a_zone_of_solids_is_pressed_on_its_outside_only(nodes):
    water = "LOADS ELEMENT INPUT=ZONE ZONE1=EG1 INTERPOLATION=Z COORD1=3 V1=0 COORD2=0 V2=3 / 1"
    assert total(BLOCK.format(nodes) + water, "FX FY FZ") == pytest.approx([0, 0, 24], abs=1e-9)


def test_a_mirror_image_keeps_its_curved_edges_and_faces():
    deck = """MATERIAL 1 ELASTIC E=1000
COORDINATES / 1 2 / 2 0 1 / 3 0 1 3 / 4 2 0 3 / 5 / 6 0 0 3 / 7 -2 / 8 -2 0 3
LINE ELLIPSE 1 2 5 EL=6
LINE ELLIPSE 4 3 6 EL=6
EGROUP 1 SHELL
THICKNESS 1 0.1
GSURFACE 1 2 3 4 NODES=9 ADDZONE=HALF
MIRROR HALF NX=1
FIXBOUNDARIES INPUT=LINES / 1 2
LOADS ELEMENT INPUT=SURFACE / 7 2 3 8 X 1
LOADS ELEMENT TYPE=FORCE INPUT=LINES / 8 3 Z 1
"""
    quarter = 2.4221120551  # of the perimeter: 2 E(m = 3/4)
    assert total(deck, "FX FZ") == pytest.approx([3 * quarter, quarter], rel=1e-4)


@pytest.mark.parametrize(
    ("load", "message"),
    [
        ("INPUT=SURFACE / 1 2 7 8 1", "no element face lies on the surface"),
        ("INPUT=SURFACE / 5 7 6 8 1", "enclose no surface"),
        ("INPUT=SURFACE / 5 6 7 8 1 2", "needs a value at every corner"),
        ("INPUT=SURFACE / 5 6 7 8", "lacks its load"),
        ("INPUT=ZONE ZONE1=N5 / 1", "chooses no face"),
        ("/ 1 7 1", "chooses no face"),
        ("INPUT=SURFACE FORMULA='Q*X' / 5 6 7 8", "Q is not known"),
    ],
)
def test_loads_that_find_nothing_or_are_unclear_are_refused(load, message):
    assert message in refusal(BLOCK.format(8) + "LOADS ELEMENT " + load)
