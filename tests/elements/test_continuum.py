"""Planes and solids through the command line, against closed forms."""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.spatial.transform import Rotation

from solvia_py.elements.family import family_of
from solvia_py.model.cells import CELLS
from tests.elements.meshes import box, mesh_deck, model_of, rows
from tests.helpers import MANUAL_DECKS, Folder, needs_manual_decks, refusal, run

PLANES = ["triangle3", "quad4", "triangle6", "quad8", "quad9"]
SOLIDS = ["tetra4", "wedge6", "brick8", "tetra10", "wedge15", "brick20", "brick27"]
EVERY = [(cell, "PLANE AXISYMMETRIC") for cell in PLANES] + [(cell, "SOLID") for cell in SOLIDS]
EVERY += [("quad4", f"PLANE {kind} THICKNESS=0.5") for kind in ("STRESS", "STRAIN", "STRESS3")]
STEEL = "MATERIAL 1 ELASTIC E=1000 NU=0.25 DENSITY=2 ALPHA=0.001"
PLY = (
    "MATERIAL 1 ORTHOTROPIC EA=1000 EB=100 EC=200 NUBA=0.3 NUCA=0.2 NUCB=0.4 GAB=50 GAC=60 GBC=40"
    " ALPHAA=0.001 ALPHAB=0.004 ALPHAC=0.002"
)
STRESSES, STRAINS = "SXX SYY SZZ SXY SXZ SYZ", "EXX EYY EZZ EXY EXZ EYZ"
ROLLERS = "".join(
    f"ZONE {axis}0 GLOBAL-LIMITS {axis}MAX=0\nFIXBOUNDARIES {digit} INPUT=ZONE ZONE1={axis}0\n"
    for digit, axis in enumerate("XYZ", 1)
)
ON_TOP = "ZONE TOP GLOBAL-LIMITS ZMIN=1\nLOADS ELEMENT INPUT=ZONE ZONE1=TOP"


def cube(cell, group, material=STEEL, count=2, distortion=0.2):
    return mesh_deck(*box(cell, count, distortion), material, f"EGROUP 1 {group}")


def near(expected, atol=1e-9):
    return pytest.approx(np.asarray(expected, float), abs=atol)


def uniform(listing, names):
    values = listing.array(names)
    assert np.ptp(values, axis=0).max() < 1e-9
    return values[0]


@pytest.mark.parametrize(("cell", "group"), EVERY)
def test_every_load_on_every_element(cell, group):
    loads = (
        f"LCASE 1\n{ON_TOP} / 3\nLCASE 2\nLOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 10\n"
        "LCASE 3\nLOADS MASSPROPORTIONAL ZFACTOR=-10\nLCASE 4\nLOADS CENTRIFUGAL OMEGA=3\n"
        "LCASE 5\nLOADS ELEMENT TYPE=FORCE INPUT=ZONE ZONE1=TOP / 3 7\n"
    )
    done = run(cube(cell, f"{group} RESULTS=NSTRESSES") + ROLLERS + loads)
    stresses, strains, totals = done.tables(
        "ELIST TIME=ALL", "ELIST SELECT=STRAINS TIME=ALL", "SUMMATION KIND=LOAD TIME=ALL"
    )
    held = "STRAIN" in group
    assert uniform(stresses.where(TIME=1), STRESSES) == near([-0.75 * held, 0, -3, 0, 0, 0])
    assert uniform(stresses.where(TIME=2), STRESSES) == near([-10 * held, 0, 0, 0, 0, 0])
    swelling = [0, 0.0125, 0.0125] if held else [0.01] * 3
    assert uniform(strains.where(TIME=2), STRAINS) == near([*swelling, 0, 0, 0])
    volume, is_ring = 1 if group == "SOLID" else 0.5, "AXI" in group
    assert totals["FZ"] == near([-3 * volume, 0, -20 * volume, 0, 3.5 if is_ring else 7])
    assert totals.cell("FY", TIME=4) == pytest.approx(18 * (1 / 3 if is_ring else volume / 2))


@pytest.mark.parametrize("cell", ["quad4", "quad9", "brick8", "brick20", "tetra10"])
def test_a_linear_temperature_bends_a_free_body_without_stress(cell):
    xyz, _ = box(cell, 1)
    heat = "LOADS TEMPERATURE\n" + rows(100 * xyz[:, 1:2])
    corner = "ZONE O GLOBAL-LIMITS YMAX=0 ZMAX=0\nFIXBOUNDARIES 2 INPUT=ZONE ZONE1=O\n"
    supports = (
        "ZONE B GLOBAL-LIMITS ZMAX=0\nFIXBOUNDARIES 3 INPUT=ZONE ZONE1=B\nFIXBOUNDARIES / 1\n"
    )
    if cell in SOLIDS:
        (other,) = np.flatnonzero((xyz == [1, 0, 0]).all(axis=1)) + 1
        corner = f"FIXBOUNDARIES 2 / {other}\n"
    done = run(
        cube(cell, "SOLID" if cell in SOLIDS else "PLANE", count=1) + corner + supports + heat
    )
    assert np.abs(done.table("ELIST").array(STRESSES)).max() < 1e-9


@pytest.mark.parametrize(("cell", "group"), [("quad4", "PLANE"), ("brick8", "SOLID")])
def test_either_hand_takes_pressure_alike(cell, group):
    xyz, elements = box(cell, 2, 0.2)
    elements[::2] = elements[::2, CELLS[cell].mirrored]
    done = run(mesh_deck(xyz, elements, STEEL, f"EGROUP 1 {group}") + ROLLERS + f"{ON_TOP} / 3")
    assert uniform(done.table("ELIST"), "SZZ") == near([-3])


@pytest.mark.parametrize(
    ("cell", "group", "repeats"),
    [
        ("triangle3", "PLANE", [0, 1, 2, 2]),
        ("wedge6", "SOLID", [0, 1, 2, 2, 3, 4, 5, 5]),
        ("tetra4", "SOLID", [0, 1, 2, 2, 3, 3, 3, 3]),
    ],
)
def test_collapsed_cells_carry_constant_stress(cell, group, repeats):
    xyz, elements = box(cell, 2, 0.2)
    deck = mesh_deck(xyz, elements[:, repeats], STEEL, f"EGROUP 1 {group} RESULTS=NSTRESSES")
    done = run(deck + ROLLERS + f"{ON_TOP} / 3")
    assert uniform(done.table("ELIST"), "SZZ MISES") == near([-3, 3])
    assert np.isfinite(done.table("ELIST KIND=SRR")["SRR"]).all()


@pytest.mark.parametrize("axes", [[1, 2, 0], [1, 0, 2]])
def test_planes_parallel_to_x_y_and_x_z(axes):
    xyz, elements = box("quad8", 2, 0.2)
    top = "XYZ"[axes.index(2)]
    load = f"ZONE TOP GLOBAL-LIMITS {top}MIN=1\nLOADS ELEMENT INPUT=ZONE ZONE1=TOP / 4"
    done = run(mesh_deck(xyz[:, axes], elements, STEEL, "EGROUP 1 PLANE STRAIN") + ROLLERS + load)
    assert uniform(done.table("ELIST"), "SXX SYY SZZ") == near(np.array([-1, 0, -4])[axes])


def off_axis_compliance(degrees):
    """Along the load, which makes this angle with the fibres (Jones)."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return c**4 / 1000 + s**4 / 100 + (1 / 50 - 0.6 / 1000) * (s * c) ** 2


FREE_TO_SHEAR = (
    "ZONE B GLOBAL-LIMITS ZMAX=0\nFIXBOUNDARIES 3 INPUT=ZONE ZONE1=B\n"
    "ZONE O GLOBAL-LIMITS YMAX=0 ZMAX=0\nFIXBOUNDARIES 2 INPUT=ZONE ZONE1=O\n"
    "ZONE S GLOBAL-LIMITS XMAX=0\nFIXBOUNDARIES 1 INPUT=ZONE ZONE1=S\n"
)


@pytest.mark.parametrize(
    ("cell", "group"),
    [
        ("quad4", "PLANE ANGLE=30"),
        ("brick8", "SOLID SYSTEM=1"),
        ("tetra10", "SOLID SYSTEM=1 PRESSURE-INTERPOLATION=YES"),
    ],
)
def test_a_ply_loaded_and_heated_off_its_axes(cell, group):
    system = f"SYSTEM 1 AX=0 AY={3**0.5} AZ=1 BY=-1 BZ={3**0.5}\n"
    loads = f"LCASE 1\n{ON_TOP} / -8\nLCASE 2\nLOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 1"
    done = run(cube(cell, group, system + PLY) + FREE_TO_SHEAR + loads)
    strains, own = done.tables(
        "ELIST SELECT=STRAINS TIME=ALL", "DATABASE STRESSREFERENCE=ORTHOTROPIC", "ELIST TIME=1"
    )
    assert uniform(strains.where(TIME=1), "EZZ") == near([8 * off_axis_compliance(60)])
    assert uniform(own, "SAA SBB SAB") == near([2, 6, 2 * 3**0.5])
    expected = [0.002, 0.00175, 0.00325, -0.003 * 3**0.5 / 2]
    assert uniform(strains.where(TIME=2), "EXX EYY EZZ EYZ") == near(expected)


def test_a_full_matrix_gives_stress_as_d_times_strain():
    factor = np.random.default_rng(2).normal(size=(6, 6))
    matrix = factor @ factor.T + np.eye(6)
    material = "MATERIAL 1 ANISOTROPIC\n" + " ".join(map(str, matrix[np.triu_indices(6)]))
    xyz, _ = box("brick8", 1)
    moved = xyz @ np.array([[1, 4, 5], [0, 2, 6], [0, 0, 3]]).T
    imposed = [f"{n + 1} {d + 1} {moved[n, d]}" for n in range(8) for d in range(3)]
    done = run(cube("brick8", "SOLID", material, 1) + "\n".join(["LOADS DISPLACEMENTS", *imposed]))
    assert uniform(done.table("ELIST"), STRESSES) == near(matrix @ np.arange(1, 7))


@pytest.mark.parametrize("cell", ["brick8", "brick20", "wedge15"])
def test_layers_share_a_stretch_by_their_stiffness(cell):
    materials = (
        "MATERIAL 2 ORTHOTROPIC EA=1000 EB=100 EC=100 NUBA=0 NUCA=0 NUCB=0 GAB=50 GAC=50 GBC=40"
        " DENSITY=3\nMATERIAL 1 LAMINATE / 1 2 25 0 / 2 2 75 90"
    )
    pull = "ZONE END GLOBAL-LIMITS XMIN=1\nLOADS DISPLACEMENTS INPUT=ZONE ZONE1=END / 1 0.01"
    group = "SOLID AXES=GLOBAL RESULTS=NSTRESSES"
    done = run(cube(cell, group, materials, 1) + ROLLERS + pull)
    listed, fibres, mass = done.tables("ELIST", "ELIST KIND=SAA", "MASS-PROPERTIES")
    assert [uniform(listed.where(LAYER=n), "SXX")[0] for n in (1, 2)] == near([10, 1])
    assert [uniform(fibres.where(LAYER=n), "SAA")[0] for n in (1, 2)] == near([10, 0])
    assert set(listed.where(LAYER=1)["Z"]) == {0, 0.25}
    assert mass["MASS"] == near([3])


RING = """
    SYSTEM 1 CYLINDRICAL
    COORDINATES / ENTRIES NODE R THETA XL
     1 1 0 0 / 2 2 0 0 / 3 2 90 0 / 4 1 90 0 / 5 1 0 1 / 6 2 0 1 / 7 2 90 1 / 8 1 90 1
    {material}
    EGROUP 1 {group} RESULTS=NSTRESSES
    {mesh} SYSTEM=1
    FIXBOUNDARIES 1 INPUT=ZONE ZONE1=WHOLE
    ZONE A GLOBAL-LIMITS ZMAX=0 / FIXBOUNDARIES 3 INPUT=ZONE ZONE1=A
    ZONE B GLOBAL-LIMITS YMAX=0 / FIXBOUNDARIES 2 INPUT=ZONE ZONE1=B
    ZONE BORE LOCAL-LIMITS XMAX=1 SYSTEM=1
    LOADS ELEMENT INPUT=ZONE ZONE1=BORE / 3
"""


@pytest.mark.parametrize(
    "cell", ["quad4", "triangle6", "quad8", "quad9", "brick8", "brick20", "brick27", "tetra10"]
)
def test_pressure_interpolation_does_not_lock_in_a_rubber_tube(cell):
    nodes = CELLS[cell].node_count
    mesh = "GSURFACE 1 2 3 4" if cell in PLANES else "GVOLUME 1 2 3 4 5 6 7 8"
    done = run(
        RING.format(
            material="MATERIAL 1 ELASTIC E=1 NU=0.4999999",
            group=f"{'PLANE STRAIN' if cell in PLANES else 'SOLID'} PRESSURE-INTERPOLATION=YES",
            mesh=f"{mesh} EL1=6 EL2={12 if cell in ('quad4', 'brick8') else 6} NODES={nodes}",
        )
    )
    moved, stresses = done.tables("NLIST SYSTEM=1", "ELIST SELECT=S-EFFECTIVE")
    # Lame: u = 1.5 p a^2 b^2 / (E r (b^2 - a^2)), and the mean stress is p a^2 / (b^2 - a^2).
    assert moved.cell("UX", NODE=1) == pytest.approx(6, rel=0.01)
    assert stresses["SMEAN"].mean() == pytest.approx(1, rel=0.02)


def test_material_axes_and_listings_follow_a_cylindrical_system():
    material = "MATERIAL 1 ORTHOTROPIC EA=1 EB=4 NUAB=0 GAB=1"
    mesh = "GSURFACE 1 2 3 4 EL1=12 EL2=6 NODES=9"
    done = run(RING.format(material=material, group="PLANE SYSTEM=1", mesh=mesh))
    polar, own = done.tables("NAVERAGE N4 SYSTEM=1", "NAVERAGE N4 KIND=SBB")
    # Lekhnitskii, with k = 2: the hoop stress at the bore is p k (1 + c^2k) / (1 - c^2k).
    assert polar.array("S11 S22")[0] == pytest.approx([-3, 6.8], rel=0.01)
    assert own["SBB"] == pytest.approx(polar["S22"], rel=1e-4)


@pytest.mark.parametrize("axes", ["GLOBAL", "ELEMENT"])
@pytest.mark.parametrize(("cell", "group"), [("quad4", "PLANE"), ("brick8", "SOLID")])
def test_a_mirror_image_has_mirrored_fibres(cell, group, axes):
    deck = cube(cell, f"{group} ANGLE=30 AXES={axes}", PLY, 1) + "MIRROR ZONE=WHOLE NY=1\n"
    model = model_of(deck)
    found = family_of(model.blocks[0])(model.blocks[0], model).axes()["ORTHOTROPIC"]
    assert found[1] == near(found[0] * [1, -1, 1])


@pytest.mark.parametrize(("cell", "group"), EVERY)
def test_geometric_stiffness_turns_the_nodal_forces_of_a_stress(cell, group):
    """For any linear motion G x, its energy is the integral of stress : G' G."""
    model = model_of(cube(cell, group))
    elements = family_of(model.blocks[0])(model.blocks[0], model)
    stress = np.array([[2.0, 1, 3], [1, -4, 5], [3, 5, 7]])
    gradient = Rotation.from_rotvec([1, 2, 3]).as_matrix() + 1
    if group != "SOLID":
        stress[0, 1:] = stress[1:, 0] = gradient[:, 0] = 0
        gradient[0] *= "STRESS3" in group
    if "AXI" in group:
        gradient[1, 2] = 0
    motion = (elements.xyz @ gradient.T)[..., elements.directions].reshape(len(elements.xyz), -1)
    stored = np.ones((*elements.volumes.shape, 1)) * stress[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    matrix = elements.geometric_stiffness({"STRESSES": stored})
    gradient[0, 0] += gradient[1, 1] * ("AXI" in group)
    expected = (stress * (gradient.T @ gradient)).sum() * (1 if group == "SOLID" else 0.5)
    assert np.einsum("ei,eij,ej", motion, matrix, motion) == pytest.approx(expected)


def test_incompatible_modes_add_no_spurious_mode_to_a_nearly_incompressible_brick():
    model = model_of(cube("brick8", "SOLID", "MATERIAL 1 ELASTIC E=1 NU=0.4999", 1))
    values = eigh(family_of(model.blocks[0])(model.blocks[0], model).stiffness()[0])[0]
    assert np.count_nonzero(values < 0.01) == 6


def test_a_membrane_sphere_carries_pressure_on_its_face():
    deck = """
    SYSTEM 1 SPHERICAL
    COORDINATES / ENTRIES NODE R THETA PHI / 1 2 0 0 / 2 2 0 90 / 3 2 90 90
    MATERIAL 1 ELASTIC E=1000
    EGROUP 1 PLANE STRESS3 THICKNESS=0.1
    GSURFACE 1 2 3 1 EL1=8 EL2=8 NODES=9 SYSTEM=1
    FIXBOUNDARIES 2 INPUT=LINES / 1 2
    FIXBOUNDARIES 3 INPUT=LINES / 2 3
    FIXBOUNDARIES 1 INPUT=LINES / 1 3
    LOADS ELEMENT INPUT=ZONE ZONE1=WHOLE FACES=YES / -3
    """
    stresses = run(deck).table("NAVERAGE N2 SELECT=S-EFFECTIVE").array("SP1 SP2")
    assert stresses == pytest.approx(3 * 2 / (2 * 0.1), rel=0.005)


@pytest.mark.parametrize("nodes", [4, 9, 8, 20])
def test_a_column_buckles_at_eulers_load(nodes):
    is_plane = nodes in (4, 9)
    deck = f"""
    COORDINATES / 1 0 0 0 / 2 0 1 0 / 3 0 1 50 / 4 0 0 50 / 5 2 0 0 / 6 2 1 0 / 7 2 1 50 / 8 2 0 50
    MATERIAL 1 ELASTIC E=1E6
    EGROUP 1 {"PLANE" if is_plane else "SOLID"}
    {"GSURFACE 1 2 3 4" if is_plane else "GVOLUME 1 2 3 4 5 6 7 8"} EL2=20 NODES={nodes}
    ZONE FOOT GLOBAL-LIMITS ZMAX=0 / FIXBOUNDARIES INPUT=ZONE ZONE1=FOOT
    ZONE HEAD GLOBAL-LIMITS ZMIN=50 / LOADS ELEMENT INPUT=ZONE ZONE1=HEAD / 1
    BUCKLING-LOADS NEIG=1
    """
    euler = np.pi**2 * 1e6 / 12 / 100**2
    assert run(deck).table("BUCKLING-LOADS")["FACTOR"] == pytest.approx([euler], rel=0.003)


HOT = "MATERIAL 1 THERMO-ELASTIC TREF=20 / 20 1000 0 0.001 / 220 600 0 0.002"
HEAT = "LOADS THERMAL INPUT=ZONE ZONE1=WHOLE / {}\n"


def test_constants_are_taken_at_the_temperature_of_each_point():
    xyz, _ = box("quad9", 4)
    heat = "\nLOADS TEMPERATURE\n" + rows(20 + 200 * xyz[:, 2:])
    done = run(
        cube("quad9", "PLANE", HOT.replace("0.002", "0").replace("0.001", "0"), 4, 0)
        + ROLLERS
        + f"{ON_TOP} / -1"
        + heat
    )
    assert done.table("NLIST")["UZ"].max() == pytest.approx(np.log(1000 / 600) / 400, rel=1e-5)


def test_the_expansion_of_a_table_is_secant():
    done = run(
        cube("brick8", "SOLID", HOT) + "FIXBOUNDARIES INPUT=ZONE ZONE1=WHOLE\n" + HEAT.format(100)
    )
    assert uniform(done.table("ELIST"), "SXX") == near([-800 * 0.0015 * 100])


SQUARE = "COORDINATES / 1 0 1 0 / 2 0 2 0 / 3 0 2 1 / 4 0 1 1 / 5 1 2 1 / 6 0 1.2 0.2 / 7 0 -1 0\n"


def square(group="PLANE", nodes="1 2 3 4", material=STEEL, more=""):
    return f"{SQUARE}{material}\nEGROUP 1 {group}\nENODES / 8 {nodes}\nFIXBOUNDARIES / 1 2\n{more}"


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (square(nodes="1 2 4 3"), "element 8 has no area"),
        (square(nodes="1 2 6 4"), "element 8 is inverted"),
        (square(nodes="1 2 5 4"), "PLANE STRESS3 is a membrane in space"),
        (square("SOLID"), "element 8 has no volume"),
        (square("PLANE AXISYMMETRIC", "7 2 3 4"), "negative radius"),
        (square("PLANE AXISYMMETRIC", "1 2 5"), "must lie in the plane X=0"),
        (square("PLANE AXISYMMETRIC THICKNESS=2"), "takes no THICKNESS"),
        (square("PLANE AXISYMMETRIC", more="LOADS MASSPROPORTIONAL YFACTOR=1"), "about Z only"),
        (square("PLANE AXISYMMETRIC", more="LOADS CENTRIFUGAL OMEGA=1 Y=1"), "about Z only"),
        (square(more="LOADS MASSPROPORTIONAL XFACTOR=1"), "across the plane"),
        (square(more="LOADS ELEMENT TYPE=FORCE / 8 3 X 1"), "across the plane"),
        (square(more="LOADS ELEMENT FACES=YES / 8 1"), "across the plane"),
        (square("PLANE INT=1"), "integration order of 2"),
        (square("PLANE PRESSURE-INTERPOLATION=YES"), "plane stress does not lock"),
        (square("PLANE STRAIN PRESSURE-INTERPOLATION=YES", "1 2 3"), "add side nodes"),
        (square("PLANE STRAIN", material="MATERIAL 1 ELASTIC E=1 NU=0.5"), "is incompressible"),
        (
            square("PLANE STRAIN", material="MATERIAL 1 ORTHOTROPIC EA=9 EB=1 NUBA=0.3 GAB=1"),
            "needs EC, NUCA (or NUAC) and NUCB",
        ),
        (square(material="MATERIAL 1 ORTHOTROPIC EA=40 EB=1 NUAB=0.3 GAB=1"), "major ratio"),
        (
            square(material="MATERIAL 1 ORTHOTROPIC EA=1 EB=1 NUAB=0.3 NUBA=0.3"),
            "one fixes the other",
        ),
        (square(material="MATERIAL 1 ANISOTROPIC / 1 2 3"), "21 or 36"),
        (square(material="MATERIAL 1 ANISOTROPIC /" + " 1" * 21), "positive definite"),
        (square(material=HOT, more=HEAT.format(300)), "extend the table"),
        (
            square(material=HOT, more=f"LCASE 1\n{HEAT.format(1)}LCASE 2\n{HEAT.format(2)}"),
            "run apart",
        ),
    ],
    ids=lambda value: value if "\n" not in value else "",
)
def test_refusals(deck, message):
    assert message in refusal(deck)


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (square().replace("3 0 2 1 /", "3 0 1.53 0.53 /"), "element 8 has a very sharp or flat"),
        (square().replace("3 0 2 1 /", "3 0 1.48 0.48 /"), "element 8 is folded over at a node"),
        (square().replace("2 1 / 4 0 1 1", "2 1e-4 / 4 0 1 1e-4"), "over 1000 times as long"),
        (square("PLANE AXISYMMETRIC", material="MATERIAL 1 ELASTIC E=1 NU=0.499"), "too stiff"),
    ],
    ids=["corner", "dent", "slender", "locking"],
)
def test_warnings(deck, message):
    assert message in Folder().write("deck.in", deck).fea("pre", "deck.in").stderr


def manual(name, *changes):
    folder, text = Folder(), (MANUAL_DECKS / f"{name}.in").read_text()
    for old, new in changes:
        text = text.replace(old, new)
    folder.write("deck.in", text).fea("run", "deck.in", "--no-plots")
    folder.fea("post", MANUAL_DECKS / f"{name}.post", "--no-plots")
    return folder


@needs_manual_decks
def test_the_manuals_orthotropic_cylinder():
    found = manual("a94").table("DATABASE STRESSREFERENCE=ORTHOTROPIC", "ELIST")
    printed = {2: [-9.7519, -9.43, 22.5676], 1: [0.014, 1.3283, 5.3281]}
    for node, values in printed.items():
        found_here = found.where(NODE=node).array("SAA SBB SCC")[0]
        assert found_here == pytest.approx(values, rel=0.003, abs=0.002)


@needs_manual_decks
@pytest.mark.parametrize(("name", "printed"), [("a100", [67.1]), ("a100a", [67.1, 84.7])])
def test_the_manuals_domes(name, printed):
    modes, mass = manual(name).tables("FREQUENCIES", "MASS-PROPERTIES")
    assert modes["FREQUENCY"] == near(printed, 0.05)
    assert mass["MASS"] == near([4860], 0.5)


@needs_manual_decks
def test_the_manuals_plane_solid_and_shell_side_by_side_are_accepted():
    Folder().fea("pre", MANUAL_DECKS / "a95.in", "--no-plots")


def test_each_layer_has_its_own_density():
    materials = """MATERIAL 2 ELASTIC E=1 DENSITY=3
        MATERIAL 3 ELASTIC E=1 DENSITY=1
        MATERIAL 1 LAMINATE / 1 2 25 / 2 3 75"""
    done = run(cube("brick8", "SOLID", materials, 1) + ROLLERS + HEAT.format(1))
    assert done.table("MASS-PROPERTIES")["MASS"] == near([0.25 * 3 + 0.75])


def test_the_expansion_of_a_table_is_that_of_the_temperature_reached():
    done = run(cube("brick8", "SOLID", HOT) + ROLLERS + HEAT.format(50))
    assert uniform(done.table("ELIST SELECT=STRAINS"), "EXX") == near([0.00125 * 50])


def test_the_principal_strains_of_a_heated_ply_lie_along_its_axes():
    system = f"SYSTEM 1 AX=0 AY={3**0.5} AZ=1 BY=-1 BZ={3**0.5}\n"
    done = run(cube("brick8", "SOLID SYSTEM=1", system + PLY) + FREE_TO_SHEAR + HEAT.format(1))
    own, principal = done.tables(
        "DATABASE STRESSREFERENCE=ORTHOTROPIC", "ELIST SELECT=STRAINS", "ELIST SELECT=E-EFFECTIVE"
    )
    assert uniform(own, "EAA EBB ECC EAB") == near([0.001, 0.004, 0.002, 0])
    assert uniform(principal, "EP1 EP2 EP3") == near([0.004, 0.002, 0.001])
