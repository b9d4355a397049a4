"""What cannot take part in a harmonic is refused, with its line."""

import pytest

from tests.helpers import refusal, run

DOME = """
    MATERIAL 1 ELASTIC E=2E11 NU=0.3 DENSITY=7800
    COORDINATES / ENTRIES NODE Y Z / 1 1 0 / 2 0 1 / 3 0 0
    EGROUP 1 AXISHELL THICKNESS=0.01
    LINE ARC 1 2 CENTRE=3 EL=3 / GLINE 1 2
"""
HELD = "FIXBOUNDARIES / 1\n"
PRESSURE = "LOADS ELEMENT INPUT=LINES / 1 2 1\n"
WIND = f"{HELD}FOURIER COSINE 1\n{PRESSURE}"
TWIST = "FOURIER UNIFORM / LOADS ELEMENT TYPE=FORCE INPUT=LINES / 1 2 X 1\n"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (f"{WIND}EGROUP 2 TRUSS AREA=1 / ENODES / 1 1 3", "group 2 cannot take part"),
        (f"{WIND}ANALYSIS PDELTA=YES", "nonlinear statics analysis cannot be done in Fourier"),
        (f"{WIND}ANALYSIS INERTIA-RELIEF=YES", "inertia relief analysis cannot"),
        (f"{PRESSURE}ANALYSIS INERTIA-RELIEF=YES", "take no INERTIA-RELIEF"),
        (f"{WIND}ANALYSIS DYNAMIC / MASTER NSTEP=2 DT=1", "time history analysis cannot"),
        (f"{WIND}MASTER IDOF=100011", "remove MASTER IDOF"),
        (f"{WIND}FREQUENCIES", "needs HARMONIC="),
        (f"{WIND}FIXBOUNDARIES 2 / 2", "hold both, or neither"),
        (f"{WIND}CONSTRAINTS / 101 1 102 2 1", "not to Y, Z or RX"),
        (f"{WIND}SKEWSYSTEMS / 1 1 1 0 0 0 1\nNSKEWS / 1 1", "skew axes must be X"),
        (f"{WIND}LOADS MASSPROPORTIONAL ZFACTOR=1", "give FOURIER UNIFORM before it"),
        (f"{WIND}BUCKLING-LOADS HARMONIC=2", "varies round the axis"),
        (f"{HELD}{TWIST}BUCKLING-LOADS HARMONIC=2", "twists the body"),
        (f"LCASE 1\n{WIND}LCASE 2\n{PRESSURE}", "of load case 1 is still in force"),
        (f"{HELD}{PRESSURE}BUCKLING-LOADS", "give HARMONIC= and LASTHARMONIC="),
        (f"{HELD}LOADS MASSPROPORTIONAL YFACTOR=1", "needs FOURIER UNIFORM"),
        (f"{HELD}LOADS ELEMENT TYPE=FORCE INPUT=LINES / 1 2 X 1", "needs FOURIER UNIFORM"),
        (f"{HELD}LOADS RING / 2 Z 1", "a ring has no length"),
        (f"{HELD}FOURIER FORMULA 'COS(5*THETA)' 3\n{PRESSURE}", "no term up to harmonic 3"),
        (f"{HELD}FOURIER SINE 0\n{PRESSURE}", "is nothing"),
        ("FREQUENCIES HARMONIC=3 LASTHARMONIC=2", "must not be below"),
        ("ENODES / 9 2 3", "lies along the axis"),
        ("ENODES / 9 1 101 2", "doubles back"),
        ("LINE FORMULA 1 3 Z='Y^2'", "misses node 1"),
        ("EGROUP 2 TRUSS AREA=1 / GLINE 1 3 NODES=3", "TRUSS elements of 2 nodes"),
    ],
)
def test_bad_input(lines, message):
    text = refusal(DOME + lines)
    assert message in text
    assert "deck.in:" in text


def test_a_mechanism_names_its_harmonic():
    text = refusal(f"{DOME}FIXBOUNDARIES 3 / 1\nFOURIER SINE 1\n{PRESSURE}", 3)
    assert "in harmonic 1, the model is a mechanism" in text


def test_becks_column_is_refused_since_it_flutters():
    deck = """
        MATERIAL 1 ELASTIC E=2E11 NU=0.3
        COORDINATES / ENTRIES NODE Y Z / 1 0 0 / 2 0.1 0 / 3 0.1 2 / 4 0 2
        EGROUP 1 PLANE AXISYMMETRIC / GSURFACE 1 2 3 4 EL1=1 EL2=5 NODES=8
        FIXBOUNDARIES INPUT=LINES / 1 2
        LOADS ELEMENT INPUT=LINES / 3 4 1
        BUCKLING-LOADS HARMONIC=1 FOLLOWER=YES
    """
    assert "flutter" in refusal(deck, 3)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("MERIDIAN HARMONIC=7", "use ALL or 1"),
        ("NHARMONIC-RESPONSE NODE=2 DIRECTION=2 FSTART=1 FSTEP=1 FEND=2 / 2 2 1 0", "cannot use"),
        ("ELIST SELECT=NODAL-FORCES", "nodal forces"),
    ],
)
def test_bad_listings(command, message):
    folder = run(f"{DOME}{WIND}FREQUENCIES HARMONIC=1")
    assert message in folder.fea("post", "-c", "DAMPING 1 / 1 2", "-c", command, status=2).stderr
