"""Directions that have no elastic stiffness, where stress or mass acts on them."""

import pytest
from pytest import approx

from tests.helpers import refusal, run

STRING = """
MASTER IDOF=001111
COORDINATES / 1 0 TO 5 4
MATERIAL 1 ELASTIC E=1E6
EGROUP 1 TRUSS AREA=1
ENODES / 1 1 2 TO 4 4 5
FIXBOUNDARIES / 1
LOADS CONCENTRATED / 5 X 100
"""
VIBRATING = f"{STRING}FIXBOUNDARIES 2 / 5\nMASSES / 3 1\nFREQUENCIES NEIG=1 PRESTRESS=YES\n"
HANGER = f"{STRING}EGROUP 2 SPRING DIRECTION=Y\nPROPERTYSET 1 K=1000\nENODES / 1 5\n"
SWAYING = f"{HANGER}ANALYSIS PDELTA=YES\nLOADS CONCENTRATED / 5 Y 1\n"
LEANING = f"""{HANGER}
COORDINATES / 6 4.5
EGROUP 3 TRUSS AREA=1
ENODES / 1 5 6
FIXBOUNDARIES 2 / 6
LOADS CONCENTRATED / 6 X -50
BUCKLING-LOADS
"""


def soft_springs(*nodes):
    rows = " / ".join(f"{node} {node}" for node in nodes)
    return f"EGROUP 9 SPRING DIRECTION=Y\nPROPERTYSET 1 K=1E-4\nENODES / {rows}\n"


@pytest.mark.parametrize("deck", [VIBRATING, SWAYING, LEANING], ids=["modes", "pdelta", "buckling"])
def test_a_node_that_only_tension_holds_is_no_support(deck):
    assert "node 4 Y: only tension holds" in refusal(deck, 3)


def test_with_soft_springs_the_whole_string_moves():
    omega = run(VIBRATING + soft_springs(2, 4)).table("FREQUENCIES").cell("OMEGA")
    assert omega**2 == approx(4 * 100 / 4, rel=1e-5)
    sway = run(SWAYING + soft_springs(2, 3, 4)).table("NLIST").cell("UY", NODE=5)
    assert sway == approx(1 / (1000 + 100 / 4), rel=1e-5)


def test_a_string_that_nothing_pulls_aside_is_solved():
    folder = run(f"{HANGER}ANALYSIS PDELTA=YES")
    assert folder.table("NLIST").cell("UX", NODE=5) == approx(4e-4, rel=1e-3)


def test_the_slaves_of_a_link_are_not_taken_for_unbraced():
    deck = """
        MASTER IDOF=001110
        COORDINATES / 1 / 2 0 2 / 3 3 2 / 4 3 / 5 1 3
        MATERIAL 1 ELASTIC E=1E6
        EGROUP 1 BEAM
        SECTION 1 GENERAL RINERTIA=1E-3 SINERTIA=1E-3 TINERTIA=1E-3 AREA=1
        BEAMVECTOR / 1 0 0 1
        ENODES / 1 -1 1 2 / 2 -1 4 3
        FIXBOUNDARIES / 1 4
        RIGIDLINK / 2 5 / 3 5
        LOADS CONCENTRATED / 2 Y -100 / 3 Y -100
        BUCKLING-LOADS
    """
    assert "warning" not in run(deck).messages


def test_the_static_correction_passes_over_modes_without_stiffness():
    deck = """
        MASTER NSTEP=20 DT=0.01
        ANALYSIS DYNAMIC {}
        COORDINATES / 1 / 2 1
        EGROUP 1 SPRING
        PROPERTYSET 1 K=50
        ENODES / 1 1 2
        FIXBOUNDARIES / 1
        MASSES / 2 2
        LOADS CONCENTRATED / 2 X 50
    """
    direct, modal = (
        run(deck.format(options)).table("NHISTORY NODE=2 DIRECTION=1")["VALUE"]
        for options in ("", "IMODS=1 NMODES=3 STATIC-CORRECTION=YES")
    )
    assert modal == approx(direct)
