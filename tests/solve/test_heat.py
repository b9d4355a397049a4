"""Heat conduction against closed forms. Heat flows along Z unless a test says otherwise."""

import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.elements.meshes import box, mesh_deck
from tests.helpers import MANUAL_DECKS, Folder, needs_manual_decks, refusal, run

PLANES = ["quad4", "quad8", "quad9", "triangle3", "triangle6"]
SOLIDS = ["brick8", "brick20", "brick27", "wedge6", "wedge15", "tetra4", "tetra10"]
SLABS = [
    ("line2", "TRUSS AREA=3"),
    *((cell, "PLANE STRESS THICKNESS=3") for cell in PLANES),
    ("quad8", "PLANE STRESS3 THICKNESS=3"),
    ("quad4", "PLANE STRAIN THICKNESS=3"),
    *((cell, "PLANE AXISYMMETRIC") for cell in PLANES),
    *((cell, "SOLID") for cell in SOLIDS),
]
TEMPERATURES = "NLIST KIND=TEMPERATURE"


def slab(cell, group, material="K=2", counts=2, distortion=0.0):
    """Of area 3 and length 4, with the zones FOOT and HEAD at its ends."""
    xyz, elements = box(cell, counts, distortion)
    xyz = xyz * [3, 6**0.5 if "AXI" in group else 1, 4]
    deck = mesh_deck(xyz, elements, f"T-MATERIAL 1 CONDUCTION {material}", f"EGROUP 1 {group}")
    zones = "ZONE FOOT GLOBAL-LIMITS ZMAX=1E-6\nZONE HEAD GLOBAL-LIMITS ZMIN=3.999999\n"
    return xyz, f"{deck}{zones}SOLVIA-TEMP\n"


def fixed(zone, value, more=""):
    return f"T-LOADS TEMPERATURE INPUT=ZONE ZONE1={zone} {more}/ {value}\n"


@pytest.mark.parametrize(("cell", "group"), SLABS)
def test_heat_flow_is_the_same_in_every_element(cell, group):
    xyz, deck = slab(cell, group, distortion=0.2)
    nodes, flux, head = run(deck + fixed("FOOT", 0) + fixed("HEAD", 100)).tables(
        TEMPERATURES, "ELIST", "SUMMATION HEAT HEAD"
    )
    assert head.cell("HEAT") == pytest.approx(150)
    assert_allclose(nodes["TEMPERATURE"], 25 * xyz[:, 2], atol=1e-9)
    assert_allclose(flux.array("TFLUX-X TFLUX-Y TFLUX-Z TFLUX") - [0, 0, -50, 50], 0, atol=1e-8)


@pytest.mark.parametrize(
    ("cell", "group"),
    [
        ("quad4", "PLANE STRAIN THICKNESS=3"),
        ("quad8", "PLANE AXISYMMETRIC"),
        ("triangle6", "PLANE STRESS3 THICKNESS=3"),
        ("wedge15", "SOLID"),
        ("tetra4", "SOLID"),
    ],
)
def test_flux_convection_generation_and_capacity(cell, group):
    xyz, deck = slab(cell, group, "K=2 C=5", distortion=0.2)
    deck += "T-LOADS FLUX INPUT=ZONE ZONE1=FOOT / 6\n"
    film = """T-MATERIAL 2 CONVECTION H=0.5
        T-BOUNDARIES SEGMENTS CON-MATERIAL=2 INPUT=ZONE ZONE1=HEAD
        T-LOADS ENVIRONMENT INPUT=ZONE ZONE1=HEAD / 20"""
    nodes, balance = run(deck + film).tables(TEMPERATURES, "LIST HEAT-BALANCE")
    assert_allclose(nodes["TEMPERATURE"], 20 + 6 / 0.5 + 3 * (4 - xyz[:, 2]))
    assert_allclose(balance.array("SUPPLIED CONVECTION FIXED"), [[18, -18, 0]], atol=1e-9)
    for matrix in ("CONSISTENT", "LUMPED"):
        warming = f"""T-LOADS GENERATION INPUT=ZONE ZONE1=WHOLE / 10
            T-ANALYSIS TRANSIENT NSTEP=3 DT=2 HEATMATRIX={matrix} / T-INITIAL 7"""
        nodes, balance = run(f"{deck}DELETE T-LOADS\n{warming}").tables(
            TEMPERATURES, "LIST HEAT-BALANCE"
        )
        assert_allclose(balance["STORED"], 120)
        if matrix == "CONSISTENT":
            assert_allclose(nodes["TEMPERATURE"], 7 + 10 / 5 * 6)


def test_generation_gives_a_parabola():
    xyz, deck = slab("brick20", "SOLID")
    deck += fixed("FOOT", 0) + "T-LOADS GENERATION INPUT=ZONE ZONE1=WHOLE / 6"
    z = xyz[:, 2]
    assert_allclose(run(deck).table(TEMPERATURES)["TEMPERATURE"], 3 * z * (4 - z / 2), atol=1e-9)


def test_a_fin_with_a_convecting_tip():
    _, deck = slab("line2", "TRUSS AREA=3", counts=80)
    deck += f"""{fixed("FOOT", 100)}T-MATERIAL 2 CONVECTION H=0.5
        T-BOUNDARIES SEGMENTS CON-MATERIAL=2 PERIMETER=3 INPUT=LINES / 1 81
        T-BOUNDARIES NODES CON-MATERIAL=2 / 81 3
        T-LOADS ENVIRONMENT INPUT=LINES / 1 81 20
        T-LOADS ENVIRONMENT INPUT=NODES / 81 20"""
    tip, root = run(deck).tables("NLIST N81 KIND=TEMPERATURE", "NLIST KIND=HEAT")
    m, biot = 0.5, 0.5  # sqrt(h P / k A), and h / m k
    below = np.cosh(4 * m) + biot * np.sinh(4 * m)
    assert tip.cell("TEMPERATURE") == pytest.approx(20 + 80 / below, 1e-4)
    flow = 6 * m * 80 * (np.sinh(4 * m) + biot * np.cosh(4 * m)) / below
    assert root.cell("HEAT") == pytest.approx(flow, 1e-4)


def test_heat_into_a_node():
    _, deck = slab("line2", "TRUSS AREA=3")
    folder = run(deck + fixed("FOOT", 0) + "T-LOADS HEATFLOW / 3 100 / 3 50")
    assert_allclose(folder.table(TEMPERATURES)["TEMPERATURE"], [0, 50, 100])


@pytest.mark.parametrize(("cell", "group"), [("quad8", "PLANE"), ("tetra4", "SOLID")])
def test_turned_orthotropic_conductivity(cell, group):
    _, deck = slab(cell, f"{group} ANGLE=30", "KA=5 KB=1 KC=3", distortion=0.2)
    flux = run(deck + fixed("WHOLE", 1, "FORMULA='Y+2*Z'")).table("ELIST")
    cos, sin = np.cos(np.pi / 6), np.sin(np.pi / 6)
    axes = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    axes = axes if group == "SOLID" else np.roll(axes, 1, axis=1)
    expected = -axes.T @ np.diag([5, 1, 3]) @ axes @ [0, 1, 2]
    assert_allclose(flux.array("TFLUX-X TFLUX-Y TFLUX-Z") - expected, 0, atol=1e-9)


def tube(count, more=""):
    return f"""COORDINATES / 1 0 1 0 / 2 0 3 0 / 3 0 3 0.1 / 4 0 1 0.1
        T-MATERIAL 1 CONDUCTION K=4
        EGROUP 1 PLANE AXISYMMETRIC RESULTS=NSTRESSES
        GSURFACE 1 2 3 4 EL1={count} NODES=8
        T-LOADS TEMPERATURE INPUT=LINES / 1 4 120 / 2 3 20
        SOLVIA-TEMP
        {more}"""


def test_a_tube_follows_the_logarithm():
    xyz, nodes, heat = run(tube(16)).tables("LIST COORDINATES", TEMPERATURES, "NLIST KIND=HEAT")
    assert_allclose(nodes["TEMPERATURE"], 120 - 100 * np.log(xyz["Y"]) / np.log(3), atol=2e-3)
    assert heat["HEAT"].clip(0).sum() == pytest.approx(4 * 0.1 * 100 / np.log(3), 1e-5)


def test_thermal_stress_in_a_tube():
    """Timoshenko and Goodier: a long tube, here held at both ends."""
    folder = run(
        tube(
            40, "MATERIAL 1 ELASTIC E=2E5 NU=0.3 ALPHA=1E-5 TREF=20\nMASTER IDOF=101111\nLOADS HEAT"
        )
    )
    stress, nodes = folder.tables("ELIST", "NLIST N1 KIND=TEMPERATURE")
    log = np.log(3)
    hoop = 200 / (2 * 0.7 * log) * (1 - 2 * np.array([9, 1]) / 8 * log)
    assert_allclose([stress.cell("SXX", NODE=n) for n in (1, 2)], hoop, 2e-3)
    assert stress.cell("SZZ", NODE=1) == pytest.approx(0.3 * hoop[0] - 200, 2e-3)
    assert nodes.cell("TEMPERATURE") == 120
    flux, stress = folder.tables("T-DATABASE", "ELIST", "DATABASE", "ELIST")
    assert flux.cell("TFLUX-Y", NODE=1) == pytest.approx(400 / log, 2e-3)
    assert "SXX" in stress
    assert "not available" in folder.fea("post", "ELIST", "SELECT=NODAL-FORCES", status=2).stderr


def quenched(options, cell="quad9", group="PLANE", count=20):
    """From 100 degrees, with the foot at 0 from time 0. The diffusivity is 1/2."""
    xyz, deck = slab(cell, group, "K=2 C=4", (1, 1, count))
    return xyz[:, 2], f"{deck}{fixed('FOOT', 0)}T-INITIAL 100\nT-ANALYSIS TRANSIENT {options}\n"


WAVES = (np.arange(60) + 0.5) * np.pi / 4


def series(z, time):
    return np.sin(np.outer(z, WAVES)) @ (50 / WAVES * np.exp(-0.5 * WAVES**2 * time))


@pytest.mark.parametrize(("theta", "order"), [(0.5, 2), (0.7, 1), (1, 1)])
def test_a_quenched_slab_converges_to_the_series(theta, order):
    errors = []
    for steps in (40, 80):
        z, deck = quenched(f"NSTEP={steps} DT={8 / steps} THETA={theta} SAVE=1000")
        nodes, balance = run(deck).tables(f"{TEMPERATURES} TIME=ALL", "LIST HEAT-BALANCE")
        errors.append(np.abs(nodes["TEMPERATURE"] - series(z, 8)).max())
        assert balance.cell("BALANCE") < 1e-10
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.15)
    assert errors[1] < (0.005 if order == 2 else 0.2)


def test_a_ramped_temperature_leaves_a_steady_lag():
    xyz, deck = slab("quad9", "PLANE THICKNESS=3", "K=2 C=0.04")
    deck += fixed("FOOT", 1) + "TIMEFUNCTION 1 / 0 0 / 10 50\nMASTER NSTEP=200 DT=0.02\n"
    folder = run(deck + "T-ANALYSIS TRANSIENT / T-INITIAL 0")
    nodes, heat, history = folder.tables(TEMPERATURES, "SUMMATION HEAT", "NHISTORY 1 KIND=TEMP")
    z = xyz[:, 2]
    assert_allclose(nodes["TEMPERATURE"], 20 - 5 * 0.02 * z * (4 - z / 2))
    assert heat.cell("HEAT") == pytest.approx(5 * 0.04 * 12)
    assert_allclose(history["VALUE"], 5 * history["TIME"])
    steady = run(deck).table(f"{TEMPERATURES} TIME=2")
    assert_allclose(steady["TEMPERATURE"], 10)


@pytest.mark.parametrize(
    ("loads", "labels"),
    [
        ("LOADS HEAT / 8 2", (2, 8)),
        ("LCASE 1 / LOADS HEAT TIME=2 / LCASE 2 / LOADS HEAT", (1, 2)),
    ],
)
def test_stress_at_chosen_times_of_a_transient(loads, labels):
    _, deck = quenched("NSTEP=160 DT=0.05 SAVE=70", "line2", "TRUSS AREA=1", 100)
    deck += f"MATERIAL 1 ELASTIC E=1E3 ALPHA=1E-3 TREF=30\nFIXBOUNDARIES / 1 101\n{loads}"
    forces = run(deck).table("ELIST EL1 TIME=ALL")
    for label, time in zip(labels, (2, 8), strict=True):
        mean = (12.5 / WAVES**2 * np.exp(-0.5 * WAVES**2 * time)).sum()
        assert forces.cell("FR", TIME=label) == pytest.approx(30 - mean, 1e-3)


def test_the_last_temperatures_do_not_load_earlier_times():
    _, deck = quenched("", "line2", "TRUSS AREA=1", 2)
    deck += "MASTER NSTEP=4 DT=2 / MATERIAL 1 ELASTIC E=1 ALPHA=1 / FIXBOUNDARIES / 1\nLOADS HEAT"
    assert set(run(deck).table("NLIST TIME=ALL")["TIME"]) == {8}


@pytest.mark.parametrize(("ends", "first"), [(fixed("FOOT", 0), 0.5), ("", 0)])
def test_eigenvalues_of_a_slab(ends, first):
    xyz, deck = slab("quad9", "PLANE", "KA=1E3 KB=2 C=4", (1, 1, 40))
    values, shape = run(deck + ends + "T-EIGENVALUES NEIG=4").tables(
        "T-EIGENVALUES", f"{TEMPERATURES} RESPONSETYPE=THERMALMODE TIME=2"
    )
    waves = (np.arange(4) + first) * np.pi / 4
    assert_allclose(values["EIGENVALUE"], 0.5 * waves**2, 1e-5)
    expected = np.cos(waves[1] * (4 - xyz[:, 2])) / 8**0.5
    assert_allclose(np.abs(shape["TEMPERATURE"]), np.abs(expected), atol=1e-5)


BARS = """COORDINATES / 1 0 / 2 1 / 7 2 / 8 3
    T-MATERIAL 1 CONDUCTION K=1
    T-MATERIAL 2 CONVECTION H=1
    EGROUP 1 TRUSS AREA=1 / ENODES / 1 1 2 / 2 7 8
    T-LOADS TEMPERATURE / 1 5
    SOLVIA-TEMP
"""


def test_a_floating_body_is_named():
    assert "nodes 7 and 8 is undetermined" in refusal(BARS, 3)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("EGROUP 2 SPRING / ENODES / 1 2 7 / PROPERTYSET 1 K=1", "cannot conduct heat"),
        ("EGROUP 2 BEAM / SECTION 1 CIRCULARSOLID D=1 / GLINE 2 7", "cannot conduct heat"),
        ("EGROUP 2 TRUSS MATERIAL=2 AREA=1 / ENODES / 1 2 7", "needs a CONDUCTION"),
        ("EGROUP 2 TRUSS MATERIAL=3 AREA=1 / ENODES / 1 2 7", "T-MATERIAL 3 is not defined"),
        ("T-MATERIAL 3 CONDUCTION K=1 KA=2", "either as K="),
        ("T-LOADS TEMPERATURE / 1 6", "already has another temperature"),
        ("T-LOADS FLUX / 1 6", "needs PERIMETER="),
        ("T-LOADS ENVIRONMENT / 1 6", "without convection"),
        ("T-BOUNDARIES NODES CON-MATERIAL=1 / 2 1", "not one of CONVECTION"),
        ("T-BOUNDARIES NODES CON-MATERIAL=2 / 2 1 / 2 1", "already has a boundary"),
        ("COORDINATES / 9 9 / T-LOADS HEATFLOW / 9 1", "node 9 belongs to no element"),
        ("T-INITIAL 5", "need T-ANALYSIS TRANSIENT"),
        ("T-ANALYSIS TRANSIENT", "needs NSTEP= and DT="),
        ("T-ANALYSIS TRANSIENT DT=1", "need heat capacity"),
        ("LOADS CONCENTRATED / 2 1 1", "no MATERIAL"),
        ("LOADS HEAT", "no MATERIAL"),
        ("FREQUENCIES", "no MATERIAL"),
        ("MATERIAL 1 ELASTIC E=1 / LOADS HEAT TIME=3", "no step at 3"),
        ("MATERIAL 1 ELASTIC E=1 / LOADS HEAT / LOADS HEAT", "already has LOADS HEAT"),
        ("MATERIAL 1 ELASTIC E=1 / LOADS HEAT / MASTER DT=1 / ANALYSIS DYNAMIC", "serves statics"),
    ],
)
def test_refusals(more, message):
    assert message in refusal(BARS + more)


def test_thermal_commands_are_not_ignored():
    assert "add SOLVIA-TEMP" in refusal(BARS.replace("SOLVIA-TEMP", ""))


@needs_manual_decks
def test_the_manuals_deck_runs_unchanged():
    folder = Folder()
    for name in ("a84.in", "a84.post"):
        shutil.copy(MANUAL_DECKS / name, folder.path)
    folder.fea("run", "a84.in", "--strict", "--no-plots")
    nodes = folder.table(TEMPERATURES)
    assert nodes.cell("TEMPERATURE", NODE=9) == pytest.approx(18.3, abs=0.05)
    assert nodes["TEMPERATURE"].min() == pytest.approx(0.54205, abs=5e-6)


@pytest.mark.parametrize(("cell", "group"), [("quad8", "PLANE AXISYMMETRIC"), ("tetra10", "SOLID")])
def test_a_good_conductor_warms_by_its_whole_lumped_capacity(cell, group):
    _, deck = slab(cell, group, "K=1E6 C=5", counts=1)
    warming = """T-LOADS GENERATION INPUT=ZONE ZONE1=WHOLE / 10
        T-ANALYSIS TRANSIENT NSTEP=3 DT=2 HEATMATRIX=LUMPED / T-INITIAL 7"""
    assert_allclose(run(deck + warming).table(TEMPERATURES)["TEMPERATURE"], 7 + 10 / 5 * 6, 1e-4)
