"""The frame decks of the SOLVIA Verification Manual, unchanged, against its printed results."""

import numpy as np
from pytest import approx

from tests.helpers import MANUAL_DECKS, Folder, listings, needs_manual_decks

pytestmark = needs_manual_decks


def solved(name, *options):
    folder = Folder()
    folder.fea("pre", MANUAL_DECKS / f"{name}.in", "--no-plots", *options)
    folder.fea("solve")
    return folder


def test_a83_geared_shafts():
    assert solved("a83").table("FREQUENCIES")["FREQUENCY"] == approx([0.3775, 0.8979], abs=5e-5)


def test_a87_modes_of_a_bent_cantilever():
    modes, shapes = solved("a87").tables("FREQUENCIES", "NLIST N4 TIME=ALL")
    assert modes["FREQUENCY"] == approx([0.73068, 0.76897, 2.3172], rel=2e-5)
    assert modes["GAMMA-X"] == approx([57.9770e-3, 26.0511e-3, 77.2011e-3], rel=1e-5)
    printed = [
        [5.7977, -1.84954, 7.9351],
        [2.60511, 9.64852, 0.345505],
        [7.72011, -1.86687, -6.07575],
    ]
    assert shapes.array("UX UY UZ") == approx(np.array(printed), rel=1e-4)


def test_a88_end_releases():
    assert solved("a88").table("NLIST")["UZ"][1::2] == approx([-1.2504e-4] * 3, rel=5e-5)


def test_a96_free_channel():
    printed = [0] * 6 + [23.5, 25.2, 35.5, 53.2, 64.4, 71.2, 90.6, 97.8]
    assert solved("a96").table("FREQUENCIES")["FREQUENCY"][:14] == approx(printed, rel=2.2e-3)


def test_a97_pipe_with_water():
    folder = solved("a97", "--solvia99")
    assert folder.table("ELIST EL1").array("FR FT MS")[0] == approx([7298, 12235, -5538.1], 5e-5)
    assert folder.table("EMAX KIND=MS TYPE=MAX").cell("VALUE") == approx(2230.5, rel=5e-5)
    assert np.hypot(*folder.table("NLIST").array("UY UZ").T).max() == approx(92.52, rel=1e-4)


def test_a99_tee():
    """The manual's torsion constant is 0.3% below the sum of the two rectangles."""
    tip, stresses = solved("a99").tables("NLIST N3", "ELIST EL2")
    assert tip.array("UY RX")[0] == approx([4.02e-3, 9.29e-3], rel=4e-3)
    printed = [[-59.46, -7.50, 0, 60.87], [-5.95, 0, 7.50, 14.29], [5.95, 10.47, -7.50, 19.09]]
    found = stresses.array("SRR SRS SRT MISES")[[0, 3, 6]] / 1e6
    assert found == approx(np.array(printed), rel=4e-3, abs=1e-9)


def test_a102_conditional_combinations():
    words = (MANUAL_DECKS / "a102.post", "--no-plots", "--format", "csv", "-c", "NLIST KIND=REAC")
    output = solved("a102", "--solvia99").fea("post", *words).stdout
    *_, cases, combinations, _, reactions = listings(output)
    printed = [1045.7, -3159.7, 11622.6, -3159.7, 1045.7]
    assert cases.where(POINT=2)["MS"] == approx(printed, abs=0.05)
    assert combinations.where(POINT=2)["MS"] == approx([13714.0, -6319.4], abs=0.1)
    assert np.abs(reactions["FZ"]).max() == approx(21626, abs=0.5)
