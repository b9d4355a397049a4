"""Steel and concrete design from deck to listing."""

from math import cos, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from tests.design.arithmetic import NAMES
from tests.helpers import run

SPAN = """
UNITS KIP IN
{first}
COORDINATES / 1 0 / 2 240 / 3 90
MATERIAL 1 ELASTIC E=29000 NU=0.3 DENSITY=2.8E-4 ALPHA=1E-5
EGROUP 1 BEAM {group}
SECTION 1 {section}
{mesh}
{supports}
{loads}
"""
SIMPLE = "FIXBOUNDARIES 1234 / 1\nFIXBOUNDARIES 23 / 2"
CLAMPED = "FIXBOUNDARIES / 1"
UNIFORM = "LOADS ELEMENT INPUT=LINES / 1 2 Z -0.1"
# The second element runs backwards.
MESHES = ["GLINE 1 3\nGLINE 3 2 EL=2", "ENODES / 1 0 1 3 / 2 0 2 3", "ENODES / 1 0 3 1 / 2 0 3 2"]
STEEL = "STEEL-MEMBERS FY=50 {} / 1 1 2"
BEAM = "CONCRETE-BEAMS FC=4 FY=60 DTOP=2.5 DBOTTOM=2.5 {} / 1 1 2"
COLUMN = "CONCRETE-COLUMNS FC=4 FY=60 COVER=1.5 BAR=8 {} / 1 1 2"
EI = 29000 * 171


def span(loads, section="AISC W10X33", supports=SIMPLE, mesh=MESHES[0], group="SHEAR=NO", first=""):
    return run(SPAN.format(**locals()))


def design(folder, member, *more, listing="DESIGN CHECKS"):
    return folder.table("DESIGN-LOADS / 1", *more, member, listing)


def summary(folder, member, *more):
    return {
        name: cells[0] for name, cells in design(folder, member, *more, listing="DESIGN").items()
    }


def sheet(folder, member, *more):
    tables = folder.tables("DESIGN-LOADS / 1", *more, member, "DESIGN SHEET")
    return {s: v for table in tables for s, v in zip(table["SYMBOL"], table["RESULT"], strict=True)}


def refused(folder, *script):
    return folder.fea("post", *(w for each in script for w in ("-c", each)), status=2).stderr


@pytest.mark.parametrize("mesh", MESHES)
def test_peaks_between_stations_are_found(mesh):
    folder = span(
        "LOADS ELEMENT INPUT=LINES / 1 2 Z 0 -0.1\nLOADS POINT INPUT=LINES / 1 2 Y 2 200", mesh=mesh
    )
    found = design(folder, STEEL.format(""))
    assert found.cell("DEMAND", CHECK="FLEXURE-X") == approx(0.1 * 240**2 / (9 * sqrt(3)))
    assert found.cell("DISTANCE", CHECK="FLEXURE-X") == approx(240 / sqrt(3))
    assert found.cell("DEMAND", CHECK="FLEXURE-Y") == approx(2 * 200 * 40 / 240)
    assert found.cell("DEMAND", CHECK="SHEAR-Y") == approx(8)


def test_both_sides_of_a_point_moment_count():
    found = design(span("LOADS POINT INPUT=LINES / 1 2 MY 240 40"), STEEL.format(""))
    assert found.cell("DEMAND", CHECK="FLEXURE-X") == approx(200)


@pytest.mark.parametrize("mesh", MESHES)
def test_deflection_with_shear_strain_and_self_weight(mesh):
    folder = span("LOADS MASSPROPORTIONAL YFACTOR=10 ZFACTOR=-100", mesh=mesh, group="")
    found = design(folder, STEEL.format(""), "DESIGN-LOADS DEFLECTION / 1 360")
    bent = 5 * 240**4 / 384 / 29000 / np.array([36.6, 171])
    sheared = 240**2 / 8 / (29000 / 2.6) / np.array([7.96 * 0.435 * 5 / 3, 9.73 * 0.29])
    expected = np.hypot(*(2.8e-4 * 9.71 * np.array([10, 100]) * (bent + sheared)))
    assert found.cell("DEMAND", CHECK="DEFLECTION-360") == approx(expected)
    assert found.cell("CAPACITY", CHECK="DEFLECTION-360") == approx(240 / 360)


def test_deflection_leaves_out_the_settlement_of_supports():
    folder = span(UNIFORM + "\nLOADS DISPLACEMENTS / 1 3 -2")
    found = design(folder, STEEL.format(""), "DESIGN-LOADS DEFLECTION / 1 360")
    assert found.cell("DEMAND", CHECK="DEFLECTION-360") == approx(5 * 0.1 * 240**4 / 384 / EI)


@pytest.mark.parametrize("ends", ["1 2", "2 1"])
def test_a_cantilever_deflects_from_its_root_and_has_no_gradient_factor(ends):
    member = f"STEEL-MEMBERS FY=50 / 1 {ends}"
    found = sheet(span(UNIFORM, supports=CLAMPED), member, "DESIGN-LOADS DEFLECTION / 1 180")
    assert (found["Cb"], found["delta"]) == approx((1, 0.1 * 240**4 / 8 / EI))


@pytest.mark.parametrize(
    ("member", "Lb", "Cb"),
    [
        (STEEL.format(""), 240, 12.5 / 11),
        (STEEL.format("LB=120"), 120, 12.5 / (2.5 + 3 * 7 / 16 + 3 + 3 * 15 / 16)),
        (STEEL.format("") + " 20 220", 200, 12.5 / (6.5 + 6 * (1 - (50 / 120) ** 2))),
        (STEEL.format("LB=170"), 170, 1),
        (STEEL.format("CB=1.05"), 240, 1.05),
    ],
)
def test_braces_and_the_gradient_factor(member, Lb, Cb):
    found = sheet(span(UNIFORM), member)
    assert (found["Lb"], found["Cb"]) == approx((Lb, Cb))


@pytest.mark.parametrize(
    ("loads", "Cm"),
    [("1 RY 300 / 2 RY -150", 0.8), ("1 RY 300 / 2 RY 150", 0.4), ("1 RY 300 / 3 Z -1", 1)],
)
def test_the_amplifier_follows_the_moment_diagram(loads, Cm):
    folder = span(f"LOADS CONCENTRATED / 2 X -200 / {loads}", mesh=MESHES[1])
    found = sheet(folder, STEEL.format("FRAME=BRACED LY=60 LZ=60 LB=0"))
    B1 = max(1, Cm / (1 - 200 / (pi**2 * EI / 240**2)))
    assert (found["Cmx"], found["B1x"]) == approx((Cm, B1))
    assert found["m"] == approx(B1 * found["Mux"] / (0.9 * 50 * 38.8))


def test_combinations_are_never_mixed():
    loads = "LCASE 1 / LOADS CONCENTRATED / 2 X -100\nLCASE 2\n" + UNIFORM
    folder = span(loads)
    script = ("CASE-COMBINATION 1 / 1 1", "CASE-COMBINATION 2 / 2 1.5", "DESIGN-LOADS / 1 2")
    found = folder.table(*script, STEEL.format("FRAME=BRACED"), "DESIGN CHECKS")
    assert dict(zip(found["CHECK"], found["COMBINATION"], strict=True)) == {
        "COMPRESSION": 1,
        "SHEAR-Y": 2,
        "FLEXURE-X": 2,
    }
    envelope = "CASE-COMBINATION 3 FUNCTION=MAX / 1 / 2"
    assert "do not occur together" in refused(folder, envelope, "DESIGN-LOADS / 3")
    folder.fea("post", "-c", "DESIGN-LOADS / 2")
    assert "load case 2 is taken alone" in folder.messages


def test_a_tube_under_torsion_bending_and_shear():
    folder = span("LOADS CONCENTRATED / 2 RX 100 / 2 Z 1", "AISC 'HSS6X4X1/4'", CLAMPED)
    found = summary(folder, STEEL.format(""))
    shear = 1 / (0.9 * 30 * 2 * 5.3 * 0.233) + 100 / (0.9 * 30 * 10.1)
    assert (found["CLAUSE"], found["RATIO"]) == ("H3-6", approx(240 / (45 * 8.53) + shear**2))


def test_a_member_that_ends_within_a_span_draws_a_warning(steel_span):
    steel_span.fea("post", "-c", "STEEL-MEMBERS FY=50 / 1 1 3")
    assert "nothing holds node 3" in steel_span.messages


@pytest.mark.parametrize(
    ("load", "Mn"), [(-0.01, 1.6 * 50 * 1.22), (0.01, 0.69 * 29000 / 26**2 * 1.22)]
)
@pytest.mark.parametrize("mesh", MESHES[1:])
def test_a_tee_knows_its_top_however_its_elements_run(load, Mn, mesh):
    folder = span(f"LOADS ELEMENT INPUT=LINES / 1 2 Z {load}", "AISC WT5X6", mesh=mesh)
    assert sheet(folder, "STEEL-MEMBERS FY=50 LB=0 / 1 2 1")["Mnx"] == approx(Mn)


def test_hinges_rigid_zones_and_time_functions():
    mesh = MESHES[1] + "\nENDRELEASE 1 11 12\nEDATA / ENTRIES EL ENDRELEASE RIGID1 / 1 1 30"
    folder = span(
        "TIMEFUNCTION 1 / 0 0 / 1 2\n" + UNIFORM, supports=SIMPLE + "\n" + CLAMPED, mesh=mesh
    )
    found = design(folder, STEEL.format(""), "DESIGN-LOADS DEFLECTION / 1 360")
    assert found.cell("DEMAND", CHECK="FLEXURE-X") == approx(15 * 90 + 0.1 * 90**2)
    x = np.linspace(0, 150, 3001)
    hinge = (15 * 60**3 / 3 + 0.2 * 60**4 / 8) / EI
    sag = hinge * x / 150 + 0.2 * x * (150**3 - 300 * x**2 + x**3) / 24 / EI
    assert found.cell("DEMAND", CHECK="DEFLECTION-360") == approx(sag.max())


def test_a_beam_too_shallow_for_compression_steel_fails():
    folder = span(UNIFORM, "RECTANGULAR 12 8")
    assert summary(folder, BEAM.format(""))["STATUS"] == "FAILS"
    script = ("DESIGN-LOADS / 1", BEAM.format(""), "DESIGN SHEET", "DESIGN REINFORCEMENT")
    assert np.isnan(folder.table(*script, "MESH CONTOUR=UTILISATION")["ASTOP"]).any()


def test_the_search_keeps_the_limit_of_deflection():
    folder, member = span(UNIFORM), STEEL.format("LB=0 SELECT=W")
    # Zx must reach 720 / 45 = 16, and Ix 5 w L^3 360 / 384 E = 223.
    assert summary(folder, member)["SECTION"] == "W12X14"
    found = summary(folder, member, "DESIGN-LOADS DEFLECTION / 1 360")
    assert (found["SECTION"], found["STATUS"]) == ("W16X26", "OK")
    assert "analyse it again" in found["REMARK"]
    found = summary(folder, STEEL.format("SELECT=W4"))
    assert "no shape of SELECT passes" in found["REMARK"]


THRUST, RECTANGLE = "LOADS CONCENTRATED / 2 X -20", "RECTANGULAR 12 20"


@pytest.mark.parametrize(
    ("loads", "section", "supports", "member", "check"),
    [
        (THRUST, "AISC W10X33", SIMPLE, STEEL.format(""), "STABILITY"),
        (THRUST, "AISC W10X33", SIMPLE, STEEL.format("FRAME=SWAY KX=2 KY=2"), "STABILITY"),
        (THRUST, "AISC W10X33", CLAMPED, STEEL.format("FRAME=BRACED"), "STABILITY"),
        (THRUST, "AISC 'L8X8X1/2'", SIMPLE, STEEL.format("FRAME=BRACED"), "COMPRESSION"),
        ("LOADS CONCENTRATED / 2 X 20", "AISC W10X33", SIMPLE, STEEL.format(""), "RUPTURE"),
        ("LOADS CONCENTRATED / 2 RX 5", "AISC W10X33", SIMPLE, STEEL.format(""), "TORSION"),
        (UNIFORM, "AISC C15X33.9", SIMPLE, STEEL.format("LB=0"), "TORSION"),
        ("LOADS CONCENTRATED / 2 RZ 5", "AISC WT7X34", SIMPLE, STEEL.format(""), "FLEXURE-Y"),
        ("LOADS CONCENTRATED / 2 X -100", RECTANGLE, SIMPLE, BEAM.format(""), "AXIAL"),
        ("LOADS CONCENTRATED / 2 RX 50", RECTANGLE, SIMPLE, BEAM.format(""), "TORSION"),
        ("LOADS CONCENTRATED / 2 RZ 50", RECTANGLE, SIMPLE, BEAM.format(""), "FLEXURE-Y"),
        (UNIFORM, "RECTANGULAR 12 60", SIMPLE, BEAM.format(""), "DEEP-BEAM"),
        (UNIFORM, RECTANGLE, SIMPLE, BEAM.format("FRAME=SWAY"), "STABILITY"),
        (THRUST, RECTANGLE, SIMPLE, COLUMN.format("FRAME=SWAY"), "STABILITY"),
        (THRUST, RECTANGLE, SIMPLE, COLUMN.format("FRAME=BRACED KY=2"), "SLENDERNESS"),
    ],
)
def test_what_is_not_covered_never_passes(loads, section, supports, member, check):
    folder = span(loads, section, supports)
    found = summary(folder, member)
    assert (found["STATUS"], found["CHECK"]) == ("NOT CHECKED", check)
    assert np.isnan(found["RATIO"])
    assert "NOT CHECKED: member 1" in folder.messages


FRAME = """
UNITS {units}
PARAMETER $IN={inch} $KIP={kip}
PARAMETER $KSI=($KIP / $IN**2)
COORDINATES
 1 0 0 0 / 2 0 0 (200 * $IN) / 3 (300 * $IN) 0 (200 * $IN)
 4 0 (99 * $IN) 0 / 5 0 (99 * $IN) (200 * $IN) / 6 (300 * $IN) (99 * $IN) (200 * $IN)
MATERIAL 1 ELASTIC E=(29000 * $KSI) NU=0.3
MATERIAL 2 ELASTIC E=(3600 * $KSI) NU=0.2
EGROUP 1 BEAM
SECTION 1 AISC W14X90
GLINE 1 2
GLINE 2 3
EGROUP 2 BEAM MATERIAL=2
SECTION 2 RECTANGULAR (14 * $IN) (18 * $IN)
SECTION 3 T (40 * $IN) (22 * $IN) (3 * $IN) (12 * $IN)
GLINE 4 5 SECTION=2
GLINE 5 6 SECTION=3
FIXBOUNDARIES / 1 3 4 6
LOADS CONCENTRATED / 2 Z (-300 * $KIP) / 5 Z (-200 * $KIP) / 2 RX (9 * $KIP * $IN)
LOADS ELEMENT INPUT=LINES / 2 3 Z (-0.3 * $KIP / $IN) / 5 6 Z (-0.4 * $KIP / $IN)
"""
MEMBERS = (
    "DESIGN-LOADS / 1",
    "STEEL-MEMBERS (50 * $KSI) FRAME=BRACED / 1 1 2 / 2 2 3",
    "CONCRETE-COLUMNS (5 * $KSI) (60 * $KSI) (1.5 * $IN) 7 9 FRAME=BRACED / 3 4 5",
    "CONCRETE-BEAMS (5 * $KSI) (60 * $KSI) (2.5 * $IN) (2.5 * $IN) / 4 5 6",
)


@pytest.fixture(scope="module")
def metric():
    return run(FRAME.format(units="N MM", inch=25.4, kip=4448.2216152605))


def test_units_do_not_change_a_ratio(metric):
    customary = run(FRAME.format(units="KIP IN", inch=1, kip=1))
    ours, theirs = (each.table(*MEMBERS, "DESIGN CHECKS") for each in (metric, customary))
    assert list(ours["CLAUSE"]) == list(theirs["CLAUSE"])
    assert ours["RATIO"] == approx(theirs["RATIO"], rel=1e-7, abs=1e-9, nan_ok=True)
    assert np.isfinite(ours["RATIO"]).sum() > 12
    assert set(ours["CODE"]) == {"AISC 360-10 LRFD", "ACI 318-02"}


def test_every_line_of_a_sheet_can_be_redone(metric):
    lines = [
        (value, numbers)
        for table in metric.tables(*MEMBERS, "DESIGN SHEET")
        for value, numbers in zip(table["RESULT"], table["NUMBERS"].astype(str), strict=True)
        if numbers not in ("", "nan")
    ]
    assert len(lines) > 100
    for value, numbers in lines:
        assert eval(numbers.replace("^", "**"), dict(NAMES)) == approx(value, rel=1e-3), numbers


def test_the_report_holds_the_sheet_and_the_plots(metric):
    script = (*MEMBERS, "DESIGN SHEET MEMBER=1", "DESIGN INTERACTION", "MESH CONTOUR=UTILISATION")
    metric.write("design.post", "\n".join(script)).fea("report", "design.post")
    (page,) = (path.read_text() for path in metric.path.glob("*.html"))
    assert "AISC 360-10 LRFD" in page and "pi^2 * E / KLrx^2" in page
    assert page.count("<img") + page.count("<svg") >= 2


def test_a_concrete_beam_at_its_faces():
    folder = span(UNIFORM.replace("0.1", "0.4"), RECTANGLE, "FIXBOUNDARIES / 1 2", MESHES[1])
    listing = "DESIGN REINFORCEMENT STATIONS=3"
    found = design(folder, BEAM.format("SHEARATD=YES") + " 10 10", listing=listing)
    assert found["DISTANCE"] == approx([10, 120, 230])
    assert found["MUTOP"] == approx(np.array([1, 0, 1]) * (1920 - 480 + 20))
    assert found["MUBOTTOM"] == approx([0, 960, 0])
    assert found["VU"] == approx([37, 0, 37], abs=1e-6)
    assert np.isnan(found["SPACING"][1])


@pytest.mark.parametrize(
    ("loads", "shear"),
    [(UNIFORM + "\nLOADS POINT INPUT=LINES / 1 2 Z -24 10", 35), (UNIFORM.replace("-", ""), 12)],
)
def test_shear_stays_at_the_face_under_a_near_load_or_uplift(loads, shear):
    found = design(span(loads, RECTANGLE), BEAM.format("SHEARATD=YES"))
    assert found.cell("DEMAND", CHECK="SHEAR-Y") == approx(shear)


def test_least_steel_and_axial_tension_in_a_beam():
    needed = 3.4 * 12 / 60 * (17.5 - sqrt(17.5**2 - 2 * 100 / (0.9 * 3.4 * 12)))
    for loads, area in (("1 RY 100", needed * 4 / 3), ("1 RY 550", 0.7), ("2 X 108", 1)):
        found = design(span(f"LOADS CONCENTRATED / {loads}", RECTANGLE), BEAM.format(""))
        assert found.cell("DEMAND", CHECK="STEEL-BOTTOM") == approx(area)


def test_columns_that_buckle_or_crush_fail():
    folder = span("LOADS CONCENTRATED / 2 X -1200", RECTANGLE)
    for options, check in (("", "BUCKLING"), ("LX=50 LY=50", "AXIAL-FLEXURE")):
        found = summary(folder, COLUMN.format(f"FRAME=BRACED {options}"))
        assert (found["STATUS"], found["CHECK"]) == ("FAILS", check)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (["DESIGN"], "nothing is to be designed"),
        ([STEEL.format(""), "DESIGN"], "name them in DESIGN-LOADS"),
        (["STEEL-MEMBERS FY=345 / 1 1 2"], "FY must lie from 24 to 100"),
        ([STEEL.format(""), STEEL.format("")], "member 1 is defined twice"),
        ([STEEL.format("") + " 250"], "braces must lie between its ends"),
        ([STEEL.format("LB=0") + " 50"], "both LB= and braces"),
        ([STEEL.format("SELECT=W99")], "starts with W99"),
        ([STEEL.format("SELECT=C")], "a shape of SELECT's kind"),
        (["STEEL-MEMBERS FY=50 / 1 1 1"], "has no length"),
        ([STEEL.format("GROUP=2")], "no single line of beams"),
        ([BEAM.format("")], "needs a RECTANGULAR or T section"),
        (["DESIGN-LOADS / 1 1"], "a design load already"),
        (["DESIGN-LOADS SUSTAINED / 1 1"], "in DESIGN-LOADS STRENGTH first"),
        (["CONCRETE-SLAB 1 FC=4 FY=60 DTOP=1 DBOTTOM=1"], "holds no plates"),
    ],
)
def test_refusals(script, words, steel_span):
    assert words in refused(steel_span, *script)


@pytest.fixture(scope="module")
def steel_span():
    return span(UNIFORM)


def test_models_that_design_cannot_read():
    member = STEEL.format("")
    assert "elastic foundation" in refused(span(UNIFORM, group="KT=0.01"), member)
    assert "needs a catalogue shape" in refused(span(UNIFORM, RECTANGLE), member)
    assert "has no room" in refused(span(UNIFORM, "RECTANGULAR 6 6"), COLUMN.format(""))
    turned = "BEAMVECTORS / 1 0 0 1\nENODES / 1 0 1 3 / 2 -1 3 2"
    assert "axes differ" in refused(span(UNIFORM, mesh=turned), member)
    modal = span(UNIFORM, first="FREQUENCIES")
    assert "static results" in refused(modal, "DESIGN-LOADS RESPONSETYPE=VIBRATIONMODE / 1")
    continuous = span(UNIFORM, supports=SIMPLE + " 3")
    script = ("DESIGN-LOADS / 1", "DESIGN-LOADS DEFLECTION / 1 360", member, "DESIGN")
    assert "runs over a support" in refused(continuous, *script)


SLAB = """
UNITS KIP IN
COORDINATES / 1 0 0 / 2 100 0 / 3 100 100 / 4 0 100
MATERIAL 1 ELASTIC E=3600 NU=0
EGROUP 1 PLATE
THICKNESS 1 8
GSURFACE {corners} EL1=2 EL2=2 NODES=4
{rest}
"""
TWISTED = "FIXBOUNDARIES 123 / 1 2 4\nLOADS CONCENTRATED / 3 Z -8"


def slab(rest, options="", corners="1 2 3 4", listing="DESIGN REINFORCEMENT"):
    folder = run(SLAB.format(corners=corners, rest=rest))
    member = f"CONCRETE-SLAB 1 FC=4 FY=60 DTOP=1 DBOTTOM=1 DBOTTOMY=2 {options}"
    return design(folder, member, listing=listing)


def test_pure_twist_needs_steel_both_ways_at_both_faces():
    found = slab(TWISTED, "MINIMUM=NO")
    assert found.array("MUTOPX MUTOPY MUBOTTOMX MUBOTTOMY") == approx(4)
    for name, d in (("ASTOPY", 7), ("ASBOTTOMY", 6)):
        assert found[name] == approx(3.4 / 60 * (d - sqrt(d**2 - 8 / (0.9 * 3.4))))


@pytest.mark.parametrize("corners", ["1 2 3 4", "2 1 4 3"])
def test_bars_along_the_principal_moments_whichever_way_the_elements_face(corners):
    found = slab(TWISTED, "AX=1 AY=1", corners)
    assert found.array("MUTOPX MUTOPY MUBOTTOMX MUBOTTOMY") - [4, 0, 0, 4] == approx(0, abs=1e-9)
    assert found.array("ASTOPX ASTOPY") - [0.0018 * 8, 0] == approx(0)


def test_the_verdicts_of_a_slab():
    for rest, options, status, check in (
        (TWISTED, "", "NOT CHECKED", "SHEAR"),
        (TWISTED, "PUNCHING=NO", "OK", "BOTTOM-Y"),
        (TWISTED + " / 3 X 9", "PUNCHING=NO", "NOT CHECKED", "MEMBRANE"),
        (TWISTED.replace("-8", "-80"), "", "FAILS", "BOTTOM-Y"),
    ):
        found = slab(rest, options, listing="DESIGN")
        assert (found.cell("STATUS"), found.cell("CHECK")) == (status, check)


PDELTA = """
LCASE 1 / LOADS CONCENTRATED / 2 X -100
LCASE 2 / LOADS ELEMENT INPUT=LINES / 1 2 Z -0.05
LCOMBINATION 3 / 1 2 / 2 2
"""


def test_second_order_moments_are_taken_as_solved():
    options = {"first": "ANALYSIS PDELTA=YES\nMASTER IDOF=010101", "mesh": MESHES[1]}
    script = ("DESIGN-LOADS / 3", STEEL.format("FRAME=SWAY KX=1 KY=1 LY=60 LZ=60 LB=0"))
    folder = span(PDELTA, group="SHEAR=NO STATIONS=9", **options)
    found = folder.table(*script, "DESIGN CHECKS")
    k = sqrt(200 / EI)
    moment = 0.1 / k**2 * (1 / cos(k * 120) - 1)
    assert found.cell("DEMAND", CHECK="FLEXURE-X") == approx(moment, rel=1e-3)
    parts = [found.cell("RATIO", CHECK=name) for name in ("COMPRESSION", "FLEXURE-X")]
    assert found.cell("RATIO", CHECK="INTERACTION") == approx(parts[0] + 8 / 9 * parts[1])
    assert "STABILITY" not in found["CHECK"]
    assert "needs STATIONS=9" in refused(span(PDELTA, **options), *script, "DESIGN")


def test_combinations_of_the_deck():
    found = span(PDELTA).table("DESIGN-LOADS / 3", STEEL.format("FRAME=BRACED"), "DESIGN CHECKS")
    assert found.cell("DEMAND", CHECK="FLEXURE-X") == approx(720)
    assert found.cell("DEMAND", CHECK="COMPRESSION") == approx(200)
