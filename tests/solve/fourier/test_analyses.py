"""Harmonics against beam theory, elasticity, and the same body in three dimensions."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import run
from tests.solve.fourier.elasticity import buckling_factor

STEEL = "MATERIAL 1 ELASTIC E=2E11 NU=0.3 DENSITY=7800 ALPHA=1E-5\n"
SECTION = STEEL + "COORDINATES / ENTRIES NODE Y Z"
# A cylinder that opens into a cone, clamped at its foot.
FUNNEL = f"""{SECTION} / 1 1 0 / 2 1 1 / 3 1.5 1.5
    EGROUP 1 AXISHELL THICKNESS=0.05
    GLINE 1 2 EL=6 / GLINE 2 3 EL=4
    FIXBOUNDARIES / 1
"""
# The axis of the system is Z, and its THETA runs from X towards Y.
FUNNEL_IN_SPACE = f"""{STEEL}
    SYSTEM 1 CYLINDRICAL AX=0 AZ=1 BX=1 BY=0
    COORDINATES / ENTRIES NODE R THETA XL
    1 1 90 0 / 2 1 90 1 / 3 1.5 90 1.5 / 4 1 0 0 / 5 1 0 1 / 6 1.5 0 1.5
    7 1 -90 0 / 8 1 -90 1 / 9 1.5 -90 1.5
    THICKNESS 1 0.05
    EGROUP 1 SHELL
    SET SYSTEM=1 NODES=16
    GSURFACE 4 1 2 5 EL1=3 EL2=3 / GSURFACE 5 2 3 6 EL1=3 EL2=2
    GSURFACE 7 4 5 8 EL1=3 EL2=3 / GSURFACE 8 5 6 9 EL1=3 EL2=2
    FIXBOUNDARIES INPUT=LINES / 1 4 / 4 7
    FIXBOUNDARIES 156 INPUT=LINES / 1 2 / 2 3 / 7 8 / 8 9
"""


def test_a_kinked_shell_agrees_with_shell_elements_in_statics_and_frequencies():
    space = run(f"""{FUNNEL_IN_SPACE}
        LOADS ELEMENT INPUT=ZONE ZONE1=WHOLE FORMULA='EXP(Y/SQRT(X^2+Y^2))' / 'T' 1E5
        LOADS MASSPROPORTIONAL YFACTOR=300
        FREQUENCIES NEIG=4""")
    series = run(f"""{FUNNEL}
        LOADS MASSPROPORTIONAL YFACTOR=300
        FOURIER FORMULA 'EXP(COS(THETA))' 6
        LOADS ELEMENT INPUT=ZONE ZONE1=WHOLE / 1E5
        FREQUENCIES NEIG=1 LASTHARMONIC=5""")
    moved = space.table("NLIST")
    for theta, node, turn in ((0, 3, np.eye(2)), (90, 6, [[0, -1], [1, 0]]), (180, 9, -np.eye(2))):
        found = series.table(f"MERIDIAN {theta}", "NLIST N3").array("UX UY UZ")[0]
        expected = moved.where(NODE=node).array("UX UY UZ")[0]
        assert found == approx(np.r_[turn @ expected[:2], expected[2]], abs=0.005 * 1e-4, rel=0.005)
    own, other = (each.table("FREQUENCIES") for each in (series, space))
    assert own["FREQUENCY"][:4] == approx(other["FREQUENCY"], rel=0.005)
    swaying = own["HARMONIC"][:4] == 1
    assert 2 * np.pi * own["MASS-Y"][:4][swaying] == approx(2 * other["MASS-Y"][swaying], rel=0.01)
    total, half = series.table("SUMMATION KIND=TOTAL-LOADS"), space.table("SUMMATION KIND=LOADS")
    assert total.array("FY FZ MX") == approx(2 * half.array("FY FZ MX"), rel=1e-3)


def test_a_force_on_any_meridian_has_its_resultant_and_turns_the_solution_with_it():
    loads = "LOADS CONCENTRATED / 3 X 100 / 3 Y 200 / 3 Z 300 / 3 RX 40"
    folder = run(f"""{FUNNEL}
        LCASE 1 / FOURIER POINT 0 4 / {loads}
        LCASE 2 / FOURIER POINT 90 4 / {loads}
        LCOMBINATION 3 / 1 1 / 2 -2""")
    totals = folder.table("SUMMATION KIND=TOTAL-REACTIONS TIME=ALL").array("FX FY FZ MX MY MZ")
    force = np.array([200, -100, 300])
    assert -totals[1] == approx([*force, *np.cross([1.5, 0, 1.5], force) + np.array([0, -40, 0])])
    assert totals[2] == approx(totals[0] - 2 * totals[1])
    for listing, columns in (("NLIST", "UX UY UZ RX RY RZ"), ("ELIST", "SRR SSS SRS SRT SST")):
        first, second = (
            folder.table(f"MERIDIAN {theta}", f"{listing} TIME={case}").array(columns)
            for case, theta in ((1, 25), (2, 115))
        )
        assert second == approx(first, abs=1e-8 * np.abs(first).max())
    terms = [folder.table(f"MERIDIAN 25 {n}", "NLIST N3 TIME=1")["UX"] for n in range(5)]
    assert sum(terms) == approx(folder.table("MERIDIAN 25", "NLIST N3 TIME=1")["UX"])


def test_a_combination_in_post_follows_the_meridian_chosen_after_it():
    folder = run(f"{FUNNEL}LCASE 1 / FOURIER SINE 2 / LOADS RING / 3 Y 10")
    combined = folder.table(
        "CASE-COMBINATION 1 STANDARD / 1 3", "MERIDIAN 45", "NLIST N3 RESPONSETYPE=CASECOMBINATION"
    )
    assert combined["UY"] == approx(3 * folder.table("MERIDIAN 45", "NLIST N3")["UY"])
    assert combined["UY"] > 0


def test_a_table_is_expanded_into_its_fourier_series():
    folder = run(f"{FUNNEL}FOURIER TABLE 5 / 0 1 / 180 1\nLOADS CONCENTRATED / 3 Z 1")
    assert "harmonics 0 to 5 miss" in folder.messages
    for harmonic, term in ((0, 0.5), (1, 2 / np.pi), (3, -2 / (3 * np.pi))):
        found = folder.table(f"MERIDIAN 90 {harmonic}", "NLIST N3 KIND=LOADS")
        assert found.cell("FZ") == approx(term)


def test_equal_temperatures_in_two_harmonics_add_up():
    heat = "LOADS TEMPERATURE INPUT=ZONE ZONE1=WHOLE / 50\n"
    folder = run(f"{FUNNEL}{heat}FOURIER COSINE 1\n{heat}FOURIER UNIFORM\n{heat}")
    hot, cold = (folder.table(f"MERIDIAN {t}", "ELIST EL9 SELECT=STRAINS") for t in (0, 180))
    assert hot.where(SURFACE="MID")["ESS"] == approx(1e-3, rel=0.01)
    assert cold.where(SURFACE="MID")["ESS"] == approx(0, abs=1e-5)


ROD = f"""{SECTION} / 1 0 0 / 2 0.05 0 / 3 0.05 4 / 4 0 4
    EGROUP 1 PLANE AXISYMMETRIC
    GSURFACE 1 2 3 4 EL1={{}} EL2=40 NODES={{}}
    FIXBOUNDARIES INPUT=LINES / 1 2
"""


@pytest.mark.parametrize(("across", "nodes"), [(3, 4), (1, 8)])
def test_a_solid_rod_sags_sways_twists_and_buckles_as_a_beam(across, nodes):
    folder = run(f"""{ROD.format(across, nodes)}
        LCASE 1 / LOADS MASSPROPORTIONAL XFACTOR=10
        LCASE 2 / LOADS ELEMENT INPUT=LINES / 3 4 1
        FREQUENCIES NEIG=1 LASTHARMONIC=1
        BUCKLING-LOADS HARMONIC=1 LCASE=2""")
    bending, rtol = 2e11 * 0.05**2 / 4, 0.02 if nodes == 4 else 0.01
    moved = folder.table("NLIST N4 TIME=1")
    assert moved.cell("UX") == approx(78000 * 4**4 / 8 / bending, rel=rtol)
    modes = folder.table("FREQUENCIES")
    assert modes["OMEGA"][0] == approx(3.516 / 16 * (bending / 7800) ** 0.5, rel=rtol)
    assert modes["OMEGA"][1] == approx(np.pi / 8 * (2e11 / 2.6 / 7800) ** 0.5, rel=1e-3)
    assert folder.table("NLIST N3 RESPONSETYPE=VIBRATIONMODE TIME=2").cell("UX") != 0
    factor = folder.table("BUCKLING-LOADS").cell("FACTOR")
    assert factor == approx(np.pi**2 * bending / 64, rel=rtol)


RINGS = {
    "shell": f"""{SECTION} / 1 1 0 / 2 1 0.1
        EGROUP 1 AXISHELL THICKNESS=0.002 / GLINE 1 2
        FIXBOUNDARIES 34 / 1 2
        LOADS ELEMENT INPUT=LINES / 1 2 1""",
    "solid": f"""{SECTION} / 1 0.999 0 / 2 1.001 0 / 3 1.001 0.1 / 4 0.999 0.1
        EGROUP 1 PLANE AXISYMMETRIC / GSURFACE 1 2 3 4 NODES=8
        FIXBOUNDARIES 3 INPUT=ZONE ZONE1=WHOLE
        LOADS ELEMENT INPUT=LINES / 2 3 1""",
}
RINGS["solid, clockwise"] = RINGS["solid"].replace("GSURFACE 1 2 3 4", "GSURFACE 4 3 2 1")
RING_RIGIDITY = 2e11 * 0.002**3 / 12 / 0.91


@pytest.mark.parametrize("ring", RINGS)
@pytest.mark.parametrize(("follower", "factors"), [("YES", [3, 8]), ("NO", [4, 9])])
def test_a_long_tube_buckles_under_following_and_under_dead_pressure(ring, follower, factors):
    folder = run(f"{RINGS[ring]}\nBUCKLING-LOADS HARMONIC=2 LASTHARMONIC=3 FOLLOWER={follower}")
    assert "at an end of the range" in folder.messages
    assert folder.table("BUCKLING-LOADS")["FACTOR"] / RING_RIGIDITY == approx(factors, rel=0.003)
    shape = folder.table("MERIDIAN 90", "NLIST RESPONSETYPE=BUCKLINGMODE TIME=1")
    assert shape["UY"] == approx(-1, rel=1e-3)


def test_constant_loads_use_up_part_of_the_buckling_load():
    ring, load = RINGS["shell"].rsplit("\n", 1)
    folder = run(f"""{ring}
        LCASE 1\n{load}
        LCASE 2 / LOADS ELEMENT INPUT=LINES / 1 2 {RING_RIGIDITY}
        BUCKLING-LOADS HARMONIC=2 FOLLOWER=YES CONSTANT=2""")
    assert folder.table("BUCKLING-LOADS").cell("FACTOR") == approx(2 * RING_RIGIDITY, rel=1e-3)


def test_a_cylinder_under_pressure_agrees_with_elasticity():
    folder = run(f"""{SECTION} / 1 20 0 / 2 20 10
        EGROUP 1 AXISHELL THICKNESS=0.2 / GLINE 1 2 EL=4
        FIXBOUNDARIES 345 / 1
        FIXBOUNDARIES 126 / 2
        LOADS ELEMENT INPUT=LINES / 1 2 1
        LOADS DISPLACEMENTS / 2 2 -1E-8
        BUCKLING-LOADS HARMONIC=8 FOLLOWER=YES""")
    exact = buckling_factor(20, 0.2, 20, 2e11, 0.3, 8, pressure=1)
    assert folder.table("BUCKLING-LOADS").cell("FACTOR") == approx(exact, rel=1e-3)


def test_the_references_of_the_cylinder_decks():
    assert buckling_factor(20, 0.2, 20, 1e7, 0.3, 8, pressure=1) == approx(105.40, abs=0.005)
    axial = [buckling_factor(10, 0.1, 16, 1e7, 0.3, n, thrust=1) for n in (2, 6)]
    assert axial == approx([60043, 58147], abs=0.5)


def test_a_spinning_membrane_has_the_frequencies_of_lamb_and_southwell():
    modes = run(f"""{SECTION} / 1 0 0 / 2 1 0
        EGROUP 1 AXISHELL THICKNESS=1E-5 / GLINE 1 2 EL=6
        FIXBOUNDARIES 3 / 1
        LOADS CENTRIFUGAL OMEGA=100
        FREQUENCIES HARMONIC=2 LASTHARMONIC=3 PRESTRESS=YES""").table("FREQUENCIES")
    n = np.array([2, 3])
    assert (modes["OMEGA"] / 100) ** 2 == approx((3.3 * n * (n + 2) - 1.9 * n**2) / 8, rel=1e-3)


def test_a_shell_linked_to_a_solid_bends_as_one_wall():
    wall = f"{SECTION} / 1 1 0 / 2 1 0.1 / 3 1 0.6 / 4 0.99 0 / 5 1.01 0 / 6 1.01 0.1 / 7 0.99 0.1"
    load = "FOURIER COSINE 3 / LOADS RING / 3 Y 100"
    shell = "EGROUP 1 AXISHELL THICKNESS=0.02 / GLINE 2 3 EL=8"
    alone = run(f"{wall}\n{shell} / GLINE 1 2 EL=3\nFIXBOUNDARIES / 1\n{load}")
    solid = "EGROUP 2 PLANE AXISYMMETRIC / GSURFACE 4 5 6 7 EL1=1 EL2=8 NODES=8"
    joined = f"{wall}\n{shell}\n{solid}\nFIXBOUNDARIES INPUT=LINES / 4 5\n{load}"
    assert "only hinged" in run(joined.replace("/ 3 Y", "/ 2 Y") + "\nFIXBOUNDARIES / 3").messages
    linked = run(f"{joined}\nRIGIDLINK / 6 2 / 7 2")
    assert "hinged" not in linked.messages
    expected = alone.table("NLIST N3").cell("UY")
    assert linked.table("NLIST N3").cell("UY") == approx(expected, rel=0.015)


CAP = f"""{SECTION} / 1 1 0 / 2 0 1 / 3 0 0
    EGROUP 1 AXISHELL THICKNESS=0.05
    LINE ARC 1 2 CENTRE=3 EL=4 / GLINE 1 2
    FIXBOUNDARIES / 1
"""


def test_a_force_on_the_axis_is_whole_only_as_a_point_load():
    load = "LOADS CONCENTRATED / 2 Y 5 / 2 Z 7"
    assert "cancels itself" in run(CAP + load).messages
    folder = run(f"{CAP}FOURIER POINT 0 2\n{load}")
    assert "cancels" not in folder.messages
    assert folder.table("SUMMATION KIND=TOTAL-REACTIONS").array("FY FZ MX")[0] == approx(
        [-5, -7, 5]
    )
    ahead, aside = (folder.table(f"MERIDIAN {theta}", "NLIST N2") for theta in (0, 90))
    assert aside["UX"] == approx(-ahead["UY"])


def test_spin_about_a_diameter_flings_the_shell_and_its_ring_masses():
    folder = run(f"""{CAP}MASSES / 1 100
        FOURIER UNIFORM / LOADS CENTRIFUGAL OMEGA=3 AX=1 AZ=0 Y=-2""")
    shell, ring = 2 * np.pi * 0.05 * 7800, 2 * np.pi * 100
    total = folder.table("SUMMATION KIND=TOTAL-LOADS").array("FY FZ")[0]
    assert total == approx([9 * 2 * (shell + ring), 9 * shell / 2], rel=1e-4)


def test_a_skew_support_slides_along_its_own_axis_in_every_harmonic():
    folder = run(f"""{FUNNEL}
        SKEWSYSTEMS / 1 0 1 1 1 0 0
        NSKEWS / 3 1
        FOURIER SINE 2 / LOADS DISPLACEMENTS / 3 1 1E-3 / 3 2 2E-3""")
    moved = folder.table("MERIDIAN 15", "NLIST N3 SYSTEM=SKEW")
    assert moved.array("UX UY")[0] == approx([0.5e-3, 1e-3])


def test_spin_about_a_diameter_pulls_only_on_what_lies_off_it():
    spin = "MASSES / 1 100\nFOURIER UNIFORM / LOADS CENTRIFUGAL OMEGA=3 AX=1 AZ=0"
    folder = run(CAP.replace("DENSITY=7800", "") + spin)
    for angle in (0, 60, 90):
        found = folder.table(f"MERIDIAN {angle}", "NLIST N1 KIND=LOAD")["FY"]
        assert found == approx(100 * 3**2 * np.cos(np.radians(angle)) ** 2, abs=1e-9)
