"""Layered and orthotropic shells."""

import numpy as np
import pytest

from tests.elements.test_shells import CLAMPED, HINGED, SINE, square
from tests.helpers import refusal, run

PLY = "MATERIAL 2 ORTHOTROPIC EA=40 EB=1 NUBA=0.25 GAB=0.6 GAC=0.5 GBC=0.2 ALPHAA=0.01 ALPHAB=0.3"
PULL = """
    FIXBOUNDARIES / 1
    LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 OUT 1 / 4 1 OUT 1
"""
CANTILEVER = "FIXBOUNDARIES INPUT=LINES / 1 4\nLOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 Z 1"


def stack(*angles):
    rows = (f"{n} 2 {100 / len(angles)} {angle}" for n, angle in enumerate(angles, 1))
    return f"{PLY}\nMATERIAL 1 LAMINATE / {' / '.join(rows)}"


@pytest.mark.parametrize(
    ("nodes", "ply", "group"), [(3, 30, 0), (4, 0, 30), (6, 50, -20), (9, -15, 45)]
)
def test_tension_off_the_fibres(nodes, ply, group):
    options = f"SYSTEM=0 ANGLE={group}"
    folder = run(square("SHELL", nodes, 2, PULL, 1, stack(ply), options))
    cos, sin = np.cos(np.pi / 6), 0.5
    along = cos**4 / 40 + sin**4 + (1 / 0.6 - 0.5 / 40) * (cos * sin) ** 2
    expected = {"EXX": along, "SAA": cos**2, "SBB": sin**2, "SAB": -sin * cos, "SXX": 1}
    tables = folder.tables(*(f"ELIST KIND={column}" for column in expected))
    for table, (column, value) in zip(tables, expected.items(), strict=True):
        assert table[column] == pytest.approx(value)


def test_a_bimetal_strip_curls():
    material = """
        MATERIAL 2 ELASTIC E=1 ALPHA=0.001
        MATERIAL 3 ELASTIC E=3 ALPHA=0.004
        MATERIAL 1 LAMINATE / 1 2 50 / 2 3 50
    """
    heat = "FIXBOUNDARIES / 1\nLOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 1"
    folder = run(square("SHELL", 4, 2, heat, 0.1, material))
    curvature = 24 * 0.003 / 0.1 / (14 + 3 + 1 / 3)  # Timoshenko, for equal layers
    assert folder.table("NLIST N2").cell("UZ") == pytest.approx(-curvature / 2)
    stresses = folder.table("ELIST EL1")["SXX"][:6]
    assert stresses[1] == pytest.approx(-stresses[4])
    assert stresses[2] - stresses[0] == pytest.approx(curvature * 0.05)


def test_layer_stresses_add_up_to_the_section_forces_and_shear_is_continuous():
    rest = f"{CLAMPED}\n{SINE}\nLOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 0.2 0 3"
    folder = run(square("SHELL", 9, 2, rest, 0.3, stack(0, 40, -75), "ANGLE=10"))
    stresses = folder.table("ELIST EL1").array("SXX SYY SXY SXZ SYZ T").reshape(9, 9, 6)
    forces = folder.table("ELIST EL1 SELECT=FORCES SYSTEM=0")
    weighted = np.tile([1, 4, 1], 3)[:, None] / 60 * stresses[..., :5]
    assert weighted.sum(axis=1) == pytest.approx(forces.array("FXX FYY FXY FXZ FYZ"), abs=1e-12)
    moments = (weighted * stresses[..., 5:]).sum(axis=1)[:, :3]
    assert moments == pytest.approx(forces.array("MXX MYY MXY"))
    assert stresses[:, [0, 8], 3:5] == pytest.approx(0, abs=1e-12)
    assert stresses[:, [2, 5], 3:5] == pytest.approx(stresses[:, [3, 6], 3:5])


def test_like_layers_are_one_plate():
    layered, plain = (
        run(square("SHELL", 4, 3, f"{HINGED}\n{SINE}", 0.2, material, options)).table("NLIST")
        for material, options in ((stack(25, 25, 25, 25), ""), (PLY, "MATERIAL=2 ANGLE=25"))
    )
    assert layered.array("UZ RX RY") == pytest.approx(plain.array("UZ RX RY"))


def test_the_weight_of_an_unsymmetric_stack_acts_off_the_midsurface():
    material = "MATERIAL 2 ELASTIC E=1 / MATERIAL 3 ELASTIC E=1 DENSITY=8"
    material += "\nMATERIAL 1 LAMINATE / 1 2 50 / 2 3 50"
    folder = run(square("SHELL", 4, 2, f"{CLAMPED}\nLOADS MASSPROP XFACTOR=1", 1, material))
    assert folder.table("SUMMATION KIND=LOAD").array("FX MY")[0] == pytest.approx([4, 1])


def test_a_mirror_image_has_mirrored_fibres_and_thickness():
    rest = "MIRROR NY=1\nFIXBOUNDARIES INPUT=ZONE ZONE1=ROOT\nLOADS ELEMENT INPUT=ZONE ZONE1=WHOLE"
    rest = rest.replace("\nFIX", "\nZONE NAME=ROOT GLOBAL-LIMITS XMAX=1E-6\nFIX") + " / 'T' 1"
    deck = square("SHELL", 4, 2, rest, "0.1 0.2 0.3 0.15", PLY, "MATERIAL=2 ANGLE=25")
    reactions = run(deck).table("NLIST KIND=REACTION")
    assert np.sort(reactions["MX"]) == pytest.approx(np.sort(-reactions["MX"]), abs=1e-9)


def test_points_run_through_the_thickness_from_the_corner_of_node_3():
    folder = run(square("SHELL", 4, 1, CANTILEVER, 0.1, stack(0, 90), "TINT=2"))
    table = folder.table("SHELLSURFACE LAYER=2", "ELIST")
    assert table["POINT"].tolist() == [3, 4, 7, 8, 11, 12, 15, 16]
    assert table["T"][:2] == pytest.approx(0.025 + np.array([-0.025, 0.025]) / 3**0.5)
    line = folder.table("EPLINE A / 1 1 5 9", "ELINE A KIND=SXX")
    assert np.diff(line["DISTANCE"]) == pytest.approx([3**-0.5, (2 / 3) ** 0.5])


def test_shellsurface_picks_what_curves_and_listings_show():
    folder = run(square("SHELL", 16, 1, CANTILEVER, 0.1, stack(0, 90, 0), "RESULTS=NSTRESSES"))
    every = folder.table("ELIST").where(POINT=1)
    assert len(every["SXX"]) == 9
    for words, row in {"": 8, "PLOT=BOTTOM": 0, "LAYER=2": 5, "LAYER=1 PLOT=MID": 1}.items():
        line = folder.table(f"SHELLSURFACE {words}", "EPLINE A / 1 1 2", "ELINE A KIND=SXX")
        assert line["VALUE"][0] == pytest.approx(every["SXX"][row])
    chosen = folder.table("SHELLSURFACE LAYER=3 LIST=MID", "ELIST")
    assert chosen.cell("SXX", POINT=1) == every["SXX"][7]
    result = folder.fea("post", "-c", "SHELLSURFACE LAYER=4", "-c", "ELIST", status=2)
    assert "group 1 has 3" in result.stderr


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1 2 50 / 2 2 40", "add up to 90 percent"),
        ("1 2 50 / 3 2 50", "number the layers 1 to 2"),
        ("1 7 100", "MATERIAL 7"),
        ("1 2 50 / 2 3 50", "the same TREF"),
        ("1 4 100", "give the laminate its own"),
    ],
)
def test_faulty_laminates(rows, message):
    others = "MATERIAL 3 ELASTIC E=1 ALPHA=1 TREF=20 / MATERIAL 4 ELASTIC E=1 VISCOUS-DAMPING=1"
    material = f"{PLY}\n{others}\nMATERIAL 1 LAMINATE / {rows}"
    assert message in refusal(square("SHELL", 4, 1, CANTILEVER, material=material))


def test_fibres_that_follow_a_cylindrical_system():
    """A ring pulled at its rim; with Ea = 4 Eb round it, the displacement goes as r^2 and r^-2."""
    folder = run("""
        SYSTEM 1 CYLINDRICAL
        COORDINATES / ENTRIES NODE R THETA / 1 1 0 / 2 2 0 / 3 2 90 / 4 1 90
        MATERIAL 1 ORTHOTROPIC EA=4 EB=1 NUAB=0 GAB=1 GAC=1 GBC=1
        EGROUP 1 SHELL SYSTEM=1 AXIS=2 STRESSREFERENCE=ORTHOTROPIC
        THICKNESS 1 0.1
        GSURFACE 1 2 3 4 EL1=6 EL2=4 NODES=16 SYSTEM=1
        FIXBOUNDARIES 1345 INPUT=LINES / 1 2
        FIXBOUNDARIES 246 INPUT=LINES / 3 4
        LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 OUT 0.1
    """)
    assert folder.table("NLIST N1").cell("UY") == pytest.approx(8 / 15, rel=1e-3)
    assert folder.table("NAVERAGE N1").cell("SAA") == pytest.approx(32 / 15, rel=1e-3)


def test_a_turned_ply_swells_along_its_own_axes():
    heat = "FIXBOUNDARIES / 1\nLOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 1"
    moved = run(square("SHELL", 4, 1, heat, 1, stack(0), "SYSTEM=0 ANGLE=30")).table("NLIST N2")
    stretch, shear = 0.75 * 0.01 + 0.25 * 0.3, np.sin(np.pi / 3) * (0.01 - 0.3)
    assert moved.array("UX UY")[0] == pytest.approx([stretch, shear / 2])


def test_a_gradient_curls_layers_of_one_expansion_without_stretching_them():
    material = """
        MATERIAL 2 ELASTIC E=1 ALPHA=0.001
        MATERIAL 3 ELASTIC E=3 ALPHA=0.001
        MATERIAL 1 LAMINATE / 1 2 50 / 2 3 50
    """
    heat = "FIXBOUNDARIES / 1\nLOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 0 0 4"
    moved = run(square("SHELL", 4, 2, heat, 0.1, material)).table("NLIST N2")
    assert moved.array("UX UZ")[0] == pytest.approx([0, -0.004 / 2], abs=1e-10)


def test_the_centre_of_mass_of_an_unsymmetric_stack_lies_in_its_heavy_layer():
    material = "MATERIAL 2 ELASTIC E=1 / MATERIAL 3 ELASTIC E=1 DENSITY=8"
    material += "\nMATERIAL 1 LAMINATE / 1 2 50 / 2 3 50"
    found = run(square("SHELL", 4, 1, CANTILEVER, 1, material)).table("MASS-PROPERTIES")
    assert found.array("MASS ZC IXX")[0] == pytest.approx([4, 0.25, 4 * (1 + 0.5**2) / 12])
