"""Buckling loads, mostly against Timoshenko and Gere, Theory of Elastic Stability."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from tests.helpers import ROOT, refusal, run

PI2 = np.pi**2
SLENDER = "GENERAL AREA=1E8 SINERTIA=1 TINERTIA=1 RINERTIA=1E3"
# E Iweak = G J = 1, and it bends sideways along Y.
NARROW = "GENERAL AREA=1E8 SINERTIA=1E5 TINERTIA=1 RINERTIA=2"
PLANE = "MASTER IDOF=010101\n"
CLAMPED = "FIXBOUNDARIES / 1\n"
PINNED = "FIXBOUNDARIES 1234 / 1\nFIXBOUNDARIES 234 / 2\n"
THRUST = "LOADS CONCENTRATED / 2 X -1\n"


def member(rest, section=SLENDER, elements=1, options=""):
    return f"""
COORDINATES / 1 0 / 2 1
MATERIAL 1 ELASTIC E=1
EGROUP 1 BEAM {options}
SECTION 1 {section}
GLINE 1 2 EL={elements}
{rest}
"""


def factors(deck, options=""):
    return run(f"{deck}\nBUCKLING-LOADS {options}").table("BUCKLING-LOADS")["FACTOR"]


@pytest.mark.parametrize("elements", [1, 20])
@pytest.mark.parametrize("load", [1e-6, 1e6])
def test_the_lowest_mode_is_found_twice_whatever_the_load(load, elements):
    deck = member(f"{PINNED}LOADS CONCENTRATED / 2 X {-load * PI2}", elements=elements)
    assert factors(deck, "NEIG=3") * load == approx([1, 1, 4], rel=1e-3 if elements == 1 else 1e-8)


def test_a_slender_column_of_many_elements():
    deck = member(PLANE + CLAMPED + THRUST, elements=400)
    assert factors(deck) == approx(PI2 / 4, rel=1e-6)


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        (PINNED + "LOADS CONCENTRATED / 1 RY 1 / 2 RY -1", np.pi),
        (PINNED + "LOADS ELEMENT / 1 Z -1", 28.315),
        (CLAMPED + "LOADS CONCENTRATED / 2 Z -1", 4.0126),
        (CLAMPED + "LOADS ELEMENT / 1 Z -1", 12.854),
    ],
)
def test_lateral_torsional_buckling_of_one_element(rest, expected):
    assert factors(member(rest, NARROW)) == approx(expected, rel=3e-4)


@pytest.mark.parametrize(("elements", "error"), [(1, 7e-3), (2, 1e-4), (3, 5e-4)])
def test_lateral_torsional_buckling_under_a_point_load(elements, error):
    """The load puts a kink in the mode, which polynomials follow best from a node."""
    deck = member(PINNED + "LOADS POINT INPUT=LINES / 1 2 Z -1 0.5", NARROW, elements)
    assert factors(deck) == approx(16.936, rel=error)


def test_a_load_above_the_axis_lowers_it_alike_by_link_and_by_offset():
    post = "COORDINATES / 3 1 0 0.01\nRIGIDLINK / 3 2\nLOADS CONCENTRATED / 3 Z -1"
    linked = factors(member(CLAMPED + post, NARROW))
    assert linked == approx(4.0126 * (1 - 0.01), rel=1e-3)
    offset = member(CLAMPED + "LOADS CONCENTRATED / 2 Z -1", NARROW + " TOFFSET=-0.01")
    assert factors(offset) == approx(linked, rel=1e-7)


def test_a_clamped_shaft_under_torque():
    """Greenhill's problem: tan(T / 2) = T / 2."""
    rest = CLAMPED + "FIXBOUNDARIES 2356 / 2\nLOADS CONCENTRATED / 2 RX 1"
    assert factors(member(rest, elements=2)) == approx(8.98682, rel=1e-5)


def test_a_right_angle_frame_under_end_moments():
    """Argyris's frame, which needs the moments at the knee to stay in balance as it turns."""
    deck = f"""
COORDINATES / 1 -0.6 0 0 / 2 0 0 0.8 / 3 0.8 0 0.2
MATERIAL 1 ELASTIC E=1
EGROUP 1 BEAM
SECTION 1 {NARROW}
GLINE 1 2 / GLINE 2 3
SKEWSYSTEMS VECTORS / 1 7 0 1 0 1 0
NSKEWS / 1 1 / 3 1
FIXBOUNDARIES 12346 / 1
FIXBOUNDARIES 2346 / 3
LOADS CONCENTRATED / 1 RY 1 / 3 RY -1
"""
    assert factors(deck) == approx(np.pi, rel=1e-4)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_tee_is_stronger_with_its_flange_in_compression(sense):
    width, depth, wall = 0.02, 0.2, 0.002
    tee = f"T WTOP={width} D={depth} T1={wall} T2={wall}"
    rest = f"{PINNED}LOADS CONCENTRATED / 1 RY {sense} / 2 RY {-sense}"
    found = factors(member(rest, tee, options="SHEAR=NO"))
    t = (np.arange(20000) + 0.5) * depth / 20000
    breadth = np.where(t > depth - wall, width, wall)
    area = breadth * depth / 20000
    centre = depth - wall / 2 - (centroid := t @ area / area.sum())
    t -= centroid
    wagner = (t * (t**2 + breadth**2 / 12)) @ area / (t**2 @ area) - 2 * centre
    euler, torsion = PI2 * breadth**2 @ area / 12, (width + depth - wall) * wall**3 / 6
    half = euler * wagner / 2
    assert found == approx(np.sqrt(half**2 + euler * torsion) - sense * half, rel=1e-4)


def test_flexural_torsional_buckling_of_a_strut():
    section = "GENERAL AREA=1E4 SINERTIA=9 TINERTIA=1 RINERTIA=0.04 TCENTRE=0.03"
    polar = 10 / 1e4 + 0.03**2
    twist = 0.02 / polar
    roots = np.roots([1 - 0.03**2 / polar, -(PI2 + twist), PI2 * twist])
    assert factors(member(PINNED + THRUST, section)) == approx(roots.min(), rel=1e-5)
    assert factors(member(PINNED + THRUST, section), "TWISTING=NO") > 1.1 * roots.min()


def test_a_factor_that_is_repeated_without_end():
    """With no warping stiffness, a strut twists at G J A / Ip in any shape."""
    section = "GENERAL AREA=100 SINERTIA=1 TINERTIA=1 RINERTIA=0.04"
    assert factors(member(PINNED + THRUST, section, 20), "NEIG=4") == approx([1] * 4)


def test_shear_lowers_the_load_as_engesser_found():
    deck = member(PLANE + PINNED + THRUST, SLENDER + " TAREA=40")
    assert factors(deck) == approx(1 / (1 / PI2 + 1 / 20), rel=1e-5)


def test_a_column_under_its_own_weight():
    assert factors(member(PLANE + CLAMPED + "LOADS ELEMENT / 1 X -1")) == approx(7.83735, rel=1e-5)


def test_a_load_part_way_up_an_element():
    deck = member(PLANE + CLAMPED + "LOADS POINT / 1 X -1 0.6")
    assert factors(deck) == approx(PI2 / 4 / 0.36, rel=2e-3)


def test_a_cone_buckles_at_the_geometric_mean_of_its_ends():
    deck = member(PLANE + PINNED + THRUST, "CIRCULARSOLID D=0.01", options="SHEAR=NO").replace(
        "EL=1", "SECTION2=2\nSECTION 2 CIRCULARSOLID D=0.02"
    )
    assert factors(deck) == approx(PI2 * np.pi * 0.01**2 * 0.02**2 / 64, rel=2e-4)


@pytest.mark.parametrize(
    ("released", "held", "expected"),
    [("5 11", "2356", PI2), ("11", "2356", 20.1907), ("9", "2356", PI2), ("3 11", "2356", PI2 / 4)],
)
def test_releases(released, held, expected):
    rest = f"ENDRELEASE 1 {released}\nEDATA / 1 1 1\nFIXBOUNDARIES {held} / 2\n"
    assert factors(member(PLANE + CLAMPED + rest + THRUST)) == approx(expected, rel=1e-4)


def test_a_rigid_zone_and_a_rigid_link_both_lean():
    expected = brentq(lambda k: 0.4 * k * np.tan(0.6 * k) - 1, 0.1, 2.6) ** 2
    zone = "EDATA / ENTRIES EL RIGID2 / 1 0.4\n"
    assert factors(member(PLANE + CLAMPED + zone + THRUST)) == approx(expected)
    chain = "COORDINATES / 3 0.7 / 4 1\nRIGIDLINK / 3 2 / 4 3\nLOADS CONCENTRATED / 4 X -1"
    assert factors(member(PLANE + CLAMPED + chain).replace("2 1\n", "2 0.6\n")) == approx(expected)


def test_a_diaphragm_that_is_squeezed_turns():
    deck = """
COORDINATES / 1 0 0 / 2 2 0 / 3 -2 0
EGROUP 1 SPRING DIRECTION=RZ
PROPERTYSET 1 K=12
ENODES / 1 1
DIAPHRAGM / 1 2 3
FIXBOUNDARIES 12345 / 1
LOADS CONCENTRATED / 2 X -1 / 3 X 1
"""
    assert factors(deck) == approx(12 / 4)


def test_a_column_on_an_elastic_foundation():
    deck = member(PLANE + PINNED + THRUST, elements=12, options=f"KT={16 * PI2**2}")
    assert factors(deck) == approx(8 * PI2, rel=1e-3)


CASES = "LCASE 1\nLOADS CONCENTRATED / 2 X -{}\nLCASE 2\nLOADS CONCENTRATED / 2 X -0.5\n"


def test_constant_loads_are_not_multiplied():
    assert factors(member(CLAMPED + CASES.format(2)), "CONSTANT=1") == approx((PI2 / 4 - 2) / 0.5)
    deck = member(CLAMPED + CASES.format(3)) + "BUCKLING-LOADS CONSTANT=1"
    assert "CONSTANT loads alone" in refusal(deck, 3)
    assert "needs LCASE=" in refusal(member(CLAMPED + CASES.format(2)) + "BUCKLING-LOADS")


@pytest.mark.parametrize("elements", [1, 60])
def test_negative_factors_are_reported_as_such(elements):
    pulled = member(PLANE + CLAMPED + "LOADS CONCENTRATED / 2 X 1", elements=elements)
    folder = run(pulled + "BUCKLING-LOADS")
    assert "negative" in folder.messages
    assert folder.table("BUCKLING-LOADS")["FACTOR"] == approx(-PI2 / 4)
    other = "COORDINATES / 3 -1\nGLINE 1 3\nLOADS CONCENTRATED / 3 X 1E-4\nBUCKLING-LOADS NEIG=2"
    folder = run(pulled + other)
    assert "reversed it buckles sooner" in folder.messages
    assert folder.table("BUCKLING-LOADS")["FACTOR"] == approx(np.array([1, 9]) * PI2 / 4e-4, 1e-4)


def test_round_off_is_not_taken_for_compression():
    deck = member(PLANE + CLAMPED + "LOADS ELEMENT / 1 T 1\nBUCKLING-LOADS", elements=3)
    assert "no multiple" in refusal(deck.replace("2 1\n", "2 0.6 0 0.8\n").replace("1E8", "1E4"), 3)


def test_a_mode_inside_one_element_has_its_shape_and_moments():
    folder = run(member(PLANE + PINNED + THRUST, options="STATIONS=5") + "BUCKLING-LOADS")
    wave = np.sin(np.pi * np.array([0, 1, 0.25, 0.5, 0.75]))
    mode = "RESPONSETYPE=BUCKLINGMODE"
    assert folder.table(f"ELIST SELECT=DEFLECTIONS {mode}")["UT"] == approx(wave, abs=1e-3)
    assert folder.table(f"ELIST {mode}")["MS"] == approx(PI2 * wave, abs=1e-3)


def test_too_long_an_element_is_warned_of():
    assert "divide it" in run(member(PLANE + PINNED + THRUST) + "BUCKLING-LOADS NEIG=3").messages


def test_an_unbraced_joint_between_struts_is_warned_of():
    deck = """
MASTER IDOF=001111
COORDINATES / 1 0 TO 3 2
MATERIAL 1 ELASTIC E=1
EGROUP 1 TRUSS AREA=1E4
ENODES / 1 1 2 / 2 2 3
EGROUP 2 SPRING DIRECTION=Y
PROPERTYSET 1 K=3
ENODES / 1 3
FIXBOUNDARIES / 1
LOADS CONCENTRATED / 3 X -1
BUCKLING-LOADS
"""
    assert "node 2 Y: nothing braces" in run(deck).messages


def test_following_pressure_on_a_ring():
    ring = (ROOT / "decks/cosmos/b5-ring-under-pressure.in").read_text()
    assert factors(ring, "FOLLOWER=YES") == approx(20, rel=2e-3)
    assert "have none" in refusal(member(CLAMPED + THRUST) + "BUCKLING-LOADS FOLLOWER=YES")


@pytest.mark.parametrize(("follower", "expected"), [("NO", 4), ("YES", 3)])
def test_a_ring_of_plane_elements(follower, expected):
    deck = """
SYSTEM 1 CYLINDRICAL
COORDINATES / ENTRIES NODE R THETA / 1 0.995 0 / 2 1.005 0 / 3 1.005 90 / 4 0.995 90
MATERIAL 1 ELASTIC E=12E6
EGROUP 1 PLANE
GSURFACE 1 2 3 4 EL2=40 NODES=8 SYSTEM=1
FIXBOUNDARIES 3 INPUT=LINES / 1 2
FIXBOUNDARIES 2 INPUT=LINES / 3 4
LOADS ELEMENT INPUT=LINES / 2 3 1
"""
    assert factors(deck, f"FOLLOWER={follower}") == approx(expected, rel=1e-2)


BRICKS = """
COORDINATES / 1 0 0 0 / 2 0 1 0 / 3 0 1 1 / 4 0 0 1 / 5 50 0 0 / 6 50 1 0 / 7 50 1 1 / 8 50 0 1
MATERIAL 1 ELASTIC E=12E4
EGROUP 1 SOLID
GVOLUME 1 2 3 4 5 6 7 8 EL3=10 NODES=20
FIXBOUNDARIES INPUT=SURFACE / 1 2 3 4
LOADS ELEMENT INPUT=SURFACE / 5 6 7 8 1
"""


def test_a_column_of_bricks():
    assert factors(BRICKS, "NEIG=2") == approx([PI2] * 2, rel=2e-3)


def test_a_pressure_that_can_cause_flutter_is_refused():
    assert "not conservative" in refusal(BRICKS + "BUCKLING-LOADS FOLLOWER=YES", 3)


def test_a_strip_of_shells_tips_over_as_a_beam_does():
    deck = """
COORDINATES / 1 0 0 -0.5 / 2 40 0 -0.5 / 3 40 0 0.5 / 4 0 0 0.5
MATERIAL 1 ELASTIC E=1E9
EGROUP 1 SHELL
THICKNESS 1 0.01
GSURFACE 1 2 3 4 EL1=16 NODES=9
FIXBOUNDARIES INPUT=LINES / 4 1
LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 Z -1
"""
    assert factors(deck) == approx(4.0126 * 1e3 * np.sqrt(1 / 12 / 6) / 40**2, rel=2e-2)


def test_the_lack_of_warping_stiffness_is_noted_only_for_a_mode_that_twists():
    tip = member(CLAMPED + "LOADS CONCENTRATED / 2 Z -1\nBUCKLING-LOADS", NARROW)
    assert "warping" in run(tip).messages
    assert "warping" not in run(tip.replace("Z -1", "X -1")).messages


def test_a_clamped_disc_as_a_body_of_revolution():
    deck = """
COORDINATES / ENTRIES NODE Y Z / 1 0 0 / 2 1 0 / 3 1 0.01 / 4 0 0.01
MATERIAL 1 ELASTIC E=12E6
EGROUP 1 PLANE AXISYMMETRIC
GSURFACE 1 2 3 4 EL1=30 NODES=8
FIXBOUNDARIES 2 INPUT=LINES / 4 1
FIXBOUNDARIES 3 INPUT=LINES / 2 3
LOADS DISPLACEMENTS INPUT=LINES / 2 3 2 (-1 / 12E4)
"""
    assert factors(deck) == approx(14.682, rel=2e-3)


def test_a_heated_bar_between_walls_buckles_with_no_node_moving():
    rest = PLANE + "FIXBOUNDARIES / 1 2\nLOADS TEMPERATURE / 1 1 / 2 1"
    deck = member(rest).replace("E=1", "E=1 ALPHA=1E-8")
    assert factors(deck) == approx(4 * PI2, rel=1e-3)
    assert "element 1" in refusal(deck.replace("1E-8", "40E-8") + "ANALYSIS PDELTA=YES", 3)
    assert run(deck + "ANALYSIS PDELTA=YES").table("ELIST")["FR"] == approx([-1, -1])


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        (PINNED + "LOADS CONCENTRATED / 1 RZ 1 / 2 RZ -1", np.pi),
        (CLAMPED + "LOADS CONCENTRATED / 2 Y -1", 4.0126),
    ],
)
def test_a_beam_laid_on_its_side_tips_over_alike(rest, expected):
    section = "GENERAL AREA=1E8 SINERTIA=1 TINERTIA=1E5 RINERTIA=2"
    assert factors(member(rest, section)) == approx(expected, rel=3e-4)


def test_shear_along_s_lowers_the_load_too():
    deck = member(PINNED + THRUST, SLENDER + " SAREA=40")
    assert factors(deck) == approx(1 / (1 / PI2 + 1 / 20), rel=1e-5)
