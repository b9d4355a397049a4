"""Every element family in time, with either mass matrix."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import refusal, run

CORNERS = """
    COORDINATES
    1 0 1 0 / 2 0 3 0.2 / 3 0 2.8 1.5 / 4 0 1.1 1
    5 1 1 0 / 6 1.2 3 0.2 / 7 1 2.8 1.5 / 8 0.9 1.1 1
"""
SKEW_FACE = "GSURFACE 1 2 7 8"
MESHES = {
    "truss": "EGROUP 1 TRUSS AREA=0.1 / ENODES / 1 1 7",
    "beam": "EGROUP 1 BEAM / SECTION 1 RECTANGULAR WTOP=0.1 D=0.2 / ENODES / 1 2 1 7",
    **{f"plane{n}": f"EGROUP 1 PLANE / GSURFACE 1 2 3 4 NODES={n}" for n in (3, 4, 6, 8, 9)},
    **{f"ring{n}": f"EGROUP 1 PLANE AXISYMMETRIC / GSURFACE 1 2 3 4 NODES={n}" for n in (4, 6, 8)},
    **{
        f"{family.lower()}{n}": f"EGROUP 1 {family} / THICKNESS 1 0.1 / {SKEW_FACE} NODES={n}"
        for family, counts in (("PLATE", (3, 4)), ("SHELL", (3, 4, 6, 8, 9, 16)))
        for n in counts
    },
    **{
        f"solid{n}": f"EGROUP 1 SOLID / GVOLUME 1 2 3 4 5 6 7 8 NODES={n}"
        for n in (4, 6, 8, 10, 15, 20, 27)
    },
}


def deck(mesh, mass, rest, steps="NSTEP=4 DT=0.25", analysis=""):
    return f"""
        MASTER {steps}
        ANALYSIS DYNAMIC MASSMATRIX={mass} {analysis}
        {CORNERS}
        MATERIAL 1 ELASTIC E=2E11 NU=0.3 DENSITY=7800
        {MESHES[mesh]}
        {rest}
    """


@pytest.mark.parametrize("mass", ["CONSISTENT", "LUMPED"])
@pytest.mark.parametrize("mesh", MESHES)
def test_a_free_element_falls_half_g_t_squared(mesh, mass):
    """Where consistent loads meet lumped masses it also strains, by about rho g L^2 / E."""
    falling = run(deck(mesh, mass, "LOADS MASSPROPORTIONAL ZFACTOR=-10"))
    table = falling.table("NLIST EG1 TIME=ALL")
    assert table["UZ"] == approx(-5 * table["TIME"] ** 2, abs=1e-5)


@pytest.mark.parametrize("mass", ["CONSISTENT", "LUMPED"])
@pytest.mark.parametrize("mesh", ["plane8", "ring4", "plate4", "shell9", "solid8"])
def test_all_modes_equal_direct_integration(mesh, mass):
    rest = """
        FIXBOUNDARIES / 1 2 4 8
        GROUND-ACCELERATION Z=3 / LOADS MASSPROPORTIONAL ZFACTOR=1
    """
    found = [
        run(deck(mesh, mass, rest, "NSTEP=10 DT=1E-4", analysis))
        .table("NLIST EG1 KIND=ACCELERATION TIME=ALL")
        .array("UX UY UZ RX RY RZ")
        for analysis in ("", "IMODS=1 NMODES=99")
    ]
    assert found[1] == approx(found[0], abs=1e-5 * np.abs(found[0]).max())


def test_a_ring_cannot_be_shaken_sideways():
    assert "only along its axis" in refusal(deck("ring4", "LUMPED", "GROUND-ACCELERATION Y=1"))
