"""Text listings are the same whatever the round-off."""

import numpy as np
import pytest

from solvia_py.output.render import text_cells
from tests.frames import CANTILEVER
from tests.helpers import run

SKEW = CANTILEVER.replace("2 4", "2 4 1 3").replace("GLINE 1 2", "GLINE 1 2 EL=7")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, "0"),
        (-3e-11, "0"),
        (1.234567e-8, "1.23E-08"),
        (0.01953125 * (1 + 1e-13), "1.95312E-02"),
        (0.01953125 * (1 - 1e-13), "1.95312E-02"),
        (-0.99999999999, "-1.00000E+00"),
    ],
)
def test_only_digits_above_round_off_are_shown(value, text):
    assert text_cells(np.array([value]), 1.0) == [text]


def test_a_listing_that_is_all_round_off_shows_zeros():
    folder = run(SKEW + "LOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 37")
    for command in ("ELIST", "ELIST EL3", "EMAX", "NLIST KIND=REACTION", "SUMMATION"):
        assert "E-" not in folder.fea("post", command).stdout


def test_text_does_not_depend_on_the_solver_or_the_threads(monkeypatch):
    folder = run(SKEW + "LOADS MASSPROPORTIONAL ZFACTOR=-1\nFREQUENCIES NEIG=4")
    folder.write("deck.post", "NLIST\nELIST\nEMAX\nFREQUENCIES\nLIST EQUILIBRIUM\nNLIST RESP=VIB")
    first = folder.fea("run", "deck.in").stdout
    monkeypatch.setenv("FEA_SOLVER", "superlu")
    monkeypatch.setenv("FEA_THREADS", "1")
    assert folder.process("run", "deck.in").communicate()[0] == first
