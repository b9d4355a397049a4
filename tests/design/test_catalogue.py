import pytest
from pytest import approx

from solvia_py.design import catalogue
from solvia_py.design.catalogue import family, steel_shape
from solvia_py.diagnostics import InputError
from tests.helpers import refusal, run

CANTILEVER = """
UNITS {units}
COORDINATES / 1 0 / 2 {length}
MATERIAL 1 ELASTIC E={modulus} NU=0.3
EGROUP 1 BEAM SHEAR=NO
SECTION 1 AISC {name}
GLINE 1 2
FIXBOUNDARIES / 1
LOADS CONCENTRATED / 2 Z 1
"""


def cantilever(name, units="KIP IN", length=100, modulus=29000):
    return CANTILEVER.format(name=name, units=units, length=length, modulus=modulus)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("w18x97", "W18X97"),
        ("C15X33.9", "C15X33.9"),
        ("HSS10X3-1/2X3/8", "HSS10X3-1/2X3/8"),
        ("HSS12X8X3_16", "HSS12X8X3/16"),
        ("HSS16X0.375", "HSS16.000X0.375"),
        ("HSS7.5X0.500", "HSS7.500X0.500"),
        ("Pipe3-1/2STD", "PIPE3-1/2STD"),
        ("2L5x3x1/4x3/4LLBB", "2L5X3X1/4X3/4LLBB"),
    ],
)
def test_names_are_those_of_the_manual(typed, name):
    assert steel_shape(typed).name == name


@pytest.mark.parametrize(
    "letters", ["W", "M", "S", "HP", "C", "MC", "WT", "HSS", "PIPE", "L", "2L"]
)
def test_every_shape_is_consistent_in_millimetres(letters):
    for shape in family(letters, 25.4):
        assert shape.Ix == approx(shape.A * shape.rx**2, rel=0.04), shape.name
        fibre = shape.d - shape.y if shape.yo else shape.d / 2
        assert shape.Ix == approx(shape.Sx * fibre, rel=0.03), shape.name
        if shape.kind in ("CHANNEL", "TEE", "DOUBLE-ANGLE"):
            assert 1 - (shape.xo**2 + shape.yo**2) / shape.ro**2 == approx(shape.H, abs=0.02)


def test_a_family_takes_whole_parts_of_names_and_is_sorted():
    names = [each.name for each in family("W4") + family("W10")]
    assert names[:3] == ["W4X13", "W10X12", "W10X15"]
    assert len(names) == 19


def test_a_shape_serves_analysis_in_any_units():
    tip = run(cantilever("W18X97", "N MM", 3000, 2e5)).table("NLIST").cell("UZ", NODE=2)
    assert tip == approx(3000**3 / (3 * 2e5 * 1750 * 25.4**4))


def test_its_stresses_are_at_the_extreme_fibres():
    stresses = run(cantilever("WT5X6")).table("ELIST KIND=SRR")["SRR"]
    assert stresses.max() == approx(100 / 1.22, rel=0.005)
    assert stresses.min() == approx(-100 * 1.36 / 4.35)


def test_a_channel_twists_unless_centred():
    twist = run(cantilever("C15X33.9")).table("NLIST").cell("RX", NODE=2)
    assert twist == approx((0.788 + 0.896) * 100 / (29000 / 2.6 * 1.01))
    assert run(cantilever("C15X33.9 CENTRED=YES")).table("NLIST").cell("RX", NODE=2) == 0


def test_an_angle_bends_as_the_thin_walled_one_does():
    deck = cantilever("'L8X4X1/2'")
    plain = deck.replace("AISC 'L8X4X1/2'", "L WTOP=4 D=8 T1=0.5 T2=0.5")
    ours, theirs = (run(each).table("NLIST").array("UY UZ")[1] for each in (deck, plain))
    assert ours == approx(theirs, rel=0.03)


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        (cantilever("W18X96"), "did you mean W18X9"),
        (cantilever("IPE300"), "is no AISC name"),
        (cantilever("HSS12X8X3/16"), "goes in quotes"),
        (cantilever("W18X97").replace("UNITS KIP IN", ""), "needs UNITS before it"),
        (cantilever("W18X97") + "UNITS KN M\n", "already kip and in"),
    ],
)
def test_refusals(deck, words):
    assert words in refusal(deck)


def test_a_missing_package_names_the_extra(monkeypatch):
    monkeypatch.setattr(catalogue, "find_spec", lambda name: None)
    catalogue._rows.cache_clear()
    with pytest.raises(InputError, match=r"pip install .\.\[steel\]"):
        steel_shape("W18X97")
