"""Tensors in other axes, averages at nodes, and element nodal forces."""

import numpy as np
import pytest

from tests.helpers import run

WALL = """
    COORDINATES / 1 0 0 / 2 4 0 / 3 4 1 / 4 0 1 / 5 2 0 / 6 2 1 / 7 4 2
    MATERIAL 1 ELASTIC E=1000 DENSITY=3 ALPHA=0.01
    EGROUP 1 PLANE
    GSURFACE 1 2 3 4 EL1={count} EL2=2
    FIXBOUNDARIES INPUT=LINES / 1 4
"""
PULL = "LOADS ELEMENT INPUT=LINES / 2 3 -6\n"
FORCES = "FX FY FZ MX MY MZ"


def test_a_uniform_tension_in_turned_axes_and_as_invariants():
    done = run(WALL.format(count=2) + PULL)
    turned, strains, invariants, principal, work = done.tables(
        "SYSTEM 1 AX=1 AY=1 BX=-1",
        "ELIST SYSTEM=1",
        "ELIST SELECT=STRAINS SYSTEM=1",
        "ELIST SELECT=S-EFFECTIVE",
        "ELIST SELECT=E-EFFECTIVE",
        "SUMMATION KIND=WORK",
    )
    assert np.allclose(turned.array("SXX SYY SXY MISES"), [3, 3, -3, 6])
    assert np.allclose(strains.array("EXX EYY EXY"), [0.003, 0.003, -0.006])
    assert np.allclose(invariants.array("SP1 SP2 SP3 SMEAN SHEAR"), [6, 0, 0, 2, 3])
    assert np.allclose(principal.array("EP1 EP3 EVOLUME"), [0.006, 0, 0.006])
    assert work["WORK"] == pytest.approx([6**2 / 1000 / 2 * 4])


@pytest.mark.parametrize("count", [4, 16])
def test_the_deviation_is_the_step_in_stress_between_elements(count):
    found = run(WALL.format(count=count) + "LOADS MASSPROPORTIONAL XFACTOR=1").table("NAVERAGE N6")
    assert found.array("SXX DEVIATION")[0] == pytest.approx([3 * 2, 3 * 4 / count])


def test_materials_are_averaged_apart():
    deck = (
        WALL.format(count=2)
        + "MATERIAL 2 ELASTIC E=2000\nEDATA / ENTRIES EL MATERIAL / 2 2 / 4 2\n"
    )
    found = run(deck + PULL).table("NAVERAGE N6 KIND=EXX")
    assert found.array("MATERIAL EXX DEVIATION") == pytest.approx(
        np.array([[1, 6e-3, 0], [2, 3e-3, 0]])
    )


def test_nodal_forces_of_mixed_families_add_up_to_nodal_loads_and_reactions():
    more = """
    EGROUP 2 TRUSS AREA=0.1
    ENODES / 1 6 7
    EGROUP 3 BEAM
    SECTION 1 CIRCULARSOLID D=0.5
    ENODES / 1 0 3 7
    FIXBOUNDARIES 345 / 3 7
    LOADS ELEMENT INPUT=LINES / 3 7 X 2
    LOADS ELEMENT INPUT=LINES GROUP=1 / 4 3 1 5
    LOADS CONCENTRATED / 7 Y 8
    LOADS MASSPROPORTIONAL YFACTOR=-1
    LOADS TEMPERATURE / 6 40
    """
    done = run(WALL.format(count=4) + more)
    forces, reactions = done.tables("ELIST SELECT=NODAL-FORCES", "NLIST KIND=REACTIONS")
    for node in np.unique(forces["NODE"]):
        expected = reactions.where(NODE=node).array(FORCES).sum(axis=0) + 8 * np.eye(6)[1] * (
            node == 7
        )
        assert forces.where(NODE=node).array(FORCES).sum(axis=0) == pytest.approx(
            expected, abs=1e-9
        )


CUT = (
    "ZONE TIP GLOBAL-LIMITS XMIN=2",
    "ZONE AT GLOBAL-LIMITS XMIN=2 XMAX=2",
    "CUT TIP AT X=2 Y=0.5",
)
WEIGHT = "LCASE 1\nLOADS MASSPROPORTIONAL YFACTOR=-1\n"


def test_a_cut_carries_the_weight_beyond_it_in_a_combination_too():
    done = run(WALL.format(count=4) + WEIGHT + "LCOMBINATION 9 / 1 1.5")
    found = done.table("SET TIME=ALL", *CUT)
    assert found.array("FX FY MZ") == pytest.approx(np.array([[0, 6, 6], [0, 9, 9]]), abs=1e-9)


def test_nodal_forces_are_refused_where_the_linear_stiffness_does_not_give_them():
    done = run(WALL.format(count=4) + WEIGHT + "ANALYSIS PDELTA=YES")
    assert "linear statics only" in done.fea("post", "ELIST", "SELECT=NODAL", status=2).stderr
