"""Straight and curved pipes, against beams and closed forms."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.elements.meshes import rows
from tests.helpers import refusal, run

E, NU, RHO, ALPHA, RADIUS, OUTER, INNER = 2e11, 0.3, 7800.0, 1e-5, 0.6, 0.2, 0.19
AREA, INERTIA = np.pi * (OUTER**2 - INNER**2), np.pi * (OUTER**4 - INNER**4) / 4
STEEL = f"MATERIAL 1 ELASTIC E={E} NU={NU} DENSITY={RHO} ALPHA={ALPHA}"
SECTION = "SECTION 1 PIPE D=0.4 T=0.01"
MOTIONS, FORCES = "UX UY UZ RX RY RZ", "FR FS FT MR MS MT"


def bend(*more, options="", angle=90, count=1, turn=np.eye(3), kind="ELBOW"):  # noqa: B008
    ends = RADIUS * np.array([[1, 0, 0], [np.cos(np.radians(angle)), np.sin(np.radians(angle)), 0]])
    nodes = rows(np.r_[ends, np.zeros((1, 3))] @ turn.T)
    mesh = f"LINE ARC 1 2 3 EL={count}\nGLINE 1 2 AUX=3\nFIXBOUNDARIES / 1"
    group = f"EGROUP 1 {kind} {options}"
    return "\n".join(["COORDINATES", nodes, STEEL, group, SECTION, mesh, *more, ""])


def straight(*more, kind="PIPE"):
    nodes = "COORDINATES / 1 0 0 0 / 2 1 2 2"
    mesh = "GLINE 1 2 EL=2\nFIXBOUNDARIES / 1"
    return "\n".join([nodes, STEEL, f"EGROUP 1 {kind}", SECTION, mesh, *more, ""])


def tip(folder):
    return folder.table("NLIST").where(NODE=2).array(MOTIONS)[0]


def same(expected, share=1e-7):
    return pytest.approx(expected, abs=share * np.abs(expected).max())


LOADS = [
    "LOADS CONCENTRATED / 2 X 1E3 / 2 Z 2E3 / 2 RY 500",
    "LOADS MASSPROPORTIONAL XFACTOR=3 ZFACTOR=-9",
    "LOADS CENTRIFUGAL OMEGA=5 AX=1 AZ=1",
    "LOADS THERMAL INPUT=ZONE ZONE1=EG1 / 50 100 -200",
    "LOADS ELEMENT INPUT=ZONE ZONE1=EG1 / 'S' 100 / 'Z' 300 / 'R' 50",
]
CASES = [f"LCASE {case}\n{load}" for case, load in enumerate(LOADS, 1)]
PROP = "FIXBOUNDARIES 2 / 2"


def each_case(folder, cases):
    for case in range(1, cases + 1):
        times = f"TSTART={case} TEND={case}"
        moved, forces = folder.tables(f"NLIST {times}", f"ELIST {times}")
        yield moved.where(NODE=2).array(MOTIONS), forces


@pytest.mark.parametrize("mass", ["CONSISTENT", "LUMPED"])
def test_a_straight_pipe_is_a_beam(mass):
    more = (PROP, *CASES, f"ANALYSIS MASSMATRIX={mass}", "FREQUENCIES NEIG=6")
    pipe, beam = (run(straight(*more, kind=f"{kind} STATIONS=4")) for kind in ("PIPE", "BEAM"))
    for own, other in zip(each_case(pipe, 5), each_case(beam, 5), strict=True):
        assert own[0] == same(other[0])
        assert own[1].array(FORCES) == same(other[1].array(FORCES))
    assert pipe.table("FREQUENCIES")["OMEGA"] == same(beam.table("FREQUENCIES")["OMEGA"])


@pytest.mark.parametrize("angle", [2, 90, 175])
def test_one_elbow_gives_what_many_do(angle):
    more = (PROP, *CASES, "LCASE 6\nLOADS INTERNAL-PRESSURE INPUT=ZONE ZONE1=EG1 / 1E6")
    one, many = (run(bend(*more, angle=angle, count=count)) for count in (1, 4))
    for own, other in zip(each_case(one, 6), each_case(many, 6), strict=True):
        assert own[0] == same(other[0], 1e-6)
        middle = other[1].where(ELEMENT=3, POINT=1).array(FORCES)
        assert own[1].where(POINT=4).array(FORCES) == same(middle, 1e-6)


def test_an_elbow_is_the_limit_of_short_beams():
    more = (PROP, *CASES, "FREQUENCIES NEIG=3")
    elbow = run(bend(*more, options="FLEXIBILITY=1", count=12))
    beams = run(bend(*more, kind="BEAM", count=96))
    for own, other in zip(each_case(elbow, 5), each_case(beams, 5), strict=True):
        assert own[0] == same(other[0], 1e-3)
    assert elbow.table("FREQUENCIES")["OMEGA"] == same(beams.table("FREQUENCIES")["OMEGA"], 5e-3)


@pytest.mark.parametrize("pressure", [0, 5e6])
def test_the_flexibility_factor_follows_the_bend_and_leaves_torsion_alone(pressure):
    mean, wall = 0.195, 0.01
    stiffening = 1 + 6 * pressure / E * (mean / wall) ** (7 / 3) * (RADIUS / mean) ** (1 / 3)
    factor = 1.65 * mean**2 / (wall * RADIUS) / stiffening
    deck = bend("LOADS CONCENTRATED / 2 RZ 1E3 / 2 RX 1E3", options=f"PRESSURE={pressure}")
    scale = 1e3 * RADIUS * np.pi / (E * INERTIA)
    assert tip(run(deck))[[3, 5]] == same(scale * np.array([(factor + 1 + NU) / 4, factor / 2]))


def test_turning_mirroring_and_naming_the_corner_change_nothing():
    turn, more = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix(), "FREQUENCIES NEIG=4"
    expected = run(bend(more)).table("FREQUENCIES")["OMEGA"]
    cornered = bend(more, options="AUX=CORNER").replace("AUX=3", "AUX=4")
    cornered = cornered.replace("MATERIAL", f"4 {RADIUS} {RADIUS} 0\nMATERIAL")
    for deck in (bend(more, turn=turn), cornered):
        assert run(deck).table("FREQUENCIES")["OMEGA"] == same(expected)
    image = (
        "MIRROR NX=1 X=2\nZONE FAR GLOBAL-LIMITS XMIN=3 YMAX=0\nFIXBOUNDARIES INPUT=ZONE ZONE1=FAR"
    )
    assert run(bend(more, image)).table("FREQUENCIES")["OMEGA"] == same(expected[[0, 0, 1, 1]])


@pytest.mark.parametrize("mass", ["CONSISTENT", "LUMPED"])
def test_contents_and_insulation_have_weight_and_mass(mass):
    more = ("LOADS MASSPROPORTIONAL ZFACTOR=-1", f"ANALYSIS MASSMATRIX={mass}")
    folder = run(bend(*more, options="CONTENTS=1000 INSULATION=20"))
    whole = (RHO * AREA + 1000 * np.pi * INNER**2 + 20) * RADIUS * np.pi / 2
    assert folder.table("MASS-PROPERTIES")["MASS"] == pytest.approx(whole)
    found = folder.table("SUMMATION KIND=REACTION").array("FZ MX")[0]
    assert found == pytest.approx([whole, whole * 2 * RADIUS / np.pi])


def test_a_free_bend_grows_with_temperature_without_stress():
    folder = run(bend("LOADS TEMPERATURE / 1 100 / 2 100"))
    assert tip(folder) == same(100 * ALPHA * RADIUS * np.array([-1, 1, 0, 0, 0, 0]))
    assert np.abs(folder.table("ELIST").array(FORCES)).max() < 1e-5


def test_pressure_gives_the_stresses_of_lame():
    load, closed = "LOADS INTERNAL-PRESSURE / 1 1E6 / 2 1E6", 1e6 * np.pi * INNER**2 / AREA
    folder = run(straight(load))
    assert tip(folder)[:3] == same(closed * (1 - 2 * NU) / E * np.array([1, 2, 2]))
    assert not folder.table("SUMMATION KIND=LOAD").array("FX FY FZ").any()
    hoop = 1e6 * (OUTER**2 + INNER**2) / (OUTER**2 - INNER**2)
    found = folder.table("ELIST SELECT=STRESSES").array("SAXIAL SHOOP MISES")[0]
    assert found == pytest.approx([closed, hoop, np.sqrt(0.75) * (hoop + 1e6)])
    # Held at both ends, the wall is in plane strain.
    found = run(straight(load, "FIXBOUNDARIES / 2")).table("ELIST SELECT=STRESSES")
    assert found["SAXIAL"] == pytest.approx(2 * NU * closed)


def test_only_the_intensified_stress_is_intensified():
    found = run(bend("LOADS CONCENTRATED / 2 RZ 1E3")).table("ELIST SELECT=STRESSES")
    nominal, factor = 1e3 * OUTER / INERTIA, 0.9 / (0.01 * RADIUS / 0.195**2) ** (2 / 3)
    assert found.array("SBEND MISES SINTENSIFIED")[2] == same(nominal * np.array([1, 1, factor]))


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        (bend().replace("LINE ARC 1 2 3 EL=1\nGLINE 1 2", "GLINE 1 2 EL=3"), "not equally far"),
        (bend(angle=180).replace("LINE ARC 1 2 3 EL=1", ""), "in line with its ends"),
        (bend().replace(" AUX=3", ""), "needs AUX"),
        (bend().replace("D=0.4", "D=1.4"), "more tightly"),
        (bend(options="FLEXIBILITY=2 PRESSURE=1E6"), "give only one"),
        (bend().replace("PIPE D=0.4 T=0.01", "RECTANGULAR WTOP=1 D=1"), "PIPE or CIRCULARSOLID"),
        (bend("LOADS INTERNAL-PRESSURE / 1 5").replace("T=0.01", "T=0.2"), "no bore"),
        (bend("LOADS INTERNAL-PRESSURE / 1 5", kind="BEAM"), "reaches no PIPE"),
        (bend("LOADS ELEMENT TYPE=PRESSURE / 1 S 5"), "LOADS INTERNAL-PRESSURE"),
        (bend(LOADS[0], "BUCKLING-LOADS"), "no geometric stiffness"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_refusals(deck, words):
    assert words in refusal(deck)


def test_pipes_can_be_drawn():
    folder = run(bend(LOADS[1], "EGROUP 2 PIPE", "ENODES / 1 2 3"))
    contours = [word for name in ("MS", "MISES", "UZ") for word in ("-c", f"MESH CONTOUR={name}")]
    folder.fea("post", "-c", "SUBFRAME 22", *contours, "-c", "MESH EAXES=RST VECTOR=LOAD")
    assert (folder.path / "fea-1.png").exists()


@pytest.mark.parametrize("kind", ["PIPE", "BEAM"])
def test_torque_alone_gives_a_von_mises_stress_of_root_three_times_the_shear(kind):
    folder = run(straight("LOADS CONCENTRATED / 2 RX 1E3 / 2 RY 2E3 / 2 RZ 2E3", kind=kind))
    shear = 3e3 * OUTER / (2 * INERTIA)
    assert folder.table("ELIST SELECT=STRESSES")["MISES"] == pytest.approx(3**0.5 * shear)
