"""Textbook answers for one element, and the same answers when it is divided or turned."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx

from tests.frames import (
    CANTILEVER,
    CLAMPED_SPAN,
    FORCES,
    MEMBER,
    MOTIONS,
    SECTION_FORCES,
    SIMPLE_SPAN,
    SPAN,
    TIP_LOAD,
)
from tests.helpers import refusal, run

L, EA, EI, EI_T, GJ = 4, 2000, 8000, 6000, 2500
END_1, END_2, MIDDLE = 1, 2, 4


def reactions(folder):
    return folder.table("NLIST KIND=REACTION")


def test_a_cantilever_under_all_six_tip_loads():
    folder = run(CANTILEVER + "LOADS CONCENTRATED\n" + "".join(f"2 {d} {d}\n" for d in range(1, 7)))
    tip = [
        L / EA,
        2 * L**3 / (3 * EI_T) + 6 * L**2 / (2 * EI_T),
        3 * L**3 / (3 * EI) - 5 * L**2 / (2 * EI),
        4 * L / GJ,
        5 * L / EI - 3 * L**2 / (2 * EI),
        6 * L / EI_T + 2 * L**2 / (2 * EI_T),
    ]
    assert_allclose(folder.table("NLIST N2").array(MOTIONS)[0], tip)
    forces = folder.table("ELIST").array(SECTION_FORCES)
    assert_allclose(forces[:2], [[1, 2, 3, 4, 5 - 3 * L, 6 + 2 * L], [1, 2, 3, 4, 5, 6]])


def test_shear_strain_adds_to_the_deflection():
    deck = CANTILEVER.replace("AREA=2", "AREA=2 TAREA=0.5") + TIP_LOAD
    expected = -3 * L**3 / (3 * EI) - 3 * L / (500 * 0.5)
    assert run(deck).table("NLIST N2").cell("UZ") == approx(expected)


def test_stations_follow_a_uniform_load():
    folder = run(SIMPLE_SPAN + "LOADS ELEMENT / 1 Z -6")
    forces, deflections = folder.tables("ELIST", "ELIST SELECT=DEFLECTIONS")
    x = forces["DISTANCE"]
    assert x.tolist() == [0, 4, 1, 2, 3]
    assert_allclose(forces["MS"], -3 * x * (L - x), atol=1e-12)
    assert_allclose(forces["FT"], -6 * (L / 2 - x), atol=1e-12)
    assert_allclose(
        deflections["UT"], -6 * x * (L**3 - 2 * L * x**2 + x**3) / (24 * EI), atol=1e-15
    )


def test_a_linear_load_keeps_its_far_end():
    found = reactions(run(SIMPLE_SPAN + "LOADS ELEMENT INPUT=LINES / 1 2 T 0 -6"))
    assert found["FZ"] == approx([6 * L / 6, 6 * L / 3])


def test_a_partial_load_on_a_clamped_span():
    found = reactions(run(CLAMPED_SPAN + "LOADS ELEMENT / 1 Z -1 -1 0 2"))
    assert found["FZ"] == approx([13 * L / 32, 3 * L / 32])
    assert found["MY"] == approx([-11 * L**2 / 192, 5 * L**2 / 192])


@pytest.mark.parametrize("distance", [0, 1.3, 2.5, 5])
def test_a_span_moment_stays_in_balance(distance):
    deck = SIMPLE_SPAN.replace("2 4", "2 5") + f"LOADS POINT / 1 MZ 10 {distance}"
    assert reactions(run(deck))["FY"] == approx([2, -2])


def test_a_point_load_on_a_clamped_span():
    folder = run(CLAMPED_SPAN + "LOADS POINT / 1 Z -1 1")
    assert reactions(folder)["MY"] == approx([-9 / 16, 3 / 16])
    under_load = folder.table("ELIST SELECT=DEFLECTIONS").cell("UT", POINT=3)
    assert under_load == approx(-27 / (3 * EI * L**3))


def test_end_forces_follow_a_release():
    folder = run(CLAMPED_SPAN + "ENDRELEASE 1 11\nEDATA / 1 1 1\nLOADS ELEMENT / 1 Z -2")
    forces = folder.table("ELIST")
    assert forces["FT"][:2] == approx([-5 * 2 * L / 8, 3 * 2 * L / 8])
    assert forces["MS"][:2] == approx([2 * L**2 / 8, 0])
    middle = folder.table("ELIST SELECT=DEFLECTIONS").cell("UT", POINT=MIDDLE)
    assert middle == approx(-2 * L**4 / (192 * EI))


@pytest.mark.parametrize("edata", ["1 1 2", "2 1 1", "1 1 2 / 2 1 1"])
def test_a_hinge_does_not_depend_on_its_side(edata):
    folder = run(
        f"""COORDINATES / 1 TO 3 10 {MEMBER} GLINE 1 3 EL=2
        ENDRELEASE 1 5 / ENDRELEASE 2 11 / EDATA / {edata}
        FIXBOUNDARIES / 1 3
        LOADS ELEMENT INPUT=LINES / 1 3 Z -9"""
    )
    assert reactions(folder).array("FZ MY") == approx(np.array([[45, -112.5], [45, 112.5]]))
    assert folder.table("NLIST N2").cell("UZ") == approx(-0.087890625)


@pytest.mark.parametrize("releases", ["1 7", "4 10", "2 8", "3 5 11"])
def test_releases_that_free_the_element_are_refused(releases):
    assert "slide or spin" in refusal(CANTILEVER + f"ENDRELEASE 1 {releases}")


def test_rigid_zones_shorten_the_span_and_keep_their_load():
    zones = "EDATA / ENTRIES EL RIGID1 RIGID2 / 1 0.5 1.5\n"
    folder = run(CLAMPED_SPAN + zones + "LOADS ELEMENT / 1 Z -6")
    forces = folder.table("ELIST")
    assert forces["DISTANCE"][:2].tolist() == [0.5, 2.5]
    assert forces["MS"][:2] == approx([6 * 2**2 / 12] * 2)
    assert reactions(folder)["FZ"] == approx([6 * 1.5, 6 * 2.5])


def test_an_offset_turns_thrust_into_bending():
    folder = run(CANTILEVER.replace("AREA=2", "AREA=2 TOFFSET=0.5") + "LOADS CONC / 2 X 4")
    assert folder.table("ELIST")["MS"] == approx([-2] * 5)
    assert folder.table("NLIST N2").cell("UX") == approx(4 * L / EA + 2 * 0.5 * L / EI)


def test_a_load_through_the_shear_centre_does_not_twist():
    section = CANTILEVER.replace("AREA=2", "AREA=2 SCENTRE=0.5")
    assert run(section + TIP_LOAD).table("NLIST N2").cell("RX") == approx(3 * 0.5 * L / GJ)
    assert run(section + TIP_LOAD + "2 RX -1.5").table("NLIST N2").cell("RX") == approx(0)


def test_temperature_and_its_gradients():
    heat = "LOADS THERMAL / 1 10 2 3"
    free = run(CANTILEVER + heat)
    expected = [10e-3 * L, -2e-3 * L**2 / 2, -3e-3 * L**2 / 2]
    assert_allclose(free.table("NLIST N2").array("UX UY UZ")[0], expected)
    assert_allclose(free.table("ELIST").array(SECTION_FORCES), 0, atol=1e-12)
    middle = free.table("ELIST SELECT=DEFLECTIONS").cell("UT", POINT=MIDDLE)
    assert middle == approx(-3e-3 * 2**2 / 2)
    held = run(CLAMPED_SPAN + heat).table("ELIST").array("FR MS MT")
    assert_allclose(held, [[-10e-3 * EA, -3e-3 * EI, 2e-3 * EI_T]] * 5)


def test_a_spinning_arm():
    folder = run(CANTILEVER + "LOADS CENTRIFUGAL OMEGA=2")
    forces = folder.table("ELIST")
    assert_allclose(forces["FR"], 6 * 4 * (L**2 - forces["DISTANCE"] ** 2) / 2, atol=1e-12)
    assert folder.table("NLIST N2").cell("UX") == approx(6 * 4 * L**3 / (3 * EA))


def test_a_load_on_a_slope_is_per_length_unless_projected():
    deck = f"COORDINATES / 1 / 2 4 0 3 {MEMBER} GLINE 1 2\nFIXBOUNDARIES / 1\nLOADS ELEMENT "
    assert reactions(run(deck + "/ 1 Z -2")).cell("FZ") == approx(10)
    assert reactions(run(deck + "PROJECTED=YES / 1 Z -2")).cell("FZ") == approx(8)


def test_interpolation_is_cut_off_inside_an_element():
    load = "LOADS ELEMENT INTERPOLATION=X COORD1=0 V1=6 COORD2=3 V2=0 VMIN=0 / 1 Z"
    assert reactions(run(CANTILEVER + load)).array("FZ MY")[0] == approx([-9, 9])


def test_a_long_beam_on_a_foundation_converges_to_hetenyi():
    beta = (500 / (4 * EI)) ** 0.25
    deck = f"""COORDINATES / 1 -40 / 2 0 / 3 40 {MEMBER.replace("BEAM", "BEAM KT=500")}
        GLINE 1 3 EL=80
        FIXBOUNDARIES 1246 / 2
        LOADS CONCENTRATED / 2 Z -10"""
    folder = run(deck)
    assert folder.table("NLIST N2").cell("UZ") == approx(-10 * beta / (2 * 500), rel=1e-4)
    forces = folder.table("ELIST EL41")
    x = beta * forces["DISTANCE"]
    assert forces["MS"] == approx(-10 / (4 * beta) * np.exp(-x) * (np.cos(x) - np.sin(x)), 1e-4)
    assert folder.table("SUMMATION").cell("FZ") == approx(10)
    assert "too long to follow its foundation" in run(deck.replace("EL=80", "EL=10")).messages


SHAPES = [
    "RECTANGULAR {0} 0.4",
    "PIPE {0} 0.02",
    "I 0.2 {0} 0.02 0.01 0.1",
    "U {0} 0.1 0.01 0.02",
    "L 0.2 {0} 0.02 0.01",
]


@given(
    st.sampled_from(SHAPES),
    st.sampled_from(["R", "S", "T", "MR", "MS", "X", "Z", "MZ"]),
    st.floats(0.1, 1.9),
    st.floats(2.1, 3.9),
    st.booleans(),
)
def test_one_element_equals_four(shape, direction, start, end, tapered):
    """The formulation is exact, so dividing a member changes nothing, on whatever line."""
    # A shear centre that moves along the member is the one thing that a taper approximates.
    tapered &= shape.startswith(("RECTANGULAR", "PIPE"))

    def solve(elements, line):
        return run(
            f"""COORDINATES / 1 / 2 (8/3) (4/3) (8/3)
            MATERIAL 1 ELASTIC E=2E8 NU=0.3 DENSITY=8 ALPHA=1E-5
            EGROUP 1 BEAM STATIONS={4 // elements + 1}
            SECTION 1 {shape.format(0.3)} TOFFSET=0.1
            SECTION 2 {shape.format(0.15 if tapered else 0.3)} TOFFSET=0.1
            GLINE 1 2 EL={elements} SECTION2=2
            FIXBOUNDARIES / 1
            FIXBOUNDARIES 234 / 2
            LOADS ELEMENT INPUT=LINES / {line}
            LOADS POINT INPUT=LINES / 1 2 {direction} 5 {start + 0.001}
            LOADS MASSPROPORTIONAL YFACTOR=-9
            LOADS CENTRIFUGAL 3 AX=1
            LOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 20 30 -40"""
        ).tables("NLIST KIND=REACTION", "ELIST", "ELIST SELECT=S-EFFECTIVE KIND=SRR")

    whole = solve(1, f"1 2 {direction} 3 -7 {start} {end}")
    parts = solve(4, f"2 1 {direction} -7 3 {4 - end} {4 - start}")
    assert_allclose(whole[0].array(FORCES), parts[0].array(FORCES), atol=1e-6)
    ends = parts[1].array(SECTION_FORCES)[[0, 7, 1, 3, 5]]
    assert_allclose(whole[1].array(SECTION_FORCES), ends, atol=1e-6)
    assert whole[2]["SRR"].max() == approx(parts[2]["SRR"].max())


@pytest.mark.parametrize("mass", ["LUMPED", "CONSISTENT"])
def test_twisting_takes_the_polar_moment_not_j(mass):
    deck = SPAN.replace("GLINE 1 2", "GLINE 1 2 EL=50") + "FIXBOUNDARIES / 1\nFREQUENCIES\n"
    folder = run(deck + f"MASTER IDOF=111011\nANALYSIS MASSMATRIX={mass}")
    expected = np.sqrt(GJ / (3 * (8 + 6))) / (4 * L)
    assert folder.table("FREQUENCIES").cell("FREQUENCY") == approx(expected, rel=1e-4)


@pytest.mark.parametrize(("mass", "order"), [("LUMPED", 2), ("CONSISTENT", 4)])
def test_frequencies_converge_at_the_order_of_their_mass_matrix(mass, order):
    exact = 1.875104068711961**2 * np.sqrt(EI / (6 * L**4))

    def error(elements):
        deck = CANTILEVER.replace("GLINE 1 2", f"GLINE 1 2 EL={elements}").replace(
            "BEAM", "BEAM ROTARY=NO"
        )
        folder = run(deck + f"MASTER IDOF=110101\nANALYSIS MASSMATRIX={mass}\nFREQUENCIES")
        return abs(folder.table("FREQUENCIES").cell("OMEGA") - exact)

    assert np.log2(error(4) / error(8)) == approx(order, abs=0.1)


@pytest.mark.parametrize("mass", ["LUMPED", "CONSISTENT"])
def test_mass_survives_offsets_zones_releases_and_taper(mass):
    folder = run(
        f"""COORDINATES / 1 / 2 4
        MATERIAL 1 ELASTIC E=1000 DENSITY=3
        EGROUP 1 BEAM
        SECTION 1 RECTANGULAR 1 2 TOFFSET=0.5 / SECTION 2 RECTANGULAR 1 1 TOFFSET=0.5
        GLINE 1 2 SECTION2=2
        ENDRELEASE 1 4 5 12
        EDATA / ENTRIES EL RIGID2 ENDRELEASE / 1 0.5 1
        FIXBOUNDARIES / 1 2
        ANALYSIS MASSMATRIX={mass}
        LOADS MASSPROPORTIONAL ZFACTOR=-1"""
    )
    assert folder.table("MASS-PROPERTIES").array("MASS XC ZC")[0] == approx([18, 16 / 9, 0.5])
    assert folder.table("SUMMATION").array("FZ MY")[0] == approx([18, -32])


def test_a_gradient_bows_a_span_between_its_hinges():
    hinges = "ENDRELEASE 1 5 11\nEDATA / 1 1 1\nLOADS THERMAL / 1 0 0 3"
    middle = run(CLAMPED_SPAN + hinges).table("ELIST SELECT=DEFLECTIONS").cell("UT", POINT=MIDDLE)
    assert middle == approx(3e-3 * L**2 / 8)


def test_a_load_along_s_bends_the_span_about_t():
    forces = run(CANTILEVER + "LOADS ELEMENT / 1 Y 2").table("ELIST")
    assert_allclose(forces["MT"], (L - forces["DISTANCE"]) ** 2, atol=1e-12)


def test_rotary_inertia_is_that_of_the_section_about_each_axis():
    deck = CANTILEVER.replace("RINERTIA=5", "RINERTIA=5 STINERTIA=2") + TIP_LOAD
    found = run(deck).table("MASS-PROPERTIES").array("IXX IYY IZZ IYZ")[0]
    rod = 2 * L**2 / 12
    assert found == approx(3 * L * np.array([8 + 6, rod + 8, rod + 6, -2]))


def test_spin_twists_a_blade_towards_flat_pitch():
    """The propeller moment, for the spin (0, 3, 4) and the density 3."""
    folder = run(CANTILEVER + "LOADS CENTRIFUGAL OMEGA=5 AX=0 AY=3 AZ=4")
    assert folder.table("ELIST").cell("MR", POINT=END_1) == approx(3 * 4 * 3 * (8 - 6) * L)
