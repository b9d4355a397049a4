"""Where two features meet, the answer is right, or the deck is refused or warned of."""

import pytest

from tests.helpers import refusal, run

BEAM = """
COORDINATES / 1 0 0 0 / 2 1 0 0 / 3 1 1 0
MATERIAL 1 ELASTIC E=100 DENSITY=1
SECTION 1 RECTANGULAR 1 1
EGROUP 1 BEAM
ENODES / 1 0 1 2 / 2 0 1 3
FIXBOUNDARIES / 1
"""
BAR = """
COORDINATES / 1 0 0 0 / 2 1 0 0
MATERIAL 1 ELASTIC E=100 DENSITY=1
EGROUP 1 TRUSS AREA=1
ENODES / 1 1 2
MASTER IDOF=011111
"""
PULLED = BAR + "FIXBOUNDARIES / 1\nLOADS CONCENTRATED / 2 1 1\n"
SQUARE = "COORDINATES / 1 0 0 / 2 1 0 / 3 1 1 / 4 0 1\nMATERIAL 1 ELASTIC E=100 DENSITY=1\n"
SHEET = "THICKNESS 2 0.1\nGSURFACE 1 2 3 4 TNUMBER=2\n"
HUNG = "FIXBOUNDARIES INPUT=ZONE ZONE1=EG1\nLOADS MASSPROPORTIONAL ZFACTOR=-1"
STACK = """
COORDINATES
 1 0 0 0 / 2 1 0 0 / 3 1 1 0 / 4 0 1 0 / 5 0 0 1 / 6 1 0 1 / 7 1 1 1 / 8 0 1 1
 11 0 0 1 / 12 1 0 1 / 13 1 1 1 / 14 0 1 1 / 15 0 0 2 / 16 1 0 2 / 17 1 1 2 / 18 0 1 2
MATERIAL 1 PIEZOELECTRIC CERAMIC
 11 S 1 / 12 S 0 / 13 S 0 / 33 S 1 / 44 S 2 / 31 D 0 / 33 D 0.1 / 15 D 0 / 11 EPST 1 / 33 EPST 1
EGROUP 1 SOLID
ENODES / 1 1 2 3 4 5 6 7 8
EGROUP 2 SOLID
ENODES / 1 11 12 13 14 15 16 17 18
TIE ZONES EG1 EG2
FIXBOUNDARIES / 1 2 3 4
ELECTRODE 1 / 1 2 3 4
ELECTRODE 2 / 15 16 17 18
LOADS VOLTAGE / 2 1
"""


def reopened(first, second):
    folder = run(first).write("next.in", second)
    folder.fea("run", "next.in")
    return folder


@pytest.mark.parametrize("ends", ["2", "3 2"])
@pytest.mark.parametrize(("direction", "sign"), [("X", -1), ("Z", 1), ("RX", 1), ("RZ", -1)])
def test_a_mirrored_one_way_spring_keeps_the_model_symmetric(ends, direction, sign):
    folder = run(
        f"{BEAM}EGROUP 2 SPRING DIRECTION={direction} BEHAVIOUR=COMPRESSION\n"
        f"PROPERTYSET 1 K=100\nENODES / 1 {ends}\nMIRROR NX=1\n"
        f"LOADS CONCENTRATED / 2 {direction} -1 / 101 {direction} {-sign}"
    )
    moved, column = folder.table("NLIST"), direction.rjust(2, "U")
    assert moved.cell(column, NODE=101) == pytest.approx(sign * moved.cell(column, NODE=2))


def test_a_one_way_twisting_spring_is_not_mirrored():
    spring = "EGROUP 2 SPRING DIRECTION=AXIALROTATION BEHAVIOUR=TENSION\nPROPERTYSET 1 K=1\n"
    assert "one sense of twist" in refusal(f"{BEAM}{spring}ENODES / 1 2 3\nMIRROR NX=1")


@pytest.mark.parametrize("copy", ["MIRROR NX=1", "ROTATE ANGLE=120"])
def test_a_link_whose_slave_is_its_own_copy_is_not_dropped(copy):
    assert "node 1 is its own copy" in refusal(f"{BEAM}RIGIDLINK / 1 2\n{copy}")


def test_a_tie_in_a_piezoelectric_body_needs_an_electrode():
    assert "cannot cross a tie" in refusal(STACK)
    folder = run(STACK + "ELECTRODE 3 OPEN / 5 6 7 8 11 12 13 14")
    assert folder.table("NLIST").cell("UZ", NODE=15) == pytest.approx(-0.1)


def test_statics_and_harmonic_response_follow_the_later_run():
    harmonic, static = "COMPLEX-HARMONIC / 1\n", "ANALYSIS TYPE=STATIC\n"
    assert "takes the place of statics" in refusal(PULLED + static + harmonic)
    folder = reopened(PULLED + harmonic, "DATABASE OPEN\n" + static)
    assert folder.table("NLIST").cell("UX", NODE=2) == pytest.approx(0.01)
    folder = reopened(PULLED + static, "DATABASE OPEN\n" + harmonic)
    assert folder.table("NLIST").cell("UX", NODE=2) == pytest.approx(1 / (100 - 39.478 / 3), 1e-4)


@pytest.mark.parametrize(
    ("deck", "warning"),
    [
        (PULLED + "ANALYSIS IMODS=1\nCOMPLEX-HARMONIC / 1", "IMODS=1 has no effect"),
        (PULLED + "ANALYSIS STATIC-CORRECTION=YES", "STATIC-CORRECTION has no effect"),
        (PULLED + "RAYLEIGH-DAMPING ALPHA=1\nFREQUENCIES", "damping has no effect"),
        (
            BAR + "ANALYSIS TYPE=DYNAMIC\nT-MATERIAL 1 CONDUCTION K=1\n"
            "T-LOADS TEMPERATURE / 1 5\nSOLVIA-TEMP",
            "TYPE=DYNAMIC has no effect on heat",
        ),
    ],
)
def test_nothing_is_dropped_silently(deck, warning):
    assert warning in run(deck).messages


def test_a_submodel_is_told_that_it_lacks_the_forces_of_inertia_relief():
    coarse = BAR + "ANALYSIS INERTIA-RELIEF=YES\nLOADS CONCENTRATED / 2 1 1"
    fine = f"DATABASE OPEN MODEL=NEW{BAR}SUBMODEL / 1 2"
    assert "do not act inside the submodel" in reopened(coarse, fine).messages


def test_a_later_run_replaces_a_section_in_all_groups():
    first = (
        BEAM.replace("/ 2 0 1 3", "\nEGROUP 2 BEAM\nENODES / 1 0 2 3")
        + "LOADS CONCENTRATED / 2 1 1"
    )
    folder = reopened(first, "DATABASE OPEN\nSECTION 1 RECTANGULAR 2 2")
    assert folder.table("NLIST").cell("UX", NODE=2) == pytest.approx(1 / 400)


def test_a_later_run_cannot_change_a_layer_behind_its_laminate():
    folder = run(f"{SQUARE}MATERIAL 2 LAMINATE / 1 1 100\nEGROUP 1 SHELL MATERIAL=2\n{SHEET}{HUNG}")
    folder.write("next.in", "DATABASE OPEN\nMATERIAL 1 ELASTIC E=5")
    assert "give that laminate again" in folder.fea("run", "next.in", status=2).stderr


def test_a_copy_has_the_thickness_that_was_typed_for_its_original():
    folder = run(f"{SQUARE}EGROUP 1 SHELL\n{SHEET}EDATA / 1 0.3\nTRANSLATE ZSTEP=1\n{HUNG}")
    assert folder.table("NLIST KIND=REACTION")["FZ"] == pytest.approx([0.3 / 4] * 8)


def test_a_numbered_thickness_overrides_that_of_an_axisymmetric_group():
    folder = run(
        f"{SQUARE}COORDINATES / 5 0 1 1\nEGROUP 1 AXISHELL THICKNESS=0.3\nTHICKNESS 2 0.1\n"
        f"ENODES / 1 4 5\nEDATA / ENTRIES EL TNUMBER / 1 2\n{HUNG}"
    )
    assert folder.table("NLIST KIND=REACTION")["FZ"].sum() == pytest.approx(0.1)
