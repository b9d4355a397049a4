"""The axisymmetric shell, and the solid in a harmonic: rigid motion, patches and convergence."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import run

STEEL = "MATERIAL 1 ELASTIC E=2E11 NU=0.3 DENSITY=7800 ALPHA=1E-5"
SECTION = "COORDINATES / ENTRIES NODE Y Z"
BODIES = {
    f"shell{nodes}": f"""
        {SECTION} / 1 0 1 / 2 1 0 / 3 0 0 / 4 1.5 -1 / 5 2 -1
        EGROUP 1 AXISHELL THICKNESS=0.02
        LINE ARC 1 2 CENTRE=3 EL=3
        GLINE 1 2 NODES={nodes} / GLINE 2 4 EL=2 NODES={nodes} / GLINE 4 5 NODES={nodes}
        """
    for nodes in (2, 3, 4)
} | {
    f"solid{nodes}{option[:1]}": f"""
        {SECTION} / 1 0 0 / 2 1 0.2 / 3 1.3 1 / 4 0 1.4
        EGROUP 1 PLANE AXISYMMETRIC {option}
        GSURFACE 1 2 3 4 EL1=2 EL2=2 NODES={nodes}
        """
    for nodes, option in ((4, ""), (6, ""), (8, ""), (9, "PRESSURE-INTERPOLATION=YES"))
}


@pytest.mark.parametrize("body", BODIES)
def test_a_free_body_has_two_rigid_modes_in_harmonics_0_and_1_and_no_others(body):
    mass = "LUMPED" if body in ("shell3", "solid8") else "CONSISTENT"
    folder = run(f"""{STEEL}{BODIES[body]}
        ANALYSIS MASSMATRIX={mass}
        FREQUENCIES NEIG=3 LASTHARMONIC=2 RIGIDMODES=YES""")
    modes, whole = folder.tables("FREQUENCIES", "MASS-PROPERTIES")
    assert sorted(modes["HARMONIC"][modes["FREQUENCY"] < 5]) == [0, 0, 1, 1]
    assert not modes["FREQUENCY"][:4].any()
    for axis in "YZ":
        assert modes[f"MASS-{axis}"][:4].sum() == approx(whole.cell("MASS"))


@pytest.mark.parametrize(("body", "harmonic"), [*((each, 0) for each in BODIES), ("solid9P", 1)])
def test_a_free_body_expands_without_stress(body, harmonic):
    """In harmonic 1 the temperature is linear in space, and the displacement quadratic."""
    folder = run(f"""{STEEL}{BODIES[body]}
        FIXBOUNDARIES 3 / 2
        FIXBOUNDARIES 12 / 1
        FOURIER COSINE {harmonic}
        LOADS TEMPERATURE INPUT=ZONE ZONE1=WHOLE FORMULA={"Y" if harmonic else "1"} / 100""")
    assert folder.table("MERIDIAN 30", "ELIST")["MISES"].max() < 1e-9 * 2e8
    assert folder.table("NLIST")["UY"].max() > 4e-4


@pytest.mark.parametrize("body", [name for name in BODIES if name.startswith("solid")])
def test_uniform_shear_across_the_axis_is_exact_in_harmonic_2(body):
    """u = (-x, y) / 1000 in space, imposed on the outline alone."""
    rows = "\n".join(
        f"FOURIER {wave} 2\nLOADS DISPLACEMENTS\n"
        + "\n".join(f"{n:g} {direction} {sign * y / 1000!r}" for n, y in outline(body))
        for wave, direction, sign in (("COSINE", 2, 1), ("SINE", 1, -1))
    )
    held = "FIXBOUNDARIES 3 INPUT=LINES / 1 2 / 2 3 / 3 4"
    folder = run(f"{STEEL}{BODIES[body]}{held}\n{rows}")
    found, size = folder.table("MERIDIAN 15", "ELIST"), 2e11 / 1.3 / 1000
    exact = size * np.array([-(3**0.5) / 2, 3**0.5 / 2, 0, -0.5, 0, 0])
    assert np.abs(found.array("SXX SYY SZZ SXY SXZ SYZ") - exact).max() < 1e-9 * size


def outline(body):
    folder = run(f"{STEEL}{BODIES[body]}FIXBOUNDARIES INPUT=LINES / 1 2 / 2 3 / 3 4")
    held, nodes = folder.tables("NLIST KIND=REACTIONS", "LIST COORDINATES")
    return [(node, float(nodes.cell("Y", NODE=node))) for node in held["NODE"]]


@pytest.mark.parametrize("nodes", [2, 3, 4])
def test_a_disc_in_uniform_shear_and_twist(nodes):
    folder = run(f"""{STEEL}
        {SECTION} / 1 0 0 / 2 2 0
        EGROUP 1 AXISHELL THICKNESS=0.1 RESULTS=FORCES
        GLINE 1 2 EL={40 if nodes == 2 else 3} RATIO=2 NODES={nodes}
        FOURIER COSINE 2 / LOADS RING / 2 Y 7 / 2 RX 5
        FOURIER SINE 2 / LOADS RING / 2 X -7 / 2 RY 5""")
    found = folder.table("MERIDIAN 22.5", "ELIST EL2").array("FRR FSS FRS MRR MSS MRS") * 2**0.5
    assert np.abs(found[:, :3] - [7, -7, -7]).max() < 1e-7
    assert nodes == 2 or np.abs(found[:, 3:] - [5, -5, -5]).max() < 1e-7


def edge_loaded_cylinder(nodes, count, wall):
    """The radial move a quarter of the way along, over that of thin shell theory."""
    beta = (3 * 0.91) ** 0.25 / wall**0.5
    moved = run(f"""{STEEL}
        {SECTION} / 1 1 0 / 2 1 {12 / beta} / 3 1 {3 / beta}
        EGROUP 1 AXISHELL THICKNESS={wall}
        GLINE 1 2 EL={count} NODES={nodes}
        FIXBOUNDARIES / 2
        LOADS RING / 1 Y 1""").table("NLIST N3")
    return moved.cell("UY") / (2 * beta / (2e11 * wall) * np.exp(-3) * np.cos(3))


@pytest.mark.parametrize(("nodes", "count"), [(2, 48), (3, 12), (4, 4)])
def test_a_very_thin_cylinder_converges_at_twice_the_degree(nodes, count):
    coarse, fine = (abs(edge_loaded_cylinder(nodes, n, 1e-7) - 1) for n in (count, 2 * count))
    assert fine < 0.02
    assert coarse / fine > 0.6 * 4 ** (nodes - 1)


@pytest.mark.parametrize("wall", [1e-2, 1e-4])
def test_inextensional_modes_of_a_hemisphere_do_not_lock(wall):
    """Rayleigh's 2.14 for harmonic 2, times t/R^2 sqrt(G / rho); the edge zone lowers it."""
    modes = run(f"""{STEEL}
        {SECTION} / 1 0 1 / 2 1 0 / 3 0 0
        EGROUP 1 AXISHELL THICKNESS={wall}
        LINE ARC 1 2 CENTRE=3 EL=8 / GLINE 1 2
        FREQUENCIES HARMONIC=2""").table("FREQUENCIES")
    bending = 2 * 3 * (2 * 4 - 1)  # n (n^2 - 1) (2 n^2 - 1)
    inertia = 20 * np.log(2) - 37 / 3
    rayleigh = wall * np.sqrt(2e11 / 2.6 / (6 * 7800) * bending / inertia)
    assert 1 - 0.5 * wall**0.5 < modes.cell("OMEGA") / rayleigh < 1.001


def test_a_thick_clamped_plate_has_its_shear_deflection_and_its_surface_stresses():
    folder = run(f"""{STEEL}
        {SECTION} / 1 0 0 / 2 1 0
        EGROUP 1 AXISHELL THICKNESS=0.2
        GLINE 1 2 EL=4
        FIXBOUNDARIES / 2
        LOADS ELEMENT INPUT=LINES / 1 2 1000""")
    moved, stresses, forces = folder.tables("NLIST N1", "ELIST", "ELIST SELECT=FORCES")
    rigidity, shear = 2e11 * 0.2**3 / 12 / 0.91, 5 / 6 * 2e11 / 2.6 * 0.2
    assert moved.cell("UZ") == approx(1000 / 64 / rigidity + 1000 / 4 / shear, rel=1e-5)
    assert stresses.cell("SRR", NODE=2, SURFACE="TOP") == approx(0.75 * 1000 / 0.04, rel=1e-4)
    assert forces.cell("FRT", NODE=2) == approx(500, rel=1e-4)


def test_a_gradient_through_a_held_wall_and_the_spin_of_a_tapered_ring():
    folder = run(f"""{STEEL}
        {SECTION} / 1 2 0 / 2 2 1
        EGROUP 1 AXISHELL THICKNESS=0.01
        GLINE 1 2 EL=2
        FIXBOUNDARIES 4 / 1 2
        FIXBOUNDARIES 3 / 1
        LCASE 1 / LOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 0 0 1000
        LCASE 2 / LOADS CENTRIFUGAL OMEGA=10""")
    hot, spun = (folder.table(f"ELIST TIME={case}").where(SURFACE="TOP") for case in (1, 2))
    assert hot.array("SRR SSS") == approx(-2e11 * 1e-5 * 5 / 0.7)
    assert spun["SSS"] == approx(7800 * 20**2)


def test_a_tapered_wall_carries_its_own_weight():
    folder = run(f"""{STEEL}
        {SECTION} / 1 2 0 / 2 2 3
        THICKNESS 1 FORMULA='0.04-Z/100'
        EGROUP 1 AXISHELL
        GLINE 1 2 EL=3
        FIXBOUNDARIES 3 / 1
        LOADS MASSPROPORTIONAL ZFACTOR=-10""")
    assert folder.table("SUMMATION").cell("FZ") == approx(78000 * 2 * 3 * 0.025)


@pytest.mark.parametrize("nodes", [3, 4])
def test_long_elements_find_the_peak_moment_at_a_clamped_edge(nodes):
    """Each is twice as long as sqrt(R t), where extrapolation would miss 14% or more."""
    forces = run(f"""{STEEL}
        {SECTION} / 1 1 0 / 2 1 0.2
        EGROUP 1 AXISHELL THICKNESS=1E-4 RESULTS=FORCES
        GLINE 1 2 EL=10 NODES={nodes}
        FIXBOUNDARIES / 1
        LOADS ELEMENT INPUT=LINES / 1 2 1""").table("ELIST EL1")
    moment = 1e-4 / (2 * (3 * 0.91) ** 0.5)
    assert forces.where(NODE=1).array("MRR MSS")[0] == approx([moment, 0.3 * moment], rel=1e-3)


def test_a_cross_ply_wall_stretches_as_its_layers_together():
    moved = run(f"""
        MATERIAL 2 ORTHOTROPIC EA=10 EB=1 EC=1 NUBA=0 GAB=1 GAC=1 GBC=1
        MATERIAL 1 LAMINATE / 1 2 10 90 / 2 2 80 0 / 3 2 10 90
        {SECTION} / 1 2 0 / 2 2 1
        EGROUP 1 AXISHELL THICKNESS=0.1 / GLINE 1 2
        FIXBOUNDARIES 3 / 1
        LOADS ELEMENT INPUT=LINES / 1 2 -1
        LOADS RING / 2 Z 1""").table("NLIST N2")
    assert moved.array("UY UZ")[0] == approx([4 / 0.28, 1 / 0.82])


def test_a_twisted_tube_has_the_twisting_moment_of_sanders():
    """Its shear strain g comes with a twist of 3 g / 2 R."""
    folder = run(f"""{STEEL}
        {SECTION} / 1 2 0 / 2 2 3
        EGROUP 1 AXISHELL THICKNESS=0.1 RESULTS=FORCES
        GLINE 1 2 EL=25 NODES=4
        FIXBOUNDARIES / 1
        FOURIER UNIFORM / LOADS RING / 2 X 1""")
    found = folder.table("ELIST EL13")
    assert found["MRS"] / found["FRS"] == approx(0.1**2 / 12 * 3 / (2 * 2), rel=1e-3)
