import shutil

import h5py
import numpy as np
import pytest

from tests.frames import CANTILEVER, MEMBER, TIP_LOAD
from tests.helpers import Folder, listings

SOLUTION = "runs/1/solution"


def pair(first, second=None):
    folder = Folder().write("a.in", first).write("b.in", second or first)
    for name in "ab":
        folder.fea("run", f"{name}.in", "--db", f"{name}.h5")
    return folder


def diff(folder, status, *options):
    return folder.fea("diff", "a.h5", "b.h5", "--format", "csv", *options, status=status)


def edit(folder, path, change):
    with h5py.File(folder.path / "b.h5", "r+") as file:
        file[f"{SOLUTION}/{path}"][...] = change(file[f"{SOLUTION}/{path}"][...])


def test_nodes_and_elements_are_matched_by_number():
    deck = (
        "COORDINATES / {}"
        + MEMBER
        + "ENODES / {}\nFIXBOUNDARIES / 1\nLOADS CONC / 3 Z 1\nFREQ NEIG=3"
    )
    first = deck.format("1 / 2 2 1 / 3 4 1 3", "1 0 1 2 / 2 0 2 3")
    diff(pair(first, deck.format("3 4 1 3 / 1 / 2 2 1", "2 0 2 3 / 1 0 1 2")), 0)
    renumbered = pair(first, first.replace("2 0 2 3", "7 0 2 3"))
    assert "elements 2 of group 1 and 7 of group 1" in diff(renumbered, 1).stderr


def test_the_worst_difference_is_named_and_tolerances_are_obeyed():
    folder = pair(CANTILEVER + TIP_LOAD, CANTILEVER.replace("E=1000", "E=1000.1") + TIP_LOAD)
    (table,) = listings(diff(folder, 1).stdout)
    row = table.where(COLUMN="UZ")
    assert (row.cell("FIELD"), row.cell("WHERE")) == ("static DISPLACEMENT", "node 2")
    assert row.array("A B")[0] == pytest.approx([-0.008, -0.008 / 1.0001])
    diff(folder, 0, "--rtol", 2e-4)


def test_a_small_load_case_is_not_hidden_by_a_large_one():
    deck = CANTILEVER + "LCASE 1 / LOADS CONC / 2 Z 1E9\nLCASE 2 / LOADS CONC / 2 Z {}"
    assert listings(diff(pair(deck.format(1), deck.format(1.01)), 1).stdout)[0]["TIME"][0] == 2


def test_results_that_are_all_round_off_agree(monkeypatch):
    deck = CANTILEVER.replace("2 4", "2 4 1 3").replace("GLINE 1 2", "GLINE 1 2 EL=7")
    folder = pair(deck + "LOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 37")
    monkeypatch.setenv("FEA_SOLVER", "superlu")
    folder.fea("solve", "--db", "b.h5")
    diff(folder, 0)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_nan_never_passes_even_against_itself(value):
    folder = pair(CANTILEVER + TIP_LOAD)
    edit(
        folder,
        "static/elements/0/FORCES",
        lambda forces: np.where(forces == forces.max(), value, forces),
    )
    diff(folder, 1, "--rtol", 1e9)
    shutil.copy(folder.path / "b.h5", folder.path / "a.h5")
    diff(folder, 1)


MODES = CANTILEVER.replace("TINERTIA=6", "TINERTIA=8") + "MASTER IDOF=100100\nFREQUENCIES NEIG=4"
COS, SIN = np.cos(0.7), np.sin(0.7)


@pytest.mark.parametrize(
    ("mix", "status"),
    [
        (np.diag([-1, 1, -1, -1]), 0),
        ([[COS, SIN, 0, 0], [-SIN, COS, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]], 0),
        ([[COS, 0, SIN, 0], [0, 1, 0, 0], [-SIN, 0, COS, 0], [0, 0, 0, 1]], 1),
        (np.diag([1.01, 1, 1, 1]), 1),
    ],
)
def test_modes_may_flip_and_repeated_ones_may_turn(mix, status):
    folder = pair(MODES)
    linear = "nodes/DISPLACEMENT nodes/REACTION elements/0/FORCES elements/0/DEFLECTIONS"
    for path in (*linear.split(), "summary/PARTICIPATION"):
        edit(folder, f"modes/{path}", lambda values: np.tensordot(mix, values, axes=1))
    diff(folder, status)


def test_histories_are_compared():
    deck = (
        CANTILEVER
        + TIP_LOAD
        + "MASTER NSTEP=9 DT=0.1\nANALYSIS DYNAMIC\nNHIST-PORTHOLE / 2 3 DISP\n"
    )
    diff(pair(deck), 0)
    assert "history DISPLACEMENT" in diff(pair(deck, deck.replace("TY=3", "TY=4")), 1).stdout
    assert "different TIMEs" in diff(pair(deck, deck.replace("0.1", "0.2")), 1).stderr


def test_other_analyses_differ_and_an_unsolved_model_is_refused():
    folder = pair(CANTILEVER + TIP_LOAD, CANTILEVER + TIP_LOAD + "FREQUENCIES")
    assert "only one solution has the results modes" in diff(folder, 1).stderr
    folder.fea("pre", "b.in", "--db", "b.h5")
    assert "not been solved" in diff(folder, 2).stderr


@pytest.mark.parametrize(
    ("path", "column"),
    [
        ("porthole/summary/DISPLACEMENT", 1),
        ("porthole/summary/REACTION", 0),
        ("modes/summary/PARTICIPATION", 2),
        ("modes/summary/MOVABLE-MASS", 2),
    ],
)
def test_long_levers_hide_no_force_or_rotation(long_cantilever, path, column):
    folder = long_cantilever
    shutil.copy(folder.path / "a.h5", folder.path / "b.h5")
    diff(folder, 0)
    edit(folder, path, lambda values: values * (1 + 1e-3 * np.eye(values.shape[-1])[column]))
    diff(folder, 1)


@pytest.fixture(scope="module")
def long_cantilever():
    return pair(
        CANTILEVER.replace("2 4", "2 4E4").replace("INERTIA=", "INERTIA=1000000")
        + TIP_LOAD
        + "MASTER NSTEP=9 DT=1E3\nANALYSIS DYNAMIC\nFREQUENCIES NEIG=2\n"
        + "NHIST-PORTHOLE / 2 3 DISP / 2 5 DISP / 1 3 REAC / 1 5 REAC\n"
    )


def test_solutions_with_no_values_do_not_agree():
    folder = pair(CANTILEVER + TIP_LOAD)
    with h5py.File(folder.path / "a.h5", "r+") as file:
        del file[f"{SOLUTION}/static"]
    shutil.copy(folder.path / "a.h5", folder.path / "b.h5")
    assert "no results to compare" in diff(folder, 1).stderr


def test_a_moved_node_is_a_difference():
    """No stored result changes here, but the moments about the origin do."""
    deck = CANTILEVER + "LOADS CONCENTRATED / 2 X 1"
    moved = pair(deck, deck.replace("1 / 2 4", "1 0 5 / 2 4 5"))
    assert "nodes 1 and 2" in diff(moved, 1).stderr


def test_totals_that_cancel_agree():
    folder = pair(
        "COORDINATES / 1 0 10 0 / 2 0 10 16\nMATERIAL 1 ELASTIC E=1E7 NU=0.3\n"
        "EGROUP 1 AXISHELL THICKNESS=0.1\nGLINE 1 2 EL=3\nFIXBOUNDARIES / 1\n"
        "LOADS CONCENTRATED / 1 Z 1 / 2 Z -1\nBUCKLING-LOADS HARMONIC=0 LASTHARMONIC=1"
    )
    edit(folder, "static/summary/TOTAL-REACTIONS", lambda totals: totals + 1e-14)
    diff(folder, 0)
