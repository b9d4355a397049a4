"""Contained liquids, against the theory of ideal fluids."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import jn_zeros

from tests.elements.meshes import box, mesh_deck
from tests.helpers import refusal, run

G, RHO, WIDTH, DEPTH = 9.81, 1000.0, 2.0, 1.0
WATER = f"MATERIAL 1 FLUID K=2.2E9 DENSITY={RHO}"
MASS = RHO * WIDTH * DEPTH
WEIGHT = f"LOADS MASSPROPORTIONAL ZFACTOR=-{G}"
STEEL = "MATERIAL 2 ELASTIC E=2E11 NU=0.3"


def tank(*more, kind="PLANE", gravity=G, mesh="EL1=8 EL2=4 NODES=9"):
    corners = f"COORDINATES / 1 0 0 0 / 2 0 {WIDTH} 0 / 3 0 {WIDTH} {DEPTH} / 4 0 0 {DEPTH}"
    group = f"EGROUP 1 FLUID {kind} GRAVITY={gravity}"
    return "\n".join([corners, WATER, group, f"GSURFACE 1 2 3 4 {mesh}", *more, ""])


def walls(*lines, size=0.05):
    section = f"SECTION 1 RECTANGULAR WTOP={size} D={size}"
    return "\n".join(["MASTER IDOF=100011", STEEL, "EGROUP 2 BEAM MATERIAL=2", section, *lines])


def omegas(deck):
    return run(deck).table("FREQUENCIES")["OMEGA"]


def sloshing(wave_numbers, depth=DEPTH):
    return np.sqrt(G * wave_numbers * np.tanh(wave_numbers * depth))


def total(folder, kind, *before):
    return folder.table(*before, f"SUMMATION KIND={kind}").array("FX FY FZ MX MY MZ")[0]


PLANES = ["triangle3", "quad4", "triangle6", "quad8", "quad9"]
SOLIDS = ["tetra4", "wedge6", "brick8", "tetra10", "wedge15", "brick20", "brick27"]


@pytest.mark.parametrize("cell", PLANES + SOLIDS)
def test_a_distorted_mesh_of_any_cell_holds_the_exact_pressure_and_slope(cell):
    xyz, elements = box(cell, 2, 0.25)
    group = f"EGROUP 1 FLUID {'PLANE' if cell in PLANES else 'SOLID'} GRAVITY={G}"
    folder = run(mesh_deck(xyz, elements, WATER, group) + f"{WEIGHT} YFACTOR=2")
    found = folder.table("ELIST")
    _, y, z = xyz[found["NODE"].astype(int) - 1].T
    assert found["PRESSURE"] == pytest.approx(RHO * (G * (1 - z) + 2 * (y - 0.5)), abs=0.05)
    top = np.flatnonzero(xyz[:, 2] > 1 - 1e-9)
    moved = folder.table("NLIST")
    assert moved["UZ"][top] == pytest.approx(2 / G * (xyz[top, 1] - 0.5), abs=1e-5)
    assert not moved.array("RX RY RZ").any()
    weight = RHO * np.array([0, 2, -G])
    assert total(folder, "LOAD") == pytest.approx(
        [*weight, *np.cross([0.5 * (cell in SOLIDS), 0.5, 0.5], weight)], abs=1e-6
    )
    assert total(folder, "REACTION")[:3] == pytest.approx(-weight, abs=1e-3)


def test_the_lowest_modes_are_the_sloshing_modes_and_no_others():
    folder = run(tank("FREQUENCIES NEIG=6", mesh="EL1=24 EL2=12 NODES=9"))
    assert "warning" not in folder.messages
    found = folder.table("FREQUENCIES")
    waves = np.arange(1, 7) * np.pi / WIDTH
    assert found["OMEGA"] == pytest.approx(sloshing(waves), rel=1e-3)
    # The convective masses of Graham and Rodriguez (1952).
    masses = 8 * MASS * np.tanh(waves * DEPTH) / (waves * WIDTH) ** 2 / (waves * DEPTH)
    assert found["MASS-Y"] == pytest.approx(masses * [1, 0, 1, 0, 1, 0], rel=5e-3, abs=1e-6)


@pytest.mark.parametrize(("nodes", "order"), [(4, 2), (9, 4)])
def test_frequencies_converge_at_the_full_rate(nodes, order):
    meshes = [f"EL1={2 * n} EL2={n} NODES={nodes}" for n in (3, 6)]
    errors = [omegas(tank("FREQUENCIES", mesh=m))[0] - sloshing(np.pi / WIDTH) for m in meshes]
    assert np.log2(errors[0] / errors[1]) > order - 0.1


def test_a_cylinder_sloshes_in_bessel_functions():
    found = omegas(tank("FREQUENCIES NEIG=2", kind="AXISYMMETRIC"))
    assert found == pytest.approx(sloshing(jn_zeros(1, 2) / WIDTH), rel=2e-3)


def test_the_displacements_inside_follow_the_wave():
    folder = run(tank("FREQUENCIES"))
    (y, z), moved = folder.table("LIST COORDINATES").array("Y Z").T, folder.table("NLIST")
    k, liquid = np.pi / WIDTH, slice(17 * 9)
    exact = np.c_[-np.sin(k * y) * np.cosh(k * z), np.cos(k * y) * np.sinh(k * z)] / np.sinh(k)
    found = moved.array("UY UZ") / moved.cell("UZ", NODE=4)
    assert found[liquid] == pytest.approx(exact[liquid], abs=0.015)


def test_a_full_vessel_has_acoustic_modes_only():
    found = omegas(tank("FREQUENCIES NEIG=3", gravity=0))
    assert found == pytest.approx(np.sqrt(2.2e6) * np.pi * np.array([0.5, 1, 1]), rel=2e-3)


def test_a_change_of_units_or_of_the_upward_axis_changes_nothing():
    deck = """
        COORDINATES / 1 0 0 / 2 0 1000 / 3 2000 1000 / 4 2000 0
        MATERIAL 1 FLUID K=2200 DENSITY=1E-9
        EGROUP 1 FLUID PLANE GRAVITY=9810 UP=Y THICKNESS=30
        GSURFACE 1 2 3 4 EL1=4 EL2=8 NODES=9
        FREQUENCIES NEIG=3"""
    assert omegas(deck) == pytest.approx(omegas(tank("FREQUENCIES NEIG=3")), rel=1e-6)


def test_two_tanks_keep_their_own_levels():
    deck = tank("TRANSLATE COPIES=1 YSTEP=3 ZSTEP=5", "FREQUENCIES NEIG=2", WEIGHT)
    folder = run(deck)
    assert folder.table("FREQUENCIES")["OMEGA"] == pytest.approx(sloshing(np.pi / WIDTH), rel=1e-4)
    assert np.abs(folder.table("NLIST")["UZ"]).max() < 1e-5


def test_the_mass_is_the_whole_liquid_but_only_part_of_it_turns():
    found = run(tank("FREQUENCIES")).table("MASS-PROPERTIES")
    assert found.array("MASS-Y MASS-Z YC ZC")[0] == pytest.approx([MASS, MASS, 1, 0.5])
    # Stokes: the solid's inertia less density times the section's torsion constant.
    assert found["IXX"] == pytest.approx(MASS * 5 / 12 - RHO * 0.22868 * 2, rel=1e-3)


def carried(*more):
    """A tank of very stiff, weightless beams, which stays upright."""
    stiff = walls("GLINE 4 1 / GLINE 1 2 / GLINE 2 3", size=1)
    return tank(stiff, "FIXBOUNDARIES 4 / 1 2", *more)


def test_a_free_tank_has_its_rigid_modes_and_sloshes_against_its_own_recoil():
    found = omegas(carried("FREQUENCIES NEIG=3 RIGIDMODES=YES"))
    waves = np.arange(1, 400, 2) * np.pi / WIDTH
    shares = 8 * np.tanh(waves * DEPTH) / (waves * WIDTH) ** 2 / (waves * DEPTH)
    own = sloshing(waves)
    root = brentq(
        lambda w: 1 + (shares * w**2 / (own**2 - w**2)).sum(), own[0] + 0.01, own[1] - 0.01
    )
    assert not found[:2].any()
    assert found[2] == pytest.approx(root, rel=1e-3)


def test_a_tank_that_can_slide_is_a_mechanism():
    assert "mechanism" in refusal(carried("FIXBOUNDARIES 3 / 1 2", WEIGHT), 3)


def test_a_tank_on_a_spring_sinks_by_its_weight_and_bounces_with_all_its_mass():
    spring = "EGROUP 3 SPRING DIRECTION=Z\nPROPERTYSET 1 K=1E4\nENODES / 1 1 / 2 2"
    folder = run(carried(spring, "FIXBOUNDARIES 2 / 1", WEIGHT, "FREQUENCIES NEIG=2"))
    assert folder.table("NLIST").cell("UZ", NODE=1) == pytest.approx(-MASS * G / 2e4, rel=1e-5)
    modes = folder.table("FREQUENCIES")
    assert modes["OMEGA"][modes["MASS-Z"].argmax()] == pytest.approx(np.sqrt(2e4 / MASS), rel=1e-4)


def test_inertia_relief_of_a_pushed_tank():
    push = "LOADS CONCENTRATED / 1 Y 2000\nANALYSIS INERTIA-RELIEF=YES"
    found = run(carried("FIXBOUNDARIES 3 / 1 2", push)).table("ELIST EG1")
    assert np.ptp(found["PRESSURE"]) == pytest.approx(2000 / MASS * RHO * WIDTH, rel=1e-4)


SHAKING = """
    MASTER NSTEP=50 DT=0.01
    ANALYSIS TYPE=DYNAMIC
    TIMEFUNCTION 1 / 0 0 / 1 1
    GROUND-ACCELERATION Y=3
"""


@pytest.mark.parametrize("method", ["", "ANALYSIS IMODS=1 NMODES=12 STATIC-CORRECTION=YES"])
def test_the_base_shear_and_the_wave_in_a_shaken_tank(method):
    """A ramp a t gives each mode the acceleration a (t - sin wt / w); the rest moves rigidly."""
    folder, waves = run(tank(SHAKING, method)), np.arange(1, 200, 2) * np.pi / WIDTH
    masses = 8 * MASS * np.tanh(waves * DEPTH) / (waves * WIDTH) ** 2 / (waves * DEPTH)
    lag = np.sin(0.5 * sloshing(waves)) / sloshing(waves)
    assert total(folder, "REACTION")[1] == pytest.approx(3 * (MASS * 0.5 - masses @ lag), rel=2e-3)
    rise = 3 / G * (0.5 * WIDTH / 2 - (4 / WIDTH / waves**2) @ lag)
    assert folder.table("NLIST").cell("UZ", NODE=4) == pytest.approx(rise, rel=5e-3)


def test_fast_shaking_gives_the_impulsive_pressure_of_a_dam():
    """Westergaard's series for a long reservoir gives 0.742 density a h at the foot."""
    harmonic = "COMPLEX-HARMONIC / 9 1 10\nLOADS MASSPROPORTIONAL YFACTOR=-1"
    deck = tank(harmonic, mesh="EL1=24 EL2=6 NODES=9").replace(f"0 {WIDTH}", "0 8")
    found = run(deck).table("ELIST RESPONSETYPE=REAL")
    assert found.cell("PRESSURE", NODE=1) == pytest.approx(0.742 * RHO * DEPTH, rel=5e-3)


def test_a_piston_squeezes_a_full_vessel():
    piston = "LOADS DISPLACEMENTS INPUT=LINES / 1 4 2 1E-4\nFIXBOUNDARIES 3 / 1 4"
    found = run(tank(piston, gravity=0)).table("ELIST")
    assert found["PRESSURE"] == pytest.approx(2.2e9 * 1e-4 / WIDTH)


def test_a_wall_of_planes_takes_the_thrust_and_no_drag():
    wall = f"""COORDINATES / 5 0 2.1 0 / 6 0 2.1 1
        {STEEL} ALPHA=1E-5
        EGROUP 2 PLANE STRAIN MATERIAL=2
        GSURFACE 2 5 6 3 EL1=1 EL2=4 NODES=9
        FIXBOUNDARIES INPUT=LINES / 2 5
        LOADS THERMAL INPUT=ZONE ZONE1=EG2 / 0"""
    folder = run(tank(wall, WEIGHT))
    forces = folder.table("ELIST EG2 SELECT=NODAL-FORCES").where(ELEMENT=1)
    foot = np.isin(forces["POINT"], [1, 2, 5])
    # The load on the lowest node, a 24th of the height at the full pressure, goes to its support.
    thrust = RHO * G * DEPTH**2 * (1 / 2 - 1 / 24)
    assert forces.array("FY FZ")[foot].sum(axis=0) == pytest.approx([-thrust, 0], abs=2)


CYLINDER = f"""
    SYSTEM 1 CYLINDRICAL AX=0 AZ=1 BX=1 BY=0
    COORDINATES
     ENTRIES NODE R THETA XL
     1 1 0 0 / 2 2 0 0 / 3 2 90 0 / 4 1 90 0 / 5 1 0 1 / 6 2 0 1 / 7 2 90 1 / 8 1 90 1
    {WATER}
    {STEEL}
    EGROUP 1 FLUID SOLID GRAVITY={G}
    GVOLUME 1 2 3 4 5 6 7 8 EL2=4 EL3=2 NODES=27 SYSTEM=1
    EGROUP 2 SHELL MATERIAL=2 RESULTS=NSTRESSES
    THICKNESS 1 0.01
    GSURFACE 2 3 7 6 EL1=4 EL2=2 NODES=9 SYSTEM=1
    FIXBOUNDARIES 3 INPUT=LINES / 2 3
    FIXBOUNDARIES 246 INPUT=LINES / 2 6
    FIXBOUNDARIES 156 INPUT=LINES / 3 7
"""


def test_a_shell_stretches_under_the_hoop_force():
    moved = run(CYLINDER + WEIGHT).table("NLIST")
    assert moved.cell("UX", NODE=2) == pytest.approx(RHO * G * 2**2 / (2e11 * 0.01), rel=0.01)


def test_a_ring_round_a_liquid_has_the_added_mass_of_lamb():
    """Mode n of a ring of radius R gains density R n / (n^2 + 1) per length of its wall."""
    deck = f"""
        MASTER IDOF=100011
        SYSTEM 1 CYLINDRICAL
        COORDINATES
         ENTRIES NODE R THETA
         1 0 0 / 2 1 0 / 3 1 90
        {WATER}
        MATERIAL 2 ELASTIC E=2E11 DENSITY=8000
        EGROUP 1 FLUID PLANE GRAVITY=0 THICKNESS=0.5
        LINE CYLINDRICAL 2 3 EL=16 MIDNODES=1
        GSURFACE 1 2 3 1 EL1=3 NODES=9
        EGROUP 2 BEAM MATERIAL=2
        SECTION 1 RECTANGULAR WTOP=0.01 D=0.5
        GLINE 2 3 AUX=1
        FIXBOUNDARIES 34 / 2
        FIXBOUNDARIES 24 / 3
        FREQUENCIES"""
    stiffness, mass = 2e11 * 0.01**3 / 12 * 36 / 5, 80 + RHO * 2 / 5
    assert omegas(deck)[0] == pytest.approx(np.sqrt(stiffness / mass), rel=3e-3)


BESIDE = "COORDINATES / 5 0 2.1 0 / 6 0 2.1 1 / 7 0 2 0 / 8 0 2 1"


def test_a_tie_wets_a_wall_of_another_mesh():
    wall = f"{BESIDE}\n{STEEL}\nEGROUP 2 PLANE STRAIN MATERIAL=2"
    shared = "GSURFACE 2 5 6 3 EL2=4 NODES=9\nFIXBOUNDARIES INPUT=LINES / 2 5"
    tied = """SET TOLERANCE=0
        GSURFACE 7 5 6 8 EL2=4 NODES=9
        FIXBOUNDARIES INPUT=LINES / 7 5
        FIXBOUNDARIES 3 / 2
        TIE LINES SLAVE-GROUP=1 MASTER-GROUP=2 / 2 3 7 8"""
    own = run(tank(wall, tied, WEIGHT, mesh="EL1=4 EL2=8 NODES=9")).table("NLIST N6")
    assert own["UY"] == pytest.approx(run(tank(wall, shared, WEIGHT)).table("NLIST N6")["UY"], 1e-5)


def test_a_spectrum_gives_the_convective_base_shear():
    spectrum = "RSPECTRUM 1 / 5 / 0.1 2 / 9 2", "DAMPING 1 / 1 5", "MODAL-COMBINATION 1 DIRECTION=Y"
    found = total(run(tank("FREQUENCIES")), "REACTION", *spectrum, "SET RESPONSETYPE=MODAL-COMB")
    assert found[1] == pytest.approx(2 * MASS * 16 * np.tanh(np.pi / 2) / np.pi**3, rel=1e-3)


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        (tank(WEIGHT).replace("3 0 2.0 1.0", "3 0 2.0 1.2"), "no free surface"),
        (tank(WEIGHT).replace("GRAVITY=9.81", "GRAVITY=9.81 UP=X"), "across the plane"),
        (tank(WEIGHT).replace("2.2E9", "1E20"), "too large"),
        (tank("LOADS MASSPROPORTIONAL XFACTOR=1"), "across the plane"),
        (tank("LOADS MASSPROPORTIONAL YFACTOR=1", kind="AXISYMMETRIC"), "axisymmetric"),
        (tank("LOADS CONCENTRATED / 3 Z 1"), "no point load"),
        (tank("LOADS ELEMENT / 1 1 5"), "take no LOADS ELEMENT"),
        (tank(WEIGHT, "FIXBOUNDARIES INPUT=LINES / 3 4"), "free surface; remove the support"),
        (tank(WEIGHT, "MASTER IDOF=110111"), "must flow"),
        (tank(WEIGHT, walls("ENODES / 1 0 2 3", "FIXBOUNDARIES / 2")), "belong to no wall"),
        (tank(WEIGHT, walls("GLINE 1 3 EL=8", "FIXBOUNDARIES / 1 3")), "baffle"),
        (tank(WEIGHT, "EDATA / 1 2", "MATERIAL 2 FLUID K=1E9 DENSITY=800"), "same throughout"),
        (tank(BESIDE, "GSURFACE 7 5 6 8 EL2=3 NODES=9"), "could cross"),
        (tank("FREQUENCIES", "GUYAN / 3"), "with a liquid"),
        (tank(WEIGHT, "BUCKLING-LOADS"), "no geometric stiffness"),
        (tank(WEIGHT).replace("FLUID K=2.2E9", "ELASTIC E=1"), "cannot be of the kind"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_refusals(deck, words):
    assert words in refusal(deck)


def test_a_wall_that_the_liquid_misses_is_pointed_out():
    apart = "COORDINATES / 5 0 2.1 0 / 6 0 2.1 1\n" + walls("GLINE 5 6", "FIXBOUNDARIES / 5")
    assert "shares no node" in run(tank(apart, WEIGHT)).messages
