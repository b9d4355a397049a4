import pytest
from pytest import approx

from tests.frames import CANTILEVER, TIP_LOAD
from tests.helpers import Folder, refusal, run

MASS = "\nMASSES / 1 1\nFIXBOUNDARIES / 1\nLOADS CONCENTRATED / 1 1 1\n"


def nodes(text, *options):
    table = run(text + MASS, *options).table("LIST COORDINATES")
    return {int(n): tuple(xyz) for n, xyz in zip(table["NODE"], table.array("X Y Z"), strict=True)}


THREE = {1: (0, 0, 0), 2: (1.5, 2, 0), 3: (3, 4, 0)}


@pytest.mark.parametrize(
    "text",
    [
        "COORDINATES\n1\n2 1.5 2\n3 3 4",
        "coord / 1 / 2 1.5 2 /3 3. 4.",
        "COORDINATES\n* a comment\n 1 TO 3 3 4",
        "COORDINATES\n1 TO\n3 3 4",
        "COORDINATES\n1\nTO 3 3 4",
        "COORDINATES\n3 3 4 TO 1",
        "COORDINATES\n1\n2,1.5,2\n3, 3, 4",
        "COORDINATES\n1\n2 1.5,\n  * between\n  2\n3 3 4",
        "COORDINATES\n1\n2 .15D1 20.-1\n3 30E-1 +4",
        "COORDINATES / ENTRIES NODE Y X\n1\n2 2 1.5\nENTRIES NODE X Y\n3 3 4\nEND DATA",
        "PARAMETER $A=3 $A1=$A+1\nCOORDINATES\n1\n2 ($A / 2) SQRT($A1)\n3 $A $a1",
        "PARAMETER $A=3\nCOORDINATES\n1\n2 $A*COS(60) -(-2)^1\n3 $A 2**2",
    ],
)
def test_ways_to_write_the_same_rows(text):
    assert nodes(text) == {number: approx(xyz) for number, xyz in THREE.items()}


def test_to_steps_and_chains():
    found = nodes("COORDINATES\n1 0 STEP 2 TO 5 4 TO\n7 4 6")
    assert found == {1: (0, 0, 0), 3: (2, 0, 0), 5: (4, 0, 0), 6: (4, 3, 0), 7: (4, 6, 0)}


def test_to_in_a_flat_list_joins_only_its_neighbours():
    folder = run("COORDINATES / 1 TO 9 8\nZONE A NODES / 9 2 TO 4 7" + MASS)
    assert folder.table("NLIST A")["NODE"].tolist() == [2, 3, 4, 7, 9]


def test_a_long_number_keeps_its_exponent():
    folder = run(CANTILEVER + "LOADS CONCENTRATED\n2 3 1.00000000000000000000E+03\n")
    assert folder.table("SUMMATION KIND=LOAD").cell("FZ") == 1000


def test_a_string_holds_separators():
    folder = Folder().write("a.in", "HEADING 'a/b, c=d''s'\n" + CANTILEVER + TIP_LOAD)
    assert "a/b, c=d's" in folder.fea("pre", "a.in").stdout


def test_the_command_line_overrides_a_parameter():
    deck = "PARAMETER $L=1 $M=2*$L\nCOORDINATES / 1 $M"
    assert nodes(deck, "-D", "L=5")[1] == (10, 0, 0)
    assert "no parameter $LL" in refusal(deck + MASS, 2, "-D", "LL=5")


def test_read_finds_files_from_the_file_that_names_them():
    folder = Folder().write("sub/a.in", "COORDINATES / READ 'more/rows.dat'\n3 3 4" + MASS)
    folder.write("sub/more/rows.dat", "1\nREAD next.dat\n").write("sub/more/next.dat", "2 1.5 2")
    folder.fea("run", "sub/a.in")
    assert folder.table("LIST COORDINATES")["X"].tolist() == [0, 1.5, 3]


def test_an_error_in_a_read_file_names_that_file():
    folder = Folder().write("a.in", "COORDINATES / READ b.dat" + MASS).write("b.dat", "1\n2 x\n")
    assert "b.dat:2:3: error" in folder.fea("pre", "a.in", status=2).stderr


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("HEADING 'open", 9, "never closed"),
        ("COORDINATES / 5 (1+2", 17, "not closed"),
        ("COORDINATES / 5 $NONE", 17, "$NONE is not defined"),
        ("COORDINATES / 5 (1/0)", 17, "no finite value"),
        ("COORDINATES / 5 1E999", 17, "too large"),
        ("COORDINATES / 5 nan", 17, "must be a number"),
        ("COORDINATES / 5 __import__(1)", 17, "formula"),
        ("COORDINATES / 5 1,5 2", 17, "decimal comma"),
        ("COORDINATES / 5,,2", 17, "field is empty"),
        ("COORDINATES / 5 (2)/2", 17, "to divide"),
        ("COORDINATES / 5 1 2 3 4", 23, "too many values"),
        ("COORDINATES / 5.5 1", 15, "whole number"),
        ("COORDINATES / 5 1 * note", 19, "line of its own"),
        ("COORDINATES / 5 STEP 2 TO 8", 27, "do not lead from 5"),
        ("COORDINATES / 5 TO", 17, "row after it"),
        ("COORDINATES / 2 9", 15, "already defined"),
        ("COORDINATES / ENTRIES NODE Q / 5 1", 28, "not a column"),
        ("ENODES / 5 0 1 1 TO 7 0 1 2", 21, "cannot step N2"),
        ("ENODES / 5 0 1", 10, "lacks N2"),
        ("ENODES / 5 0 1 9", 16, "node 9 is not defined"),
        ("MATERIAL 2 ELASTIC E=-1", 22, "above 0"),
        ("MATERIAL 2 ELASTIC NU=0.3", 1, "needs E="),
        ("MATERIAL 2 ELASTIC E=1 E=2", 24, "given twice"),
        ("MATERIAL 2 ELASTIC E=", 20, "needs a value"),
        ("MATERIAL 2 ELASTIC E=1 / 1 2", 26, "takes no rows"),
        ("MATERIAL 2 RUBBERY", 12, "not a kind of MATERIAL"),
        ("NU=0.3", 1, "end its line with a comma"),
        ("XYZZY 1", 1, "not a PRE command"),
        ("M 1", 1, "could mean"),
        ("READ missing.dat", 1, "cannot read"),
        ("READ deck.in", 1, "reads itself"),
        ("FIXBOUNDARIES 17 / 1", 15, "digits from 1 to 6"),
        ("FIXBOUNDARIES 1", 1, "needs rows"),
    ],
)
def test_a_fault_is_reported_at_its_line_and_column(line, column, words):
    deck = CANTILEVER + TIP_LOAD
    messages = refusal(deck + line)
    start = f"deck.in:{deck.count(chr(10)) + 1}:{column}: error: "
    assert any(each.startswith(start) and words in each for each in messages.splitlines()), messages
    assert line in messages


def test_an_error_deep_in_a_block_of_rows_has_its_exact_place():
    rows = [f"{number} {number}.0 0" for number in range(1, 5001)]
    rows[3000], rows[4000] = "3001 1.2.3 0", "4001 0 0 0 7"
    messages = refusal("COORDINATES\n" + "\n".join(rows) + MASS)
    assert "deck.in:3002:6: error" in messages
    assert "deck.in:4002:12: error" in messages


def test_all_errors_come_in_one_pass_and_none_breeds_another():
    messages = refusal(
        """
        COORDINATES / 1 / 2 four / 3 8
        MATERIAL 1 ELASTIC E=0
        EGROUP 1 BEAM
        SECTION 1 RECTANGULAR WTOP=1
        GLINE 1 2
        GLINE 1 3
        FIXBOUNDARIES / 77
        LOADS CONCENTRATED / 3 9 1
        """
    )
    lines = [each.split(":")[1] for each in messages.splitlines() if ": error:" in each]
    assert lines == ["1", "2", "4", "7", "8"]


def test_a_near_miss_is_read_with_a_warning_which_strict_refuses():
    deck = CANTILEVER.replace("COORDINATES", "COORDINTES") + TIP_LOAD
    assert "'COORDINTES' is read as COORDINATES" in run(deck).messages
    assert "deck.in:1:1: error" in refusal(deck, 2, "--strict")


@pytest.mark.parametrize(
    ("extra", "words"),
    [("END\nLOADS CONCENTRATED / 2 3 1", "follows END"), ("ZONE A NODES XMAX=1 / 1", "no effect")],
)
def test_nothing_is_ignored_silently(extra, words):
    assert words in run(CANTILEVER + TIP_LOAD + extra).messages
