"""Piezoelectric solids against closed forms, in SI units."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from tests.elements.meshes import box, mesh_deck
from tests.helpers import refusal, run

S11, S12, S13, S33, S44 = 12e-12, -4e-12, -5e-12, 15e-12, 39e-12
D31, D33, D15, EPS11, EPS33, DENSITY = -120e-12, 290e-12, 500e-12, 13e-9, 11.5e-9, 7500
CERAMIC = f"""MATERIAL 1 PIEZOELECTRIC CERAMIC DENSITY={DENSITY}
    11 S {S11} / 12 S {S12} / 13 S {S13} / 33 S {S33} / 44 S {S44}
    31 D {D31} / 33 D {D33} / 15 D {D15} / 11 EPST {EPS11} / 33 EPST {EPS33}"""
SECOND = CERAMIC.replace("MATERIAL 1", "MATERIAL 2")
SIZE = np.array([0.002, 0.003, 0.01])
AREA, LENGTH = SIZE[0] * SIZE[1], SIZE[2]
COUPLING = D33**2 / (S33 * EPS33)
CELLS = ["brick8", "brick20", "brick27", "wedge6", "wedge15", "tetra4", "tetra10"]
ROLLERS = "".join(f"FIXBOUNDARIES {n + 1} INPUT=ZONE ZONE1={a}0\n" for n, a in enumerate("XYZ"))


def block(cell="brick8", top="SHORTED", axis="Z", material=CERAMIC, group="", size=SIZE, **mesh):
    """With electrode 1 on its face X0, Y0 or Z0, and electrode 2 on the opposite one."""
    xyz, elements = box(cell, **{"counts": 2, "distortion": 0.2} | mesh)
    deck = mesh_deck(xyz * size, elements, material, f"EGROUP 1 SOLID {group}")
    for name, end in zip("XYZ", size, strict=True):
        deck += f"ZONE {name}0 GLOBAL-LIMITS {name}MAX=1E-9\n"
        deck += f"ZONE {name}1 GLOBAL-LIMITS {name}MIN={end - 1e-9}\n"
    deck += f"ELECTRODE 1 INPUT=ZONE ZONE1={axis}0\nELECTRODE 2 {top} INPUT=ZONE ZONE1={axis}1\n"
    return xyz * size, deck


@pytest.mark.parametrize("cell", CELLS)
def test_a_voltage_strains_a_free_block_without_stress(cell):
    xyz, deck = block(cell)
    moves, potentials, stress, field, flux, electrodes = run(
        f"{deck}{ROLLERS}LOADS VOLTAGE / 2 100"
    ).tables(
        "NLIST",
        "NLIST KIND=POTENTIAL",
        "ELIST",
        "ELIST SELECT=EFIELD",
        "ELIST SELECT=DFIELD",
        "ELECTRODES",
    )
    along = -100 / LENGTH
    assert_allclose(moves.array("UX UY UZ"), along * xyz * [D31, D31, D33], atol=1e-16)
    assert_allclose(potentials["POTENTIAL"], -along * xyz[:, 2], atol=1e-7)
    assert_allclose(stress["MISES"], 0, atol=1e-2)
    assert_allclose(field["EFIELD-Z"], along)
    assert_allclose(flux["DFIELD-Z"], EPS33 * along)
    assert_allclose(electrodes["CHARGE"], np.array([1, -1]) * EPS33 * along * AREA)


@pytest.mark.parametrize("top", ["SHORTED", "OPEN"])
def test_pressure_gives_charge_or_voltage(top):
    _, deck = block("brick20", top)
    moves, electrodes, total = run(
        f"{deck}{ROLLERS}LOADS ELEMENT INPUT=ZONE ZONE1=Z1 / 1E6"
    ).tables("NLIST Z1", "ELECTRODES", "SUMMATION LOADS")
    is_open = top == "OPEN"
    assert_allclose(moves["UZ"], -1e6 * LENGTH * S33 * (1 - COUPLING * is_open))
    voltage, charge = electrodes.where(ELECTRODE=2).array("VOLTAGE CHARGE")[0]
    assert voltage == pytest.approx(-1e6 * D33 / EPS33 * LENGTH * is_open)
    assert charge == pytest.approx(1e6 * D33 * AREA * (not is_open), abs=1e-18)
    assert total.cell("FZ") == pytest.approx(-1e6 * AREA)


def test_a_charge_in_one_case_and_a_voltage_in_another():
    _, deck = block(top="OPEN")
    deck += f"{ROLLERS}LCASE 1 / LOADS CHARGE / 2 1E-9 / LCASE 2 / LOADS VOLTAGE / 1 7"
    voltages = run(deck).table("ELECTRODES TIME=ALL")["VOLTAGE"]
    assert_allclose(voltages, [0, 1e-9 * LENGTH / (EPS33 * AREA), 7, 7])


@pytest.mark.parametrize(("axis", "shear", "angle"), [("X", "EXZ", 0), ("Y", "EYZ", 35)])
def test_a_field_across_the_poling_shears(axis, shear, angle):
    _, deck = block(axis=axis, group=f"ANGLE={angle}")
    deck += "FIXBOUNDARIES / 1\nFIXBOUNDARIES 12 / 3\nFIXBOUNDARIES 1 / 7\nLOADS VOLTAGE / 2 1"
    strains = run(deck).table("ELIST SELECT=STRAINS")
    assert_allclose(strains[shear], -D15 / SIZE["XY".index(axis)])


def test_the_poling_follows_the_material_axes():
    xyz, deck = block(axis="X", group="SYSTEM=1")
    deck += f"SYSTEM 1 AX=0 AY=1 BY=0 BZ=1\n{ROLLERS}LOADS VOLTAGE / 2 1"
    moves = run(deck).table("NLIST").array("UX UY UZ")
    assert_allclose(moves, -xyz * [D33, D31, D31] / SIZE[0], atol=1e-18)


def test_a_clamped_block_of_stress_constants():
    material = """MATERIAL 1 PIEZOELECTRIC CERAMIC EPS0=8.854E-12
        11 C 139E9 / 12 C 78E9 / 13 C 74E9 / 33 C 115E9 / 44 C 26E9
        31 E -5 / 33 E 15 / 15 E 13 / 11 EPSS 730 / 33 EPSS 635"""
    _, deck = block(material=material)
    deck += "FIXBOUNDARIES INPUT=ZONE ZONE1=WHOLE\nLOADS VOLTAGE / 2 1"
    stress, electrodes = run(deck).tables("ELIST", "ELECTRODES")
    assert_allclose(stress.array("SXX SYY SZZ") * LENGTH / [-5, -5, 15], 1)
    assert electrodes.cell("CHARGE", ELECTRODE=2) == pytest.approx(635 * 8.854e-12 * AREA / LENGTH)


def test_a_bimorph_bends_exactly_with_incompatible_modes():
    """Two layers, poled alike and driven in parallel. Poisson's ratio is 0."""
    material = f"""MATERIAL 1 PIEZOELECTRIC
        11 S 1E-11 / 22 S 1E-11 / 33 S 1E-11 / 44 S 2E-11 / 55 S 2E-11 / 66 S 2E-11
        31 D {D31} / 11 EPST 1E-8 / 22 EPST 1E-8 / 33 EPST 1E-8"""
    size = np.array([0.1, 0.005, 0.001])
    _, deck = block(material=material, size=size, counts=(5, 1, 2), distortion=0)
    deck += """ZONE MID GLOBAL-LIMITS ZMIN=4E-4 ZMAX=6E-4 / ELECTRODE 3 INPUT=ZONE ZONE1=MID
        FIXBOUNDARIES INPUT=ZONE ZONE1=X0 / LOADS VOLTAGE / 3 1"""
    curvature = 1.5 * abs(D31) / 0.0005 / 0.0005
    assert_allclose(np.abs(run(deck).table("NLIST X1")["UZ"]), curvature * 0.1**2 / 2, 1e-6)


def bar(top, supports, count=30):
    _, deck = block("brick20", top, size=[1e-4, 1e-4, 0.08], counts=(1, 1, count), distortion=0)
    # Symmetry on two long faces leaves only the lengthwise modes.
    return deck + "".join(ROLLERS.splitlines(True)[:supports])


SPEED = (DENSITY * S33 * (1 - COUPLING)) ** -0.5


def shorted_roots(count):
    """Of tan(x) = x / k^2."""
    equation = lambda x: COUPLING * np.sin(x) - x * np.cos(x)  # noqa: E731
    return np.array([brentq(equation, n * np.pi + 1e-3, (n + 0.5) * np.pi) for n in range(count)])


@pytest.mark.parametrize("top", ["SHORTED", "OPEN"])
def test_a_bar_held_at_one_end(top, backend):
    modes, flux, forces, moves = run(bar(top, 3) + "FREQUENCIES NEIG=3").tables(
        "FREQUENCIES", "ELIST SELECT=DFIELD TIME=1", "SUMMATION TIME=1", "ELECTRODES TIME=1"
    )
    roots = (np.arange(3) + 0.5) * np.pi if top == "OPEN" else shorted_roots(3)
    assert_allclose(modes["OMEGA"], roots * SPEED / 0.08, 1e-4)
    inertia = (modes["OMEGA"] ** 2 * modes["GAMMA-Z"])[0]
    assert forces.cell("FZ") == pytest.approx(-inertia, 1e-6)
    # No charge lies within the bar, so the electric displacement is that at the electrode.
    density = moves.cell("CHARGE", ELECTRODE=1) / 1e-8
    scale = D33 * abs(inertia) / 1e-8
    assert_allclose(flux["DFIELD-Z"], density, atol=2e-3 * scale)
    assert (abs(density) > 0.1 * scale) == (top == "SHORTED")


def test_a_free_bar():
    omega = run(bar("SHORTED", 2) + "FREQUENCIES NEIG=3 RIGIDMODES=YES").table("FREQUENCIES")
    assert_allclose(omega["OMEGA"], np.r_[0, 2 * shorted_roots(1), 2 * np.pi] * SPEED / 0.08, 1e-4)


def test_an_open_sensor_on_an_elastic_base():
    xyz, elements = box("brick8", (1, 1, 2))
    material = f"{CERAMIC}\nMATERIAL 2 ELASTIC E={1 / S11} NU=0.3"
    deck = mesh_deck(xyz * SIZE, elements, material, "EGROUP 1 SOLID")
    deck += """EDATA / ENTRIES EL MATERIAL / 1 2
        MASTER IDOF=110111 / FIXBOUNDARIES / 1 4 7 10
        ELECTRODE 1 / 2 5 8 11 / ELECTRODE 2 OPEN / 3 6 9 12
        LOADS CONCENTRATED / 3 3 1 / 6 3 1 / 9 3 1 / 12 3 1"""
    stress, electrodes = run(deck).tables("ELIST", "ELECTRODES")
    assert_allclose(stress["SZZ"], 4 / AREA)
    # With no lateral strain and no charge: solve for the lateral stress and the field.
    laws = [[S11 + S12, D31], [2 * D31, EPS33]]
    _, field = np.linalg.solve(laws, -4 / AREA * np.array([S13, D33]))
    assert electrodes.cell("VOLTAGE", ELECTRODE=2) == pytest.approx(-field * LENGTH / 2)


def test_a_body_without_a_held_electrode_is_named():
    deck = block(top="OPEN")[1].replace("ELECTRODE 1", "ELECTRODE 1 OPEN")
    assert "potential of nodes 1, 2" in refusal(f"{deck}{ROLLERS}LOADS CHARGE / 2 1", 3)


def test_a_mechanism_is_still_found():
    assert "mechanism" in refusal(block()[1] + "LOADS VOLTAGE / 2 1", 3)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("LOADS CHARGE / 2 1", "needs an electrode that is OPEN"),
        ("LOADS VOLTAGE / 3 1", "ELECTRODE 3 is not defined"),
        ("LOADS VOLTAGE / 2 1 / 2 3", "another voltage"),
        ("ELECTRODE 3 / 1", "already belongs to ELECTRODE 1"),
        ("LOADS VOLTAGE / 2 1 / BUCKLING-LOADS", "not buckling"),
        ("LOADS VOLTAGE / 2 1 / MASTER DT=1 / ANALYSIS DYNAMIC", "not time history"),
        ("EGROUP 2 PLANE / ENODES / 1 1 4 5 2", "only SOLID"),
        (SECOND + " / 11 C 1", "either C or S"),
        (SECOND + " / 22 S 1", "takes only the terms"),
        (SECOND.replace("DENSITY", "EPS0=1E-3 DENSITY"), "give out energy"),
    ],
)
def test_refusals(more, message):
    assert message in refusal(f"{block()[1]}{ROLLERS}{more}")


def test_the_permittivity_turns_with_the_poling():
    _, deck = block(axis="X", group="SYSTEM=1")
    deck += f"SYSTEM 1 AX=0 AY=1 BY=0 BZ=1\n{ROLLERS}LOADS VOLTAGE / 2 1"
    capacitance = EPS33 * SIZE[1] * SIZE[2] / SIZE[0]
    assert_allclose(run(deck).table("ELECTRODES")["CHARGE"], [-capacitance, capacitance])
