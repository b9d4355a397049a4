"""What a newcomer is likely to type, and what the program says back."""

import pytest
from pytest import approx

from tests.helpers import Folder, refusal, run

BEAM = """
COORDINATES / 1 / 2 4
MATERIAL 1 ELASTIC E=1E7 NU=0.3
EGROUP 1 BEAM {}
SECTION 1 RECTANGULAR WTOP=0.1 D=0.2
GLINE 1 2
FIXBOUNDARIES / 1 2
"""
FIXED = BEAM.format("")


@pytest.mark.parametrize(
    "load",
    [
        "LOADS ELEMENT INPUT=ZONE ZONE1=EG1 / 'Z' -3",
        "LOADS ELEMENT INPUT=ZONE ZONE1=EG1\n z -1 / T (-4 / 2)",
        "LOADS ELEMENT ZONE1=EG1 / Z -3",
        "LOADS ELEMENT / ENTRIES DIRECTION EL Q1 / Z 1 -3",
        "LOADS CONCENTRATED ZONE1=WHOLE / Z -6",
        "ZONE END XMIN=3\nLOADS CONCENTRATED ZONE=END / Z -12",
        "LOADS ELEMENT ZONE1=EG1 / Z -1\nZ END NODES / 2\nLOADS CONCENTRATED ZONE1=END / Z -8",
    ],
)
def test_rows_may_start_with_a_direction_and_zones_need_no_input(load):
    folder = run(FIXED + load, "--strict")
    assert folder.table("SUMMATION").cell("FZ") == approx(12)


def test_a_typed_input_is_not_overridden():
    assert (
        "ZONE1 has no effect"
        in run(FIXED + "LOADS ELEMENT INPUT=LINES ZONE1=EG1 / 1 2 Z 1").messages
    )


@pytest.mark.parametrize(
    ("more", "moments"), [("", [6, 0]), ("EDATA / 1 1 0", [4, 4]), ("EDATA / 1 1 2", [0, 6])]
)
def test_end_forces_are_released_by_name_for_a_whole_group(more, moments):
    releases = "ENDRELEASE 1 MS2 mt2\nENDRELEASE 2 MS1 6\nLOADS ELEMENT / 1 Z -3\n"
    folder = run(BEAM.format("SHEAR=NO ENDRELEASE=1") + releases + more)
    assert folder.table("ELIST")["MS"] == approx(moments, abs=1e-9)


def test_an_end_force_needs_its_end():
    assert "could mean MS1 or MS2" in refusal(FIXED + "ENDRELEASE 1 MS")
    assert "at most 12" in refusal(FIXED + "ENDRELEASE 1 13")


def test_a_name_with_a_slash_is_not_taken_for_a_division():
    assert "write 'HSS5X5X1/4' if it is a name" in refusal("SECTION 1 AISC HSS5X5X1/4")


def test_the_summary_names_elements_as_the_deck_does():
    plane = "COORDINATES / 3 4 1 / 4 0 1\nEGROUP 2 PLANE STRESS\nGSURFACE 1 2 3 4\n"
    plate = "EGROUP 3 PLATE\nTHICKNESS 1 0.1\nGSURFACE 1 2 3 4 NODES=3\n"
    summary = Folder().write("a.in", FIXED + plane + plate).fea("pre", "a.in").output
    assert "4 nodes, 1 beam element, 1 plane element, 2 plate elements;" in summary


def test_a_reopened_deck_shows_only_new_warnings():
    folder = run(FIXED + "LOADS CONCENTRATD / 2 Z 1")
    assert "CONCENTRATD" in folder.messages
    folder.write("more.in", "DATABASE OPEN\nLOADS CONCENTRATEDD / 2 Y 1").fea("run", "more.in")
    assert "CONCENTRATEDD" in folder.messages
    assert "CONCENTRATD" not in folder.messages


def test_a_history_has_no_balance_to_list():
    dynamic = "MASTER NSTEP=2 DT=0.1\nANALYSIS TYPE=DYNAMIC\nMASSES / 2 1\nLOADS CONC / 2 Z 1"
    folder = run(FIXED.replace("FIXBOUNDARIES / 1 2", "FIXBOUNDARIES / 1") + dynamic)
    assert "this is a time history" in folder.fea("post", "LIST", "EQUILIBRIUM", status=2).stderr


def test_zones_and_catalogue_shapes_are_listed_by_name():
    deck = FIXED.replace("RECTANGULAR WTOP=0.1 D=0.2", "AISC W10X33")
    folder = run(f"UNITS KIP FT{deck}ZONE END XMIN=3\nLOADS ELEMENT / 1 Z -3")
    assert folder.table("LIST ZONES").where(ZONE="END").array("NODES ELEMENTS").tolist() == [[1, 0]]
    assert folder.table("LIST SECTION").cell("SHAPE") == "W10X33"


@pytest.mark.parametrize(
    ("word", "command"),
    [("gravity", "LOADS MASSPROPORTIONAL"), ("hinge", "ENDRELEASE"), ("earthquake", "RSPECTRUM")],
)
def test_help_looks_for_a_word_that_is_no_command(word, command):
    assert command in Folder().fea("help", word).stdout
