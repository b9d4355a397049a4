"""Where a listing or a picture meets a response that is not one static case."""

import re

import numpy as np
import pytest
from pytest import approx

from solvia_py.post import extremes
from tests.helpers import run
from tests.plot.models import SPAN, panel, solved

BEAM = """
    MASTER IDOF=010101 {master}
    COORDINATES / ENTRIES NODE X / 1 0 / 2 10
    MATERIAL 1 ELASTIC E=2E11 DENSITY=7800
    EGROUP 1 BEAM SHEAR=NO ROTARY=NO RESULTS=FORCES
    SECTION 1 RECTANGULAR WTOP=0.1 D=0.1
    GLINE 1 2 EL={count}
    FIXBOUNDARIES 13 / 1 2
    LOADS ELEMENT INPUT=LINES / 1 2 Z -100
"""
SLAB = """
    COORDINATES / ENTRIES NODE X Y / 1 0 0 / 2 1 0 / 3 1 1 / 4 0 1 / 5 2 0
    MATERIAL 1 ELASTIC E={modulus} NU=0.3
    EGROUP 1 PLATE / THICKNESS 1 0.1
    ENODES / 1 1 2 3 4 / 2 2 5 3
    FIXBOUNDARIES / 1 4
    LOADS CONCENTRATED / 5 3 -1
"""


def complaint(folder, *commands):
    return folder.fea("post", *(w for each in commands for w in ("-c", each)), status=2).stderr


def shortfall(folder):
    found = re.search(r"largest FT .* about (\d+)% too low", folder.messages)
    return int(found[1]) / 100 if found else None


@pytest.fixture(scope="module")
def history():
    return run(BEAM.format(master="NSTEP=40 DT=0.01", count=2) + "ANALYSIS DYNAMIC")


def test_a_history_warns_by_how_much_the_end_shear_misses_the_reaction(history):
    shears = history.table("EHISTORY ELEMENT=1 POINT=1 KIND=FT")["VALUE"]
    warned, peak = shortfall(history), np.abs(shears).argmax()
    reactions = history.table("NHISTORY NODE=1 DIRECTION=3 KIND=REACTION")["VALUE"]
    assert warned == approx(1 - abs(shears[peak] / reactions[peak]), abs=0.006)
    history.table("EMAX TIME=ALL")
    assert shortfall(history)
    history.table("EMAX TIME=ALL KIND=MS")
    assert "too low" not in history.messages


@pytest.mark.parametrize("count", [2, 8])
def test_harmonic_shears_warn_only_on_a_coarse_mesh(count):
    folder = run(BEAM.format(master="", count=count) + "COMPLEX-HARMONIC / 2.2")
    reaction = folder.table("NLIST N1 KIND=REACTION").cell("FZ")
    for query, column in (("ELIST", "FT"), ("ECOMPLEX-HARMONIC ELEMENT=1 KIND=FT", "VALUE")):
        missed = 1 - folder.table(query)[column][0] / reaction
        assert shortfall(folder) == (approx(missed, abs=0.006) if count == 2 else None)


@pytest.mark.parametrize("kind", ["ABSMAX", "MAX", "MIN"])
def test_extremes_of_a_long_history_are_those_of_all_its_rows(history, monkeypatch, kind):
    query = f"EMAX TIME=ALL NUMBER=5 TYPE={kind}"
    thinned = history.table(query)
    monkeypatch.setattr(extremes, "STEPS_AT_ONCE", 1000)
    for name, column in history.table(query).items():
        np.testing.assert_array_equal(thinned[name], column)


def test_work_is_refused_unless_loads_grow_slowly_to_one_state(history):
    assert "static load case" in complaint(history, "SUMMATION KIND=WORK")
    folder = run(BEAM.format(master="", count=2))
    query = "SUMMATION KIND=WORK RESPONSETYPE=CASECOMBINATION"
    assert "static" in complaint(folder, "CASE-COMBINATION 1 FUNCTION=SRSS / 1 / 1", query)


def test_plate_triangles_list_no_transverse_shear_and_do_not_dilute_that_of_neighbours():
    folder = run(SLAB.format(modulus=1000))
    quads, triangles = sorted(folder.tables("ELIST SELECT=FORCES"), key=len, reverse=True)
    assert set(quads) - set(triangles) == {"FRT", "FST"}
    for kind in ("FRT", "FXZ"):
        assert "no such results" in complaint(folder, f"ELIST EL2 KIND={kind}")
        whole, alone = folder.tables(f"NAVERAGE KIND={kind}", f"NAVERAGE EL1 KIND={kind}")
        assert whole[kind] == approx(alone[kind])
    assert 5 in folder.table("NAVERAGE SELECT=FORCES")["NODE"]
    assert 5 in folder.table("NAVERAGE KIND=MXX")["NODE"]


def test_runs_whose_shells_differ_in_material_are_not_mixed():
    folder = run(SLAB.format(modulus=1000))
    folder.write("more.in", "DATABASE OPEN\nMATERIAL 1 ELASTIC E=2000 NU=0.3").fea("run", "more.in")
    assert "differ in material" in complaint(folder, "DATABASE ADD")


def test_a_contour_of_beam_stress_combines_each_fibre_by_itself():
    """The moment of 50 at midspan stresses the fibres to 50 and -50."""
    envelope = "CASE-COMBINATION 1 FUNCTION=MIN / 1 1 / 1 0.5"
    bar = panel(solved(SPAN), envelope, "MESH CONTOUR=SRR RESPONSETYPE=CASECOMBINATION").bar
    assert bar.low == approx(-50)


def test_sizes_of_heat_flows_are_taken_after_their_sum_and_have_no_direction():
    folder = run(
        """
        COORDINATES / 1 0 0 0 / 2 0 1 0 / 3 0 1 1 / 4 0 0 1
        T-MATERIAL 1 CONDUCTION K=4
        EGROUP 1 PLANE STRAIN / GSURFACE 1 2 3 4
        T-LOADS TEMPERATURE INPUT=LINES / 1 4 120 / 2 3 20
        SOLVIA-TEMP
        """
    )
    (time,) = folder.table("SUMMATION KIND=HEAT")["TIME"]
    sizes = f"CASE-COMBINATION 1 FUNCTION=ABS / {time} 1 CONDUCTION", "SET CASECOMBINATION"
    assert folder.table(*sizes, "SUMMATION KIND=HEAT")["HEAT"] == approx([0], abs=1e-9)
    assert "no directions" in complaint(folder, *sizes, "MESH VECTOR=TFLUX")
