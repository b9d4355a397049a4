"""One sector against the whole structure."""

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from solvia_py.store.database import open_runs
from tests.helpers import refusal, run

# A leaning frame with no mirror symmetry, and a hub on an axis that misses the origin.
WHEEL = """
SYSTEM 1 CYLINDRICAL X=1 Y=2 Z=3 {axis} BX=1 BY=0 BZ=0
COORDINATES / 1 0 0 1 / 2 2 0 0 / 3 2 (360/{count}) 0 / 4 3 20 0.5 / 5 3 30 -1
MATERIAL 1 ELASTIC E=1E4 NU=0.3 DENSITY=1
EGROUP 1 BEAM
SECTION 1 CIRCULARSOLID D=0.2
GLINE 1 2 SYSTEM=0 / GLINE 2 4 SYSTEM=0 / GLINE 4 3 SYSTEM=0 / GLINE 4 5 SYSTEM=0
ZONE FEET NODES / 5
ZONE KNEES NODES / 4
"""
AXES = ["AX=0 AY=0 AZ=1", "AX=1 AY=2 AZ=2"]


def wheels(count, axis, rest):
    start, about = WHEEL.format(count=count, axis=axis), f"{axis} X=1 Y=2 Z=3"
    turn = f"COPIES={count - 1} ANGLE=(360/{count}) {about}"
    copies = f"ROTATE EG1 {turn}\n"
    copies += "".join(f"ROTATE {zone} {turn} ADDZONE={zone}\n" for zone in ("FEET", "KNEES"))
    return run(f"{start}CYCLIC {count} {about}\n{rest}"), run(start + copies + rest)


@settings(max_examples=3, deadline=None, derandomize=True, phases=[Phase.explicit, Phase.generate])
@given(st.integers(2, 9), st.sampled_from(AXES), st.booleans())
@example(2, AXES[1], True)
@example(4, AXES[1], False)
@example(5, AXES[1], True)
def test_modes_are_those_of_the_whole(count, axis, skewed):
    rest = "FIXBOUNDARIES INPUT=ZONE FEET\nFREQUENCIES NEIG=500\n"
    folders = wheels(count, axis, rest + "NSKEWS SYSTEM=1 / 1 3" * skewed)
    sector, whole = (each.table("FREQUENCIES") for each in folders)
    assert sector["OMEGA"] == pytest.approx(whole["OMEGA"], rel=1e-8)
    ends = np.diff(whole["OMEGA"], append=np.inf) > 1e-6 * whole["OMEGA"]
    names = "SUM-X SUM-Y SUM-Z"
    assert sector.array(names)[ends] == pytest.approx(whole.array(names)[ends], abs=1e-6)
    # Sums of squares over a repeated pair do not depend on its basis.
    for listing, names in (("NLIST N3", "UX UY RZ"), ("NLIST N5 KIND=REACTION", "FX FZ MY")):
        ours, theirs = (
            np.cumsum(each.table(f"{listing} TIME=ALL").array(names) ** 2, axis=0)[ends]
            for each in folders
        )
        assert ours == pytest.approx(theirs, rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("count", [2, 3, 7])
def test_statics_is_that_of_the_whole(count):
    rest = """FIXBOUNDARIES INPUT=ZONE FEET
    NSKEWS SYSTEM=1 INPUT=ZONE KNEES
    LOADS CONCENTRATED INPUT=ZONE KNEES / 1 1 / 2 2 / 4 3
    LOADS MASSPROPORTIONAL XFACTOR=1 YFACTOR=2 ZFACTOR=2
    LOADS CENTRIFUGAL OMEGA=2 AX=1 AY=2 AZ=2 X=1 Y=2 Z=3"""
    folders = wheels(count, AXES[1], rest)
    for listing, names in (("NLIST", "UX UY UZ RX RY RZ"), ("NLIST KIND=REACTION", "FX FY MZ")):
        ours, theirs = (each.table(listing).array(names) for each in folders)
        assert ours == pytest.approx(theirs[: len(ours)], rel=1e-8, abs=1e-11)


def test_a_free_wheel_has_six_rigid_modes_in_harmonics_0_and_1():
    sector, whole = wheels(5, AXES[1], "FREQUENCIES NEIG=9 RIGIDMODES=YES")
    listed = sector.table("LIST CYCLIC")
    assert list(listed["HARMONIC"][:6]) == [0, 0, 1, 1, 1, 1]
    assert listed["FREQUENCY"] == pytest.approx(whole.table("FREQUENCIES")["FREQUENCY"], rel=1e-6)


def test_a_support_on_the_axis_holds_every_harmonic():
    folders = wheels(4, AXES[0], "FIXBOUNDARIES / 1\nFREQUENCIES NEIG=12")
    assert "warning" not in folders[0].messages
    ours, theirs = (each.table("FREQUENCIES")["OMEGA"] for each in folders)
    assert ours == pytest.approx(theirs, rel=1e-7)


RING = """
SYSTEM 1 CYLINDRICAL AX=0 AZ=1 BX=1 BY=0
COORDINATES / 1 1 0 / 2 1 45
MATERIAL 1 ELASTIC E=1
EGROUP 1 TRUSS AREA=1
GLINE 1 2
NSKEWS SYSTEM=1 / 1 2
FIXBOUNDARIES 13 / 1 2
MASSES / 1 1 1 1
"""


def test_a_ring_of_beads_has_the_frequencies_of_a_chain():
    folder = run(RING + "CYCLIC 8 HMIN=2\nFREQUENCIES NEIG=9")
    assert "warning" not in folder.messages
    listed = folder.table("LIST CYCLIC")
    assert list(listed["HARMONIC"]) == [2, 2, 3, 3, 4]
    stiffness = np.cos(np.pi / 8) ** 2 / (2 * np.sin(np.pi / 8))
    expected = np.sqrt(stiffness) * np.sin(np.pi * listed["HARMONIC"] / 8) / np.pi
    assert listed["FREQUENCY"] == pytest.approx(expected)


PLATE = """
SYSTEM 1 CYLINDRICAL AX=0 AZ=1 BX=1 BY=0
COORDINATES / 1 1 0 / 2 2 0 / 3 2 60 / 4 1 60
MATERIAL 1 ELASTIC E=1 DENSITY=1
EGROUP 1 SHELL
THICKNESS 1 0.1
{lines}
GSURFACE 1 2 3 4 EL1=2 EL2=4 NODES=4 SYSTEM=1
FIXBOUNDARIES INPUT=LINES / 1 4
"""
WEIGHT = "\nLOADS MASSPROPORTIONAL ZFACTOR=1"
RIBS = "EGROUP 2 TRUSS AREA=1\nGLINE 1 2 EL=2 / GLINE 3 4 EL=2\n"


def test_supports_on_both_sides_carry_the_load_once():
    folder = run(PLATE.format(lines="") + "CYCLIC 6" + WEIGHT)
    assert "warning" not in folder.messages
    load, reaction = (folder.table(f"SUMMATION KIND={kind}") for kind in ("LOAD", "REACTION"))
    assert reaction.cell("FZ") == pytest.approx(-load.cell("FZ"))


@pytest.mark.parametrize(
    ("lines", "rest", "message"),
    [
        ("", "CYCLIC 5", "takes no node onto another"),
        ("", "CYCLIC 12", "spans more than 30 degrees"),
        ("", "CYCLIC 7", "falls on element"),
        ("LINE STRAIGHT 1 2 EL=2 RATIO=2", "CYCLIC 6", "mesh both sides of the sector alike"),
        ("", RIBS + "CYCLIC 6", "has a twin"),
        ("", "CYCLIC 6 HMAX=4", "from 0 to 3"),
        ("", "CYCLIC 6\nCYCLIC 6", "given twice"),
        ("", "CYCLIC 6\nMASTER IDOF=100000", "not the same in every sector"),
        ("", "CYCLIC 6\nLOADS MASSPROPORTIONAL XFACTOR=1", "not the same in every sector"),
        ("", "CYCLIC 6\nLOADS CENTRIFUGAL OMEGA=1 X=1", "not the same in every sector"),
        ("", "CYCLIC 6\nBUCKLING-LOADS", "buckling analysis cannot honour CYCLIC"),
        ("", "CYCLIC 6\nFREQUENCIES PRESTRESS=YES", "cannot honour CYCLIC"),
        ("", "CYCLIC 6\nFREQUENCIES\nGUYAN / 2", "cannot honour CYCLIC"),
    ],
)
def test_refusals(lines, rest, message):
    lines += "\nLINE STRAIGHT 4 3 EL=2" * bool(lines)
    assert message in refusal(PLATE.format(lines=lines) + rest + WEIGHT)


def test_a_sector_may_be_a_substructure():
    deck = PLATE.format(lines="") + "CYCLIC 6" + WEIGHT
    plain, condensed = run(deck), run(deck + "\nSUBSTRUCTURE WHOLE")
    assert condensed.table("LIST SUBSTRUCTURES").cell("CONDENSED-UNKNOWNS") == 36
    assert condensed.table("NLIST")["UZ"] == pytest.approx(plain.table("NLIST")["UZ"], rel=1e-9)


def test_a_fluid_is_refused():
    deck = """
    SYSTEM 1 CYLINDRICAL
    COORDINATES / 1 1 0 / 2 2 0 / 3 2 60 / 4 1 60
    MATERIAL 1 FLUID K=1 DENSITY=1
    EGROUP 1 FLUID PLANE GRAVITY=0
    GSURFACE 1 2 3 4 NODES=9 SYSTEM=1
    CYCLIC 6 AX=1
    FREQUENCIES
    """
    assert "cannot tie a fluid" in refusal(deck)


def participation(folder):
    with open_runs(folder.path / "solvia.h5") as runs:
        return runs[-1].series["modes"].read("summary/PARTICIPATION")


def test_rotations_about_the_origin_move_the_same_mass_as_in_the_whole():
    folders = wheels(3, AXES[1], "FIXBOUNDARIES INPUT=ZONE FEET\nFREQUENCIES NEIG=500")
    sector, whole = map(participation, folders)
    assert sector.T @ sector == pytest.approx(whole.T @ whole, rel=1e-6)


@pytest.mark.parametrize("both", [False, True])
def test_what_stands_on_both_sides_gets_a_note(both):
    start = WHEEL.format(count=4, axis=AXES[0]) + "CYCLIC 4 X=1 Y=2 Z=3\nFIXBOUNDARIES / 5\n"
    loads, masses = (
        "LOADS CONCENTRATED / 2 Z 1" + " / 3 Z 1" * both,
        "MASSES / 2 1" + " / 3 1" * both,
    )
    messages = run(f"{start}{loads}\n{masses}").messages
    assert ("loads add up" in messages, "masses add up" in messages) == (both, both)
