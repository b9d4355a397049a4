import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.helpers import run

SURFACE = "COORDINATES / 1 0 1 0 / 2 0 2 0 / 3 0 2 3 / 4 0 1 3\n"
BODY = "COORDINATES / 5 2 1 0 / 6 2 2 0 / 7 2 2 3 / 8 2 1 3\n"
MESH = "GSURFACE 1 2 3 4 EL1=2 EL2=5 NODES="
# The elements, the far end that is made to move, and the size of the section that carries the flow.
BARS = {
    "plane": (f"EGROUP 1 PLANE STRESS2\n{MESH}8\nEDATA / 1 0.25", "LINES / 3 4", 0.25),
    "ring": (f"EGROUP 1 PLANE AXISYMMETRIC\n{MESH}9", "LINES / 3 4", 1.5),
    "shell": (f"EGROUP 1 SHELL\nTHICKNESS 1 0.25\n{MESH}4", "LINES / 3 4", 1.0),
    "solid": (
        BODY + "EGROUP 1 SOLID\nGVOLUME 1 5 6 2 4 8 7 3 EL1=1 EL2=1 EL3=5 NODES=8",
        "SURFACE / 4 8 7 3",
        2.0,
    ),
}


@pytest.mark.parametrize("name", BARS)
def test_a_bar_of_any_family_carries_the_power_that_is_dissipated_beyond(name):
    elements, end, section = BARS[name]
    foot = "SURFACE / 1 5 6 2" if name == "solid" else "LINES / 1 2"
    post = run(
        f"MASTER IDOF=110111\n{SURFACE}MATERIAL 1 ELASTIC E=900 HYSTERETIC-DAMPING=0.2\n"
        f"{elements}\nFIXBOUNDARIES INPUT={foot}\nLOADS DISPLACEMENTS INPUT={end} 3 0.03\n"
        "COMPLEX-HARMONIC / 1"
    )
    total, flow = post.tables("SUMMATION KIND=ENERGY", "ELIST SELECT=POWERFLOW")
    density = 900 * 0.01**2 / 4 * (0.25 if name == "shell" else 1)
    lost = 2 * (2 * np.pi) * 0.2 * density
    assert_allclose(flow.array("ENERGY DISSIPATED-POWER") / [density, lost], 1)
    assert_allclose(total.array("P-ACTIVE DISSIPATED-POWER"), lost * 3 * section)
    heights = np.repeat(0.3 + 0.6 * np.arange(5), len(flow["ENERGY"]) // 5)
    assert_allclose(flow["P-ACTIVE-Z"], -lost * heights)
    assert_allclose(flow["P-ACTIVE"], lost * heights)


def test_principal_stresses_bound_the_normal_stresses_of_a_cycle_and_of_a_spectrum():
    post = run(f"""
        {SURFACE}MATERIAL 1 ELASTIC E=900 NU=0.3 DENSITY=1 HYSTERETIC-DAMPING=0.5
        EGROUP 1 PLANE STRESS2
        {MESH}4
        FIXBOUNDARIES INPUT=LINES / 1 2
        LOADS CONCENTRATED / 3 Y 1 / 3 Z 3
        COMPLEX-HARMONIC / 2
        FREQUENCIES NEIG=8
        """)
    real, imaginary, peak = post.tables(
        "ELIST RESPONSETYPE=REAL",
        "ELIST RESPONSETYPE=IMAGINARY",
        "ELIST SELECT=S-EFFECTIVE RESPONSETYPE=AMPLITUDE",
    )
    stress = real.array("SYY SZZ SYZ") + 1j * imaginary.array("SYY SZZ SYZ")
    y, z, shear = (stress.T[..., None] * np.exp(1j * np.linspace(0, 2 * np.pi, 2000))).real
    highest = ((y + z) / 2 + np.hypot((y - z) / 2, shear)).max(axis=1)
    assert_allclose(peak.array("SP1 SP3"), np.c_[highest, highest], rtol=1e-3)

    parts, principal = post.tables(
        "RSPECTRUM 1 / 5 / 0 1 / 1000 1",
        "MODAL-COMBINATION 1 DIRECTION=Y",
        "SET RESPONSETYPE=MODAL-COMBINATION",
        "ELIST",
        "ELIST SELECT=S-EFFECTIVE",
    )
    assert_allclose(principal["SP1"], principal["SP3"])
    assert (principal["SP1"] >= parts.array("SYY SZZ").max(axis=1)).all()
