import numpy as np
import pytest
from pytest import approx

from solvia_py.elements.sections import SHAPES
from solvia_py.elements.sections.wagner import wagner_factors
from tests.frames import CANTILEVER
from tests.helpers import refusal

FR, FS, FT, MR, MS, MT = np.eye(6)


def shape(name, *sizes):
    return SHAPES[name](np.array([*sizes, 0.0]))


def stresses(section, forces):
    return section.stress_matrix(section.stress_points()) @ forces


OUTLINES = {
    ("RECTANGULAR", 6, 10): lambda s, t: s > -1,
    ("CIRCULARSOLID", 6): lambda s, t: np.hypot(s - 3, t - 3) < 3,
    ("PIPE", 6, 1): lambda s, t: abs(np.hypot(s - 3, t - 3) - 2.5) < 0.5,
    ("BOX", 6, 10, 1, 0.5): lambda s, t: (abs(s - 3) > 2.5) | (abs(t - 5) > 4),
    ("T", 6, 10, 1, 0.5): lambda s, t: (t > 9) | (abs(s - 3) < 0.25),
    ("U", 6, 10, 1, 0.5): lambda s, t: (t < 1) | (abs(s - 3) > 2.5),
    ("L", 6, 10, 1, 0.5): lambda s, t: (t < 1) | (s < 0.5),
    ("I", 6, 10, 1, 0.5, 4, 2): lambda s, t: (
        (t > 9) | (abs(s - 3) < 0.25) | ((t < 2) & (abs(s - 3) < 2))
    ),
}


@pytest.mark.parametrize("key", OUTLINES)
def test_properties_and_axial_stress_match_a_count_of_small_squares(key):
    s, t = np.meshgrid(np.arange(0.005, 6, 0.01), np.arange(0.005, 10, 0.01))
    inside = OUTLINES[key](s, t)
    s, t = s[inside] - s[inside].mean(), t[inside] - t[inside].mean()
    section = shape(*key)
    own = section.properties()
    counted = 1e-4 * np.array([len(s), t @ t, s @ s, s @ t])
    assert [own.area, own.s_inertia, own.t_inertia, own.product] == approx(counted, 1e-3, 1e-6)
    # The stress 1 + 2 s + 3 t, applied through its resultants.
    stress = 1e-4 * (1 + 2 * s + 3 * t)
    found = stresses(section, FR * stress.sum() + MS * (stress @ t) - MT * (stress @ s))[:, 0]
    points = section.stress_points()
    assert found == approx([1 + 2 * p.s + 3 * p.t for p in points], abs=0.02)
    # On a round section the peak may fall between two of the 16 points: 1 - cos(180 / 16).
    assert found.max() == approx(1e4 * stress.max(), rel=0.02 if len(key) < 4 else 0.002)


@pytest.mark.parametrize(
    ("ratio", "stiffness", "strength"),
    [(1, 0.1406, 0.208), (2, 0.229, 0.246), (5, 0.291, 0.291), (10, 0.312, 0.312)],
)
def test_torsion_of_rectangles_matches_timoshenko(ratio, stiffness, strength):
    for section in (shape("RECTANGULAR", ratio, 1), shape("RECTANGULAR", 1, ratio)):
        assert section.properties().torsion == approx(stiffness * ratio, rel=2e-3)
        assert np.abs(stresses(section, MR)).max() == approx(1 / (strength * ratio), rel=2e-3)


def test_all_sides_of_a_square_carry_the_same_torsional_stress():
    assert np.ptp(np.abs(stresses(shape("RECTANGULAR", 1, 1), MR))[4:].sum(axis=1)) < 1e-9


THIN = 1e-4


@pytest.mark.parametrize(
    ("section", "load", "peak"),
    [
        (("RECTANGULAR", 2, 3), FT, 1.5 / 6),
        (("CIRCULARSOLID", 2), FS, 4 / (3 * np.pi)),
        (("CIRCULARSOLID", 2), MR, 2 / np.pi),
        (("PIPE", 2, THIN), FT, 2 / (2 * np.pi * THIN)),
        (("BOX", 1, 1, THIN, THIN), FT, 9 / (16 * THIN)),
        (("BOX", 1, 1, THIN, THIN), FS, 9 / (16 * THIN)),
        (("BOX", 2, 1, THIN, 2 * THIN), MR, 1 / (2 * 2 * THIN)),
        (("I", 1, 1, THIN, THIN, 1, THIN), FT, (5 / 8) / (7 / 12) / THIN),
        (("I", 1, 1, THIN, THIN, 1, THIN), FS, 1.5 / (2 * THIN)),
        (("U", 1, 1, THIN, THIN), FS, (5 / 8) / (7 / 12) / THIN),
        (("U", 1, 1, THIN, THIN), FT, (2 / 9) / (1 / 3) / THIN),
        (("L", 1, 1, THIN, THIN), FS - FT, 1.5 / THIN),
    ],
)
def test_peak_shear_stress(section, load, peak):
    section = shape(*section)
    own = section.properties()
    through_centre = load + MR * (own.s_centre * load[2] - own.t_centre * load[1])
    found = np.abs(stresses(section, through_centre)[:, 1:]).max()
    assert found == approx(peak, rel=2e-3)


def test_shear_centres_of_thin_sections():
    channel = shape("U", 2, 1, THIN, THIN).properties()
    assert channel.t_centre == approx(-1 / 4 - 3 / 8, rel=1e-3)
    angle = shape("L", 1, 1, THIN, THIN).properties()
    assert (angle.s_centre, angle.t_centre) == approx((-1 / 4, -1 / 4), rel=1e-3)
    # The flanges share shear as 8 to 1, and the centroid is 5/8 of the way up.
    girder = shape("I", 2, 1, THIN, THIN, 1, THIN).properties()
    assert girder.t_centre == approx(8 / 9 - 5 / 8, rel=1e-3)


@pytest.mark.parametrize(
    "section",
    [
        "PIPE 1 0.6",
        "BOX 1 1 0.5 0.1",
        "U 1 1 0.1 0.5",
        "T 1 1 0.1 2",
        "GENERAL 1 1 1 1 STINERTIA=1",
    ],
)
def test_impossible_sections_are_refused(section):
    assert "this is no" in refusal(CANTILEVER + f"SECTION 2 {section}")


@pytest.mark.parametrize("key", OUTLINES)
def test_wagners_torque_matches_a_count_of_small_squares(key):
    s, t = np.meshgrid(np.arange(0.025, 6, 0.05), np.arange(0.025, 10, 0.05))
    inside = OUTLINES[key](s, t)
    s, t = s[inside] - s[inside].mean(), t[inside] - t[inside].mean()
    pulls = 0.05**2 * (1 + 2 * s + 3 * t)
    forces = FR * pulls.sum() + MS * (pulls @ t) - MT * (pulls @ s)
    assert wagner_factors(shape(*key)) @ forces == approx(pulls @ (s**2 + t**2), rel=5e-3)


def test_torsion_stresses_the_long_sides_of_a_rectangle_most():
    top, side = np.abs(stresses(shape("RECTANGULAR", 2, 1), MR))[4:6].sum(axis=1)
    assert side / top == approx(0.795, rel=1e-3)


@pytest.mark.parametrize("name", "TUL")
def test_torsion_stresses_the_thickest_wall_of_an_open_section_by_t_over_j(name):
    section = shape(name, 1, 1, 2 * THIN, THIN)
    torsion = (8 + (2 if name == "U" else 1)) * THIN**3 / 3
    assert np.abs(stresses(section, MR)).max() == approx(2 * THIN / torsion, rel=1e-3)


@pytest.mark.parametrize(
    ("key", "factor"), [(("CIRCULARSOLID", 2), 6 / 7), (("PIPE", 2, THIN), 0.5)]
)
def test_round_sections_have_the_shear_factors_of_cowper(key, factor):
    own = shape(*key).properties()
    assert own.s_area / own.area == approx(factor, rel=1e-3)
