"""The p-method, through the command line."""

import numpy as np
import pytest

from tests.elements.meshes import box, mesh_deck, rows
from tests.helpers import refusal, run

STRESSES = "SXX SYY SZZ SXY SXZ SYZ"
MATERIAL = "MATERIAL 1 ELASTIC E=1000 NU=0.3 DENSITY=2 ALPHA=0.001"


def ring(nodes, method, loads="LOADS ELEMENT INPUT=LINES / 1 4 1", kind="STRAIN", count=2):
    """A quarter of a tube with radii 1 and 2."""
    return f"""
        COORDINATES / ENTRIES NODE Y Z / 1 1 0 / 2 2 0 / 3 0 2 / 4 0 1
        SYSTEM 1 CYLINDRICAL
        {MATERIAL}
        EGROUP 1 PLANE {kind}
        GSURFACE 1 2 3 4 EL2={count} NODES={nodes} SYSTEM=1
        FIXBOUNDARIES 3 INPUT=LINES / 1 2
        FIXBOUNDARIES 2 INPUT=LINES / 3 4
        {loads}
        P-METHOD {method}
    """


def tube(method, loads="LOADS ELEMENT INPUT=SURFACE / 1 4 8 5 1"):
    """The same in plane strain, of twelve tetrahedra."""
    return f"""
        COORDINATES
         1 0 1 0 / 2 0 2 0 / 3 0 0 2 / 4 0 0 1 / 5 1 1 0 / 6 1 2 0 / 7 1 0 2 / 8 1 0 1
        SYSTEM 1 CYLINDRICAL
        {MATERIAL}
        EGROUP 1 SOLID
        GVOLUME 1 2 3 4 5 6 7 8 EL2=2 NODES=10 SYSTEM=1
        FIXBOUNDARIES 1 INPUT=SURFACE / 1 2 3 4 / 5 6 7 8
        FIXBOUNDARIES 3 INPUT=SURFACE / 1 2 6 5
        FIXBOUNDARIES 2 INPUT=SURFACE / 4 3 7 8
        {loads}
        P-METHOD {method}
    """


def strip(method, loads="LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 Z 1", held="INPUT=LINES / 1 4"):
    return f"""
        COORDINATES / ENTRIES NODE Y Z / 1 0 0 / 2 4 0 / 3 4 1 / 4 0 1
        {MATERIAL}
        EGROUP 1 PLANE STRESS
        GSURFACE 1 2 3 4 EL1=4 NODES=8
        FIXBOUNDARIES {held}
        {loads}
        P-METHOD {method}
    """


def polar(folder, axes="YZ"):
    """The radius, and the stresses in system 1, at all points of ELIST."""
    table = folder.table("ELIST SYSTEM=1")
    return np.hypot(table[axes[0]], table[axes[1]]), table


# Lame: half of pressure x inner displacement x a quarter of the circumference.
TUBE_ENERGY = 1.3 / 1000 * (0.4 + 4) / 3 * np.pi / 4


@pytest.mark.parametrize(
    ("cell", "kind"),
    [("triangle6", "STRESS"), ("quad8", "STRAIN"), ("quad9", "AXISYMMETRIC"), ("tetra10", "")],
)
@pytest.mark.parametrize("order", range(2, 9))
def test_a_patch_with_curved_inner_edges_has_uniform_stress(cell, kind, order):
    is_solid = cell == "tetra10"
    xyz, elements = box(cell, 1 if is_solid else 2, 0.2)
    spans = slice(not is_solid, 3)
    inner = ((xyz[:, spans] > 0) & (xyz[:, spans] < 1)).all(axis=1)
    xyz[inner, spans] += np.random.default_rng(0).uniform(-0.015, 0.015, xyz[inner, spans].shape)
    slopes = np.array([[1.0, 2, -1], [0, 3, 2], [4, -1, 2]])
    slopes[0], slopes[:, 0] = slopes[0] * is_solid, slopes[:, 0] * is_solid
    if kind == "AXISYMMETRIC":
        slopes = np.diag([3.0, 3, 2])
    nodes, axes = np.nonzero(np.outer(~inner, [is_solid, True, True]))
    moved = "\n".join(
        f"{n + 1} {a + 1} {value}"
        for n, a, value in zip(nodes, axes, (xyz @ slopes.T)[nodes, axes], strict=True)
    )
    group = "EGROUP 1 SOLID" if is_solid else f"EGROUP 1 PLANE {kind}"
    deck = mesh_deck(xyz, elements, MATERIAL, group)
    folder = run(f"{deck}LOADS DISPLACEMENTS\n{moved}\nP-METHOD ORDER={order} ESTIMATE=NO")
    assert "warning" not in folder.messages
    strain = (slopes + slopes.T) / 2
    if kind == "STRESS":
        strain[0, 0] = -0.3 / 0.7 * np.trace(strain)
    stress = 1000 / 1.3 * (strain + 0.75 * np.trace(strain) * np.eye(3))
    expected = stress[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    assert np.abs(folder.table("ELIST").array(STRESSES) - expected).max() < 1e-7 * stress.max()


@pytest.mark.parametrize("nodes", [6, 8, 9])
def test_a_smooth_problem_converges_exponentially(nodes):
    folder = run(ring(nodes, "ERROR=1E-9 RAISE=ALL"))
    assert "ERROR=1e-09 is not met: at order 8" in folder.messages
    passes = folder.table("LIST CONVERGENCE")
    assert list(passes["MAXORDER"]) == list(range(2, 9))
    assert (passes["ERROR"][1:] < 0.4 * passes["ERROR"][:-1]).all()
    assert passes["ENERGY"][-1] == pytest.approx(TUBE_ENERGY, rel=1e-8)
    radius, table = polar(folder)
    assert radius.min() == pytest.approx(1, abs=1e-9)
    assert table["S22"] == pytest.approx((1 + 4 / radius**2) / 3, abs=5e-4)


@pytest.mark.parametrize("nodes", [6, 8])
def test_the_estimate_matches_the_true_error(nodes):
    """Lame's tube in axisymmetric form has exact geometry, so its error^2 is the lack of energy."""
    deck = f"""
        COORDINATES / ENTRIES NODE Y Z / 1 1 0 / 2 2 0 / 3 2 1 / 4 1 1
        {MATERIAL}
        EGROUP 1 PLANE AXISYMMETRIC
        GSURFACE 1 2 3 4 NODES={nodes}
        FIXBOUNDARIES 3 INPUT=LINES / 1 2 / 3 4
        LOADS ELEMENT INPUT=LINES / 1 4 1
        P-METHOD ERROR=1E-4
    """
    passes = run(deck).table("LIST CONVERGENCE")
    true = np.sqrt(1 - passes["ENERGY"] / (TUBE_ENERGY / (np.pi / 2)))
    assert len(true) >= 4 and true[-1] < 1e-4 < true[-2]
    assert passes["ERROR"] == pytest.approx(true, rel=0.03)


def test_the_estimate_holds_at_a_crack_and_the_order_rises_most_there():
    """Griffith: a crack of half length 1 adds pi / 4E to a quarter; the plate is 100 wide."""
    xyz, elements = box("quad8", (1, 6, 4))
    corners = [0, 0.7, 1, 1.3, 3, 12, 100], [0, 0.3, 2, 12, 100]
    for axis, own in enumerate(corners, 1):
        xyz[:, axis] = np.interp(xyz[:, axis], np.linspace(0, 1, len(own)), own)
    numbers = [
        np.flatnonzero(np.isclose(xyz, [0, *at]).all(axis=1))[0] + 1
        for at in ((0, 0), (1, 0), (100, 0), (0, 100))
    ]
    folder = run(
        mesh_deck(xyz, elements, MATERIAL, "EGROUP 1 PLANE STRESS")
        + "FIXBOUNDARIES 3 INPUT=LINES / {1} {2}\nFIXBOUNDARIES 2 INPUT=LINES / {0} {3}\n"
        "LOADS ELEMENT INPUT=LINES / {0} {1} 1\nP-METHOD ERROR=0.05".format(*numbers)
    )
    passes, orders = folder.tables("LIST CONVERGENCE", "LIST ORDERS")
    true = np.sqrt(1 - passes["ENERGY"] / (np.pi / 4000))
    assert (0.8 * true < passes["ERROR"]).all() and (passes["ERROR"] < 1.3 * true).all()
    at_tip = (elements == numbers[1] - 1).any(axis=1)
    assert orders["ORDER"][at_tip].min() == orders["ORDER"].max() >= 6
    assert orders["ORDER"].min() == 2
    assert np.linalg.norm(orders["ERROR"]) == pytest.approx(passes["ERROR"][-1])


def test_tetrahedra_take_the_curve_of_a_cylinder_and_converge():
    folder = run(tube("ERROR=0.01"))
    assert "warning" not in folder.messages
    passes = folder.table("LIST CONVERGENCE")
    assert passes["ERROR"][-1] < 0.01 < passes["ERROR"][-2]
    folder = run(tube("ORDER=7 ESTIMATE=NO"))
    assert folder.table("LIST CONVERGENCE").cell("ENERGY") == pytest.approx(TUBE_ENERGY, rel=1e-6)
    radius, table = polar(folder)
    assert radius.min() == pytest.approx(1, abs=1e-6)
    assert table["S22"] == pytest.approx((1 + 4 / radius**2) / 3, abs=5e-3)


def test_parabolic_edges_limit_the_accuracy():
    energy = run(ring(8, "ORDER=8 GEOMETRY=QUADRATIC")).table("LIST CONVERGENCE").cell("ENERGY")
    assert 1e-4 < abs(energy / TUBE_ENERGY - 1) < 1e-2


def test_edges_follow_the_ellipse_of_a_line():
    deck = f"""
        COORDINATES / ENTRIES NODE Y Z / 1 2 0 / 2 4 0 / 3 0 2 / 4 0 1 / 5 0 0
        LINE ELLIPSE 4 1 CENTRE=5 EL=4 RATIO=0.3 / LINE ELLIPSE 2 3 CENTRE=5 EL=4 RATIO=3
        {MATERIAL}
        EGROUP 1 PLANE STRESS
        GSURFACE 1 2 3 4 NODES=8
        FIXBOUNDARIES INPUT=LINES / 1 2
        LOADS MASSPROPORTIONAL YFACTOR=1
        P-METHOD ORDER=8 ESTIMATE=NO
    """
    mass, load = run(deck).tables("MASS-PROPERTIES", "SUMMATION KIND=LOAD")
    assert mass.cell("MASS") == pytest.approx(2 * np.pi / 4 * (8 - 2), rel=1e-6)
    assert load.cell("MX") == pytest.approx(-2 * (4 * 2**2 - 2 * 1**2) / 3, rel=1e-6)


@pytest.mark.parametrize("model", [ring(6, "ORDER=5", "{}"), tube("ORDER=5 ESTIMATE=NO", "{}")])
def test_weight_and_reactions_balance_on_curved_elements(model):
    folder = run(model.format("LOADS MASSPROPORTIONAL ZFACTOR=-1"))
    load, reaction, balance = folder.tables(
        "SUMMATION KIND=LOAD", "SUMMATION KIND=REACTION", "LIST EQUILIBRIUM"
    )
    assert load.cell("FZ") == pytest.approx(-2 * 3 * np.pi / 4, rel=1e-5)
    assert load.cell("MX") == pytest.approx(-2 * 7 / 3, rel=1e-5)
    names = "FX FY FZ MX MY MZ"
    assert load.array(names) == pytest.approx(-reaction.array(names), abs=1e-10)
    assert balance.cell("BALANCE") < 1e-12


def test_a_spinning_ring():
    folder = run(ring(8, "ORDER=7", "LOADS CENTRIFUGAL OMEGA=3 AX=1", "STRESS"))
    radius, table = polar(folder)
    hoop = 2 * 9 * 3.3 / 8 * (5 + 4 / radius**2 - 1.9 / 3.3 * radius**2)
    assert table["S22"] == pytest.approx(hoop, rel=2e-4)
    inside = folder.table("ELIST SELECT=DEFLECTIONS")
    radial = 2 * 9 * 3.3 / 8 * (5 - 4 / radius**2 - radius**2)
    expected = radius * (hoop - 0.3 * radial) / 1000
    assert np.hypot(inside["UY"], inside["UZ"]) == pytest.approx(expected, rel=1e-5)


def test_a_ring_with_a_temperature_that_grows_as_the_radius_squared():
    heat = "LOADS TEMPERATURE INPUT=ZONE ZONE1=EG1 FORMULA='Y*Y+Z*Z' / 1"
    radius, table = polar(run(ring(9, "ORDER=7", heat, "STRESS")))
    hoop = ((radius**2 + 1) * 5 / 4 + (radius**4 - 1) / 4) / radius**2 - radius**2
    assert table["S22"] == pytest.approx(hoop, abs=5e-4)


def test_free_expansion_has_no_stress_and_needs_no_higher_order():
    folder = run(ring(8, "ERROR=0.001", "LOADS THERMAL INPUT=ZONE ZONE1=EG1 / 100", "STRESS"))
    assert folder.table("LIST CONVERGENCE").cell("MAXORDER") == 2
    assert folder.table("ELIST")["MISES"].max() < 1e-9
    assert folder.table("NLIST N2").cell("UY") == pytest.approx(0.2)


def test_a_hollow_sphere_of_axisymmetric_elements_is_right_on_its_axis():
    radius, table = polar(run(ring(6, "ORDER=8", kind="AXISYMMETRIC")))
    for name in ("S22", "S33"):
        assert table[name] == pytest.approx((1 + 4 / radius**3) / 7, abs=1e-3)


def test_inclined_rollers_hold_the_modes_of_their_edge():
    deck = ring(8, "ORDER=7").replace("3 0 2 / 4 0 1", "3 1.2 1.6 / 4 0.6 0.8")
    deck = deck.replace("FIXBOUNDARIES 2", "NSKEWS INPUT=LINES SYSTEM=1 / 3 4\nFIXBOUNDARIES 2")
    for master in ("", "MASTER IDOF=100111\n"):
        folder = run(master + deck)
        assert "warning" not in folder.messages
        radius, table = polar(folder)
        assert table["S22"] == pytest.approx((1 + 4 / radius**2) / 3, abs=5e-4)


def test_a_swelling_imposed_on_an_arc_acts_between_its_nodes_too():
    """The bore moves as far as a unit pressure would move it."""
    moved = f"""
        NSKEWS INPUT=LINES SYSTEM=1 / 1 4
        FIXBOUNDARIES 2 INPUT=LINES / 1 4
        LOADS DISPLACEMENTS INPUT=LINES / 1 4 1 {TUBE_ENERGY * 4 / np.pi}
    """
    radius, table = polar(run(ring(8, "ORDER=7", moved)))
    assert table["S22"] == pytest.approx((1 + 4 / radius**2) / 3, abs=5e-4)


def test_constants_that_vary_with_temperature():
    """With E = 1000 (1 + y) and no Poisson effect, a unit stress stretches it by ln(5) / 1000."""
    loads = """
        LOADS TEMPERATURE INPUT=ZONE ZONE1=EG1 FORMULA='Y' / 1
        LOADS ELEMENT INPUT=LINES / 2 3 -1
    """
    material = "MATERIAL 1 THERMO-ELASTIC / 0 1000 0 0 / 4 5000 0 0"
    folder = run(strip("ERROR=1E-5", loads).replace(MATERIAL, material))
    assert folder.table("NLIST N2").cell("UY") == pytest.approx(np.log(5) / 1000, rel=1e-9)


def test_a_clamped_edge_stays_still_between_its_nodes():
    table = run(strip("ORDER=6")).table("ELIST SELECT=DEFLECTIONS").where(Y=0)
    assert len(table["UY"]) == 5
    assert table.array("UY UZ") == pytest.approx(0, abs=1e-14)


def test_orthotropic_tetrahedra_agree_with_ordinary_ones_at_order_two():
    material = (
        "MATERIAL 1 ORTHOTROPIC EA=9 EB=5 EC=3 NUAB=0.1 NUAC=0.2 NUBC=0.15 GAB=2 GAC=1 GBC=1.5 "
        "DENSITY=1"
    )
    xyz, elements = box("tetra10", 1)
    deck = mesh_deck(xyz, elements, material, "EGROUP 1 SOLID ANGLE=25")
    held = np.flatnonzero(xyz[:, 2] == 0) + 1
    deck += f"FIXBOUNDARIES\n{rows([[]] * len(held), held)}\nLOADS MASSPROPORTIONAL XFACTOR=1\n"
    ordinary, hierarchic = (
        run(deck + method).table("NAVERAGE").array(STRESSES) for method in ("", "P-METHOD ORDER=2")
    )
    assert hierarchic == pytest.approx(ordinary, abs=1e-10)


def test_cases_combinations_cuts_and_plots_with_mixed_orders():
    loads = """
        LCASE 1 / LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 Z 1
        LCASE 2 / LOADS MASSPROPORTIONAL ZFACTOR=1
        LCOMBINATION 3 / 1 2 / 2 -1
    """
    folder = run(strip("ERROR=0.03", loads))
    assert len(set(folder.table("LIST ORDERS")["ORDER"])) > 1
    assert folder.table("LIST CONVERGENCE").where(FINAL="YES")["ERROR"].max() < 0.03
    own, combined = folder.tables(
        "ELIST TIME=3",
        "CASE-COMBINATION 9 STANDARD / 1 2 / 2 -1",
        "ELIST RESPONSETYPE=CASECOMBINATION",
    )
    assert own.array(STRESSES) == pytest.approx(combined.array(STRESSES), abs=1e-9)
    cut = folder.table(
        "ZONE NAME=TIP GLOBAL-LIMITS YMIN=0.99",
        "ZONE NAME=SECTION GLOBAL-LIMITS YMIN=0.99 YMAX=1.01",
        "CUT TIP SECTION Y=1 TIME=2",
    )
    assert (cut.cell("FZ"), cut.cell("MX")) == pytest.approx((-6, -9))
    folder.fea("post", "-c", "MESH CONTOUR=MISES VECTOR=LOAD EAXES=RST")
    assert [path for path in folder.path.rglob("*") if path.suffix in (".png", ".pdf")]
    folder.fea("diff", "solvia.h5", "solvia.h5")
    assert "LIST CONVERGENCE" in folder.fea("post", "SUMMATION", "KIND=WORK", status=2).stderr


@pytest.mark.parametrize(
    ("deck", "warning"),
    [
        (strip("ORDER=3", "LOADS CONCENTRATED / 3 3 1"), "a load at a point has no finite energy"),
        (strip("ORDER=3", held="/ 1 4"), "support at node 1 and node 4 carries load on no area"),
        (
            tube("ORDER=2", "LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 6 Y 1"),
            "a load along a line has no finite energy",
        ),
    ],
)
def test_what_has_no_finite_energy_gets_a_warning(deck, warning):
    assert warning in run(deck).messages


def test_a_point_support_that_carries_nothing_gets_no_warning():
    held = "2 INPUT=LINES / 1 4\nFIXBOUNDARIES 3 / 1"
    assert "warning" not in run(strip("", "LOADS ELEMENT INPUT=LINES / 2 3 1", held)).messages


def test_a_mechanism_is_named():
    assert "mechanism: node" in refusal(strip("ORDER=4", held="2 INPUT=LINES / 1 4"), 3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("NODES=8", "NODES=4", "has elements of 4 nodes"),
        ("STRESS", "STRESS3", "is a membrane in space"),
        ("STRESS", "STRAIN PRESSURE-INTERPOLATION=YES", "has PRESSURE-INTERPOLATION"),
        ("ORDER=3", "ORDER=3\nEGROUP 2 TRUSS\nGLINE 2 4 AREA=1", "group 2, which has truss"),
        ("ORDER=3", "ORDER=3\nFREQUENCIES", "asks for frequencies"),
        ("ORDER=3", "ORDER=3\nBUCKLING-LOADS", "asks for buckling"),
        ("ORDER=3", "ORDER=3\nANALYSIS PDELTA=YES", "asks for nonlinear statics"),
        ("ORDER=3", "ORDER=3\nRIGIDLINK / 2 3", "no links, ties or constraints"),
        ("ORDER=3", "ORDER=3\nCONSTRAINTS / 2 3 3 3 1", "no links, ties or constraints"),
        ("ORDER=3", "ORDER=9", "ORDER"),
        ("ORDER=3", "ORDER=3 MAXORDER=5", "MAXORDER needs ERROR="),
        ("ORDER=3", "ORDER=6 MAXORDER=5 ERROR=0.1", "above MAXORDER"),
        ("ORDER=3", "ERROR=0.1 ESTIMATE=NO", "only a fixed ORDER"),
        ("2 3 Z 1", "2 3 X 1", "across the plane"),
    ],
)
def test_refusals(old, new, message):
    assert message in refusal(strip("ORDER=3").replace(old, new))


def test_rollers_on_a_curve_are_refused():
    rollers = "NSKEWS INPUT=ZONE ZONE1=EG1 SYSTEM=1\nFIXBOUNDARIES 1 INPUT=LINES / 2 3\n"
    deck = ring(8, "ORDER=3", rollers + "LOADS ELEMENT INPUT=LINES / 1 4 1")
    assert "turn along their edge" in refusal(deck)


def test_a_quarter_point_element_is_refused():
    xyz, elements = box("triangle6", 1)
    xyz[np.isclose(xyz, [0, 0.5, 0]).all(axis=1), 1] = 0.25
    deck = mesh_deck(xyz, elements, MATERIAL, "EGROUP 1 PLANE STRESS") + "P-METHOD"
    assert "is pinched or folded" in refusal(deck)


def test_an_edge_follows_an_s_shaped_line_whose_nodes_are_in_a_row():
    line = "LINE FORMULA 4 3 Z='1+Y*(Y-2)*(Y-4)/20' MIDNODES=1\nGSURFACE"
    deck = strip("ORDER=3").replace("EL1=4", "").replace("GSURFACE", line)
    top = run(deck).table("ELIST").where(Y=1)
    assert top["Z"].max() == pytest.approx(1.15)


def test_what_would_read_the_nodes_alone_is_refused():
    folder = run(strip("ORDER=4"))
    assert "p-method" in folder.fea("post", "J-INTEGRAL", "N1", status=2).stderr
    detail = strip("", "SUBMODEL INPUT=LINES / 2 3").replace("P-METHOD", "")
    folder.write("detail.in", "DATABASE OPEN MODEL=NEW" + detail)
    assert "p-method" in folder.fea("pre", "detail.in", status=2).stderr
