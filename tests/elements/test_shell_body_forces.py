"""Weight and spin act on the mass of a shell where it lies, which may be off the midsurface."""

import math

import pytest

from tests.helpers import run

KINDS = [("PLATE", 3), ("PLATE", 4), ("SHELL", 4), ("SHELL", 8), ("SHELL", 9)]
# Per area, for the density 1 from z = -0.1 to 0 and 5 from there to 0.1.
MASS, FIRST, SECOND = 0.6, 0.02, 0.002


def clad_square(family, nodes, load):
    return run(f"""
        COORDINATES / 1 0 0 / 2 1 0 / 3 1 1 / 4 0 1
        MATERIAL 2 ELASTIC E=1E6 DENSITY=1
        MATERIAL 3 ELASTIC E=1E6 DENSITY=5
        MATERIAL 1 LAMINATE / 1 2 50 / 2 3 50
        EGROUP 1 {family}
        THICKNESS 1 0.2
        GSURFACE 1 2 3 4 EL1=2 EL2=2 NODES={nodes}
        FIXBOUNDARIES / 1
        {load}
    """)


@pytest.mark.parametrize(("family", "nodes"), KINDS)
def test_a_wall_is_bent_by_the_weight_of_its_heavy_face(family, nodes):
    folder = clad_square(family, nodes, "LOADS MASSPROPORTIONAL XFACTOR=-10")
    reaction = folder.table("NLIST N1 KIND=REACTION")
    assert reaction.cell("FX") == pytest.approx(10 * MASS)
    assert reaction.cell("MY") == pytest.approx(10 * FIRST)


@pytest.mark.parametrize(("family", "nodes"), KINDS)
def test_spin_pulls_on_each_layer_at_its_own_radius(family, nodes):
    """About the axis (1, 0, 1), the force per mass is (x - z, 2 y, z - x) / 2."""
    folder = clad_square(family, nodes, "LOADS CENTRIFUGAL OMEGA=1 AX=1 AZ=1")
    reaction = folder.table("NLIST N1 KIND=REACTION")
    second = SECOND if family == "SHELL" else FIRST**2 / MASS
    assert reaction.cell("FZ") == pytest.approx((MASS / 2 - FIRST) / 2)
    assert reaction.cell("MY") == pytest.approx((second - MASS / 3) / 2)


def clad_tube(load):
    """Of radius 2 and length 1, with the heavy face outside."""
    return run(f"""
        COORDINATES / ENTRIES NODE Y Z / 1 2 0 / 2 2 1
        MATERIAL 2 ELASTIC E=1E6 NU=0 DENSITY=1
        MATERIAL 3 ELASTIC E=1E6 NU=0 DENSITY=5
        MATERIAL 1 LAMINATE / 1 2 50 / 2 3 50
        EGROUP 1 AXISHELL THICKNESS=0.2
        GLINE 1 2 EL=2
        {load}
    """)


@pytest.mark.parametrize("fourier", ["", "FIXBOUNDARIES 1 / 1\nFOURIER UNIFORM"])
def test_a_spinning_tube_is_stretched_by_each_layer_at_its_own_radius(fourier):
    folder = clad_tube(f"FIXBOUNDARIES 3 / 1\n{fourier}\nLOADS CENTRIFUGAL OMEGA=1")
    assert folder.table("ELIST SELECT=FORCES")["FSS"] == pytest.approx(2 * (2 * MASS + FIRST))


def test_a_tube_spun_about_a_slanting_axis_has_the_moment_of_all_its_layers():
    """About (1, 0, 1) the moment about Y is the integral of (x^2 - z^2) / 2."""
    folder = clad_tube("FIXBOUNDARIES / 1\nFOURIER UNIFORM\nLOADS CENTRIFUGAL OMEGA=1 AX=1 AZ=1")
    squares = (4 * MASS + 4 * FIRST + SECOND) / 2 - MASS / 3
    total = folder.table("SUMMATION KIND=TOTAL-LOADS")
    assert total.cell("MY") == pytest.approx(4 * math.pi * squares / 2)
