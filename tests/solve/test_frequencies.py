import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from tests.frames import CANTILEVER, MOTIONS, TIP_LOAD
from tests.helpers import refusal, run

LIGHT = CANTILEVER.replace("DENSITY=3", "")
SQUARE_BAR = """COORDINATES / 1 / 2 6 3 6
MATERIAL 1 ELASTIC E=12E6 DENSITY=1
EGROUP 1 BEAM SHEAR=NO ROTARY=NO / SECTION 1 RECTANGULAR 0.1 0.1
GLINE 1 2 EL={elements}
"""
BENDING = 100 / 81  # sqrt(E I / (density A)) / L^2


def test_asking_for_more_modes_than_exist_gives_those_that_do(backend):
    folder = run(LIGHT + "MASSES / 2 5\nFREQUENCIES NEIG=10")
    assert "only 3 modes" in folder.messages
    table = folder.table("FREQUENCIES")
    assert table["OMEGA"] ** 2 == approx([3 * 6000 / 64 / 5, 3 * 8000 / 64 / 5, 2000 / 4 / 5])
    assert table.array("MASS-Y MASS-Z MASS-X") == approx(5 * np.eye(3))
    assert table.array("SUM-X SUM-Y SUM-Z")[-1] == approx([1, 1, 1])


@pytest.mark.parametrize("elements", [20, 80, 1000])
def test_a_free_square_bar_has_six_zeros_and_then_pairs(backend, elements):
    folder = run(SQUARE_BAR.format(elements=elements) + "FREQUENCIES NEIG=10 RIGIDMODES=YES")
    assert "warning" not in folder.messages or elements == 1000
    expected = np.repeat([0, 0, 0, 4.730040745, 7.853204624], 2) ** 2 * BENDING
    assert_allclose(folder.table("FREQUENCIES")["OMEGA"], expected, rtol=2e-5)


def test_rigid_modes_that_were_not_announced_are_named():
    assert "6 of the modes have zero" in run(SQUARE_BAR.format(elements=2) + "FREQ NEIG=7").messages


def test_effective_masses_of_a_cantilever():
    deck = CANTILEVER.replace("GLINE 1 2", "GLINE 1 2 EL=40").replace("BEAM", "BEAM ROTARY=NO")
    table = run(deck + "MASTER IDOF=110101\nFREQUENCIES NEIG=3").table("FREQUENCIES")
    assert table["MASS-Z"] / 24 == approx([0.6131, 0.1883, 0.0647], abs=1e-4)


@pytest.mark.parametrize("mass", ["LUMPED", "CONSISTENT"])
def test_all_modes_together_move_all_the_mass_that_can_move(mass):
    deck = SQUARE_BAR.format(elements=3) + f"FIXBOUNDARIES / 1\nANALYSIS MASSMATRIX={mass}\n"
    table = run(deck + "FREQUENCIES NEIG=18").table("FREQUENCIES")
    assert table.array("SUM-X SUM-Y SUM-Z")[-1] == approx([1, 1, 1])


def test_repeated_modes_have_the_same_shapes_on_every_solver(monkeypatch):
    deck = SQUARE_BAR.format(elements=60) + "FIXBOUNDARIES / 1\nFREQUENCIES NEIG=3"
    shapes = [run(deck).table("NLIST N2 TIME=ALL").array(MOTIONS)]
    monkeypatch.setenv("FEA_SOLVER", "superlu")
    shapes.append(run(deck).table("NLIST N2 TIME=ALL").array(MOTIONS))
    assert_allclose(*shapes, atol=1e-5)
    # With unit modal mass a cantilever's tip moves 2 / sqrt(its mass).
    assert np.linalg.norm(shapes[0][:, :3], axis=1) == approx([2 / 0.3] * 3, rel=1e-5)


def test_the_base_shear_of_a_mode_is_its_inertia():
    folder = run(CANTILEVER.replace("GLINE 1 2", "GLINE 1 2 EL=3") + "FREQUENCIES NEIG=4")
    modes, sums = folder.tables("FREQUENCIES", "SUMMATION TIME=ALL")
    expected = -(modes["OMEGA"] ** 2)[:, None] * modes.array("GAMMA-X GAMMA-Y GAMMA-Z")
    assert_allclose(sums.array("FX FY FZ"), expected, atol=1e-8)


def test_one_deck_can_ask_for_statics_and_modes():
    folder = run(CANTILEVER + TIP_LOAD + "FREQUENCIES NEIG=2")
    assert folder.table("NLIST N2").cell("UZ") == approx(-0.008)
    assert folder.table("NLIST N2 RESPONSETYPE=VIBRATION").cell("TIME") == 2


def test_a_model_without_mass_or_with_a_massless_mechanism_is_refused():
    assert "has mass" in refusal(LIGHT + "FREQUENCIES", 3)
    spinning = LIGHT.replace("FIXBOUNDARIES", "FIXBOUNDARIES 12356")
    assert "RX" in refusal(spinning + "MASSES / 2 1\nFREQUENCIES", 3)
