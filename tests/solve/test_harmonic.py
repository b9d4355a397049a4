import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.helpers import refusal, run

OSCILLATOR = """
MASTER IDOF=011111
COORDINATES / 1 0 / 2 1
MASSES / 2 2
EGROUP 1 SPRING
PROPERTYSET 1 K=300 C={c}
ENODES / 1 1 2
FIXBOUNDARIES / 1
"""
PUSH = "LOADS CONCENTRATED / 2 X 5\n"
FRAME = """
COORDINATES / 1 0 0 0 / 2 0 1 0 / 3 0 1 1 / 4 1 1 1
MASSES / 4 3 3 3 0.1 0.1 0.1
MATERIAL 1 ELASTIC E=1E8 NU=0.3 DENSITY=900 {material}
EGROUP 1 BEAM RESULTS=STRESSES
SECTION 1 CIRCULARSOLID D=0.12
ENODES / 1 0 1 2 TO 3 0 3 4
FIXBOUNDARIES / 1
TIMEFUNCTION 1 / 0 1 / 100 1
TIMEFUNCTION 2 PHASE=70 / 0 1 / 100 1
LOADS CONCENTRATED / 4 X 5 / 3 5 -2 2
COMPLEX-HARMONIC / 1 4 21
"""


def complex_values(table):
    return table["VALUE"] * np.exp(1j * np.radians(table["PHASE"]))


def test_an_oscillator_follows_its_closed_form():
    post = run(
        OSCILLATOR.format(c=4)
        + PUSH
        + "TIMEFUNCTION 1 PHASE=30 / 0 0 / 10 10\nRAYLEIGH-DAMPING ALPHA=0.5 BETA=0.01\n"
        + "COMPLEX-HARMONIC / 1 2 / 2 1 4"
    )
    moved, speed, held, force, power, real, imaginary, size = post.tables(
        "NCOMPLEX NODE=2 DIRECTION=X",
        "NCOMPLEX NODE=2 DIRECTION=X KIND=VELOCITY",
        "NCOMPLEX NODE=1 DIRECTION=X KIND=REACTION",
        "ECOMPLEX ELEMENT=1 KIND=FR",
        "NCOMPLEX NODE=2 KIND=P-REACTIVE",
        *(f"NLIST N2 TIME=ALL RESPONSETYPE={kind}" for kind in ("REAL", "IMAG", "AMPLITUDE")),
    )
    hertz = np.array([1, 1.5, 2, 4])
    omega, load = 2 * np.pi * hertz, 5 * hertz * np.exp(1j * np.pi / 6)
    u = load / (300 + 1j * omega * (4 + 1 + 3) - 2 * omega**2)
    assert_allclose(moved["FREQUENCY"], hertz)
    assert_allclose(complex_values(moved), u)
    assert_allclose(complex_values(speed), 1j * omega * u)
    assert_allclose(complex_values(held), -(300 + 7j * omega) * u)
    assert_allclose(complex_values(force), (300 + 4j * omega) * u)
    assert_allclose(power["VALUE"], (load.conj() * 1j * omega * u).imag / 2)
    assert_allclose([real["UX"], imaginary["UX"], size["UX"]], [u.real, u.imag, abs(u)])


def test_a_moving_support_gives_the_transmissibility_and_feeds_the_dashpot():
    post = run(OSCILLATOR.format(c=4) + "LOADS DISPLACEMENTS / 1 1 0.1\nCOMPLEX-HARMONIC / 2")
    moved, total = post.tables("NCOMPLEX NODE=2 DIRECTION=X", "SUMMATION KIND=ENERGY")
    omega = 4 * np.pi
    u = 0.1 * (300 + 4j * omega) / (300 + 4j * omega - 2 * omega**2)
    assert_allclose(complex_values(moved), u)
    assert_allclose(total.array("P-ACTIVE DISSIPATED-POWER"), 2 * abs(omega * (u - 0.1)) ** 2)


def test_a_direction_that_only_a_dashpot_holds_is_solved():
    deck = OSCILLATOR.format(c=4).replace("K=300", "").replace("MASSES / 2 2", "")
    table = run(deck + PUSH + "COMPLEX-HARMONIC / 3").table("NCOMPLEX NODE=2 DIR=X KIND=VELOCITY")
    assert_allclose(complex_values(table), 5 / 4)


def test_logarithmic_steps():
    post = run(OSCILLATOR.format(c=4) + PUSH + "COMPLEX-HARMONIC LOG / 1 3 8")
    assert_allclose(post.table("NCOMPLEX NODE=2 DIRECTION=X FSTART=2")["FREQUENCY"], [2, 4, 8])


def test_undamped_resonance_is_refused():
    hertz = f"{150**0.5 / (2 * np.pi):.6g}"
    message = refusal(OSCILLATOR.format(c=0) + PUSH + f"COMPLEX-HARMONIC / 1 1 {hertz}", 3)
    assert f"{hertz} Hz is the frequency of a mode that nothing damps, in which node 2 X" in message


def test_a_mechanism_without_mass_is_refused():
    deck = OSCILLATOR.format(c=1) + "COORDINATES / 3 5 / 4 6\nENODES / 2 3 4\n"
    assert "mechanism" in (message := refusal(deck + PUSH + "COMPLEX-HARMONIC / 1", 3))
    assert "node 3 X" in message


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("COMPLEX-HARMONIC / 1", "needs loads"),
        (PUSH + "COMPLEX-HARMONIC / 1 5", "needs a third value"),
        (PUSH + "COMPLEX-HARMONIC / 2 5 / 1", "must increase"),
        (PUSH + "COMPLEX-HARMONIC / 1 5 2 / 3", "ends where the next starts"),
        (PUSH + "COMPLEX-HARMONIC / 1\nMASTER NSTEP=3", "no time steps"),
        (PUSH + "COMPLEX-HARMONIC / 3\nTIMEFUNCTION 1 / 0 1 / 2 1", "extend it"),
        (PUSH + "TIMEFUNCTION 1 PHASE=5 / 0 1 / 2 1", "only with COMPLEX-HARMONIC"),
        ("LCASE 1\n" + PUSH + "COMPLEX-HARMONIC / 1", "remove LCASE"),
        ("LOADS CENTRIFUGAL OMEGA=1\nCOMPLEX-HARMONIC / 1", "are steady"),
    ],
)
def test_refusals(rest, message):
    assert message in refusal(OSCILLATOR.format(c=1) + rest)


def test_all_modes_together_equal_the_direct_solution():
    post = run(FRAME.format(material="") + "RAYLEIGH-DAMPING ALPHA=0.4 BETA=1E-5\nFREQ NEIG=18")
    omega = post.table("FREQUENCIES")["OMEGA"]
    rows = " / ".join(f"{n} {50 * (0.4 / w + 1e-5 * w):.15g}" for n, w in enumerate(omega, 1))
    for kind, where in (
        ("N", "NODE=3 DIRECTION=Y"),
        ("N", "NODE=4 DIRECTION=RX KIND=ACCELERATION"),
        ("E", "ELEMENT=1 KIND=MS"),
        ("E", "ELEMENT=2 POINT=2 KIND=MISES"),
    ):
        direct, modal = post.tables(
            f"{kind}COMPLEX {where}",
            f"DAMPING 1 / {rows}",
            f"{kind}HARMONIC {where} FSTART=1 FSTEP=5 FEND=21 / 4 X 5 / 3 5 -2 70",
        )
        names = "FREQUENCY VALUE PHASE"
        assert_allclose(modal.array(names), direct.array(names), rtol=1e-6)
    assert "leaves out the model's dashpots, RAYLEIGH-DAMPING" in post.messages


def test_the_amplitude_of_von_mises_stress_is_its_peak_over_the_cycle():
    post = run(FRAME.format(material="HYSTERETIC-DAMPING=0.3"))
    real, imaginary, size, curve = post.tables(
        *(f"ELIST RESPONSETYPE={kind}" for kind in ("REAL", "IMAGINARY", "AMPLITUDE")),
        "ECOMPLEX ELEMENT=1 KIND=MISES",
    )
    stress = real.array("SRR SRS SRT") + 1j * imaginary.array("SRR SRS SRT")
    cycle = (stress * np.exp(1j * np.linspace(0, np.pi, 2000))[:, None, None]).real
    assert_allclose(size["MISES"], np.sqrt(cycle**2 @ [1, 3, 3]).max(axis=0), rtol=1e-5)
    assert np.isnan(curve["PHASE"]).all()


def test_power_balances_with_every_kind_of_damping_and_load():
    post = run(
        FRAME.format(material="HYSTERETIC-DAMPING=0.1 VISCOUS-DAMPING=0.002")
        + """
        RAYLEIGH-DAMPING ALPHA=0.4 BETA=0.001
        LOADS ELEMENT INPUT=LINES / 2 3 Y 4
        LOADS MASSPROPORTIONAL ZFACTOR=0.1
        LOADS DISPLACEMENTS / 1 2 1E-4 2
        EGROUP 2 TRUSS AREA=1E-4
        ENODES / 1 1 4
        EGROUP 3 SPRING DIRECTION=Y
        PROPERTYSET 1 K=500 C=20
        ENODES / 1 4 / 2 2 4 / 3 1
        EGROUP 4 BEAM KT=1E3
        ENODES / 1 0 2 4
        """
    )
    total, parts = post.tables(*(f"SUMMATION ENERGY TIME=ALL DETAILS={d}" for d in ("NO", "YES")))
    assert_allclose(total["P-ACTIVE"], total["DISSIPATED-POWER"])
    surplus = total["ENERGY"] - total["KINETIC-ENERGY"]
    assert_allclose(total["P-REACTIVE"], 4 * np.pi * total["TIME"] * surplus)
    assert_allclose(parts["DISSIPATED-POWER"].reshape(5, 5).sum(axis=1), total["P-ACTIVE"])


@pytest.mark.parametrize(
    ("group", "force"),
    [("TRUSS AREA=0.01", "X"), ("BEAM\nSECTION 1 RECTANGULAR WTOP=0.1 D=0.1", "Z")],
)
def test_an_undamped_member_carries_all_the_power_to_the_dashpot(group, force):
    post = run(f"""
        COORDINATES / 1 0 / 2 3
        MATERIAL 1 ELASTIC E=1E7 DENSITY=1000
        EGROUP 1 {group}
        GLINE 2 1 EL=6
        EGROUP 2 SPRING DIRECTION={force}
        PROPERTYSET 1 C=50
        ENODES / 1 2
        LOADS CONCENTRATED / 1 {force} 1
        COMPLEX-HARMONIC / 7
        """)
    fed, flow = post.tables("NCOMPLEX NODE=1 KIND=P-ACTIVE", "ELIST EG1 SELECT=POWERFLOW")
    assert fed.cell("VALUE") > 0
    assert_allclose(flow["P-ACTIVE"], -fed.cell("VALUE"))
    assert_allclose(flow["P-ACTIVE-X"], fed.cell("VALUE"))


def test_averages_over_a_cycle_are_not_combined():
    post = run(OSCILLATOR.format(c=4) + PUSH + "COMPLEX-HARMONIC / 2")
    script = "CASE-COMBINATION 1 FUNCTION=SRSS / 2 1 REAL / 2 1 IMAGINARY"
    listing = "ELIST SELECT=POWER RESPONSETYPE=CASECOMBINATION"
    assert (
        "belong to one frequency" in post.fea("post", "-c", script, "-c", listing, status=2).stderr
    )


def test_an_undamped_mode_is_refused_at_its_frequency():
    post = run(OSCILLATOR.format(c=0) + "FREQUENCIES")
    curve = f"NHARMONIC NODE=2 DIRECTION=X FSTART={150**0.5 / (2 * np.pi):.6g} / 2 1 1"
    assert (
        "without bound" in post.fea("post", "-c", "DAMPING 1 / 1 0", "-c", curve, status=2).stderr
    )


def test_the_reaction_of_a_grounded_spring_includes_its_rayleigh_damping():
    deck = """MASTER IDOF=011111
        COORDINATES / 2
        MASSES / 2 2
        EGROUP 1 SPRING DIRECTION=X / PROPERTYSET 1 K=300 / ENODES / 1 2
        RAYLEIGH-DAMPING BETA=0.01
        COMPLEX-HARMONIC / 1 2 3
    """
    held = run(deck + PUSH).table("NCOMPLEX NODE=2 DIRECTION=X KIND=REACTION")
    omega = 2 * np.pi * held["FREQUENCY"]
    spring = 300 * (1 + 0.01j * omega)
    assert_allclose(complex_values(held), -5 * spring / (spring - 2 * omega**2))
