"""Plates and shells against closed forms."""

import numpy as np
import pytest
from scipy.linalg import eigh

from solvia_py.elements.family import family_of
from solvia_py.elements.rigid import rigid_arm
from solvia_py.solve.assembly import assemble
from tests.elements.meshes import box, mesh_deck, model_of
from tests.helpers import refusal, run

KINDS = [("PLATE", 3), ("PLATE", 4), *(("SHELL", nodes) for nodes in (3, 4, 6, 8, 9, 16))]
every_kind = pytest.mark.parametrize(("kind", "nodes"), KINDS)
some_kinds = pytest.mark.parametrize(
    ("kind", "nodes"), [("PLATE", 3), ("SHELL", 4), ("SHELL", 6), ("SHELL", 16)]
)
STEEL = "MATERIAL 1 ELASTIC E=1E6 NU=0.3 DENSITY=2 ALPHA=1E-3"
RIGIDITY = 1e6 / 12 / 0.91  # over the cube of the thickness
CLAMPED = "FIXBOUNDARIES INPUT=LINES / 1 2 / 2 3 / 3 4 / 4 1"
HINGED = "FIXBOUNDARIES 1235 INPUT=LINES / 1 2 / 3 4\nFIXBOUNDARIES 1234 INPUT=LINES / 2 3 / 4 1"
SINE = "LOADS ELEMENT INPUT=SURFACE FORMULA='SIN(180*X)*SIN(180*Y)' / 1 2 3 4 Z"


def square(kind, nodes, count, rest, thickness=0.01, material=STEEL, options=""):
    """The unit square, on a skewed mesh."""
    return f"""
        COORDINATES / 1 / 2 1 / 3 1 1 / 4 0 1
        {material}
        EGROUP 1 {kind} {options}
        THICKNESS 1 {thickness}
        SET MIDNODES={ {3: 0, 4: 0, 16: 2}.get(nodes, 1) }
        LINE STRAIGHT 1 2 EL={count} RATIO={1.5 if count > 1 else 1}
        LINE STRAIGHT 3 4 EL={count} RATIO={1.5 if count > 1 else 1}
        GSURFACE 1 2 3 4 EL2={count} NODES={nodes}
        {rest}
    """


def hemisphere(kind, nodes, count, rest=""):
    return f"""
        SYSTEM 1 SPHERICAL
        COORDINATES / ENTRIES NODE R THETA PHI / 1 10 0 90 / 2 10 90 90 / 3 10 90 18 / 4 10 0 18
        MATERIAL 1 ELASTIC E=6.825E7 NU=0.3 DENSITY=1
        EGROUP 1 {kind}
        THICKNESS 1 0.04
        GSURFACE 1 2 3 4 EL1={count} EL2={count} NODES={nodes} SYSTEM=1
        {rest}
    """


def positions(deck, numbers):
    nodes = model_of(deck).nodes
    return nodes.xyz[np.argsort(nodes.numbers)[np.searchsorted(np.sort(nodes.numbers), numbers)]]


def assert_six_rigid_modes(model, matrix):
    scale = np.sqrt(matrix.diagonal())
    values = np.linalg.eigvalsh(matrix / np.outer(scale, scale))
    assert np.abs(values[:6]).max() < 1e-13 and values[6] > 1e-9
    assert np.abs(matrix @ rigid_arm(model.nodes.xyz).reshape(-1, 6)).max() < 1e-12 * matrix.max()


@every_kind
def test_one_curved_or_warped_element_has_six_rigid_modes(kind, nodes):
    cell = f"{'triangle' if nodes in (3, 6) else 'quad'}{nodes}"
    xyz, elements = box(cell, 1)
    xyz[:, 0] = 0.3 * xyz[:, 1] * xyz[:, 2] + 0.2 * xyz[:, 1] ** 2
    used, local = np.unique(elements[0], return_inverse=True)
    model = model_of(mesh_deck(xyz[used], [local], STEEL, f"EGROUP 1 {kind} / THICKNESS 1 0.05"))
    assert_six_rigid_modes(model, assemble(model, lambda each: each.stiffness(), "").toarray())


@some_kinds
def test_two_plates_in_an_l_leak_no_moment(kind, nodes):
    deck = square(kind, nodes, 1, "COORDINATES / 5 1 0 1 / 6 1 1 1\nGSURFACE 2 5 6 3 EL1=1", 0.05)
    deck = deck.replace("2 5 6 3", f"2 5 6 3 NODES={nodes}")
    model = model_of(deck)
    assert_six_rigid_modes(model, assemble(model, lambda each: each.stiffness(), "").toarray())
    held = "FIXBOUNDARIES INPUT=LINES / 1 4\nLOADS CONCENTRATED / 6 Y 1 / 6 RX 3"
    moments = run(deck + held).table("SUMMATION").array("MX MY MZ")
    assert moments[0] == pytest.approx([-2, 0, -1], abs=1e-9)


@every_kind
def test_thin_bending_converges_without_locking(kind, nodes):
    assert_bending_converges(kind, nodes, 1e-4)


@pytest.mark.parametrize("nodes", [3, 4, 6, 8])
def test_thick_bending_converges(nodes):
    assert_bending_converges("SHELL", nodes, 0.1)


def assert_bending_converges(kind, nodes, thickness):
    """In the work of a sinusoidal load, at twice the degree of the element."""
    shear = 2 * np.pi**2 * thickness**2 / 3.5 * (kind == "SHELL")
    errors, degree = [], {3: 1, 4: 1, 16: 3}.get(nodes, 2)
    for count in {1: (8, 16), 2: (4, 8), 3: (2, 4)}[degree]:
        folder = run(square(kind, nodes, count, f"{HINGED}\n{SINE}", thickness))
        moved, loads = folder.tables("NLIST", "NLIST KIND=LOAD")
        work = moved["UZ"][np.isin(moved["NODE"], loads["NODE"])] @ loads["FZ"]
        errors.append(abs(work * 16 * np.pi**4 * RIGIDITY * thickness**3 / (1 + shear) - 1))
    assert errors[1] < (0.02, 0.002, 0.0002)[degree - 1]
    assert np.log2(errors[0] / errors[1]) > 2 * degree - 0.7


@every_kind
def test_the_hemisphere_does_not_lock(kind, nodes):
    rest = """
        FIXBOUNDARIES 246 INPUT=LINES / 1 4
        FIXBOUNDARIES 156 INPUT=LINES / 2 3
        FIXBOUNDARIES 3 / 1
        LOADS CONCENTRATED / 1 X 1 / 2 Y -1
    """
    folder = run(hemisphere(kind, nodes, 4 if nodes == 16 else 8, rest))
    assert folder.table("NLIST N1").cell("UX") == pytest.approx(0.094, rel=0.02)


@pytest.mark.parametrize(
    ("nodes", "slants", "tolerance"),
    [
        (4, (0, 0), 0.025),
        (8, (0, 0), 0.025),
        *((nodes, slants, 0.025) for nodes in (9, 16) for slants in ((1, 1), (1, -1))),
    ],
)
def test_the_straight_cantilevers_of_macneal_and_harder(nodes, slants, tolerance):
    """Rectangles, parallelograms and trapezoids, pulled and bent both ways."""
    shifts = [0, *(0.1 * slants[index % 2] for index in range(5)), 0]
    rows = [f"{i + 1} {i + d} / {i + 11} {i - d} 0.2" for i, d in enumerate(shifts)]
    load = "LOADS ELEMENT TYPE=FORCE INPUT=LINES / 7 17"
    deck = [
        "COORDINATES",
        *rows,
        "MATERIAL 1 ELASTIC E=1E7 NU=0.3\nEGROUP 1 SHELL\nTHICKNESS 1 0.1",
        *(f"GSURFACE {i} {i + 1} {i + 11} {i + 10} NODES={nodes}" for i in range(1, 7)),
        "FIXBOUNDARIES INPUT=LINES / 1 11",
        *(f"LCASE {case}\n{load} {axis} 5" for case, axis in enumerate("XYZ", 1)),
    ]
    tips = run("\n".join(deck)).table("NLIST N7 TIME=ALL").array("UX UY UZ").diagonal()
    assert tips == pytest.approx([3e-5, 0.1081, 0.4321], rel=tolerance)


@pytest.mark.parametrize(
    ("kind", "nodes", "count", "tolerance"),
    [("PLATE", 4, 16, 0.1), ("SHELL", 4, 16, 0.02), ("SHELL", 8, 8, 0.05), ("SHELL", 16, 4, 0.01)],
)
def test_shear_forces_and_their_parabolic_stress(kind, nodes, count, tolerance):
    deck = square(kind, nodes, count, f"{HINGED}\n{SINE}")
    forces, stresses = run(deck).tables(
        "NAVERAGE KIND=FXZ", "SHELLSURFACE PLOTRESULTS=MID", "NAVERAGE KIND=SXZ"
    )
    x, y, _ = np.pi * positions(deck, forces["NODE"]).T
    assert np.std(2 * np.pi * forces["FXZ"] - np.cos(x) * np.sin(y)) < tolerance
    assert stresses["SXZ"] == pytest.approx(1.5 * forces["FXZ"] / 0.01, abs=1e-9)


def test_the_shear_of_triangles_comes_with_a_note():
    folder = run(square("PLATE", 3, 2, f"{HINGED}\n{SINE}"))
    folder.table("ELIST SELECT=FORCES")
    assert "shear forces in the triangles of group 1 are not found" in folder.messages


@pytest.mark.parametrize(("kind", "lean"), [("PLATE", 0), ("PLATE", 0.3), ("SHELL", 0.3)])
def test_so_does_that_of_oblique_plates(kind, lean):
    folder = run(f"""COORDINATES / 1 / 2 1 / 3 {1 + lean} 1 / 4 {lean} 1
        MATERIAL 1 ELASTIC E=1 NU=0.3 / EGROUP 1 {kind} / THICKNESS 1 0.1
        GSURFACE 1 2 3 4 NODES=4 / FIXBOUNDARIES / 1 2 / LOADS CONCENTRATED / 3 Z 1""")
    folder.table("ELIST SELECT=FORCES")
    assert ("are rough" in folder.messages) == (kind == "PLATE" and lean > 0)


@some_kinds
def test_heating_strains_a_free_plate_and_stresses_a_held_one(kind, nodes):
    heat = "LOADS THERMAL INPUT=ZONE ZONE1=WHOLE / 3 0 200"
    count = 1 if nodes == 6 else 2  # curved diagonals cannot follow a parabola exactly
    free = run(square(kind, nodes, count, f"FIXBOUNDARIES / 1\n{heat}"))
    assert free.table("NLIST N3").array("UX UY UZ")[0] == pytest.approx([3e-3, 3e-3, -0.2])
    assert np.abs(free.table("ELIST")["MISES"]).max() < 1e-5
    strains = free.table("ELIST SELECT=STRAINS").where(SURFACE="TOP").array("EXX EYY EZZ")
    assert strains == pytest.approx(4e-3)
    held = run(square(kind, nodes, 2, f"{CLAMPED}\n{heat}")).table("ELIST")
    assert held["SXX"] == pytest.approx(-1e3 / 0.7 * (3 + 200 * held["T"]))


def test_a_temperature_that_varies_across_one_element_bends_it_without_stress():
    heat = "FIXBOUNDARIES / 1\nLOADS TEMPERATURE / 3 10 / 4 10"
    assert run(square("SHELL", 4, 1, heat)).table("ELIST")["MISES"].max() < 1e-6


@some_kinds
@pytest.mark.parametrize("matrix", ["CONSISTENT", "LUMPED"])
def test_weight_accelerates_a_curved_shell_as_one(kind, nodes, matrix):
    rest = f"ANALYSIS MASSMATRIX={matrix}\nLOADS MASSPROPORTIONAL XFACTOR=3\nFIXBOUNDARIES / 1"
    model = model_of(hemisphere(kind, nodes, 3, rest))
    for block in model.blocks:
        elements = family_of(block)(block, model)
        fall = np.tile([3.0, 0, 0, 0, 0, 0], block.nodes.shape[1])
        assert elements.load_vector(model.loads[0]) == pytest.approx(
            elements.mass(model.lumped_mass) @ fall
        )


@some_kinds
def test_each_load_has_the_right_resultant(kind, nodes):
    edge = "ELEMENT TYPE=FORCE INPUT=LINES / 2 3"
    expected = {
        "ELEMENT INPUT=SURFACE / 1 2 3 4 T 0 6 6 0": (0, 0, -3, -1.5, 2, 0),
        "ELEMENT TYPE=FORCE INPUT=ZONE ZONE1=WHOLE / 'T' 2": (0, 0, 2, 1, -1, 0),
        "ELEMENT INPUT=SURFACE INTERPOLATION=Y COORD1=0 V1=0 COORD2=1 V2=6 / 1 2 3 4 X": (
            *(3, 0, 0),
            *(0, 0, -2),
        ),
        f"{edge} THICKNESS 0 6": (0, 0, 3, 2, -3, 0),
        f"{edge} OUT 2": (2, 0, 0, 0, 0, -1),
        f"{edge} ALONG 2": (0, 2, 0, 0, 0, 2),
        f"{edge} MOMENT 2": (0, 0, 0, 0, 2, 0),
        "MASSPROPORTIONAL ZFACTOR=-100": (0, 0, -2, -1, 1, 0),
        "CENTRIFUGAL OMEGA=10": (1, 1, 0, 0, 0, 0),
    }
    cases = "\n".join(f"LCASE {n}\nLOADS {load}" for n, load in enumerate(expected, 1))
    sums = run(square(kind, nodes, 2, f"{CLAMPED}\n{cases}")).table("SUMMATION KIND=LOAD TIME=ALL")
    wanted = np.array(list(expected.values()))
    assert sums.array("FX FY FZ MX MY MZ") == pytest.approx(wanted, abs=1e-9)


def test_a_projected_load_covers_the_plan():
    rest = f"{CLAMPED}\nLOADS ELEMENT PROJECTED=YES INPUT=SURFACE / 1 2 3 4 Z -1"
    total = run(hemisphere("SHELL", 16, 3, rest)).table("SUMMATION KIND=LOAD").cell("FZ")
    assert total == pytest.approx(-25 * np.pi * np.cos(np.radians(18)) ** 2, rel=1e-4)


@some_kinds
def test_a_pressed_tube_has_hoop_stress_in_cylindrical_axes(kind, nodes):
    folder = run(f"""
        SYSTEM 1 CYLINDRICAL
        COORDINATES / ENTRIES NODE R THETA XL / 1 5 0 0 / 2 5 90 0 / 3 5 90 1 / 4 5 0 1
        {STEEL}
        EGROUP 1 {kind}
        THICKNESS 1 0.1
        GSURFACE 1 2 3 4 EL1=16 NODES={nodes} SYSTEM=1
        FIXBOUNDARIES 156 INPUT=LINES / 1 2
        FIXBOUNDARIES 56 INPUT=LINES / 3 4
        FIXBOUNDARIES 246 INPUT=LINES / 2 3
        FIXBOUNDARIES 345 INPUT=LINES / 1 4
        LOADS ELEMENT INPUT=SURFACE / 1 2 3 4 T -2
    """)
    stresses, forces = folder.tables("ELIST SYSTEM=1", "ELIST SYSTEM=1 SELECT=FORCES")
    # One row of triangles loads its two rims unevenly at the ends.
    tolerance = 0.04 if nodes == 3 else 0.005
    assert stresses.where(SURFACE="MID")["S22"] == pytest.approx(100, rel=tolerance)
    assert forces["F22"] == pytest.approx(10, rel=tolerance)


@pytest.mark.parametrize(("kind", "nodes", "count"), [("PLATE", 4, 24), ("SHELL", 9, 8)])
def test_a_tapered_cantilever(kind, nodes, count):
    rest = "FIXBOUNDARIES INPUT=LINES / 1 4\nLOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 Z 1"
    deck = square(kind, nodes, count, rest, "FORMULA='0.01*(2-X)'", "MATERIAL 1 ELASTIC E=1E9")
    folder = run(deck)
    assert folder.table("NLIST N3").cell("UZ") == pytest.approx(0.012 * (np.log(2) - 5 / 8), 3e-3)
    assert folder.table("NAVERAGE N1").cell("SXX") == pytest.approx(-6 / 0.02**2, rel=0.01)
    assert np.median(folder.table("ELIST KIND=FXZ")["FXZ"]) == pytest.approx(1, rel=0.01)


def test_thickness_by_corner_by_number_and_by_element():
    folder = run("""
        COORDINATES / 1 0 TO 4 3 / 5 0 1 TO 8 3 1
        MATERIAL 1 ELASTIC E=1 DENSITY=1
        EGROUP 1 SHELL
        THICKNESS 1 0.1 0.2 0.3 0.6 / THICKNESS 2 0.05
        ENODES / 1 1 2 6 5 / 2 2 3 7 6 / 3 3 4 8 7
        EDATA / ENTRIES EL TNUMBER / 2 2
        EDATA / 3 0.007
        FIXBOUNDARIES / 1
        LOADS MASSPROPORTIONAL ZFACTOR=1
    """)
    assert folder.table("SUMMATION KIND=LOAD").cell("FZ") == pytest.approx(0.357)


def test_a_thickness_in_edata_wins_over_that_of_the_surface():
    rest = "EDATA / 1 0.5\nFIXBOUNDARIES / 1\nLOADS MASSPROPORTIONAL ZFACTOR=1"
    folder = run(square("SHELL", 4, 1, rest).replace("NODES=4", "NODES=4 TNUMBER=1"))
    assert folder.table("SUMMATION KIND=LOAD").cell("FZ") == pytest.approx(1)


@some_kinds
def test_a_free_plate_sinks_evenly_into_its_foundation(kind, nodes):
    rest = "FIXBOUNDARIES 126 / 1\nLOADS ELEMENT INPUT=SURFACE / 1 2 3 4 T 6"
    folder = run(square(kind, nodes, 2, rest, options="FOUNDATION=3"))
    assert folder.table("NLIST")["UZ"] == pytest.approx(-2)
    assert folder.table("ELIST KIND=PRESSURE")["PRESSURE"] == pytest.approx(-6)
    assert folder.table("SUMMATION").cell("FZ") == pytest.approx(6)


@pytest.mark.parametrize(("typed", "factor"), [(0, 5 / 6), (0.5, 0.5)])
def test_the_shear_factor(typed, factor):
    rest = "FIXBOUNDARIES INPUT=LINES / 1 4\nLOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 Z 1"
    deck = square("SHELL", 16, 1, rest, 1, f"MATERIAL 1 ELASTIC E=1 K={typed}")
    assert run(deck).table("NLIST N3").cell("UZ") == pytest.approx(4 + 2 / factor)


@some_kinds
def test_geometric_stiffness_gives_the_buckling_load_of_a_plate(kind, nodes):
    model = model_of(square(kind, nodes, {3: 10, 4: 10, 6: 5, 16: 2}.get(nodes, 4), HINGED))

    def squeezed(elements):
        strain = np.zeros((len(model.nodes), 6))
        strain[:, :2] = model.nodes.xyz[:, :2] * [-1, 0.3] / 1e4
        stored = elements.results(strain.ravel()[None, elements.unknowns])
        return elements.geometric_stiffness({n: each.values[0] for n, each in stored.items()})

    x, y, _ = model.nodes.xyz.T
    free = np.zeros((len(x), 6), bool)
    free[:, 3], free[:, 4] = np.abs(x - 0.5) < 0.4999, np.abs(y - 0.5) < 0.4999
    free[:, 2] = free[:, 3] & free[:, 4]
    part = np.ix_(free.ravel(), free.ravel())
    elastic, geometric = (
        assemble(model, each, "").toarray()[part] for each in (lambda e: e.stiffness(), squeezed)
    )
    factor = 1 / eigh(-geometric, elastic, eigvals_only=True)[-1]
    assert factor == pytest.approx(4e-6 * np.pi**2 * RIGIDITY, rel=0.025 if nodes < 5 else 0.005)


@some_kinds
def test_a_plate_in_a_coordinate_plane_has_exactly_no_coupling(kind, nodes):
    deck = square(kind, nodes, 2, "").replace(
        "1 / 2 1 / 3 1 1 / 4 0 1", "1 0 0 0.5 / 2 1 0.1 0.5 / 3 1 1 0.5 / 4 0 1 0.5"
    )
    model = model_of(deck)
    (block,) = model.blocks
    bends = np.tile([False, False, True, True, True, False], block.nodes.shape[1])
    assert not family_of(block)(block, model).stiffness()[:, bends][:, :, ~bends].any()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("THICKNESS 1 0.01", "", "element 1 has no thickness"),
        ("1 0.01", "1 FORMULA='X-0.5'", "thickness of zero or less"),
        ("1 0.01", "1 0.1 0.2 0.3", "has 3 values, but elements with 4 corners"),
        ("1 0.01", "1 0.1 FORMULA='X'", "give one thickness"),
        ("1 SHELL", "1 SHELL SYSTEM=0 AXIS=3", "is normal to the AXIS"),
        ("1 SHELL", "1 SHELL AXIS=2", "AXIS needs the SYSTEM"),
        ("1 SHELL", "1 SHELL TINT=0", "TINT is from 1 up"),
        ("NODES=4", "NODES=4 TNUMBER=7", "THICKNESS 7"),
        (SINE, "LOADS ELEMENT INPUT=LINES / 2 3 OUT 1", "say so with TYPE=FORCE"),
        (SINE, "LOADS ELEMENT PROJECTED=YES / 1 T 1", "acts along X, Y or Z"),
        (SINE, "LOADS THERMAL / 1 0 5", "take no SGRADIENT"),
        (SINE, "ENODES / 9 1 2 3 3", "give a triangle three nodes"),
        (STEEL, "MATERIAL 1 ORTHOTROPIC EA=1 EB=1 NUAB=0 GAB=1", "needs GAC and GBC"),
    ],
)
def test_refusals(old, new, message):
    assert message in refusal(square("SHELL", 4, 2, f"{HINGED}\n{SINE}").replace(old, new))


@pytest.mark.parametrize(
    ("nodes", "material", "rest", "message"),
    [
        (4, STEEL, "MASTER IDOF=000001", "leave that rotation free"),
        (4, STEEL, "COORDINATES / 5 2 / 6 2 1\nGSURFACE 2 3 6 5", "face opposite ways"),
        (4, STEEL, "EDATA / 1 1", "for THICKNESS 1 use TNUMBER"),
        (3, "MATERIAL 1 ORTHOTROPIC EA=9 EB=1 NUAB=0 GAB=1", "", "give the group SYSTEM="),
    ],
)
def test_warnings(nodes, material, rest, message):
    deck = square("PLATE", nodes, 2, f"{rest}\n{HINGED}\n{SINE}", material=material)
    assert message in run(deck).messages


def test_a_thick_shell_has_the_rotary_inertia_of_its_thickness():
    found = run(square("SHELL", 4, 1, f"{CLAMPED}\n{SINE}", 0.5)).table("MASS-PROPERTIES")
    assert found.array("IXX IZZ")[0] == pytest.approx([(1 + 0.5**2) / 12, 2 / 12])


def test_the_shear_force_along_y_has_its_share_of_the_twisting_moment():
    deck = square("PLATE", 4, 12, f"{HINGED}\n{SINE}").replace("RATIO=1.5", "RATIO=1")
    forces = run(deck).table("NAVERAGE KIND=FYZ")
    x, y, _ = np.pi * positions(deck, forces["NODE"]).T
    inner = np.minimum(np.sin(x), np.sin(y)) > 0.1
    expected = np.sin(x) * np.cos(y) / (2 * np.pi)
    assert forces["FYZ"][inner] == pytest.approx(expected[inner], abs=0.03 / (2 * np.pi))
