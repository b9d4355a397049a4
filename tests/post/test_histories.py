"""What is saved of a time history, and what POST makes of it."""

import shutil
import tracemalloc

import numpy as np
import pytest
from pytest import approx

from solvia_py.post.commands.listings import node_results
from solvia_py.post.dynamics.oscillator import peak_response
from solvia_py.solve.transient import recording
from tests.helpers import MANUAL_DECKS, Folder, needs_manual_decks, run

BAR = """
    MASTER IDOF=011111 NSTEP={steps} DT=0.01
    ANALYSIS DYNAMIC
    COORDINATES / 1 / 2 1.
    MATERIAL 1 ELASTIC E=1 DENSITY=1
    EGROUP 1 TRUSS / GLINE 1 2 EL={elements} / EDATA / 1 1.
    FIXBOUNDARIES / 1
    TIMEFUNCTION 1 / 0 1 / 1 -1 / 100 3
    LOADS CONCENTRATED / 2 1 1.
"""
SHORT = BAR.format(steps=60, elements=4)
TIP = "NHISTORY NODE=2 DIRECTION=1"


@pytest.fixture(scope="module")
def whole():
    return run(SHORT)


def complaint(folder, *commands):
    return folder.fea("post", *(w for each in commands for w in ("-c", each)), status=2).stderr


def test_chosen_steps_equal_those_of_the_whole_history(whole, monkeypatch):
    monkeypatch.setattr(recording, "MOST_STEPS_IN_A_BATCH", 7)
    folder = run(
        SHORT
        + """
        NSAVESTEPS FIRST1=10 INCR1=20 / ESAVESTEPS FIRST1=5 LAST1=25 INCR1=10 FIRST2=59
        NHIST-PORTHOLE VELSCAN=ABSMAX / 2 1 ACC / 101 1 / 2 1 / 1 1 REACTION
        """
    )
    for query, steps in (
        (TIP, slice(None)),
        (f"{TIP} KIND=ACC TSTART=0.5", slice(None)),
        ("NHISTORY NODE=1 DIRECTION=1 KIND=REACTION", slice(None)),
        (f"{TIP} KIND=VELOCITY", [10, 30, 50, 60]),
        ("EHISTORY ELEMENT=2 KIND=FR", [5, 15, 25, 59, 60]),
    ):
        expected = whole.table(query).array("TIME VALUE")[steps]
        assert folder.table(query).array("TIME VALUE") == approx(expected)
    assert "only 5 of these 61 steps were saved" in folder.messages
    peak, scan = whole.table("NMAX N2 1 VELOCITY TIME=ALL"), folder.table("LIST SCAN VELOCITY")
    assert scan.where(NODE=2).array("TIME-UX UX") == approx(peak.array("TIME VALUE"))
    assert "elements were not saved at TIME 0.1; see ESAVESTEPS" in complaint(
        folder, "ELIST TIME=0.1"
    )
    assert "nodes were not saved at TIME 0.05" in complaint(folder, "NLIST TIME=0.05")
    assert "not a step that was saved; the nearest is 0.3" in complaint(folder, "NLIST TIME=0.31")
    assert "at every step" in complaint(folder, "RESPONSE-SPECTRUM NODE=101 DIR=1 FSTART=1")


def test_a_node_that_was_not_saved_is_an_error():
    folder = run(SHORT + "PORTHOLE SAVEDEFAULT=NO / NHIST-PORTHOLE / 2 1 DISP")
    assert "node 101 was not saved" in complaint(folder, "NHISTORY NODE=101 DIRECTION=1")
    assert "no element results" in complaint(folder, "ELIST")


def test_extremes_over_time_do_not_depend_on_the_pieces(whole, monkeypatch):
    values = whole.table("NLIST KIND=ACC TIME=ALL")["UX"]
    monkeypatch.setattr(node_results, "ROWS_AT_ONCE", 40)
    found = whole.table("NMAX DIRECTION=1 KIND=ACC NUMBER=3 TIME=ALL")["VALUE"]
    assert found == approx(sorted(values, key=abs, reverse=True)[:3])
    forces = whole.table("ELIST TIME=ALL")["FR"]
    assert whole.table("EMAX KIND=FR TYPE=MIN TIME=ALL").cell("VALUE") == approx(forces.min())


def test_memory_does_not_grow_with_the_steps(monkeypatch):
    monkeypatch.setattr(recording, "MOST_STEPS_IN_A_BATCH", 100)

    def peak(steps):
        folder = Folder().write("deck.in", BAR.format(steps=steps, elements=50))
        folder.fea("pre", "deck.in")
        tracemalloc.start()
        folder.fea("solve")
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    assert peak(200) * 1.2 > peak(1000)


def test_later_runs_inherit_delete_and_combine(whole):
    folder = run(SHORT + "DISKFILE SOLVIA63.DAT 'push'")
    folder.write(
        "more.in",
        """
        DATABASE OPEN
        DELETE LOADS / LOADS CONCENTRATED / 2 1 -3.
        DISKFILE SOLVIA63.DAT 'pull'
        """,
    ).fea("run", "more.in")
    both = "DATABASE NHIST-PORTHOLE=COMBINATION / 2 'push' / -1 'pull'"
    for query in (TIP, "EHISTORY ELEMENT=1 KIND=FR"):
        single = whole.table(query)["VALUE"]
        assert folder.table(query)["VALUE"] == approx(-3 * single)
        assert folder.table("DISKFILE SOLVIA63.DAT 'push'", query)["VALUE"] == approx(single)
        assert folder.table(both, query)["VALUE"] == approx(5 * single)
    assert "several runs have a time history" in complaint(folder, "DATABASE ADD", TIP)
    assert "there are PUSH and PULL" in complaint(folder, "DISKFILE SOLVIA63.DAT 'other'")
    folder.write("short.in", "DATABASE OPEN / MASTER NSTEP=9").fea("run", "short.in")
    assert "differ in NSTEP or DT" in complaint(folder, both)


def test_static_cases_of_two_runs_are_added():
    static = SHORT.split("TIMEFUNCTION")[0].replace("DYNAMIC", "").replace("NSTEP=60 DT=0.01", "")
    folder = run(static + "LCASE 1 / LOADS CONCENTRATED / 2 1 1.")
    second = "DATABASE OPEN / LCASE 2 / DELETE LOADS / LOADS CONCENTRATED / 2 1 4."
    folder.write("more.in", second).fea("run", "more.in")
    assert folder.table("DATABASE ADD", TIP).array("TIME VALUE") == approx(
        np.array([[1, 1], [2, 4]])
    )


@pytest.mark.parametrize("step", [0.003, 0.37, 5.0])
@pytest.mark.parametrize("ratio", [0.0, 0.05])
def test_an_oscillator_under_a_step_peaks_as_theory_says_whatever_the_sampling(step, ratio):
    overshoot = np.exp(-np.pi * ratio / np.sqrt(1 - ratio**2))
    peaks = peak_response(np.ones(int(6 / step) + 1), step, 1.2, ratio)
    assert peaks[0] == approx((1 + overshoot) / 1.2**2, rel=5e-4)


def test_a_spectrum_matches_an_independent_simulation(whole):
    from scipy.signal import lsim

    base = whole.table(f"{TIP} KIND=ACC")
    times = np.linspace(0, 0.6, 3001)
    load = np.interp(times, base["TIME"], base["VALUE"])
    omega = 2 * np.pi * 7
    rates = [[0, 1], [-(omega**2), -0.1 * omega]]
    response = lsim((rates, [[0], [-1]], [[1, 0], *rates], np.zeros((3, 1))), load, times)[1]
    for kind, peak in zip(("DISP", "VELOCITY", "ACC"), np.abs(response).max(axis=0), strict=True):
        table = whole.table(f"RESPONSE-SPECTRUM {kind} 2 1 FSTART=1 FEND=10 FINC=2 / 2. 5.")
        assert table.where(DAMPING=2)["FREQUENCY"] == approx([1, 3, 5, 7, 9, 10])
        assert table.cell("VALUE", DAMPING=5, FREQUENCY=7) == approx(peak, rel=1e-3)
    assert "up to 10 Hz the frequencies are over 10% apart" in whole.messages


def manual(*decks):
    folder = Folder()
    for pattern in ("a9[23]a.*", "a101*", "A92*", "A79*"):
        for path in MANUAL_DECKS.glob(pattern):
            shutil.copy(path, folder.path)
    for deck in decks:
        folder.fea("run", f"{deck}.in", "--no-plots")
    return folder


@needs_manual_decks
@pytest.mark.parametrize(("deck", "step"), [("a92a", 0.001), ("a93a", 0.002)])
def test_the_manuals_beam_follows_the_series_as_the_trapezoidal_rule_shifts_it(deck, step):
    folder = manual(deck)
    table = folder.table("NHISTORY NODE=2 DIRECTION=3")
    n, rigidity = np.arange(1, 10 if deck == "a93a" else 40, 2), 2e11 * 1.01159e-6
    waves = n * np.pi / 2
    omega = waves**2 * np.sqrt(rigidity / 78 / (1 + waves**2 * 1.01159e-4))
    swing = 1 - np.cos(np.outer(table["TIME"], 2 / step * np.arctan(omega * step / 2)))
    # Twenty elements put the higher modes slightly out of phase: 0.006% of the peak is allowed.
    assert table["VALUE"] == approx(swing @ (100 / rigidity / waves**4), abs=1e-8)
    moment = folder.table("EHISTORY ELEMENT=10 POINT=2 KIND=MS")["VALUE"]
    assert moment == approx(-swing @ (100 / waves**2), abs=1.5)


@needs_manual_decks
def test_the_manuals_combined_halves_equal_the_whole_frame():
    halves, frame = manual("a101a", "a101b"), manual("a101e")
    for script, sign, half_node, node in (("a101c", 1, 5, 5), ("a101d", -1, 8, 7)):
        halves.fea("post", f"{script}.post", "--no-plots")
        combined = f"DATABASE NHIST=COMBINATION / 0.5 'A101A.DAT' / {sign / 2} 'A101B.DAT'"
        for direction, mirror in ((1, sign), (2, 1)):
            for kind in ("DISP", "ACC"):
                query = f"NHISTORY DIRECTION={direction} KIND={kind} NODE="
                expected = frame.table(f"{query}{node}")["VALUE"]
                found = mirror * halves.table(combined, f"{query}{half_node}")["VALUE"]
                assert len(found) == 2201
                assert found == approx(expected, abs=1e-7 * np.abs(expected).max())


def test_an_oscillator_starts_from_rest_under_a_record_that_does_not_start_at_zero():
    expected = [1 - np.cos(0.2), np.sin(0.2), 1 - np.cos(0.2)]
    assert peak_response(np.ones(5), 0.05, 1.0, 0.0) == approx(expected)
