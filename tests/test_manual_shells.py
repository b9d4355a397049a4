"""The shell decks of the SOLVIA manual, unchanged, against its printed results."""

import numpy as np
import pytest

from tests.helpers import MANUAL_DECKS, Folder, needs_manual_decks

pytestmark = needs_manual_decks


def solved(name, *options):
    folder = Folder()
    folder.fea("run", MANUAL_DECKS / f"{name}.in", "--no-plots", *options)
    return folder


def printed(value, rel=0.001):
    return pytest.approx(value, rel=rel)


def test_a82_stiffened_plate():
    assert solved("a82").table("NLIST N3").cell("UZ") == printed(-0.031497)


def test_a89_laminated_strip():
    moved, table = solved("a89").tables("NLIST N6", "ELIST EL5")
    assert moved.cell("UZ") == printed(-1.06)
    assert table.cell("SXX", NODE=6, LAYER=1, SURFACE="BOTTOM") == printed(682.6)
    assert table.cell("SXZ", NODE=6, LAYER=1, SURFACE="TOP") == printed(-4.1)
    assert table.cell("SXZ", NODE=6, LAYER=2, SURFACE="BOTTOM") == printed(-4.1)


def test_a90_sandwich():
    moved, table = solved("a90").tables("NLIST N3", "SHELLSURFACE LAYER=1 LIST=MID", "ELIST")
    assert moved.cell("UZ") == printed(-0.12241)
    assert table.where(NODE=3).array("SAA SBB")[0] == printed([34609, 13479])
    assert table.where(NODE=142)["SAB"] == printed([-5124, -5117, -5112, -5106])


def test_a91_nine_plies():
    moved, moments = solved("a91").tables("NLIST N3", "NAVERAGE N3 KIND=MRR")
    assert moved.cell("UZ") == printed(-0.44793)
    assert moments.cell("MRR") == printed(-88.54, 0.005)


def test_a96a_channel():
    found = solved("a96a").table("FREQUENCIES")["FREQUENCY"]
    assert not found[:6].any()
    assert found[[6, 7, 9, 10, 13]] == printed([23.4, 25.4, 55.8, 64.2, 123.4], 0.01)
    # The manual has 32.7, 75.9 and 92.9 for the modes of twist, far below Vlasov's theory.
    assert found[[8, 11, 12]] == pytest.approx([36.28, 80.83, 99.01], rel=0.035)


def test_a98_pipe_joint():
    moved, stresses = solved("a98", "--solvia99").tables(
        "NLIST", "SHELLSURFACE LIST=TOP", "EMAX KIND=MISES"
    )
    assert np.linalg.norm(moved.array("UX UY UZ"), axis=1).max() == printed(4.01e-4)
    assert stresses.cell("VALUE") == printed(4.7922e8, 0.01)


def test_a99a_tee():
    moved, table = solved("a99a").tables("NLIST N9", "SHELLSURFACE LIST=TOP", "ELIST")
    assert moved.array("UY RX")[0] == printed([4.03e-3, 9.66e-3], 0.002)
    assert table.cell("SXX", ELEMENT=96, POINT=3) == printed(-59.44e6)
    assert abs(table.cell("SXX", ELEMENT=192, POINT=3)) == printed(5.94e6, 0.005)
    assert abs(table.cell("SXZ", ELEMENT=184, POINT=3)) == printed(7.73e6, 0.005)
