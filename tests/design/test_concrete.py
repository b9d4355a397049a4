"""Designs are judged by analysing them again, with strips of concrete and a root finder."""

from math import inf, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from solvia_py.design.concrete import slabs
from solvia_py.design.concrete.cages import Detailing, cages
from solvia_py.design.concrete.flexure import Bent, least_steel, required_steel
from solvia_py.design.concrete.interaction import Outline, Surface
from solvia_py.design.concrete.materials import Concrete, bar
from solvia_py.design.concrete.shear import Web, stirrups, torsion_gap
from solvia_py.design.concrete.slenderness import Bending, magnified
from solvia_py.design.findings import NotCovered
from solvia_py.model.units import Units
from tests.design.arithmetic import redo

US = Units("KIP", "IN")
C4 = Concrete(4, 60, 60, US)
ROOT = sqrt(4000) / 1000


@pytest.mark.parametrize(("fc", "beta1"), [(3, 0.85), (4, 0.85), (6, 0.75), (8, 0.65), (10, 0.65)])
def test_the_depth_of_the_stress_block(fc, beta1):
    assert C4._replace(fc=fc).beta1 == approx(beta1)


@pytest.mark.parametrize(
    "section",
    [Bent(12, 20, 2.5), Bent(10, 19, 2.5, 20, 2.5), Bent(10, 19, 2, 20, 8), Bent(12, 12, 3)],
)
def test_the_steel_of_a_beam_gives_its_moment_on_every_branch(section):
    bw, d, dc, overhang, hf = section
    moments = np.linspace(100, 14000, 40)
    need = required_steel(moments, section, C4)
    assert need.Asc[0] == 0 < need.Asc[-1]
    assert (np.diff(need.As) > 0).all()
    for moment, As, Asc in zip(moments, need.As, need.Asc, strict=True):

        def forces(c, Asc=Asc):
            a = 0.85 * c
            steel = Asc * (min(60, 87 * (1 - dc / c)) - 3.4 * (dc < a))
            sizes = np.array([3.4 * bw * a, 3.4 * overhang * min(a, hf), steel])
            return sizes.sum(), sizes @ [d - a / 2, d - min(a, hf) / 2, d - dc]

        c = brentq(lambda c, As=As: forces(c)[0] - 60 * As, 1e-3, d)
        assert 0.9 * forces(c)[1] == approx(moment)
        assert 0.003 * (d / c - 1) >= 0.005 - 1e-9


def test_compression_steel_below_the_neutral_axis_cannot_help():
    assert required_steel(2000, Bent(12, 8, 3.5), C4).Asc == inf


def test_least_steel():
    assert least_steel(12, 20, C4) == approx(200 * 240 / 60000)
    assert least_steel(12, 20, C4._replace(fc=6.4)) == approx(3 * 80 * 240 / 60000)


@pytest.mark.parametrize(
    ("shear", "bw", "spacing"),
    [
        (11, 12, inf),
        (12, 12, 10),
        (40, 36, 0.22 * 60 / (0.05 * 36)),
        (50, 12, 0.22 * 60 * 20 / (50 / 0.75 - 2 * ROOT * 240)),
    ],
)
def test_stirrups(shear, bw, spacing):
    found = stirrups(shear, 0, Web(bw, 20, bw * 24, 0.22), C4._replace(fyt=75))
    redo(found.sheet)
    assert found.spacing == approx(spacing)
    assert found.capacity == approx(0.75 * 10 * ROOT * bw * 20)


def test_heavy_shear_halves_the_spacing():
    limit = 0.75 * 6 * ROOT * 240
    spacings = [stirrups(limit * f, 0, Web(12, 20, 288, 2), C4).spacing for f in (0.999, 1.001)]
    assert spacings == [10, 5]


@pytest.mark.parametrize(("thrust", "factor"), [(288, 1.5), (0, 1), (-72, 0.5), (-200, 0)])
def test_axial_force_changes_the_share_of_concrete(thrust, factor):
    found = stirrups(10, thrust, Web(12, 20, 288, 0.22), C4)
    redo(found.sheet)
    assert found.phiVc == approx(0.75 * 2 * ROOT * 240 * factor)


def test_the_threshold_of_torsion():
    limit = 0.75 * ROOT * 288**2 / 72
    assert [len(torsion_gap(limit * f, 0, 288, 72, C4)) for f in (0.99, 1.01)] == [0, 1]


def surface(outline, counts, size="9", concrete=C4, spiral=False):
    detailing = Detailing([bar(size)], bar("3"), 1.5, spiral, counts=counts)
    (cage,) = cages(outline, detailing, 1)
    return Surface(outline, cage, concrete, spiral)


def by_fibres(found, angle, c):
    """phi P, Mx and My of one neutral axis, from a grid of fibres."""
    (width, depth, is_round), bars = found.outline, found.cage.positions
    steps = (np.arange(500) + 0.5) / 500 - 0.5
    x, y = (each.ravel() for each in np.meshgrid(steps * width, steps * depth))
    normal = np.array([np.cos(angle), np.sin(angle)])
    top = width / 2 if is_round else np.abs(normal) @ [width / 2, depth / 2]
    share = np.clip((x * normal[0] + y * normal[1] - top + 0.85 * c) / (width / 500) + 0.5, 0, 1)
    share *= (x**2 + y**2 <= top**2) if is_round else 1
    total = 3.4 * width * depth / 500**2 * np.array([share.sum(), share @ y, share @ x])
    below = top - bars @ normal
    strain = 0.003 * (1 - below / c)
    force = found.cage.bar.area * (np.clip(29000 * strain, -60, 60) - 3.4 * (below < 0.85 * c))
    total += [force.sum(), force @ bars[:, 1], force @ bars[:, 0]]
    return total * np.clip(0.65 + 0.25 * (-strain.min() - 0.002) / 0.003, 0.65, 0.9)


@pytest.mark.parametrize("angle", [0, 0.3, 1.0, np.pi / 2, 2.5, -0.8])
def test_a_rectangle_against_fibres(angle):
    found = surface(Outline(20, 12), (3, 3))
    loads = np.array([by_fibres(found, angle, c) for c in (1.5, 4, 5, 7, 9, 10.5)])
    assert found.ratios(loads) == approx(1, abs=0.005)
    assert found.ratios(loads / 2) == approx(found.ratios(loads) / 2)


def test_a_round_column_takes_its_weaker_setting():
    found = surface(Outline(20, 20, True), (7,))
    for c in (2, 5, 8, 11, 14):
        ratios = found.ratios(np.array([by_fibres(found, a, c) for a in (0, np.pi / 7)]))
        assert ratios.min() == approx(1, abs=0.003)


@pytest.mark.parametrize(
    ("outline", "counts"), [(Outline(16, 16), (3, 3)), (Outline(20, 20, True), (8,))]
)
def test_the_ends_of_the_diagram(outline, counts):
    found = surface(outline, counts, spiral=outline.round)
    cap = (0.85 * 0.7 if outline.round else 0.8 * 0.65) * (3.4 * (outline.area - 8) + 480)
    loads = np.array([(cap, 0, 0), (cap, 1e-9, 1e-3), (-0.9 * 480, 0, 0), (0, 0, 0)])
    assert found.ratios(loads) == approx([1, 1, 1, 0], abs=1e-5)


@pytest.mark.parametrize("fy", [40, 60, 80])
def test_every_load_meets_the_surface(fy):
    found = surface(Outline(10, 40), (2, 7), "8", C4._replace(fy=fy))
    loads = np.random.default_rng(1).normal(size=(300, 3)) * [500, 3000, 800]
    loads *= 10.0 ** np.random.default_rng(2).integers(-6, 1, size=(300, 3))
    assert np.isfinite(found.ratios(loads)).all()


def test_a_column_in_the_transition_of_phi():
    """By hand: c = 6.883 and phi = 0.6556 at this eccentricity."""
    found = surface(Outline(14, 14), (2, 2), "8", C4._replace(fc=3))
    assert found.ratios(np.array([[134.4, 1132.8, 0]])) == approx(1.02434, rel=1e-3)


def test_cages_keep_the_limits_of_steel_and_spacing():
    found = cages(Outline(14, 18), Detailing([bar("5"), bar("11")], bar("4"), 1.5), 1)
    assert [cage.area for cage in found] == sorted(cage.area for cage in found)
    assert str(found[0]) == "10#5"
    for cage in found:
        gaps = np.linalg.norm(cage.positions[:, None] - cage.positions, axis=-1) - cage.bar.diameter
        assert np.sort(gaps)[:, 1].min() >= 1.5 * max(1, cage.bar.diameter) - 1e-9
        assert 0.01 <= cage.area / 252 <= 0.08


def slender(klu, moment, end_ratio, thrust=300):
    sheet = C4.sheet(Ag=256, Pu=thrust, betad=0.5)
    found = magnified(thrust, 0.5, Bending("x", klu, moment, end_ratio), Outline(16, 16), C4, sheet)
    redo(sheet)
    return found


@pytest.mark.parametrize(("end_ratio", "limit"), [(None, 22), (1, 22), (0, 34), (-1, 40)])
def test_where_slenderness_starts(end_ratio, limit):
    assert slender(4.8 * limit - 0.01, 1000, end_ratio) is None
    assert slender(4.8 * limit + 0.01, 1000, end_ratio)


def test_the_magnifier():
    critical = 0.75 * np.pi**2 * 0.4 * 57000 * ROOT * 16**4 / 12 / 1.5 / 240**2
    growth = 1 / (1 - 300 / critical)
    assert slender(240, 1000, 0.5) == approx((800 * growth, 0, critical))
    assert slender(240, 1000, -1).moment == 1000
    assert slender(240, 100, 1).least == approx(300 * 1.08 * growth)
    assert slender(240, 100, 1, critical * 1.01).moment == inf
    with pytest.raises(NotCovered):
        slender(481, 100, 1)


@pytest.mark.parametrize(
    ("moments", "expected"),
    [((5, 3, -2), (7, 5)), ((5, -8, 2), (5.5, 0)), ((-8, 5, 2), (0, 5.5)), ((-8, -8, 2), (0, 0))],
)
def test_wood_armer(moments, expected):
    assert slabs.wood_armer(np.array(moments, float)) == approx(expected)


def test_wood_armer_just_covers_the_moment_on_every_section():
    moments = np.random.default_rng(0).normal(size=(200, 3))
    provided = slabs.wood_armer(moments)
    spare = np.c_[provided - moments[:, :2], moments[:, 2]][:, [[0, 2], [2, 1]]]
    least = np.linalg.eigvalsh(spare)[:, 0]
    assert least.min() > -1e-12
    assert least[provided.any(axis=1)] == approx(0, abs=1e-12)


@pytest.mark.parametrize(("fy", "ratio"), [(40, 0.002), (60, 0.0018), (75, 0.00144), (80, 0.0014)])
def test_least_steel_of_slabs(fy, ratio):
    assert slabs.least_ratio(C4._replace(fy=fy)) == approx(ratio)
