"""Cases at the edge of the implemented clauses, which must not read as a plain pass."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import run
from tests.post.test_design import BEAM, COLUMN, STEEL, UNIFORM, design, sheet, span, summary

BAY = """
UNITS KIP IN
COORDINATES / 1 0 0 120 / 2 240 0 120 / 3 120 0 120 / 4 0 0 0 / 5 240 0 0 / 6 240 240 120
MATERIAL 1 ELASTIC E=29000 NU=0.3
EGROUP 1 BEAM
SECTION 1 {section}
ENODES / 1 0 1 3 / 2 0 3 2 / 3 0 4 1 / 4 0 5 2 / 5 0 2 6 {more}
FIXBOUNDARIES / 4 5
FIXBOUNDARIES 3 / 6
{floor}
LOADS CONCENTRATED / 1 X 2 / 3 Z -1
"""
FLOOR, CHEVRON = "DIAPHRAGM / 1 2 3 6", "/ 6 0 4 3 / 7 0 5 3"
GIRDER = STEEL.format("FU=65 NETAREA=1 FRAME=BRACED")


def bay(floor, more, section="AISC 'HSS8X8X1/2'"):
    return run(BAY.format(**locals()))


@pytest.mark.parametrize(
    ("floor", "more"),
    [
        (FLOOR, "/ 6 0 4 2"),
        (FLOOR, CHEVRON),
        ("DIAPHRAGM / 6 3 2", CHEVRON),
        ("CONSTRAINTS / 2 1 3 1 1 / 3 1 1 1 1", "/ 6 0 4 2"),
    ],
)
def test_a_beam_that_a_brace_pushes_and_a_floor_holds_is_not_checked(floor, more):
    found = summary(bay(floor, more), GIRDER)
    assert (found["STATUS"], found["CHECK"]) == ("NOT CHECKED", "COLLECTOR")
    assert np.isnan(found["RATIO"])


def test_so_is_such_a_beam_of_concrete():
    found = summary(bay(FLOOR, CHEVRON, "RECTANGULAR 12 16"), BEAM.format(""))
    assert (found["STATUS"], found["CHECK"]) == ("NOT CHECKED", "COLLECTOR")


@pytest.mark.parametrize("more", ["", "/ 6 0 1 6"])
def test_other_beams_of_a_rigid_floor_pass_with_a_remark(more):
    found = summary(bay(FLOOR, more), GIRDER)
    assert found["STATUS"] == "OK" and "without axial force" in found["REMARK"]


def test_a_beam_that_can_stretch_needs_no_remark():
    found = summary(bay("DIAPHRAGM / 2 6", CHEVRON), GIRDER)
    assert found["STATUS"] == "OK" and "axial force" not in str(found["REMARK"])


@pytest.mark.parametrize(("thickness", "width"), [(2, 10 + 16 * 2), (4, 240 / 4)])
def test_only_the_effective_width_of_a_flange_counts(thickness, width):
    found = sheet(span(UNIFORM, f"T WTOP=200 D=20 T1={thickness} T2=10"), BEAM.format(""))
    assert found["Cc"] == approx(0.85 * 4 * width * found["a"])


@pytest.mark.parametrize(("distance", "status"), [(30, "NOT CHECKED"), (50, "OK")])
def test_a_heavy_load_within_two_depths_of_a_support_makes_a_deep_beam(distance, status):
    for at in (distance, 240 - distance):
        folder = span(f"LOADS POINT INPUT=LINES / 1 2 Z -40 {at}", "RECTANGULAR 12 20")
        assert summary(folder, BEAM.format(""))["STATUS"] == status


def test_a_spiral_needs_an_inch_between_its_turns():
    folder = span("LOADS CONCENTRATED / 2 X -50", "CIRCULARSOLID 16")
    column = COLUMN.replace("FC=4", "FC=10")
    found = design(folder, column.format("SPIRAL=YES FRAME=BRACED"))
    assert found.cell("STATUS", CHECK="SPIRAL") == "FAILS"
    assert summary(folder, column.format("SPIRAL=YES FRAME=BRACED TIE=5"))["STATUS"] == "OK"


def test_thin_flange_legs_hold_a_double_angle_to_one_and_a_half_yield_moments():
    found = design(span(UNIFORM, "AISC '2L4X4X1/4'"), STEEL.format("LB=0"))
    assert found.cell("CAPACITY", CHECK="FLEXURE-X") == approx(0.9 * 1.5 * 50 * 2.06)
