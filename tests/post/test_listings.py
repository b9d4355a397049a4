import json

import numpy as np
import pytest
from pytest import approx

from tests.frames import CANTILEVER
from tests.helpers import listings, run


@pytest.fixture(scope="module")
def cases():
    """Case 17 pulls with 1, case 14 with 10, and case 3 pushes with 4 and bends."""
    return run(
        CANTILEVER.replace("GENERAL AREA=2 SINERTIA=8 TINERTIA=6 RINERTIA=5", "RECTANGULAR 1 2")
        + "LCASE 17 / LOADS CONC / 2 X 1\nLCASE 14 / LOADS CONC / 2 X 10\n"
        + "LCASE 3 / LOADS CONC / 2 X -4 / LOADS ELEMENT / 1 Z -3\n"
    )


@pytest.mark.parametrize(
    ("command", "columns"),
    [
        ("NLIST", "TIME NODE UX UY UZ RX RY RZ"),
        ("NLIST KIND=REACTION", "TIME NODE FX FY FZ MX MY MZ"),
        ("NLIST KIND=LOAD", "TIME NODE FX FY FZ MX MY MZ"),
        ("ELIST", "TIME GROUP ELEMENT POINT FR FS FT MR MS MT"),
        ("ELIST SELECT=STRESSES", "TIME GROUP ELEMENT POINT SRR SRS SRT MISES"),
        ("NHISTORY NODE=2 DIRECTION=1", "TIME VALUE"),
        ("EHISTORY ELEMENT=1 POINT=1 KIND=FR", "TIME VALUE"),
        ("SUMMATION KIND=LOAD", "TIME FX FY FZ MX MY MZ"),
    ],
)
def test_columns_are_as_promised(cases, command, columns):
    assert " ".join(cases.table(command)).startswith(columns)


@pytest.mark.parametrize(
    ("script", "times"),
    [
        ("NLIST N2", [17]),
        ("NLIST N2 TSTART=14", [14]),
        ("NLIST N2 TEND=15", [3, 14]),
        ("NLIST N2 TIME=ALL", [3, 14, 17]),
        ("SET TIME=3 / NLIST N2", [3]),
        ("NHISTORY 2 1 TSTART=4", [14, 17]),
    ],
)
def test_choosing_times(cases, script, times):
    assert cases.table(script)["TIME"].tolist() == times


@pytest.mark.parametrize(
    ("combination", "force"),
    [
        ("/ 17 -1 / 14 1", 9),
        ("/ 14 1 / 17 -1", 9),
        ("FUNCTION=SRSS / 17 3 / 3 1", 5),
        ("FUNCTION=ABS / 17 3 / 3 1", 7),
        ("FUNCTION=MAX / 17 / 14 / 3", 10),
        ("FUNCTION=MIN / 17 / 14 / 3", -4),
        ("FUNCTION=ENVELOPE / 14 / 3 3", -12),
        ("FUNCTION=ADDIFPOSITIVE / 17 / 14 / 3", 11),
        ("EPK-CONDITIONAL ADDIFNEGATIVE ELEMENT=1 KIND=FR / 17 / 14 -1 / 3", -14),
        ("NODE-CONDITIONAL ADDIFPOSITIVE NODE=2 DIRECTION=X / 17 / 14 / 3", 11),
        ("/ 17 2 / CASE-COMBINATION 2 FUNCTION=MAX / 1 6 COMBINATION / 14", 12),
        ("FUNCTION=MIN / 17 / 3 / CASE-COMBINATION 2 / 1 2 COMBINATION / 14", 2),
    ],
)
def test_combinations(cases, combination, force):
    script = (f"CASE-COMBINATION 1 {combination}", "SET RESPONSETYPE=CASECOMBINATION")
    assert cases.table(*script, "ELIST")["FR"] == approx([force] * 5)
    assert cases.table(*script, "NLIST N2").cell("UX") == approx(force * 4 / 2000)


def test_von_mises_stress_comes_from_the_combined_forces(cases):
    script = "CASE-COMBINATION 1 / 14 -1 / 17 4", "ELIST KIND=MISES RESPONSETYPE=CASECOMBINATION"
    assert cases.table(*script)["MISES"] == approx([6 / 2] * 40)


def test_a_combination_keeps_its_span_loads(cases):
    forces = cases.table("CASE-COMBINATION 1 / 3 2", "ELIST RESPONSETYPE=CASECOMBINATION")
    assert forces["MS"] == approx(3 * (4 - forces["DISTANCE"]) ** 2)


def test_extremes_name_their_place_and_time(cases):
    nodes, elements = cases.tables("NMAX TIME=ALL", "EMAX TIME=ALL TYPE=MIN NUMBER=2")
    assert nodes.where(RESULT="UX").array("TIME NODE VALUE")[0] == approx([14, 2, 0.02])
    shear = elements.where(RESULT="FT").array("TIME POINT VALUE")
    assert shear == approx(np.array([[3, 1, -12], [3, 3, -9]]))


def test_lines_give_distance_and_value(cases):
    line = cases.table("EPLINE SPAN / 1 1 3 4 5 2", "ELINE SPAN KIND=FT TIME=3")
    assert line["DISTANCE"].tolist() == [0, 1, 2, 3, 4]
    assert line["VALUE"] == approx([-12, -9, -6, -3, 0])
    line = cases.table("NPLINE BACK / 2 1", "NLINE BACK DIRECTION=1")
    assert line.array("DISTANCE VALUE") == approx(np.array([[0, 0.002], [4, 0]]))


def test_mass_properties_of_a_prism(cases):
    found = cases.table("MASS-PROPERTIES").array("MASS XC IXX IYY IZZ IXY")[0]
    assert found == approx([24, 2, 2 * (1 + 4), 2 * (16 + 4), 2 * (16 + 1), 0])


def test_the_three_formats_agree(cases):
    words = ("post", "-c", "NLIST N2 DIRECTION=1", "-c", "SUMMATION", "--format")
    text = cases.fea(*words, "text").stdout
    assert text.splitlines()[:3] == [
        "Displacements",
        "TIME  NODE           UX",
        "  17     2  2.00000E-03",
    ]
    tables, documents = (
        listings(cases.fea(*words, "csv").stdout),
        json.loads(cases.fea(*words, "json").stdout),
    )
    for table, document in zip(tables, documents, strict=True):
        assert list(table) == document["columns"]
        assert table.array(" ".join(table)).tolist() == document["rows"]


def test_write_copies_what_follows_and_spares_the_inputs(cases):
    shown = cases.fea("post", "-c", "WRITE 'a b.lis'", "-c", "NLIST").stdout
    assert (cases.path / "a b.lis").read_text() == shown
    for name in ("deck.in", "solvia.h5", "../outside.lis"):
        cases.fea("post", "-c", f"WRITE '{name}'", status=2)


def test_a_curve_in_a_script_is_listed_only_on_request(cases):
    cases.write("a.post", "NHISTORY 2 1\nCHECK TIME=14 VALUE=0.02\nEHISTORY 1 1 FR OUTPUT=LIST")
    (table,) = listings(cases.fea("post", "a.post", "--format", "csv", "--no-plots").stdout)
    assert table["VALUE"] == approx([-4, 10, 1])


@pytest.mark.parametrize(
    ("script", "status", "words"),
    [
        ("NLIST / CHECK COLUMN=UX NODE=2 VALUE=0.002009", 0, "1 of 1 hold"),
        ("NLIST / CHECK COLUMN=UX NODE=2 VALUE=-0.002 ABS=YES RTOL=1E-9", 0, "1 of 1 hold"),
        ("NMAX / CHECK RESULT=UX VALUE=0.003 ATOL=0.0011", 0, "1 of 1 hold"),
        ("NLIST / CHECK COLUMN=UX NODE=2 VALUE=0.002011", 1, "expected 0.002011, obtained 0.002"),
        ("NLIST / CHECK COLUMN=UX VALUE=0.002", 1, "chooses 2 rows"),
        ("NLIST / CHECK COLUMN=UX NODE=7 VALUE=0.002", 1, "chooses 0 rows"),
        ("NLIST / CHECK COLUMN=UX NODE=2 NODES=2 VALUE=0.002", 1, "lacks a column"),
        ("NLIST / SUMMATION / CHECK COLUMN=UX NODE=2 VALUE=0.002", 1, "lacks a column"),
        ("CHECK COLUMN=UX VALUE=1", 1, "no listing"),
        ("NLIST / CHECK COLUMN=UX NODE=1 VALUE=0", 2, "needs ATOL"),
    ],
)
def test_check(cases, script, status, words):
    assert words in cases.fea("post", "-c", script, status=status).stderr


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("NLIST TIME=5", "use 3, 14 or 17"),
        ("NLIST N9", "node 9 is not defined"),
        ("ELIST EL9", "no element 9"),
        ("ELIST N1", "holds no elements"),
        ("EHISTORY 1 9 FR", "points 1 to 5"),
        ("EHISTORY 1 1 SAA", "no result SAA"),
        ("NLIST RESPONSETYPE=VIBRATION", "no results of"),
        ("FREQUENCIES", "needs FREQUENCIES"),
        ("CASE-COMBINATION 1 / 5 1", "no TIME 5"),
        ("ELINE NONE FR", "not defined"),
    ],
)
def test_nothing_is_listed_after_an_error(cases, command, words):
    result = cases.fea("post", "-c", command, "-c", "NLIST", status=2)
    assert words in result.stderr
    assert not result.stdout
