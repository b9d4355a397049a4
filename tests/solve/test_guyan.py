import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.helpers import refusal, run

BEAM = """
MASTER IDOF=101110
COORDINATES / 1 0 TO 11 1
MATERIAL 1 ELASTIC E=1 DENSITY=1E-6
EGROUP 1 BEAM
SECTION 1 GENERAL AREA=1E6 RINERTIA=1 SINERTIA=1 TINERTIA=1
GLINE 1 11 EL=10
"""
CANTILEVER = BEAM + "FIXBOUNDARIES / 1\n"


def omegas(deck):
    return run(deck).table("FREQUENCIES")["OMEGA"]


def test_one_master_at_the_tip_gives_rayleighs_quotient():
    folder = run(CANTILEVER + "FREQUENCIES\nGUYAN 2 / 11")
    assert "too high by about 1.4%" in folder.messages
    listed = folder.table("FREQUENCIES")
    assert listed.cell("OMEGA") == pytest.approx(np.sqrt(140 / 11), rel=1e-5)
    assert listed.cell("SUM-Y") < 0.7  # of the full model's mass
    error = np.sqrt(140 / 11) / 1.875104**2 - 1
    assert folder.table("LIST GUYAN").cell("ERROR") == pytest.approx(error, rel=0.05)


def test_forces_include_the_inertia_of_the_slaves():
    script = ("SET RESPONSETYPE=VIBRATIONMODE", "NLIST N1 KIND=REACTION")
    full, reduced = (
        run(f"{CANTILEVER}FREQUENCIES\n{more}").table(*script).array("FY MZ")
        for more in ("", "GUYAN 2 / 6 11")
    )
    assert reduced == pytest.approx(full, rel=5e-3)


def test_it_is_exact_where_only_masters_have_mass():
    deck = (
        CANTILEVER.replace("DENSITY=1E-6", "") + "MASSES / 5 0 2 0 / 11 0 1 0\nFREQUENCIES NEIG=2\n"
    )
    assert omegas(deck + "GUYAN 2 / 5\nGUYAN 2 / 11") == pytest.approx(omegas(deck), rel=1e-9)


def test_it_is_exact_with_no_slaves():
    deck = CANTILEVER + "FREQUENCIES NEIG=4\n"
    assert omegas(deck + "GUYAN 123456 INPUT=ZONE WHOLE") == pytest.approx(omegas(deck), rel=1e-9)


@settings(max_examples=8, deadline=None, derandomize=True, phases=[Phase.explicit, Phase.generate])
@given(st.lists(st.integers(2, 11), min_size=3, max_size=6, unique=True))
def test_frequencies_fall_towards_the_full_models_as_masters_are_added(nodes):
    deck = CANTILEVER + "FREQUENCIES NEIG=2\n"
    few, more = (omegas(f"{deck}GUYAN 2 / {' '.join(map(str, n))}") for n in (nodes[:2], nodes))
    assert (few >= more).all()
    assert (more >= omegas(deck)).all()


def test_a_free_beam_keeps_its_rigid_modes():
    found = omegas(BEAM + "FREQUENCIES NEIG=3 RIGIDMODES=YES\nGUYAN 2 / 1 3 5 7 9 11")
    assert found == pytest.approx([0, 0, 4.730041**2], rel=2e-3)


def test_modes_that_the_masters_cannot_see_are_warned_of():
    deck = CANTILEVER.replace("101110", "001110") + "FREQUENCIES\nGUYAN 1 / 2 TO 11"
    assert "modes may be missing below mode 1" in run(deck).messages


def test_refusals():
    assert "asks for none" in refusal(CANTILEVER + "GUYAN / 11")
    assert "none of the masters can move" in refusal(CANTILEVER + "FREQUENCIES\nGUYAN / 1", 3)
    assert "with the masters held" in refusal(BEAM + "FREQUENCIES\nGUYAN 2 / 1", 3)
    prestressed = "FREQUENCIES PRESTRESS=YES\nLOADS CONCENTRATED / 11 Y 1\nGUYAN / 11"
    assert "cannot serve prestressed" in refusal(CANTILEVER + prestressed)
