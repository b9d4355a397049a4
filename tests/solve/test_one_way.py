"""Tension-only and compression-only members, gaps and foundations."""

import itertools

import numpy as np
import pytest
from pytest import approx

from tests.helpers import refusal, run

SPRUNG = """
MASTER IDOF=001111
COORDINATES / 1 0 0
MATERIAL 1 ELASTIC E=1 ALPHA=1
EGROUP 2 SPRING DIRECTION=X / PROPERTYSET 1 K={k} / ENODES / 1 1
EGROUP 3 SPRING DIRECTION=Y / ENODES / 1 1
"""


def test_a_slack_member_returns():
    deck = (
        SPRUNG.format(k=1)
        + """
COORDINATES / 2 -1 0 / 3 1 -1
EGROUP 1 TRUSS BEHAVIOUR=TENSION
ENODES / 1 2 1 / 2 3 1
EDATA / 1 1 / 2 (2 * 2**0.5)
FIXBOUNDARIES / 2 3
LOADS CONCENTRATED / 1 X 1 / 1 Y -4
"""
    )
    folder = run(deck)
    assert folder.table("NLIST N1").array("UX UY")[0] == approx([0.5, -4])
    assert list(folder.table("ELIST EG1")["FR"]) == [approx(0.5), 0]
    assert folder.table("LIST ITERATIONS")["SLACK"] == 1


@pytest.mark.parametrize("seed", range(8))
def test_a_fan_of_bars_agrees_with_trying_every_set(seed):
    random = np.random.default_rng(seed)
    angles, areas = random.uniform(0, 2 * np.pi, 7), 10 ** random.uniform(-1, 4, 7)
    load, cooling = random.normal(size=2), random.normal() * 0.01
    towards = -np.c_[np.cos(angles), np.sin(angles)]
    rows = " / ".join(f"{n + 2} {-x} {-y}" for n, (x, y) in enumerate(towards))
    deck = (
        SPRUNG.format(k=0.1)
        + f"""
COORDINATES / {rows}
EGROUP 1 TRUSS BEHAVIOUR=TENSION
ENODES / 1 2 1 TO 7 8 1
EDATA / {" / ".join(f"{n + 1} {area}" for n, area in enumerate(areas))}
FIXBOUNDARIES / 2 TO 8
LOADS CONCENTRATED / 1 X {load[0]} / 1 Y {load[1]}
LOADS TEMPERATURE / 1 {-cooling} TO 8 {-cooling}
"""
    )
    for taut in map(np.array, itertools.product([False, True], repeat=7)):
        stiffness = 0.1 * np.eye(2) + towards.T * (areas * taut) @ towards
        moved = np.linalg.solve(stiffness, load - towards.T @ (areas * taut) * cooling)
        stretch = towards @ moved + cooling
        if ((stretch > 0) == taut).all():
            break
    folder = run(deck)
    assert folder.table("NLIST N1").array("UX UY")[0] == approx(moved)
    assert folder.table("ELIST EG1")["FR"] == approx(areas * stretch * taut)


GAP = """
COORDINATES / 1 0
EGROUP 1 SPRING DIRECTION=Z BEHAVIOUR=COMPRESSION CLEARANCE=2
PROPERTYSET 1 K=1E12
ENODES / 1 1
"""


def test_a_gap_acts_only_once_it_has_closed():
    cases = "".join(
        f"LCASE {n}\nLOADS CONCENTRATED / 1 Z {p}\n" for n, p in enumerate((3, -1, -5), 1)
    )
    folder = run(GAP + "EGROUP 2 SPRING DIRECTION=Z\nPROPERTYSET 1 K=1\nENODES / 1 1\n" + cases)
    assert folder.table("NLIST TIME=ALL")["UZ"] == approx([3, -1, -2])
    assert folder.table("ELIST EG1 TIME=ALL")["FT"] == approx([0, 0, -3], rel=1e-3)


def test_a_body_falls_onto_its_gap_but_cannot_hang_from_it():
    deck = GAP.replace("1E12", "10") + "LOADS CONCENTRATED / 1 Z {}"
    assert run(deck.format(-5)).table("NLIST")["UZ"] == approx(-2.5)
    assert "element 1 of group 1 slack, nothing holds node 1 Z" in refusal(deck.format(5), 3)


BRACED = """
MASTER IDOF=001111
COORDINATES / 1 0 0 / 2 4 0 / 3 4 3 / 4 0 3
MATERIAL 1 ELASTIC E=1E4
EGROUP 1 TRUSS AREA={area}
ENODES / 1 1 4 / 2 2 3 / 3 3 4
EGROUP 2 TRUSS AREA=1 BEHAVIOUR=TENSION
ENODES / 1 1 3 / 2 2 4
FIXBOUNDARIES / 1 2
LOADS CONCENTRATED / 3 Y -100 / 4 Y -100 / 3 X {wind}
"""


@pytest.mark.parametrize("wind", [8, 0.01, -1e-4])
def test_both_braces_go_slack_under_weight_and_one_returns(wind):
    forces = run(BRACED.format(area=1, wind=wind)).table("ELIST EG2")["FR"]
    assert forces == approx(np.maximum([1.25 * wind, -1.25 * wind], 0), abs=1e-9)


def test_free_play_is_warned_of():
    folder = run(BRACED.format(area=1, wind=0))
    assert "only one of many" in folder.messages
    assert folder.table("ELIST EG1")["FR"] == approx([-100, -100, 0], abs=1e-6)


def test_one_way_bracing_with_p_delta():
    folder = run("ANALYSIS PDELTA=YES" + BRACED.format(area=1e6, wind=8))
    sway = 0.0
    for _ in range(50):
        brace = 2000 * 0.8 * sway
        # Across the brace, its tension helps; the columns carry its pull as well as the weight.
        sway = 8 / (2000 * 0.64 + brace / 5 * 0.36 - (200 + 0.6 * brace) / 3)
    assert folder.table("NLIST N3")["UX"] == approx(sway, rel=1e-4)
    assert folder.table("ELIST EG2")["FR"] == approx([brace, 0], rel=1e-4)
    heavy = BRACED.format(area=1e6, wind=8).replace("-100", "-2000")
    assert "buckling load" in refusal("ANALYSIS PDELTA=YES" + heavy, 3)


def test_buckling_and_frequencies_leave_out_slack_members_or_warn():
    deck = BRACED.format(area=1e6, wind=0.01) + "MASSES / 3 1 0 0\n"
    folder = run(deck + "BUCKLING-LOADS\nFREQUENCIES PRESTRESS=YES")
    assert "stay engaged or slack" in folder.messages
    assert folder.table("BUCKLING-LOADS")["FACTOR"] == approx(1280 * 3 / 200, rel=1e-4)
    assert folder.table("FREQUENCIES")["OMEGA"] == approx((1280 - 200 / 3) ** 0.5, rel=1e-4)
    assert "engaged both ways" in run(deck + "FREQUENCIES").messages
    assert "cannot honour" in refusal(deck + "MASTER NSTEP=2 DT=1\nANALYSIS DYNAMIC")


FOOTING = """
MASTER IDOF=110101
COORDINATES / 1 0 / 2 6
MATERIAL 1 ELASTIC E=1E9
EGROUP 1 BEAM KT=100 BEHAVIOUR=COMPRESSION STATIONS=3
SECTION 1 RECTANGULAR WTOP=1 D=1
GLINE 1 2 EL=4
LOADS CONCENTRATED / 1 Z -90 / 1 RY {moment}
"""


def test_a_stiff_footing_lifts_off_beyond_three_times_the_edge_distance():
    folder = run(FOOTING.format(moment=90))
    assert folder.table("NLIST N1")["UZ"] == approx(-60 / 100, rel=5e-3)
    forces = folder.table("ELIST")
    assert forces.where(ELEMENT=3).array("FT MS") == approx(0, abs=1e-5)
    assert forces.cell("FT", ELEMENT=1, POINT=3) == approx(90 * 0.75**2, rel=5e-3)
    assert folder.table("SUMMATION KIND=REACTION").array("FZ MY")[0] == approx([90, -90])
    assert "the foundation of" in refusal(FOOTING.format(moment=-10), 3)


def test_a_weightless_beam_touches_over_half_a_wave():
    """Weitsman (1970): the contact reaches pi / (2 beta) each way."""
    deck = """
MASTER IDOF=110101
COORDINATES / 1 0 / 2 5
MATERIAL 1 ELASTIC E=1
EGROUP 1 BEAM KT=4 BEHAVIOUR=COMPRESSION
SECTION 1 GENERAL AREA=1 SINERTIA=1 TINERTIA=1 RINERTIA=1
GLINE 1 2 EL=20
FIXBOUNDARIES 5 / 1
LOADS CONCENTRATED / 1 Z -0.5
"""
    assert run(deck).table("NLIST N1")["UZ"] == approx(-1 / 8 / np.tanh(np.pi / 2), rel=2e-4)


def test_a_stiff_slab_lifts_off():
    deck = """
COORDINATES / 1 0 0 / 2 6 0 / 3 6 1 / 4 0 1
MATERIAL 1 ELASTIC E=1E9
EGROUP 1 PLATE FOUNDATION=100 BEHAVIOUR=COMPRESSION
THICKNESS 1 1
GSURFACE 1 2 3 4 EL1=6
MASTER IDOF=110001
LOADS CONCENTRATED / 1 Z -45 / 4 Z -45 / 1 RY 45 / 4 RY 45
"""
    folder = run(deck)
    assert folder.table("NLIST N1")["UZ"] == approx(-60 / 100, rel=1e-4)
    pressure = folder.table("ELIST KIND=PRESSURE")
    assert pressure.where(ELEMENT=1)["PRESSURE"].mean() == approx(-50, rel=1e-4)
    assert not pressure.where(ELEMENT=4)["PRESSURE"].any()


@pytest.mark.parametrize(
    ("deck", "complaint"),
    [
        (GAP.replace("BEHAVIOUR=COMPRESSION", ""), "needs BEHAVIOUR"),
        (GAP.replace("DIRECTION=Z", "DIRECTION=MATRIX").replace("K=1E12", "/ 1 1 5"), "MATRIX"),
        (FOOTING.format(moment=0).replace("KT=100", ""), "rests on none"),
    ],
)
def test_refusals(deck, complaint):
    assert complaint in refusal(deck)


def test_a_footing_that_lifts_off_under_a_leaning_post():
    """The load rides on a rigid post, so the tilt moves it nearer to the edge."""
    post = "COORDINATES / 3 1.5 0 2\nRIGIDLINK / 3 101\nLOADS CONCENTRATED / 3 Z -90"
    deck = FOOTING.replace("110101", "010101").replace("LOADS CONCENTRATED / 1 Z -90", post)
    folder = run(f"ANALYSIS PDELTA=YES{deck.format(moment=0)}FIXBOUNDARIES 1 / 1")
    edge = 1.5
    for _ in range(50):
        tilt = 2 * 90 / (100 * (3 * edge) ** 2)
        edge = 1.5 - 2 * tilt
    assert folder.table("NLIST N1")["RY"] == approx(-tilt, rel=5e-3)


def test_a_slack_brace_carries_nothing_in_a_mode():
    folder = run(BRACED.format(area=1e6, wind=0.01) + "BUCKLING-LOADS")
    # A unit sway stretches the taut brace, of length 5, by 4 / 5.
    braces = folder.table("ELIST EG2 RESPONSETYPE=BUCKLINGMODE")["FR"]
    assert braces == approx([1e4 / 5 * 4 / 5, 0], rel=1e-4)
