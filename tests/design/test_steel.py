"""Strengths in kips and inches, by the equations of AISC 360-10."""

from dataclasses import replace
from itertools import pairwise
from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx

from solvia_py.design.catalogue import steel_shape
from solvia_py.design.findings import NotCovered
from solvia_py.design.steel.axial import Connectors, Lengths, compression, tension
from solvia_py.design.steel.flexure import Unbraced, about_x, about_y, gradient_factor
from solvia_py.design.steel.grade import Steel, new_sheet
from solvia_py.design.steel.shear import shear, torsion
from tests.design.arithmetic import redo

A992, A36, A500 = Steel(50, 65), Steel(36, 58), Steel(46, 58)
ANGLES = "2L4X3-1/2X3/8X3/4LLBB"


def strength(function, shape, steel, *arguments, **more):
    shape = steel_shape(shape) if isinstance(shape, str) else shape
    sheet = new_sheet(shape, steel)
    for each in arguments:
        if isinstance(each, Unbraced):
            sheet("Cb", each.Cb)
    found = function(shape, steel, *arguments, sheet, **more)
    redo(sheet)
    clauses = {step.clause for step in sheet.steps}
    return found.value, found.clause, clauses


def column(shape, steel, length, connectors=None):
    return strength(compression, shape, steel, Lengths(length, length, length), connectors)


def beam(shape, steel, Lb=0, Cb=1, hogging=False):
    return strength(about_x, shape, steel, Unbraced(Lb, Cb), hogging=hogging)


def walls(name, **sizes):
    return replace(steel_shape(name), **sizes)


@pytest.mark.parametrize(
    ("found", "expected", "clause"),
    [
        (lambda: strength(tension, "W8X21", A992, None), 0.9 * 50 * 6.16, "D2-1"),
        (lambda: strength(tension, "W8X21", A992, 0.7), 0.75 * 65 * 0.7 * 6.16, "D2-2"),
        (lambda: column("W14X132", A992, 360), 893, "E3-2"),
        (
            lambda: column("W10X33", A992, 360),
            0.9 * 9.71 * 0.877 * pi**2 * 29000 / 185.57**2,
            "E3-3",
        ),
        (lambda: column("WT7X34", A992, 240), 128, "E3-3"),
        (lambda: column("WT7X15", A992, 240), 36.7, "E7-3, E4-5"),
        (lambda: column(ANGLES, A36, 96, Connectors(32)), 127, "E3-2"),
        (lambda: column("HSS12X10X3/8", A500, 192), 518, "E3-2"),
        (lambda: column("PIPE10STD", Steel(35), 360), 222, "E3-2"),
        (lambda: beam("W18X50", A992), 379 * 12, "F2-1"),
        (lambda: beam("W18X50", A992, 140, 1.01), 305 * 12, "F2-2"),
        (lambda: beam("W18X50", A992, 210, 1.30), 288 * 12, "F2-3"),
        (lambda: beam("C15X33.9", A36, 60), 131 * 12, "F2-2"),
        (lambda: beam("W21X48", A992), 398 * 12, "F3-1"),
        (lambda: strength(about_y, "W12X58", A992), 122 * 12, "F6-1"),
        (lambda: strength(about_y, "W14X90", A992), 273 * 12, "F6-2"),
        (lambda: beam("HSS3-1/2X3-1/2X1/8", A500), 0.9 * 46 * 1.93, "F7-1"),
        (lambda: beam("HSS10X6X3/16", A500), 57.0 * 12, "F7-2"),
        (lambda: beam("PIPE8XS", Steel(35)), 81.4 * 12, "F8-1"),
        (lambda: beam("WT5X6", A992), 0.9 * 1.6 * 50 * 1.22, "F9-2"),
        (lambda: beam("WT5X6", A992, hogging=True), 0.9 * 0.69 * 29000 / 26**2 * 1.22, "F9-11"),
        (lambda: beam("WT7X34", A992, hogging=True), 0.9 * 50 * 5.69, "F9-3"),
        (lambda: strength(shear, "W24X62", A992, "y", 1), 306, "G2.1(a)"),
        (lambda: strength(shear, "C15X33.9", A36, "y", 1), 117, "G2-1"),
        (lambda: strength(shear, "L5X3X1/4", A36, "y", 1), 24.3, "G2-1"),
        (lambda: strength(shear, "HSS6X4X3/8", A500, "y", 1), 85.9, "G2-1"),
        (lambda: strength(shear, "W21X48", A992, "x", 1), 189, "G2-1"),
        (lambda: strength(torsion, "HSS6X4X1/4", A500, 1), 0.9 * 0.6 * 46 * 10.1, "H3-1"),
    ],
)
def test_strengths(found, expected, clause):
    assert found()[:2] == (approx(expected, rel=0.005), clause)


def test_a_slender_web_loses_area_at_the_stress_that_it_reaches():
    Fe = pi**2 * 29000 / (60 / 1.26) ** 2
    root, h = sqrt(29000 / (0.658 ** (50 / Fe) * 50)), 20.7 - 2 * 0.95
    Q = 1 - (h - 1.92 * 0.35 * root * (1 - 0.34 * root * 0.35 / h)) * 0.35 / 13.0
    expected = 0.9 * 13.0 * Q * 0.658 ** (Q * 50 / Fe) * 50
    assert column("W21X44", A992, 60)[:2] == (approx(expected), "E7-2")


def test_a_column_held_sideways_but_free_to_twist():
    Fe = (pi**2 * 29000 * 791 / 300**2 + 11200 * 0.583) / (171 + 36.6)
    found = strength(compression, "W10X33", A992, Lengths(60, 60, 300), None)
    assert found[:2] == (approx(0.9 * 9.71 * 0.658 ** (50 / Fe) * 50), "E3-2, E4-4")


def test_a_channel_couples_twist_with_bending_about_x():
    Fex = pi**2 * 29000 / (200 / 5.61) ** 2
    Fez = (pi**2 * 29000 * 358 / 200**2 + 11200 * 1.01) / (10 * 5.94**2)
    Fe = min(np.roots([0.92, -Fex - Fez, Fex * Fez]))
    found = strength(compression, "C15X33.9", A36, Lengths(200, 20, 200), None)
    assert found[0] == approx(0.9 * 10 * 0.658 ** (36 / Fe) * 36)


def test_slipping_connectors_weaken_a_double_angle():
    lengths = Lengths(20, 120, 120)
    kinds = (Connectors(20), Connectors(40), Connectors(40, snug=True))
    found = [strength(compression, ANGLES, A36, lengths, each) for each in kinds]
    assert found[0][0] > found[1][0] > found[2][0]
    assert [each[1] for each in found] == ["E4-2"] * 3
    assert "E6-2b" in found[1][2] and "E6-1" in found[2][2]


def test_a_slender_tube_flange_moves_the_neutral_axis():
    root = sqrt(29000 / 46)
    lost = (7.48 - 1.92 * 0.174 * root * (1 - 0.38 * root * 0.174 / 7.48)) * 0.174
    shift = lost * 3.913 / (5.37 - lost)
    inertia = 54.4 + 5.37 * shift**2 - lost * (3.913 + shift) ** 2
    expected = 0.9 * 46 * inertia / (4 + shift)
    assert beam("HSS8X8X3/16", A500)[:2] == (approx(expected, rel=1e-3), "F7-3")


def test_a_tee_buckles_sooner_with_its_stem_compressed():
    B = 2.3 * 4.94 / 480 * sqrt(1.09 / 0.0272)
    plain = 0.9 * pi * sqrt(29000 * 1.09 * 11200 * 0.0272) / 480
    assert beam("WT5X6", A992, 480)[0] == approx(plain * (sqrt(1 + B**2) + B))
    assert beam("WT5X6", A992, 480, hogging=True)[0] == approx(plain * (sqrt(1 + B**2) - B))


@pytest.mark.parametrize(
    ("moments", "Cb"), [((1, 1, 1, 1), 1), ((1, 0.75, 1, 0.75), 1.14), ((1, 0.5, 0, 0.5), 2.27)]
)
def test_gradient_factor(moments, Cb):
    assert gradient_factor(*moments) == approx(Cb, abs=0.005)


def stub(shape):
    return column(shape, A992, 1, Connectors(1))


# A strength, the range of its argument, the clauses that it must pass through, and the greatest
# step that the code's own rounded constants leave between two of them. A tee that twists
# changes from E4-2 to E4-5 once it is slender, a real step; a large J keeps that out of these.
CURVES = [
    (lambda x: column("W10X33", A992, x), (10, 500), "E3-2 E3-3", 0.001),
    (lambda x: column("WT7X15", A992, x), (10, 500), "E7-2 E7-3", 0.001),
    (lambda x: stub(walls("W10X33", b=x)), (3, 15), "E7-4 E7-5 E7-6", 0.005),
    (lambda x: stub(walls("WT7X34", d=x, J=1e5)), (5, 15), "E7-13 E7-14 E7-15", 0.008),
    (lambda x: stub(walls(ANGLES, d=x, J=1e5)), (3, 10), "E7-10 E7-11 E7-12", 0.015),
    (lambda x: stub(walls("W21X44", h=x)), (10, 20), "E7 E7-17", 0.003),
    (lambda x: stub(walls("HSS8X8X3/16", h=x, b=x)), (4, 8), "E7-18", 0.002),
    (lambda x: stub(walls("PIPE8XS", d=x)), (20, 115), "E7 E7-19", 0.001),
    (lambda x: beam("W18X50", A992, x), (10, 400), "F2-1 F2-2 F2-3", 0.002),
    (lambda x: beam("C15X33.9", A36, x, 1.2), (10, 400), "F2-2 F2-3 F2-8b", 0.002),
    (lambda x: beam(walls("W14X90", b=x), A992), (5, 22), "F3-1 F3-2", 0.03),
    (lambda x: strength(about_y, walls("W14X90", b=x), A992), (5, 22), "F6-2 F6-3", 0.015),
    (lambda x: beam(walls("HSS8X8X3/16", b=x), A500), (4, 8), "F7-2 F7-3", 0.001),
    (lambda x: beam(walls("HSS10X6X3/16", b=3, h=x), A500), (8, 24), "F7-5", 0.001),
    (lambda x: beam(walls("PIPE8XS", d=x, Sx=10, Zx=13), A992), (10, 115), "F8-2 F8-3", 0.004),
    (lambda x: beam(walls("WT7X34", d=x), A992, hogging=True), (7, 13), "F9-10 F9-11", 0.008),
    (lambda x: beam(walls("WT7X34", b=x), A992), (5, 40), "F9-6 F9-7", 0.001),
    (lambda x: beam(walls(ANGLES, d=x), A36, hogging=True), (4, 12), "F10-7 F10-8", 0.01),
    (lambda x: strength(shear, walls("C15X33.9", h=x), A36, "y", 1), (20, 50), "G2-4 G2-5", 0.003),
    (lambda x: strength(shear, walls("PIPE8XS", d=x), A992, "y", 900), (20, 115), "G6-1", 0.001),
    (lambda x: strength(torsion, walls("HSS8X8X3/16", h=x), A500, 1), (8, 20), "H3-4 H3-5", 0.003),
]


@pytest.mark.parametrize(("curve", "limits", "clauses", "jump"), CURVES)
def test_curves_fall_and_their_branches_meet(curve, limits, clauses, jump):
    x = np.linspace(*limits, 25)
    found = [curve(each) for each in x]
    assert set(clauses.split()) <= set().union(*(each[2] for each in found))
    assert found[-1][0] < found[0][0]
    for (low, before), (high, after) in pairwise(zip(x, found, strict=True)):
        assert after[0] <= before[0] * (1 + jump)
        if before[1:] != after[1:]:
            for _ in range(20):
                middle = (low + high) / 2
                low, high = (middle, high) if curve(middle)[1:] == before[1:] else (low, middle)
            assert curve(high)[0] == approx(curve(low)[0], rel=jump)


@pytest.mark.parametrize(
    "case",
    [
        lambda: column("L5X3X1/4", A36, 50),
        lambda: column(ANGLES, A36, 50),
        lambda: column(walls("PIPE8XS", tw=0.03), A992, 50),
        lambda: beam("L5X3X1/4", A36),
        lambda: beam(walls("W18X50", tw=0.17), A992),
        lambda: beam(walls("C15X33.9", tf=0.2), A36),
        lambda: beam(walls("HSS10X6X3/16", tw=0.06), A500),
        lambda: strength(about_y, "WT5X6", A992),
        lambda: strength(shear, walls("W18X50", tw=0.06), A992, "y", 1),
        lambda: strength(torsion, "W18X50", A992, 1),
    ],
)
def test_what_is_not_implemented_has_no_strength(case):
    with pytest.raises(NotCovered):
        case()


def test_the_weak_moment_of_a_channel_stops_at_1_6_times_first_yield():
    assert strength(about_y, "C15X33.9", A36)[0] == approx(0.9 * 1.6 * 36 * 3.09)
