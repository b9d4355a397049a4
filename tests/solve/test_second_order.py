"""P-delta, prestressed frequencies, combinations and inertia relief."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import refusal, run
from tests.solve.test_buckling import CLAMPED, NARROW, PI2, PINNED, PLANE, SLENDER, member

PDELTA = "ANALYSIS PDELTA=YES\n"
FORCES = "FR FS FT MR MS MT"


def cantilever(thrust, **options):
    return member(f"{PDELTA}{CLAMPED}LOADS CONCENTRATED / 2 X {-thrust} / 2 Z 1", **options)


def test_member_forces_and_reactions_are_of_second_order():
    folder = run(cantilever(1, options="STATIONS=5"))
    x = np.array([0, 1, 0.25, 0.5, 0.75])
    assert folder.table("NLIST N2")["UZ"] == approx(np.tan(1) - 1, rel=1e-9)
    assert folder.table("NLIST KIND=REACTION")["MY"] == approx(np.tan(1), rel=1e-9)
    forces = folder.table("ELIST")
    assert forces["MS"] == approx(-np.sin(1 - x) / np.cos(1), abs=1e-7)
    assert forces["FT"] == approx([1] * 5)
    bowed = np.tan(1) - x - np.sin(1 - x) / np.cos(1)
    assert folder.table("ELIST SELECT=DEFLECTIONS")["UT"] == approx(bowed, abs=1e-7)


def test_tension_stiffens():
    assert run(cantilever(-9)).table("NLIST N2")["UZ"] == approx((3 - np.tanh(3)) / 27, rel=1e-6)


@pytest.mark.parametrize("share", [1, 1.1, 10, 100])
def test_at_or_above_the_buckling_load_it_stops(share):
    assert "at or above its buckling load" in refusal(cantilever(share * PI2 / 4), 3)


def test_just_below_the_buckling_load_it_solves():
    k = np.sqrt(0.999 * PI2 / 4)
    assert run(cantilever(k**2)).table("NLIST N2")["UZ"] == approx((np.tan(k) - k) / k**3, rel=1e-5)


def test_a_released_member_that_buckles_between_its_nodes_is_named():
    rest = "ENDRELEASE 1 5 11\nEDATA / 1 1 1\nFIXBOUNDARIES 35 / 2\nLOADS CONCENTRATED / 2 X -10"
    assert "element 1 of group 1" in refusal(member(PDELTA + PLANE + CLAMPED + rest), 3)


@pytest.mark.parametrize("hinged", [False, True])
def test_a_uniform_load_on_a_beam_column(hinged):
    hinges = "ENDRELEASE 1 5 11\nEDATA / 1 1 1\nFIXBOUNDARIES 5 / 1 2\n" * hinged
    loads = "LOADS ELEMENT / 1 Z 1\nLOADS CONCENTRATED / 2 X -4"
    folder = run(member(PDELTA + PLANE + PINNED + hinges + loads, options="STATIONS=3"))
    assert folder.table("ELIST")["MS"] == approx([0, 0, (1 / np.cos(1) - 1) / 4], abs=1e-6)


def test_a_thermal_bow_is_magnified():
    loads = "LOADS THERMAL / ENTRIES EL RISE TGRADIENT / 1 0 1\nLOADS CONCENTRATED / 2 X -4"
    deck = member(PDELTA + PLANE + PINNED + loads, options="STATIONS=3")
    folder = run(deck.replace("E=1", "E=1 ALPHA=0.01"))
    assert folder.table("ELIST").cell("MS", POINT=3) == approx(0.01 * (1 / np.cos(1) - 1), rel=1e-5)


def test_lateral_torsional_magnification_needs_twisting():
    """Under a uniform moment M, a moment m about the weak axis twists the beam."""
    loads = "LOADS CONCENTRATED / 1 RY {0} / 2 RY -{0} / 1 RZ 1E-3 / 2 RZ -1E-3"
    deck = member(PDELTA + PINNED + loads.format(2), NARROW, options="STATIONS=3")
    twisted = run(deck + "ANALYSIS TWISTING=YES").table("ELIST").cell("MT", POINT=3)
    assert twisted == approx(-1e-3 / np.cos(1), rel=1e-3)
    deck = member(PDELTA + PINNED + loads.format(4), NARROW)
    assert "buckle by twisting" in run(deck).messages
    assert "buckling load" in refusal(deck + "ANALYSIS TWISTING=YES", 3)


FRAME = """
ANALYSIS PDELTA=YES TWISTING={twisting}
COORDINATES / 1 0 0 0 / 2 0.2 0.1 3 / 3 3 1 3.5 / 4 3 4 3 / 5 3 4.5 0 / 6 3.2 1.3 4
MATERIAL 1 ELASTIC E=1E4
EGROUP 1 BEAM
SECTION 1 GENERAL AREA=1E5 SINERTIA=0.2 TINERTIA=0.1 RINERTIA=0.15 TAREA=1 SCENTRE=0.1 TOFFSET=0.1
GLINE 1 2 EL={parts} / GLINE 2 3 EL={parts} / GLINE 3 4 EL={parts} / GLINE 4 5 EL={parts}
ENDRELEASE 1 11
EDATA / ENTRIES EL ENDRELEASE RIGID1 RIGID2 / 1 0 0.2 0 / {hinged} 1 0 0.3
RIGIDLINK / 6 3
FIXBOUNDARIES / 1 5
LOADS CONCENTRATED / 2 Z -100 / 2 Y 3 / 6 Z -10 / 6 X 4 / 4 Z -80
TIMEFUNCTION 1 / 0 0 / 1 {scale}
"""


@pytest.mark.parametrize("scale", [1, 0.01])
def test_loads_and_reactions_balance_in_the_displaced_position(scale):
    """What is left is of third order in the load."""
    folder = run(FRAME.format(twisting="YES", parts=1, hinged=2, scale=scale))
    moved = folder.table("NLIST")
    xyz = folder.table("LIST COORDINATES").array("X Y Z")
    errors = []
    for position in (xyz, xyz + moved.array("UX UY UZ")):
        total = np.zeros(3)
        for kind in ("LOAD", "REACTION"):
            acting = folder.table(f"NLIST KIND={kind}")
            at = position[acting["NODE"].astype(int) - 1]
            total += (np.cross(at, acting.array("FX FY FZ")) + acting.array("MX MY MZ")).sum(axis=0)
        errors.append(np.abs(total).max())
    assert errors[0] > 10 * scale**2
    assert errors[1] < 5e-3 * scale * errors[0]


@pytest.mark.parametrize(("twisting", "scale"), [("NO", 1), ("YES", 0.1)])
def test_one_element_a_member_is_as_good_as_four(twisting, scale):
    coarse, fine = (
        run(FRAME.format(twisting=twisting, parts=n, hinged=2 * n, scale=scale)) for n in (1, 4)
    )
    for listing, names in (("NLIST N3", "UX UY UZ RX RY RZ"), ("ELIST EL1", FORCES)):
        first, second = (each.table(listing).array(names)[0] for each in (coarse, fine))
        assert first == approx(second, rel=1e-4, abs=1e-5 * np.abs(second).max())


def test_a_leaning_bar_and_a_leaning_spring_load_the_column():
    for group in ("TRUSS AREA=1E8", "SPRING\nPROPERTYSET 1 K=1E8"):
        rest = f"""COORDINATES / 3 0 0 1 / 4 1 0 1
EGROUP 2 {group}
ENODES / 1 3 4
COUPLE 3 / 2 4
FIXBOUNDARIES / 3
LOADS CONCENTRATED / 4 X -2 / 2 Z 0.01"""
        folder = run(member(PDELTA + PLANE + CLAMPED + rest))
        assert folder.table("NLIST N2")["UZ"] == approx(0.01 / (3 - 2))


def test_a_strip_of_plates_is_a_beam_column():
    deck = """
ANALYSIS PDELTA=YES
COORDINATES / 1 0 0 / 2 1 0 / 3 1 0.1 / 4 0 0.1
MATERIAL 1 ELASTIC E=12E9
EGROUP 1 SHELL
THICKNESS 1 0.001
GSURFACE 1 2 3 4 EL1=6 NODES=9
FIXBOUNDARIES INPUT=LINES / 4 1
LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 X -1 / 2 3 Z 0.01
"""
    folder = run(deck)
    assert folder.table("NLIST N2")["UZ"] == approx(0.01 * (np.tan(1) - 1), rel=1e-4)
    assert folder.table("SUMMATION KIND=REACTION")["MY"] == approx(1e-3 * np.tan(1), rel=1e-4)


CASES = f"""{CLAMPED}LCASE 17
LOADS CONCENTRATED / 2 Z 0.01
LCASE 14
LOADS CONCENTRATED / 2 X -0.5
"""


def test_a_linear_deck_solves_its_cases_and_its_combinations():
    folder = run(member(CASES + "LCOMBINATION 3 / 17 -3 / 14 10 / 17 1"))
    reactions = folder.table("NLIST KIND=REACTION TIME=ALL")
    assert list(reactions["TIME"]) == [3, 14, 17]
    assert reactions.array("FX FZ") == approx(np.array([[5, 0.02], [0.5, 0], [0, -0.01]]))


def test_nonlinear_combinations_are_solved_whole_and_never_added():
    folder = run(member(PDELTA + CASES + "LCOMBINATION 1 / 17 / 14 2\nLCOMBINATION 2 / 17 -1"))
    sways = [0.01 * (np.tan(1) - 1), -0.01 / 3]
    assert folder.table("NLIST N2 TIME=ALL")["UZ"] == approx(sways)
    envelope = "CASE-COMBINATION 1 FUNCTION=MIN / 1 / 2"
    assert folder.table(envelope, "NLIST N2 RESPONSETYPE=CASECOMBINATION")["UZ"] == approx(sways[1])
    for rest in ("/ 1 / 2", "/ 1 1.5", "FUNCTION=SRSS / 1 / 2", "/ 1 1 COMBINATION / 2"):
        folder.fea("post", "-c", envelope, "-c", f"CASE-COMBINATION 2 {rest}", status=2)
        assert "LCOMBINATION" in folder.messages


@pytest.mark.parametrize(
    ("rest", "complaint"),
    [
        (CASES + "LCOMBINATION 14 / 17", "number of a load case"),
        (CASES + "LCOMBINATION 1 / 15", "use 14 or 17"),
        (CASES + "BUCKLING-LOADS LCASE=3", "use 14 or 17"),
        (CLAMPED + "BUCKLING-LOADS", "needs loads"),
        (CASES + "ANALYSIS PDELTA=YES INERTIA-RELIEF=YES", "cannot go with"),
        (
            CLAMPED
            + "LOADS CONCENTRATED / 2 Z 1\nMASTER NSTEP=2 DT=1\nANALYSIS DYNAMIC PDELTA=YES",
            "cannot honour",
        ),
    ],
)
def test_refusals(rest, complaint):
    assert complaint in refusal(member(rest).replace("E=1", "E=1 DENSITY=1"))


def omega(deck, options=""):
    return run(f"{deck}\nFREQUENCIES PRESTRESS=YES {options}").table("FREQUENCIES")["OMEGA"]


def test_a_taut_string_of_bars():
    deck = """
COORDINATES / 1 0 / 2 1
MATERIAL 1 ELASTIC E=1E6 DENSITY=1
EGROUP 1 TRUSS AREA=1 BEHAVIOUR=TENSION
GLINE 1 2 EL=100
FIXBOUNDARIES / 1
FIXBOUNDARIES 23 / 2
LOADS CONCENTRATED / 2 X 4
"""
    assert omega(deck, "NEIG=3") == approx(2 * np.pi * np.array([1, 1, 2]), rel=3e-4)


def test_a_mass_on_a_massless_column_and_its_modal_forces():
    deck = member(PLANE + CLAMPED + "MASSES / 2 0 0 1\nLOADS CONCENTRATED / 2 X -1")
    folder = run(deck + "FREQUENCIES PRESTRESS=YES")
    stiffness, mode = 1 / (np.tan(1) - 1), "RESPONSETYPE=VIBRATIONMODE"
    assert folder.table("FREQUENCIES")["OMEGA"] == approx(stiffness**0.5)
    assert folder.table(f"ELIST {mode}")["MS"] == approx([-np.tan(1) * stiffness, 0], abs=1e-8)
    assert folder.table(f"NLIST KIND=REACTION {mode}")["FZ"] == approx(-stiffness)
    assert "unstable" in refusal(deck.replace("X -1", "X -2.5") + "FREQUENCIES PRESTRESS=YES", 3)


@pytest.mark.parametrize(("mass", "error"), [("CONSISTENT", 1e-5), ("LUMPED", 3e-3)])
def test_a_spinning_cantilever_flaps_and_lags(mass, error):
    """Wright and others (1982) give 7.3604 for flapping; lagging is softened by the spin."""
    rest = f"ANALYSIS MASSMATRIX={mass}\n{CLAMPED}LOADS CENTRIFUGAL OMEGA=6"
    deck = member(rest, SLENDER, 20, "ROTARY=NO").replace("E=1", "E=1 DENSITY=1E-8")
    assert omega(deck, "NEIG=2") == approx([(7.36037**2 - 36) ** 0.5, 7.36037], rel=error)


FREE = "ANALYSIS INERTIA-RELIEF=YES\n"


def free_beam(rest):
    return member(FREE + rest, options="STATIONS=3 ROTARY=NO").replace("E=1", "E=1 DENSITY=1E-8")


@pytest.mark.parametrize("mass", ["CONSISTENT", "LUMPED"])
def test_a_free_beam_struck_at_its_end(mass):
    folder = run(free_beam(f"ANALYSIS MASSMATRIX={mass}\nLOADS CONCENTRATED / 2 Z 1"))
    assert folder.table("LIST INERTIA-RELIEF").array("AX AY AZ ARY")[0] == approx([0, 0, 1, -6])
    assert folder.table("ELIST")["MS"] == approx([0, 0, -1 / 8], abs=1e-9)


def test_displacements_are_measured_from_the_centre_of_mass():
    folder = run(
        free_beam("LOADS POINT / 1 Z 1 0.5").replace("EL=1", "EL=8").replace("1 Z 1 0.5", "5 Z 1 0")
    )
    # Each half is a cantilever under its own inertia, whose mean deflection is 2/5 of its tip's.
    assert folder.table("NLIST N2")["UZ"] == approx(-0.6 * 0.5**4 / 8, rel=1e-4)


def test_a_hinged_beam_is_relieved_only_of_its_swing():
    folder = run(free_beam(PLANE + "FIXBOUNDARIES 13 / 1\nLOADS CONCENTRATED / 2 Z 1"))
    assert folder.table("NLIST KIND=REACTION").cell("FZ", NODE=1) == approx(0.5)


def test_inertia_relief_needs_freedom_and_mass():
    load = "LOADS CONCENTRATED / 2 Z 1"
    assert "no rigid motion free" in refusal(free_beam(CLAMPED + load))
    assert "needs mass" in refusal(member(FREE + load))
    assert "has none" in refusal(member(FREE + "MASSES / 1 1 / 2 1\n" + load), 3)


def test_an_imposed_sway_of_a_column_under_thrust():
    loads = "LOADS CONCENTRATED / 2 X -1\nLOADS DISPLACEMENTS / 2 3 0.01"
    reactions = run(member(PDELTA + CLAMPED + loads)).table("NLIST KIND=REACTION")
    assert reactions.cell("FZ", NODE=2) == approx(0.01 / (np.tan(1) - 1))


def test_a_plane_truss_is_relieved_in_its_plane():
    deck = """
COORDINATES / 1 0 0 / 2 2 0 / 3 1 1
MATERIAL 1 ELASTIC E=1
EGROUP 1 TRUSS AREA=1
ENODES / 1 1 2 / 2 2 3 / 3 3 1
MASSES / 1 1 / 2 1 / 3 2
LOADS CONCENTRATED / 3 Y -8
"""
    folder = run(FREE + deck)
    assert folder.table("LIST INERTIA-RELIEF")["AY"] == approx(-2)
    assert folder.table("ELIST")["FR"] == approx([2, -(8**0.5), -(8**0.5)])


def test_thrust_magnifies_the_thermal_bow_between_two_hinges():
    held = "ENDRELEASE 1 5 11\nEDATA / 1 1 1\nFIXBOUNDARIES 2356 / 2\n"
    loads = "LOADS THERMAL / 1 0 0 1\nLOADS CONCENTRATED / 2 X -4"
    deck = member(PDELTA + PLANE + CLAMPED + held + loads, options="STATIONS=3")
    folder = run(deck.replace("ELASTIC E=1", "ELASTIC E=1 ALPHA=0.01"))
    bow = 0.01 * (1 / np.cos(1) - 1) / 4
    assert folder.table("ELIST SELECT=DEFLECTIONS").cell("UT", POINT=3) == approx(bow, rel=1e-5)
    assert folder.table("ELIST").cell("MS", POINT=3) == approx(4 * bow, rel=1e-5)


def test_thrust_on_a_leaning_rigid_zone_adds_to_the_moments():
    zone = "\nEDATA / ENTRIES EL RIGID2 / 1 0.4"
    folder = run(cantilever(1) + zone)
    sway, turn = folder.table("NLIST N2").array("UZ RY")[0]
    assert folder.table("ELIST")["MS"] == approx([-1 - sway, -0.4 * (1 - turn)])
