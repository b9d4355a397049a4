import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from solvia_py.post.dynamics import spectra
from tests.helpers import MANUAL_DECKS, Folder, listings, needs_manual_decks, run

CRANK = """
COORDINATES / 1 0 0 0 / 2 0 -1 0 / 3 0 -1 -1 / 4 1 -1 -1
MASSES / 4 0.01
MATERIAL 1 ELASTIC E=1E5
EGROUP 1 BEAM RESULTS=STRESSES
SECTION 1 CIRCULARSOLID D=0.12
ENODES / 1 0 1 2 TO 3 0 3 4
FIXBOUNDARIES / 1
LOADS CONCENTRATED / 4 Z -0.3
FREQUENCIES NEIG=3
"""
OSCILLATOR = """
MASTER IDOF=011111
COORDINATES / 1 0
MASSES / 1 1
EGROUP 1 SPRING DIRECTION=X
PROPERTYSET 1 K=((4 * 3.141592653589793)**2)
ENODES / 1 1
FREQUENCIES NEIG=1
"""
LEVEL = "RSPECTRUM 1 / 5 / 0 2 / 100 2"
SHOW = "SET RESPONSETYPE=MODAL-COMBINATION"


@pytest.fixture(scope="module")
def crank():
    return run(CRANK)


@pytest.fixture(scope="module")
def oscillator():
    return run(OSCILLATOR)


def refused(folder, *script):
    return folder.fea("post", *(w for line in script for w in ("-c", line)), status=2).stderr


def modal_peaks(folder, listing, columns):
    """(mode, row, column) under LEVEL in X, and the correlation of the modes."""
    modes, shapes = folder.tables("FREQUENCIES", f"{listing} RESPONSETYPE=VIBRATIONMODE TIME=ALL")
    values = shapes.array(columns).reshape(3, -1, len(columns.split()))
    peaks = values * (2 * modes["GAMMA-X"] / modes["OMEGA"] ** 2)[:, None, None]
    ratio = modes["OMEGA"] / modes["OMEGA"][:, None]
    rho = 0.02 * (1 + ratio) * ratio**1.5 / ((1 - ratio**2) ** 2 + 0.01 * ratio * (1 + ratio) ** 2)
    return peaks, rho


@needs_manual_decks
def test_the_manuals_a87_lists_its_printed_values():
    output = Folder().fea("run", MANUAL_DECKS / "a87.in", "--no-plots", "--format", "csv").stdout
    printed = [
        [41.79, 29.19, 51.91],
        [46.53, 19.18, 52.53],
        [62.95, 42.67, 65.94],
        [47.56, 38.22, 52.80],
        [46.75, 36.80, 52.79],
        [62.95, 10.09, 35.05],
    ]
    assert_allclose(1000 * listings(output)[-1].array("UX UY UZ"), printed, atol=0.0051)


@pytest.mark.parametrize(
    ("listing", "columns"),
    [
        ("NLIST", "UX UY UZ RX RY RZ"),
        ("NLIST N1 KIND=REACTION", "FX FY FZ MX MY MZ"),
        ("SUMMATION KIND=REACTION", "FX FY FZ MX MY MZ"),
        ("ELIST SELECT=FORCES", "FR FS FT MR MS MT"),
        ("ELIST", "SRR SRS SRT"),
    ],
)
def test_each_listed_result_is_combined_from_its_own_modal_peaks(crank, listing, columns):
    peaks, rho = modal_peaks(crank, listing, columns)
    found = crank.table(LEVEL, "MODAL-COMBINATION 1 DIRECTION=X", SHOW, listing).array(columns)
    expected = np.sqrt(np.einsum("irc,ij,jrc->rc", peaks, rho, peaks))
    assert_allclose(found, expected, atol=1e-9 * expected.max())


def test_von_mises_stress_keeps_the_signs_of_the_modes_in_cqc(crank):
    found = crank.table(LEVEL, "MODAL-COMBINATION 1 DIRECTION=X", SHOW, "ELIST")
    assert_allclose(found["MISES"], np.sqrt(found.array("SRR SRS SRT") ** 2 @ [1, 3, 3]))


def test_a_rigid_body_has_a_base_shear_of_its_mass_times_the_acceleration(crank):
    script = LEVEL, "MODAL-COMBINATION 1 DIRECTION=Y METHOD=ALGEBRAIC FACTOR=3", SHOW
    total, modes = crank.tables(*script, "SUMMATION", "LIST MODAL-COMBINATION")
    assert_allclose(total.array("FX FY FZ"), [[0, -0.06, 0]], atol=1e-10)
    assert_allclose([modes["BASE-SHEAR"].sum(), modes["SUM"][-1]], [0.06, 1])


def test_cqc_tends_to_srss_as_damping_vanishes(crank):
    def gap(percent):
        table = crank.table(
            f"RSPECTRUM 1 / {percent} / 0 2 / 100 2",
            "MODAL-COMBINATION 1 DIRECTION=X METHOD=CQC",
            "MODAL-COMBINATION 2 DIRECTION=X METHOD=SRSS",
            SHOW,
            "NLIST N4 TIME=ALL",
        )
        return abs(table["UY"][0] / table["UY"][1] - 1)

    assert gap(5) > 0.1
    assert gap(0.01) / gap(0.001) == pytest.approx(100, rel=0.01)
    assert gap(0) < 1e-12


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(1, 10), st.floats(0.001, 0.5)), min_size=1, max_size=6))
def test_cqc_coefficients_form_a_correlation_matrix(modes):
    rho = spectra.cqc_correlation(*np.array(modes).T)
    assert_allclose(rho, rho.T)
    assert_allclose(rho.diagonal(), 1)
    assert np.linalg.eigvalsh(rho).min() > -1e-12


@pytest.mark.parametrize("percent", [0, 5])
def test_cqc_does_not_depend_on_how_a_repeated_mode_is_split(percent):
    post = run(CRANK.replace("2 0 -1 0 / 3 0 -1 -1 / 4 1 -1 -1", "2 1 2 3 TO 4 3 6 9"))
    table = post.table(
        f"RSPECTRUM 1 / {percent} / 0 2 / 100 2",
        "MODAL-COMBINATION 1 DIRECTION=X MEND=2",
        SHOW,
        "SUMMATION",
    )
    assert_allclose(table.array("FX FY FZ")[0], 0.02 * np.array([13, 2, 3]) / 14, rtol=1e-6)


@pytest.mark.parametrize(
    ("spectrum", "expected"),
    [
        ("/ 4 / 1 1 / 4 16", 6),
        ("INTERPOLATION=LOG / 4 / 1 1 / 4 16", 4),
        ("ABSCISSA=PERIOD FACTOR=2 / 4 / 0.25 16 / 1 1", 22),
        ("/ 2 10 / 1 5 1 / 4 5 1", 4),
        ("/ 4 / 1 9 / 2 7", 7),
    ],
)
def test_interpolation_at_2_hz_and_4_percent(oscillator, spectrum, expected):
    script = f"RSPECTRUM 1 {spectrum}", "DAMPING 1 / 1 4", "MODAL-COMBINATION 1 DIRECTION=X", SHOW
    assert oscillator.table(*script, "SUMMATION").cell("FX") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("RSPECTRUM 1 / 5 / 3 1 / 4 1", "mode 1 has the frequency 2, and RSPECTRUM 1 covers only"),
        ("RSPECTRUM 1 ABSCISSA=PERIOD / 5 / 0 1 / 0.4 1", "has the period 0.5"),
        (f"{LEVEL} / DAMPING 1 / 1 2", "damping percent 2"),
        (f"{LEVEL} / DAMPING 1 / 2 5", "no row for mode 1"),
        (f"{LEVEL} / DAMPING 1 / 1 5 / 1 5", "already has a row"),
        ("RSPECTRUM 1 / 2 5 / 1 1 1 / 4 1 1", "DAMPING 1 is not defined"),
        ("RSPECTRUM 1 / 1 1 / 2 1 / 4 1", "the first row lists the damping percents of 2 curves"),
        ("RSPECTRUM 1 / 5 / 4 1 / 1 1", "must increase"),
        ("RSPECTRUM 1 / 5 2 / 1 1 1 / 4 1 1", "percents must increase"),
        ("RSPECTRUM 1 INTERPOLATION=LOG / 5 / 0 1 / 4 1", "have no 0"),
        (f"{LEVEL} / MODAL-COMBINATION 2 DIRECTION=Y", "no mass of this model can move in Y"),
        (f"{LEVEL} / MODAL-COMBINATION 2 DIRECTION=X MEND=2", "the last mode is 1"),
        (f"{LEVEL} / MODAL-COMBINATION 2 DIRECTION=X METHOD=DOUBLESUM", "needs DURATION"),
        (f"{LEVEL} / MODAL-COMBINATION 1 DIRECTION=X", "defined twice"),
    ],
)
def test_refusals(oscillator, script, message):
    assert message in refused(oscillator, script, "MODAL-COMBINATION 1 DIRECTION=X")


def test_too_little_mass_gives_a_warning(crank):
    crank.tables(LEVEL, "MODAL-COMBINATION 1 DIRECTION=X MEND=2")
    assert "which is under 90%" in crank.messages
    crank.tables(LEVEL, "MODAL-COMBINATION 1 DIRECTION=Y MEND=2")
    assert "warning" not in crank.messages


THREE_WAYS = (LEVEL, *(f"MODAL-COMBINATION {n} DIRECTION={d}" for n, d in enumerate("XYZ", 1)))


@pytest.mark.parametrize(
    ("function", "rule"),
    [
        ("SRSS", lambda v: np.linalg.norm(v, axis=0)),
        ("THIRTYPERCENT", lambda v: ((0.3 + 0.7 * np.eye(3)) @ v).max(axis=0)),
        ("FORTYPERCENT", lambda v: ((0.4 + 0.6 * np.eye(3)) @ v).max(axis=0)),
    ],
)
def test_directions_combine_and_then_act_both_ways_on_a_static_case(crank, function, rule):
    static, single, both = crank.tables(
        "ELIST",
        *THREE_WAYS,
        "ELIST RESPONSETYPE=MODAL-COMBINATION TIME=ALL",
        f"CASE-COMBINATION 1 FUNCTION={function} / 1 1 MODAL TO 3 1 MODAL",
        "CASE-COMBINATION 2 / 1 1.2 / 1 1.5 COMBINATION",
        "CASE-COMBINATION 3 / 1 1.2 / 1 -1.5 COMBINATION",
        "ELIST RESPONSETYPE=CASECOMBINATION TSTART=2 TEND=3",
    )
    # Von Mises stress grows whichever way the ground moves.
    for column, sign in (("SRR", -1), ("MISES", 1)):
        quake, dead = 1.5 * rule(single[column].reshape(3, -1)), 1.2 * static[column]
        assert_allclose(both[column], np.r_[dead + quake, dead + sign * quake], atol=1e-9)


def test_one_peak_cannot_cancel_another(crank):
    combination = "CASE-COMBINATION 1 / 1 1 MODAL / 2 -0.3 MODAL"
    assert "cannot cancel" in refused(crank, *THREE_WAYS, combination)


@pytest.mark.parametrize(("count", "warned"), [(2, True), (4, True), (16, False)])
def test_long_heavy_beams_are_warned_of_while_their_shear_falls_short(count, warned):
    post = run(f"""
        MASTER IDOF=110101
        COORDINATES / 1 0 / 2 6
        MATERIAL 1 ELASTIC E=2E11 DENSITY=7800
        EGROUP 1 BEAM
        SECTION 1 RECTANGULAR WTOP=0.1 D=0.1
        GLINE 1 2 EL={count}
        FIXBOUNDARIES 3 / 1 2
        FREQUENCIES
        """)
    script = LEVEL, "MODAL-COMBINATION 1 DIRECTION=Z", SHOW, "ELIST E1", "NLIST N1 KIND=REACTION"
    forces, reaction = post.tables(*script)
    assert (forces.cell("FT", POINT=1) < 0.95 * reaction.cell("FZ")) == warned
    assert ("its own inertia" in post.messages) == warned


def test_cqc_with_unlike_damping_is_the_correlation_under_white_noise():
    omega, damping = np.array([1.0, 1.5]), np.array([0.02, 0.2])
    driving = np.linspace(0, 100, 50001)[:, None]
    responses = 1 / (omega**2 - driving**2 + 2j * damping * omega * driving)
    moments = np.trapezoid((responses[:, :, None] * responses[:, None].conj()).real, axis=0)
    expected = moments / np.sqrt(np.outer(moments.diagonal(), moments.diagonal()))
    assert_allclose(spectra.cqc_correlation(omega, damping), expected, rtol=1e-4)


def test_the_double_sum_halves_the_coupling_of_modes_a_bandwidth_apart():
    """Without damping, a record of 8 seconds gives each mode a band of 2 / 8 on either side."""
    found = spectra.double_sum_correlation(np.array([10, 10.5]), np.zeros(2), 8)
    assert_allclose(found, [[1, 0.5], [0.5, 1]])


def test_modes_are_closely_spaced_up_to_ten_percent():
    assert list(spectra.closely_spaced(np.array([10, 10.99, 11.01]))[0]) == [True, True, False]
