import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx
from scipy.spatial.transform import Rotation

from solvia_py.linalg import definite
from solvia_py.solve import restraints, unknowns
from tests.frames import CANTILEVER, MEMBER, MOTIONS, SECTION_FORCES, SPAN, TIP_LOAD, numbers
from tests.helpers import ROOT, refusal, run

HINGED = """COORDINATES / 1 TO 3 {end} {member} GLINE 1 3 EL=2
ENDRELEASE 1 11 / EDATA / 1 1 1
FIXBOUNDARIES 12346 / 1
FIXBOUNDARIES 23 / 3
"""


@pytest.mark.parametrize("load", ["2 Z -1", "3 X 1", "1 Z 1"])
@pytest.mark.parametrize("length", [1e-3, 7.3, 1e4])
def test_a_mechanism_is_named_under_any_load(backend, load, length):
    messages = refusal(HINGED.format(end=length, member=MEMBER) + f"LOADS CONC / {load}", 3)
    assert "mechanism: node 2 Z " in messages
    assert messages.splitlines()[-3].startswith("deck.in:1:")


def test_a_beam_free_to_spin_is_named(backend):
    assert "node 1 RX and node 2 RX" in refusal(SPAN + "FIXBOUNDARIES 123 / 1 2\n" + TIP_LOAD, 3)


def test_a_mechanism_is_found_inside_a_slender_model(backend):
    deck = f"""COORDINATES / 1 / 2 700 300 900 / 3 700 900 900 {MEMBER}
        GLINE 1 2 EL=1500 / GLINE 2 3
        ENDRELEASE 1 5 / EDATA / ENTRIES EL ENDRELEASE / 1501 1
        FIXBOUNDARIES / 1
        LOADS CONCENTRATED / 2 X 1"""
    assert "mechanism: node 3 Z can" in refusal(deck, 3)


@pytest.mark.parametrize("elements", [1, 300, 3000])
def test_a_slender_cantilever_is_neither_wrong_nor_refused(backend, elements):
    folder = run(
        f"""COORDINATES / 1 / 2 2 1 2
        MATERIAL 1 ELASTIC E=2E11
        EGROUP 1 BEAM SHEAR=NO / SECTION 1 RECTANGULAR 0.005 0.005
        GLINE 1 2 EL={elements}
        FIXBOUNDARIES / 1
        LOADS CONCENTRATED / 2 X (1.23/SQRT(2)) / 2 Z (-1.23/SQRT(2))"""
    )
    assert np.linalg.norm(folder.table("NLIST N2").array("UX UY UZ")) == approx(1.06272)


def springs_in_series(stiff):
    return f"""COORDINATES / 1 TO 3 2
        EGROUP 1 SPRING / PROPERTYSET 1 K=1 / PROPERTYSET 2 K={stiff}
        GLINE 1 3 EL=2 / EDATA / 1 1 / 2 2
        FIXBOUNDARIES / 1
        LOADS CONCENTRATED / 3 X 0.7"""


def test_a_stiff_part_next_to_a_soft_one_is_no_error(backend):
    folder = run(springs_in_series(1e10))
    assert "warning" not in folder.messages
    assert folder.table("ELIST")["FR"] == approx([0.7, 0.7], rel=1e-5)


def test_forces_lost_to_round_off_are_not_listed_quietly():
    folder = run(springs_in_series(1e14))
    assert "round-off" in folder.messages
    assert folder.table("NLIST N3").cell("UX") == approx(0.7)


def test_a_stiff_direction_does_not_hide_a_soft_one():
    folder = run(
        """COORDINATES / 1
        EGROUP 1 SPRING X / PROPERTYSET 1 K=1E20 / ENODES / 1 1
        EGROUP 2 SPRING Y / PROPERTYSET 1 K=1E-3 / ENODES / 1 1
        LOADS CONCENTRATED / 1 Y 1"""
    )
    assert folder.table("NLIST").cell("UY") == approx(1000)


def two_bars(turn, load):
    rows = [f"{n} {numbers(turn @ p)}" for n, p in enumerate([(-3, 4, 0), (0, 0, 0), (3, 4, 0)], 1)]
    loads = [f"2 {d} {value:.17g}" for d, value in enumerate(turn @ load, 1)]
    return f"""COORDINATES / {" / ".join(rows)}
        MATERIAL 1 ELASTIC E=1 / EGROUP 1 TRUSS AREA=1 / ENODES / 1 1 2 / 2 2 3
        FIXBOUNDARIES / 1 3
        LOADS CONCENTRATED / {" / ".join(loads)}"""


@pytest.mark.parametrize("turn", [np.eye(3), Rotation.from_rotvec([0.3, 0.9, -0.5]).as_matrix()])
def test_a_direction_that_nothing_holds_is_dropped_unless_loaded(turn):
    assert run(two_bars(turn, [0, -8, 0])).table("ELIST")["FR"] == approx([5, 5])
    assert "deck.in:4:" in refusal(two_bars(turn, [0, -8, 1e-3]), 3)


def test_a_moment_on_a_truss_joint_is_refused():
    assert "node 2 is loaded in RZ" in refusal(two_bars(np.eye(3), [0, 1, 0]) + " / 2 6 1", 3)


def test_many_load_cases_share_one_factorisation(monkeypatch):
    calls, factorise = [], unknowns.factorise
    monkeypatch.setattr(
        unknowns, "factorise", lambda *a, **k: calls.append(1) or factorise(*a, **k)
    )
    folder = run(CANTILEVER + "".join(f"LCASE {n} / LOADS CONC / 2 X {n}\n" for n in range(1, 101)))
    assert len(calls) == 1
    assert folder.table("NHISTORY NODE=2 DIRECTION=X")["VALUE"] == approx(np.arange(1, 101) / 500)


def test_time_functions_scale_loads_and_imposed_displacements():
    deck = CANTILEVER + (
        "MASTER NSTEP=4 DT=0.5\nTIMEFUNCTION 1 / 0 0 / 2 4\nTIMEFUNCTION 2 / 0 1 / 2 0\n"
        "LOADS CONCENTRATED / 2 X 500\nLOADS DISPLACEMENTS / 1 1 8 2\n"
    )
    history = run(deck).table("NHISTORY NODE=2 DIRECTION=1")
    assert history["TIME"].tolist() == [0.5, 1, 1.5, 2]
    assert history["VALUE"] == approx([1 + 6, 2 + 4, 3 + 2, 4 + 0])
    assert "deck.in:8:1: error: TIMEFUNCTION 1 runs from 0 to 2" in refusal(deck + "MASTER NSTEP=5")


def test_the_balance_check_catches_wrong_reactions(monkeypatch):
    reactions = restraints.Restraints.reactions
    monkeypatch.setattr(restraints.Restraints, "reactions", lambda *a: 1.1 * reactions(*a))
    assert "out of balance" in refusal(CANTILEVER + TIP_LOAD, 3)


POINTS = np.array([[0, 0, 0], [0, 0, 3], [4, 1, 3], [4, 2, 0], [1, 5, 2.0]])


def space_frame(turn=np.eye(3), labels=(1, 2, 3, 4, 5), unit=1.0, scale=1.0):  # noqa: B008
    """Every length is multiplied by `unit`, and every load by `scale`."""
    a, b, c, d, e = labels
    rows = sorted(zip(labels, POINTS @ turn.T * unit, strict=True), key=lambda row: row[0])
    force = " / ".join(f"{c} {i} {v:.17g}" for i, v in enumerate(turn @ [5, -2, 1] * scale, 1))
    folder = run(
        f"""COORDINATES / {" / ".join(f"{label} {numbers(xyz)}" for label, xyz in rows)}
        MATERIAL 1 ELASTIC E={2e8 / unit**2} NU=0.3 DENSITY={8 / unit**3}
        EGROUP 1 BEAM STATIONS=3
        SECTION 1 L {numbers(np.array([0.2, 0.3, 0.02, 0.01]) * unit)} SOFFSET={0.05 * unit}
        ENODES / 1 {e} {a} {b} / 2 {e} {b} {c} / 3 {e} {c} {d}
        ENDRELEASE 1 11 / EDATA / ENTRIES EL ENDRELEASE RIGID1 / 2 1 {0.3 * unit}
        LOADS ELEMENT / 2 S {3 * scale / unit} {-scale / unit}
        EGROUP 2 TRUSS AREA={1e-3 * unit**2} / ENODES / 1 {b} {d}
        RIGIDLINK / {e} {b}
        MASSES / {e} 2
        FIXBOUNDARIES / {a} {d}
        LOADS CONCENTRATED / {force}
        LOADS MASSPROPORTIONAL {numbers(turn @ [0, 0, -9] * scale)}"""
    )
    motions = folder.table(f"NLIST N{c}").array(MOTIONS).reshape(2, 3) @ turn / [[unit], [1]]
    forces = folder.table("ELIST EG1").array(SECTION_FORCES) / np.repeat([1, unit], 3)
    return motions / scale, forces / scale


@given(
    st.tuples(*[st.floats(-2, 2)] * 3),
    st.lists(st.integers(1, 2**31 - 1), min_size=5, max_size=5, unique=True),
    st.sampled_from([1e-3, 1, 1e3]),
    st.sampled_from([1e-12, -1, 1e12]),
)
def test_answers_do_not_depend_on_axes_numbers_units_or_load_scale(rotation, labels, unit, scale):
    turn = Rotation.from_rotvec(rotation).as_matrix()
    for ours, theirs in zip(space_frame(turn, labels, unit, scale), space_frame(), strict=True):
        assert_allclose(ours, theirs, atol=1e-8 * np.abs(theirs).max())


def test_reversing_the_elements_changes_no_displacement():
    deck = CANTILEVER + "LOADS ELEMENT INPUT=LINES / 1 2 Z 1 5 1 3\nLOADS POINT LINES / 1 2 Y 2 1"
    forward, back = (
        run(deck.replace("GLINE 1 2", f"GLINE {ends} EL=3")).table("NLIST N2").array(MOTIONS)
        for ends in ("1 2", "2 1")
    )
    assert_allclose(forward, back, atol=1e-14)


@pytest.mark.parametrize(("elements", "axis"), [(50000, (1, 0, 0)), (20000, (2 / 3, 1 / 3, 2 / 3))])
def test_a_very_finely_divided_cantilever_keeps_its_digits(elements, axis):
    across = np.array([axis[2], 0, -axis[0]]) / np.hypot(axis[0], axis[2])
    folder = run(
        f"""COORDINATES / 1 / 2 {numbers(100 * np.array(axis))}
        MATERIAL 1 ELASTIC E=2.9E7 NU=0.3
        EGROUP 1 BEAM / SECTION 1 GENERAL AREA=10 SINERTIA=200 TINERTIA=200 RINERTIA=400
        GLINE 1 2 EL={elements}
        FIXBOUNDARIES / 1
        LOADS CONCENTRATED / 2 X {1e4 * across[0]} / 2 Z {1e4 * across[2]}"""
    )
    assert "round-off leaves errors" in folder.messages
    tip = folder.table("NLIST N2").array("UX UY UZ")[0]
    assert tip == approx(1e4 * 100**3 / (3 * 2.9e7 * 200) * across, abs=1e-7)


def test_a_solution_that_does_not_settle_is_not_called_a_mechanism_outright(monkeypatch):
    monkeypatch.setattr(definite, "MOST_ITERATIONS", 1)
    deck = CANTILEVER.replace("GLINE 1 2", "GLINE 1 2 EL=5000") + TIP_LOAD
    assert "or too ill-conditioned" in refusal(deck, 3)


def test_a_solution_out_of_balance_is_refused_at_a_line():
    deck = (ROOT / "decks/cosmos/f17-compressed-bar.in").read_text()
    message = refusal(re.sub(r"WTOP=\S+", "WTOP=1E49", deck), 3)
    assert re.search(r"deck.in:\d+:\d+: error: loads and reactions are out of balance", message)
