"""J and K against exact fields and handbook values, and all that they must refuse."""

import numpy as np
import pytest

from tests.helpers import run

E, NU = 1000.0, 0.3
STEEL = f"MATERIAL 1 ELASTIC E={E} NU={NU} ALPHA=1E-3 DENSITY=1"


def k_field(radius, angle, opening, sliding, kappa):
    """Displacements along and across the crack, as in any textbook."""
    c, s, size = np.cos(angle / 2), np.sin(angle / 2), (1 + NU) / E * np.sqrt(radius / 2 / np.pi)
    along = opening * c * (kappa - 1 + 2 * s**2) + sliding * s * (kappa + 1 + 2 * c**2)
    across = opening * s * (kappa + 1 - 2 * c**2) - sliding * c * (kappa - 1 - 2 * s**2)
    return size * (along + 1j * across)


def disc(kind="STRAIN", turn=0.0, plane="Y Z", nodes=8, sectors=16, clockwise=False):
    """Cracked to its centre, with the field of KI = 3 and KII = 2 imposed on its rim."""
    step, spin = 1 + (nodes > 4), np.exp(1j * np.radians(turn))
    rim = np.exp(1j * np.linspace(-np.pi, np.pi, sectors + 1))
    if step == 2:
        rim = np.insert(rim, range(1, sectors + 1), (rim[1:] + rim[:-1]) / 2)
    angles = np.unwrap(np.angle(rim))
    kappa = 3 - 4 * NU if kind == "STRAIN" else (3 - NU) / (1 + NU)
    moved = spin * (k_field(abs(rim), angles, 3, 2, kappa) + 0.01j * rim + 0.02)
    first, second = ("XYZ".index(axis) + 1 for axis in plane.split())
    count = len(rim) - 1
    # The face at -180 degrees is on the right, and takes the twin.
    numbers = [99, *range(2, count + 1), 1]
    ends = [
        (n + 1, (n + step) % count + 1)[:: -1 if clockwise else 1] for n in range(0, count, step)
    ]
    return "\n".join(
        [
            f"COORDINATES / ENTRIES NODE {plane} / 100 0 0",
            *(f"{n + 1} {z.real:.17g} {z.imag:.17g}" for n, z in enumerate(spin * rim[:-1])),
            f"{STEEL}\nEGROUP 1 PLANE {kind} THICKNESS=0.3\nSET NODES={nodes}",
            "LINE STRAIGHT 100 1 EL=10 RATIO=10",
            *(f"GSURFACE 100 {a} {b} 100" for a, b in ends),
            f"CRACK 1 100 TWIN=99 SINGULAR={'YES' if step == 2 else 'NO'}\nLOADS DISPLACEMENTS",
            *(
                f"{n} {first} {u.real:.17g} / {n} {second} {u.imag:.17g}"
                for n, u in zip(numbers, moved, strict=True)
            ),
        ]
    )


def block(kind="STRESS", half=True, size=1.0, more="", material=STEEL, tip="CRACK-TIP 1"):
    """A crack from Y = 0 to 1 on Z = 0, in a body that reaches 2 * size in Y and 4 * size in Z."""
    w, h = 2 * size, 4 * size
    deck = f"""
        COORDINATES / ENTRIES NODE Y Z
         1 1 0 / 2 0 0 / 3 0 1 / 4 1.5 1 / 5 1.5 0 / 6 {w} 0 / 7 {w} {h} / 8 0 {h}
        {material}
        EGROUP 1 PLANE {kind}
        SET NODES=8
        GSURFACE 1 2 3 1 EL1=8 EL2=4 RATIO1=10
        GSURFACE 1 3 4 1 EL2=6
        GSURFACE 1 4 5 1 EL2=4
        GSURFACE 5 6 7 4 EL1=8 RATIO1={size * 3}
        GSURFACE 4 7 8 3
        """
    return deck + (tip if half else "MIRROR NZ=1\nCRACK 2 1") + "\n" + more


HALF = "FIXBOUNDARIES 3 INPUT=LINES / 1 6\nFIXBOUNDARIES 2 INPUT=LINES / 2 8\n"
PULL = "LOADS ELEMENT INPUT=LINES / 8 7 -1\n"
PRISE = "LOADS ELEMENT INPUT=LINES / 2 1 1\n"
CLAMPED = "FIXBOUNDARIES 23 INPUT=LINES / 8 7\n"


def intensities(folder, *options):
    return folder.table(" ".join(["STRESS-INTENSITY", *options])).array("KI KII")


def refused(folder, *script):
    words = [word for command in script for word in ("-c", command)]
    return folder.fea("post", *words, status=2).stderr


@pytest.mark.parametrize(("kind", "nodes"), [("STRAIN", 8), ("STRESS", 9), ("STRAIN", 6)])
def test_an_imposed_k_field_is_recovered(kind, nodes):
    folder = run(disc(kind, nodes=nodes))
    rings = folder.table("J-INTEGRAL")
    assert not folder.messages
    assert rings.array("KI KII")[1:] == pytest.approx(np.tile([3, 2], (4, 1)), rel=2e-3)
    assert rings["J"][1:] == pytest.approx(13 / E * (1 - NU**2 * (kind == "STRAIN")), rel=3e-3)
    assert intensities(folder, "METHOD=DISPLACEMENTS")[0] == pytest.approx([3, 2], rel=0.015)


@pytest.mark.parametrize("nodes", [3, 4])
def test_linear_elements_come_near(nodes):
    folder = run(disc(nodes=nodes, sectors=32))
    assert folder.table("J-INTEGRAL").array("KI KII")[-1] == pytest.approx([3, 2], rel=0.03)
    assert "quarter points" in refused(folder, "STRESS-INTENSITY METHOD=DISPLACEMENTS")


@pytest.mark.parametrize(
    "change", [{"turn": 137}, {"plane": "X Y", "turn": -90}, {"plane": "X Z"}, {"clockwise": True}]
)
def test_nothing_depends_on_the_pose(change):
    for_each = [run(disc(sectors=8, **each)).table("J-INTEGRAL") for each in ({}, change)]
    first, second = (each.array("J KI KII")[1:] for each in for_each)
    assert second == pytest.approx(first, rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "exact"), [("STRESS", np.sqrt(np.pi)), ("AXISYMMETRIC", 2 / np.sqrt(np.pi))]
)
def test_griffith_and_sneddon_under_tension_and_pressure(kind, exact):
    folder = run(block(kind, size=20, more=f"{HALF}LCASE 1\n{PULL}LCASE 2\n{PRISE}"))
    found = folder.table("STRESS-INTENSITY TIME=ALL")
    assert found["KI"] == pytest.approx(exact, rel=2e-3)
    assert found["SPREAD"].max() < 1e-3


def test_an_edge_crack_halfway_across_a_strip():
    """Tada, Paris and Irwin give 2.826 sqrt(pi a)."""
    held = "FIXBOUNDARIES 3 INPUT=LINES / 1 6\nFIXBOUNDARIES 2 / 7\n"
    finer = block(more=held + PULL).replace("EL2=4", "EL2=8").replace("EL2=6", "EL2=12")
    found = intensities(run(finer.replace("EL1=8", "EL1=16")))
    assert found[0] == pytest.approx([2.826 * np.sqrt(np.pi), 0], rel=3e-3)


@pytest.mark.parametrize("kind", ["STRAIN", "AXISYMMETRIC"])
def test_a_half_is_like_the_whole(kind):
    sides = "FIXBOUNDARIES 2 INPUT=ZONE ZONE1=AXIS\n"
    axis = "ZONE AXIS GLOBAL-LIMITS YMAX=0\n"
    whole = run(block(kind, half=False, more=f"{axis}{sides}FIXBOUNDARIES 3 / 6\n{PRISE}"))
    half = run(block(kind, more=HALF + PRISE))
    for method in ("METHOD=INTEGRAL", "METHOD=DISPLACEMENTS"):
        assert intensities(whole, method) == pytest.approx(intensities(half, method), abs=1e-5)


def test_a_half_may_lie_at_any_angle():
    deck = block(more=HALF + PULL)
    turned = f"SYSTEM 1 CARTESIAN AX=1 BY=0.6 BZ=0.8\n{deck}NSKEWS INPUT=ZONE ZONE1=WHOLE SYSTEM=1"
    turned = turned.replace("COORDINATES", "COORDINATES SYSTEM=1")
    assert intensities(run(turned)) == pytest.approx(intensities(run(deck)))


LOADS = [
    "LOADS MASSPROPORTIONAL ZFACTOR=-1",
    "LOADS CENTRIFUGAL OMEGA=1 AZ=1",
    "LOADS TEMPERATURE INPUT=ZONE ZONE1=WHOLE FORMULA='Y*Y+SIN(60*Z)' / 1",
    "LOADS ELEMENT INPUT=LINES / 2 1 1 3",
    "LOADS ELEMENT TYPE=FORCE INPUT=LINES FORMULA='Y*(1-Y)' / 1 2 Y 1 / 1 2 Z 1",
    "LOADS ELEMENT TYPE=FORCE FACES=YES INPUT=ZONE ZONE1=WHOLE / 3 -1",
]


@pytest.mark.parametrize("kind", ["STRESS THICKNESS=2", "STRAIN", "AXISYMMETRIC"])
def test_the_rings_agree_under_every_load(kind):
    """The mode is mixed. Without a load's term, the outer rings would drift away."""
    cases = "".join(f"LCASE {n}\n{load}\n" for n, load in enumerate(LOADS, 1))
    axis = "ZONE AXIS GLOBAL-LIMITS YMAX=0\nFIXBOUNDARIES 2 INPUT=ZONE ZONE1=AXIS\n"
    folder = run(block(kind, half=False, more=axis + CLAMPED + cases))
    found = folder.table("STRESS-INTENSITY RINGS=6 TIME=ALL")
    assert found["SPREAD"].max() < 3e-3
    own, of_faces = found.array("KI KII"), intensities(folder, "METHOD=DISPLACEMENTS TIME=ALL")
    assert (np.abs(of_faces - own).max(axis=1) < 0.05 * np.hypot(*own.T)).all()


def test_a_linear_temperature_in_a_free_plate_opens_nothing():
    held = "FIXBOUNDARIES 23 / 7\nFIXBOUNDARIES 3 / 8\n"
    heat = "LOADS TEMPERATURE INPUT=ZONE ZONE1=WHOLE FORMULA='1+Y+Z' / 1"
    folder = run(block(half=False, more=held + heat))
    assert np.abs(intensities(folder)).max() < 1e-3
    assert not folder.messages


def test_computed_temperatures_act_like_typed_ones():
    """The crack lies along the flow of heat, and so leaves the field linear."""
    held = HALF + CLAMPED
    typed = "LOADS TEMPERATURE INPUT=ZONE ZONE1=WHOLE FORMULA='Y-2' / 5"
    computed = """T-MATERIAL 1 CONDUCTION K=1
        T-LOADS TEMPERATURE INPUT=LINES / 2 8 -10 / 6 7 0
        LOADS HEAT
        SOLVIA-TEMP"""
    first, second = (intensities(run(block(more=held + each))) for each in (typed, computed))
    assert first[0, 0] > 1
    assert second == pytest.approx(first, rel=1e-4)


def test_j_comes_from_the_combined_state():
    cases = f"{HALF}LCASE 1\n{PULL}LCASE 2\n{PRISE}"
    folder = run(block(more=cases))
    alone = folder.table("STRESS-INTENSITY TIME=ALL")
    combinations = (
        "CASE-COMBINATION 1 STANDARD / 1 2 / 2 -0.5",
        "CASE-COMBINATION 2 STANDARD FUNCTION=MAX / 1 2 / 2 3",
        "CASE-COMBINATION 3 STANDARD FUNCTION=SRSS / 1 / 2",
        "SET RESPONSETYPE=CASECOMBINATION",
    )
    found = folder.table(*combinations, "STRESS-INTENSITY TSTART=1 TEND=2")
    expected = np.array([alone["KI"] @ [2, -0.5], 3 * alone["KI"][1]])
    assert found["KI"] == pytest.approx(expected)
    assert found["J"] == pytest.approx(expected**2 / E, rel=1e-3)
    assert "not linear" in refused(folder, *combinations, "J-INTEGRAL TIME=3")
    declared = run(block(more=cases + "LCOMBINATION 5 / 1 2 / 2 -0.5"))
    assert declared.table("STRESS-INTENSITY TIME=5")["J"] == pytest.approx(found["J"][0])


def test_doubtful_results_are_warned_of():
    folder = run(block(tip="CRACK-TIP 1 SINGULAR=NO", more=HALF + PULL.replace("-1", "1")))
    folder.table("STRESS-INTENSITY RINGS=1")
    assert all(word in folder.messages for word in ("disagree", "faces overlap", "fewer than 3"))


ORTHOTROPIC = "MATERIAL 1 ORTHOTROPIC EA=2 EB=1 NUAB=0.2 GAB=1"


@pytest.mark.parametrize(
    ("deck", "command", "why"),
    [
        (block(more=HALF + PULL), "J-INTEGRAL RINGS=9", "ring 9 encloses a boundary"),
        (block(more=HALF + PULL), "J-INTEGRAL N4", "no crack ends there"),
        (block(more=HALF + PULL), "J-INTEGRAL N7", "as at a corner"),
        (block(more=HALF + PULL), "J-INTEGRAL N5", "symmetric half"),
        (block(more=HALF + PULL, tip=""), "J-INTEGRAL", "name the tip's node"),
        (block(more=HALF + PULL, material=ORTHOTROPIC), "J-INTEGRAL", "isotropic"),
        (block(more=HALF + "LOADS CONCENTRATED / 1 2 1"), "J-INTEGRAL", "a point load"),
        (block(more=HALF + PULL + "FIXBOUNDARIES 2 / 1"), "J-INTEGRAL", "a support"),
        (
            block(more=HALF + "LOADS ELEMENT TYPE=FORCE INPUT=LINES / 1 4 Y 1"),
            "J-INTEGRAL",
            "between",
        ),
        (block(more=HALF + "LOADS THERMAL / 2 10"), "J-INTEGRAL", "thermal strain jumps"),
        (
            block("AXISYMMETRIC", more=f"{HALF}FIXBOUNDARIES 1 / 7\nFOURIER COSINE 2\n{PULL}"),
            "STRESS-INTENSITY METHOD=DISPLACEMENTS",
            "ordinary statics",
        ),
        (block(more=HALF + "FREQUENCIES NEIG=1"), "J-INTEGRAL", "static results"),
        (block(more=HALF + PULL + "ANALYSIS PDELTA=YES"), "J-INTEGRAL", "PDELTA"),
        (
            block(more=f"{HALF}{PULL}MATERIAL 2 ELASTIC E=1\nEDATA / ENTRIES EL MATERIAL / 2 2"),
            "J-INTEGRAL",
            "ring 2 encloses another material",
        ),
    ],
)
def test_refusals(deck, command, why):
    assert why in refused(run(deck), command)
