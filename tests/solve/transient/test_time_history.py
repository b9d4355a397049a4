"""Time histories through the command line, against closed forms."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import refusal, run

METHODS = ["NEWMARK", "WILSON", "HILBER-HUGHES", "CENTRAL-DIFFERENCE"]


def oscillator(rest, analysis="", damper=0.0, steps="NSTEP=1000 DT=0.001"):
    """A mass of 2 at node 2, on a spring of 50 from the supported node 1: omega is 5."""
    return f"""
        MASTER IDOF=011111 {steps}
        ANALYSIS DYNAMIC {analysis}
        COORDINATES / 1 / 2 1.
        EGROUP 1 SPRING
        PROPERTYSET 1 K=50 C={damper}
        ENODES / 1 1 2
        FIXBOUNDARIES / 1
        MASSES / 2 2.
        {rest}
    """


def history(folder, node=2, direction=1, kind="DISPLACEMENT"):
    return folder.table(f"NHISTORY NODE={node} DIRECTION={direction} KIND={kind}")["VALUE"]


T = np.linspace(0, 1, 1001)
STEP = "LOADS CONCENTRATED / 2 1 50."


def decay(ratio):
    """From a unit displacement, at rest."""
    damped = 5 * np.sqrt(1 - ratio**2)
    return np.exp(-5 * ratio * T) * (np.cos(damped * T) + 5 * ratio / damped * np.sin(damped * T))


@pytest.mark.parametrize("method", METHODS)
def test_a_step_load_on_a_damped_oscillator(method):
    folder = run(oscillator(STEP, f"METHOD={method}", damper=2))
    assert history(folder) == approx(1 - decay(0.1), abs=3e-5)
    assert history(folder, kind="ACCELERATION")[0] == approx(25)


def test_element_forces_and_reactions_include_the_dashpot():
    folder = run(oscillator(STEP, damper=2))
    force = 50 - 2 * history(folder, kind="ACCELERATION")
    assert folder.table("EHISTORY ELEMENT=1 KIND=FR")["VALUE"] == approx(force, abs=1e-9)
    assert history(folder, 1, kind="REACTION") == approx(-force, abs=1e-9)


@pytest.mark.parametrize(
    ("damping", "analysis"),
    [
        ("RAYLEIGH-DAMPING ALPHA=0.5 BETA=0.02", ""),
        (f"RAYLEIGH-DAMPING PERCENT=10 F1={2.5 / np.pi} F2=7", ""),
        ("MODAL-DAMPING 10", "IMODS=1 NMODES=1"),
        ("MODAL-DAMPING 50 / 1 5 / RAYLEIGH-DAMPING ALPHA=0.5", "IMODS=1 NMODES=1"),
    ],
)
def test_free_decay_from_an_initial_displacement(damping, analysis):
    folder = run(oscillator(f"{damping}\nINITIAL-CONDITIONS DISPLACEMENTS / 2 1 1.", analysis))
    assert history(folder) == approx(decay(0.1), abs=1e-5)


@pytest.mark.parametrize("analysis", ["", "IMODS=1 NMODES=1"])
def test_a_static_start_with_an_initial_velocity(analysis):
    start = "INITIAL-CONDITIONS STATIC / INITIAL-CONDITIONS VELOCITIES / 2 1 5."
    assert history(run(oscillator(f"{STEP}\n{start}", analysis))) == approx(
        1 + np.sin(5 * T), abs=2e-5
    )


@pytest.mark.parametrize("analysis", ["", "IMODS=1 NMODES=1"])
def test_ground_motion_gives_relative_displacement_and_absolute_acceleration(analysis):
    folder = run(oscillator("GROUND-ACCELERATION X=25 / MASSES / 1 3.", analysis))
    assert history(folder) == approx(np.cos(5 * T) - 1, abs=2e-5)
    assert history(folder, kind="ACCELERATION") == approx(25 * (1 - np.cos(5 * T)), abs=5e-4)
    assert history(folder, 1, kind="REACTION") == approx(75 + 50 * (1 - np.cos(5 * T)), abs=1e-3)
    assert "relative to the ground" in folder.fea("post", "NLIST").stdout


def test_a_support_that_starts_at_a_steady_speed():
    moved = "TIMEFUNCTION 1 / 0 0 / 1 1 / LOADS DISPLACEMENTS / 1 1 5."
    assert history(run(oscillator(moved))) == approx(5 * T - np.sin(5 * T), abs=2e-5)


def column(rest, mass="CONSISTENT", analysis="", steps="NSTEP=100 DT=0.002"):
    """A cantilever askew in space, so that no massless rotation lies along an axis."""
    return f"""
        MASTER {steps}
        ANALYSIS DYNAMIC MASSMATRIX={mass} {analysis}
        COORDINATES / 1 / 2 1. 2. 2.
        MATERIAL 1 ELASTIC E=2E11 NU=0.3 DENSITY=7800
        EGROUP 1 BEAM
        SECTION 1 RECTANGULAR WTOP=0.1 D=0.2
        BEAMVECTORS / 1 1. / GLINE 1 2 -1 EL=3
        FIXBOUNDARIES / 1
        {rest}
    """


def everything(folder, kind):
    table = folder.table(f"NLIST WHOLE KIND={kind} TIME=ALL")
    return table.array(" ".join(list(table)[2:8]))


def assert_same(found, expected, tolerance):
    assert np.abs(found - expected).max() <= tolerance * np.abs(expected).max()


def test_moving_the_support_equals_shaking_the_ground():
    times = np.linspace(0, 0.2, 101)
    rows = "\n".join(f"{t} {t**2}" for t in times)
    damping = "RAYLEIGH-DAMPING BETA=1E-4"
    moved = run(column(f"{damping}\nTIMEFUNCTION 1\n{rows}\nLOADS DISPLACEMENTS / 1 1 1."))
    shaken = run(column(f"{damping}\nGROUND-ACCELERATION X=2"))
    assert_same(history(moved) - times**2, history(shaken), 1e-7)
    for kind in ("ACCELERATION", "REACTION"):
        assert_same(everything(moved, kind), everything(shaken, kind), 1e-6)


MIXED = """
    TIMEFUNCTION 1 / 0 1 / 0.05 -1 / 1 2
    LOADS CONCENTRATED / 2 X 1000. / 2 RY 500.
    LOADS MASSPROPORTIONAL ZFACTOR=-9.81
    GROUND-ACCELERATION Y=3.
    INITIAL-CONDITIONS VELOCITIES / 2 3 0.01
"""
DAMPER = "EGROUP 2 SPRING X / PROPERTYSET 1 C=2000 / ENODES / 1 2"


@pytest.mark.parametrize(
    ("mass", "damping"),
    [("CONSISTENT", f"RAYLEIGH-DAMPING 1 1E-4\n{DAMPER}"), ("LUMPED", DAMPER), ("LUMPED", "")],
)
def test_all_modes_together_equal_direct_integration(mass, damping):
    direct = run(column(MIXED + damping, mass))
    modal = run(column(MIXED + damping, mass, "IMODS=1 NMODES=18"))
    for kind in ("DISPLACEMENT", "VELOCITY", "ACCELERATION", "REACTION"):
        assert_same(everything(modal, kind), everything(direct, kind), 1e-6)


@pytest.mark.parametrize("mass", ["CONSISTENT", "LUMPED"])
def test_reactions_and_loads_accelerate_the_centre_of_mass(mass):
    """A bar of mass 6 beside the spring; its centre moves half as far as node 2."""
    bar = "MATERIAL 1 ELASTIC E=30 DENSITY=6 / EGROUP 2 TRUSS / ENODES / 1 1 2 / EDATA / 1 1."
    folder = run(oscillator(f"{bar}\n{STEP}", f"MASSMATRIX={mass}", steps="NSTEP=50 DT=0.02"))
    inertia = (2 + 6 / 2) * history(folder, kind="ACCELERATION")
    assert folder.table("SUMMATION TIME=ALL")["FX"] + 50 == approx(inertia, abs=1e-9)


@pytest.mark.parametrize("method", METHODS[:3])
def test_a_step_moment_on_a_massless_rotation(method):
    """EI = L = 1 and a tip mass of 3: omega is 1. The rotation jumps by M L / 4 EI."""
    folder = run(f"""
        MASTER IDOF=101110 NSTEP=1000 DT=0.001
        ANALYSIS DYNAMIC METHOD={method}
        COORDINATES / 1 / 2 1. / 3 0. 1.
        MATERIAL 1 ELASTIC E=1
        EGROUP 1 BEAM / SECTION 1 GENERAL 1 1 1 1 / ENODES / 1 3 1 2
        FIXBOUNDARIES / 1
        MASSES / 2 3.
        LOADS CONCENTRATED / 2 RZ 1.
    """)
    assert history(folder, 2, 6) == approx(1 - 0.75 * np.cos(T), abs=1e-6)
    assert history(folder, 2, 6, "VELOCITY") == approx(0.75 * np.sin(T), abs=1e-6)
    assert history(folder, 2, 6, "ACCELERATION") == approx(0.75 * np.cos(T), abs=2e-4)


MAXWELL = """
    COORDINATES / 3 2. / 4 3.
    PROPERTYSET 2 K=10 / PROPERTYSET 3 C=4
    ENODES / 2 2 3 / 3 3 4 / EDATA / 1 1 / 2 2 / 3 3
    FIXBOUNDARIES / 4
    LOADS CONCENTRATED / 3 1 8.
"""


def test_a_massless_node_between_a_spring_and_a_dashpot():
    from scipy.linalg import expm

    folder = run(oscillator(MAXWELL))
    # The state is u2, v2, u3 and the load.
    rates = np.array([[0, 1, 0, 0], [-30, 0, 5, 0], [2.5, 0, -2.5, 0.25], [0, 0, 0, 0]])
    states = expm(rates * T[:, None, None]) @ [0, 0, 0, 8]
    for kind in ("DISPLACEMENT", "VELOCITY", "ACCELERATION"):
        assert_same(history(folder, 3, kind=kind), states[:, 2], 1e-5)
        states = states @ rates.T


def test_the_static_correction_restores_what_few_modes_miss():
    loads = "LOADS MASSPROPORTIONAL ZFACTOR=-9.81"
    static = run(column(loads, steps="NSTEP=1").replace("DYNAMIC", "STATIC"))
    options = "IMODS=1 NMODES=1 STATIC-CORRECTION=YES"
    modal = run(column(f"{loads}\nINITIAL-CONDITIONS STATIC", analysis=options))
    for listing, names in (("ELIST", "FR FS FT MS MT"), ("NLIST KIND=REACTION", "FZ MX MY")):
        assert_same(modal.table(listing).array(names), static.table(listing).array(names), 1e-7)


def test_too_few_modes_for_the_ground_motion_are_warned_of():
    folder = run(column("GROUND-ACCELERATION Z=1", analysis="IMODS=1 NMODES=1"))
    assert "of the mass in Z" in folder.messages


def test_central_differences_state_their_limit_and_keep_to_it():
    options = {"rest": STEP, "analysis": "METHOD=CENTRAL"}
    assert "use DT=0.396 or less" in refusal(oscillator(**options, steps="NSTEP=9 DT=0.4"))
    folder = run(oscillator(**options, steps="NSTEP=500 DT=0.396"))
    assert "stable up to DT=0.396" in folder.messages
    assert np.abs(history(folder) - 1).max() < 1 + 1e-9


def test_a_step_too_long_for_the_accelerations_gets_a_note():
    assert "swing" in run(oscillator(STEP, steps="NSTEP=20 DT=0.6")).messages
    assert "swing" not in run(oscillator(STEP, steps="NSTEP=20 DT=0.1")).messages


def test_options_of_a_time_history_are_not_silently_dropped_in_statics():
    deck = oscillator(f"RAYLEIGH-DAMPING 1 / NSAVESTEPS INCR1=2 / {STEP}", steps="")
    messages = run(deck.replace("DYNAMIC", "STATIC")).messages
    assert "damping has no effect" in messages
    assert "NSAVESTEPS has no effect" in messages


def test_one_factorisation_serves_all_steps(monkeypatch):
    from solvia_py.linalg import definite, factorisation, massless

    calls = []
    for module in (definite, massless):
        monkeypatch.setattr(
            module, "factorise", lambda m: calls.append(m) or factorisation.factorise(m)
        )
    run(column(MIXED))
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("deck", "text"),
    [
        (column(STEP, "LUMPED", "METHOD=CENTRAL"), "without mass"),
        (column(STEP).replace("NU=0.3", "HYSTERETIC=0.1"), "no meaning in a time history"),
        (oscillator(STEP, steps="NSTEP=5"), "needs MASTER NSTEP= DT="),
        (oscillator(f"TIMEFUNCTION 1 / 0 0 / 0.5 1 / {STEP}"), "extend it"),
        (oscillator("LOADS DISPLACEMENTS / 1 1 1."), "would jump at time 0"),
        (oscillator("LOADS DISPLACEMENTS / 1 1 1.", "IMODS=1 NMODES=1"), "support that moves"),
        (oscillator(MAXWELL, "IMODS=1 NMODES=1"), "point without mass"),
        (
            column("LOADS TEMPERATURE / 2 9.", analysis="IMODS=1 NMODES=2").replace("NU", "ALPHA"),
            "add ANALYSIS STATIC-CORRECTION=YES",
        ),
        (oscillator(STEP, "IMODS=1"), "needs NMODES="),
        (oscillator(f"MODAL-DAMPING 5 / {STEP}"), "add ANALYSIS IMODS=1"),
        (oscillator("INITIAL-CONDITIONS VELOCITIES / 2 2 1."), "node 2 Y cannot start so"),
        (oscillator("GROUND-ACCELERATION X=1").replace("DYNAMIC", ""), "only in a time history"),
        (oscillator(""), "nothing to compute"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_refusals(deck, text):
    assert text in refusal(deck)


def test_a_massless_mechanism_is_named():
    loose = f"COORDINATES / 3 2. / 4 3. / ENODES / 2 3 4 / {STEP}"
    assert "node 3 X and node 4 X can move" in refusal(oscillator(loose), 3)


@pytest.mark.parametrize("analysis", ["", "IMODS=1 NMODES=1"])
def test_a_dashpot_resists_an_initial_velocity_at_once(analysis):
    folder = run(oscillator("INITIAL-CONDITIONS VELOCITIES / 2 1 3.", analysis, damper=2))
    damped = 5 * np.sqrt(1 - 0.1**2)
    assert history(folder, kind="ACCELERATION")[0] == approx(-2 * 3 / 2)
    assert history(folder) == approx(3 / damped * np.exp(-0.5 * T) * np.sin(damped * T), abs=1e-5)
