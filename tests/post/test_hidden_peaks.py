"""EMAX between the stations of beams."""

import math

import pytest
from pytest import approx

from tests.helpers import run

SPAN = """
COORDINATES / 1 / 2 6 / 3 6 0 -2
MATERIAL 1 ELASTIC E=1E7 NU=0.3 DENSITY=50
EGROUP 1 BEAM {group}
SECTION 1 RECTANGULAR WTOP=0.1 D=0.2
GLINE 1 2
EGROUP 2 TRUSS
GLINE 2 3 AREA=1
FIXBOUNDARIES 1234 / 1 3
FIXBOUNDARIES 2 / 2
EGROUP 1
LCASE 1
LOADS ELEMENT / 1 Z 0 -9
LCASE 2
LOADS POINT / 1 Z -12 1.7
LCASE 3
LOADS MASSPROPORTIONAL ZFACTOR=-2
"""
TRIANGLE = 9 * 36 / 9 / 3**0.5


@pytest.fixture(scope="module", params=["", "STATIONS=4"])
def span(request):
    return run(SPAN.format(group=request.param))


@pytest.mark.parametrize(
    ("case", "moment", "distance"),
    [(1, TRIANGLE, 6 / 3**0.5), (2, 12 * 1.7 * 4.3 / 6, 1.7), (3, 2 * 36 / 8, 3)],
)
def test_the_peak_moment_is_found_between_stations(span, case, moment, distance):
    peak = span.table(f"EMAX EG1 KIND=MS TIME={case}")
    assert peak.cell("VALUE") == approx(-moment, 1e-4)
    assert (peak.cell("POINT"), peak.cell("DISTANCE")) == (0, approx(distance, abs=0.03))
    assert not span.messages


def test_stresses_and_envelopes_peak_there_too(span):
    script = ("CASE-COMBINATION 1 FUNCTION=ABSMAX / 1 2 / 2", "SET RESPONSETYPE=CASECOMBINATION")
    for end, sign in (("MAX", 1), ("MIN", -1)):
        stress = span.table(f"EMAX EG1 KIND=SRR TIME=1 TYPE={end}").cell("VALUE")
        assert stress == approx(sign * TRIANGLE / (0.1 * 0.2**2 / 6), 1e-4)
    assert span.table(*script, "EMAX EG1 KIND=MS").cell("VALUE") == approx(-2 * TRIANGLE, 1e-4)


def test_a_beam_adds_one_row_at_most_and_ranks_with_other_elements(span):
    assert list(span.table("EMAX EG1 KIND=MS NUMBER=9 TIME=1")["POINT"]).count(0) == 1
    (table,) = span.tables("EMAX TIME=1")
    assert table.cell("VALUE", RESULT="FR") == approx(-18)
    assert table.cell("POINT", RESULT="FT") == 2


def test_a_beam_on_a_foundation_gets_a_note_and_no_false_peak():
    folder = run(SPAN.format(group="KT=1"))
    assert folder.table("EMAX EG1 KIND=MS TIME=1").cell("POINT") in (1, 2)
    assert "loaded between their ends" in folder.messages


@pytest.mark.parametrize(("results", "noted"), [("STRESSES", True), ("NSTRESSES", False)])
def test_integration_points_are_not_passed_off_as_the_surface(results, noted):
    folder = run(f"""
        COORDINATES / 1 / 2 4 / 3 4 1 / 4 0 1
        MATERIAL 1 ELASTIC E=1000 NU=0
        EGROUP 1 PLANE STRESS RESULTS={results}
        GSURFACE 1 2 3 4
        FIXBOUNDARIES / 1 4
        LOADS CONCENTRATED / 2 X 1 / 3 X -1
    """)
    assert abs(folder.table("EMAX KIND=SXX").cell("VALUE")) == approx(6 / 3 ** (noted / 2))
    assert ("its surface may have larger" in folder.messages) == noted


@pytest.mark.parametrize(
    ("load", "moment", "distance"),
    [("LOADS CONCENTRATED / 2 5 5 / 2 6 1", 1, 2), ("LOADS ELEMENT / 1 Y 1 / 1 Z 5", 0.5, 1)],
)
def test_the_peak_stress_is_found_between_the_points_of_a_round_section(load, moment, distance):
    """The moment lies at 11.3 degrees to an axis, half way between two listed points."""
    folder = run(f"""
        COORDINATES / 1 / 2 2
        MATERIAL 1 ELASTIC E=1E7 NU=0.3
        EGROUP 1 BEAM RESULTS=STRESSES
        SECTION 1 CIRCULARSOLID D=0.02
        GLINE 1 2
        FIXBOUNDARIES 1234 / 1
        FIXBOUNDARIES 23 / 2
        {load}
    """)
    exact = moment * 26**0.5 / (math.pi * 0.02**3 / 32)
    assert folder.table("ELIST")["SRR"].max() < 0.99 * exact
    for kind in ("SRR", "MISES"):
        peak = folder.table(f"EMAX KIND={kind} TYPE=MAX")
        assert peak.cell("VALUE") == approx(exact, 8e-4)
        assert (peak.cell("POINT"), peak.cell("DISTANCE")) == (0, approx(distance))
