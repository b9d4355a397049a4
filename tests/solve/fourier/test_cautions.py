from tests.helpers import run
from tests.pre.test_pairings import reopened

RING = """
COORDINATES / 1 0 1 0 / 2 0 2 0 / 3 0 2 1 / 4 0 1 1
MATERIAL 1 ELASTIC E=100 NU=0.3
EGROUP 1 PLANE AXISYMMETRIC
ENODES / 1 1 2 3 4
FIXBOUNDARIES / 1 2
"""
PRESS = "LOADS CONCENTRATED / 3 3 -1\n"


def test_buckling_of_rings_without_harmonics_is_warned_of():
    assert "axisymmetric modes only" in run(RING + PRESS + "BUCKLING-LOADS").messages


def test_a_variation_without_loads_is_warned_of():
    assert "no loads follow" in run(RING + "FOURIER COSINE 2\nFOURIER COSINE 3\n" + PRESS).messages


def test_a_variation_from_an_earlier_run_is_pointed_out():
    first, start = RING + "FOURIER COSINE 2\n" + PRESS, "DATABASE OPEN\nDELETE LOADS\n"
    assert "FOURIER of an earlier run" in reopened(first, start + PRESS).messages
    assert "warning" not in reopened(first, start + "FOURIER SINE 3\n" + PRESS).messages
