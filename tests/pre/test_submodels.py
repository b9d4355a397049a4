import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvia_py.elements.locating import locate
from solvia_py.elements.shapes import shape_values
from solvia_py.model.cells import CELLS
from tests.helpers import Folder, refusal, run

# Constant curvature and uniform stretch, which both meshes can show exactly.
STRIP = """
COORDINATES / 1 0 0 / 2 4 0 / 3 4 1 / 4 0 1
MATERIAL 1 ELASTIC E=12000 NU=0
EGROUP 1 SHELL
THICKNESS 1 0.1
GSURFACE 1 2 3 4 EL1=3 NODES={nodes}
FIXBOUNDARIES INPUT=LINES / 1 4
LCASE 1
LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 MOMENT 1
LCASE 2
LOADS ELEMENT TYPE=FORCE INPUT=LINES / 2 3 OUT 12
"""
PATCH = """
{start}
COORDINATES / 1 0.7 0.2 / 2 2.1 0.1 / 3 {reach} 0.9 / 4 0.9 0.7
MATERIAL 1 ELASTIC E=12000 NU=0
EGROUP 1 SHELL
THICKNESS 1 0.1
GSURFACE 1 2 3 4 EL1=4 EL2=4 NODES=4
{rest}
"""
CUT = "INPUT=LINES / 1 2 / 2 3 / 3 4 / 4 1"
OPEN = "DATABASE OPEN MODEL=NEW"


def patch(rest, start=OPEN, reach=2.3):
    return PATCH.format(start=start, reach=reach, rest=rest)


def continued(folder, deck, status=0):
    folder.write("fine.in", deck).fea("run", "fine.in", status=status)
    return folder


def assert_exact(folder, bent=1, stretched=2):
    x = folder.table("LIST COORDINATES")["X"]
    moved = folder.table("NLIST TIME=ALL")
    assert np.abs(moved.where(TIME=bent)["UZ"]) == pytest.approx(x**2 / 2, rel=1e-7)
    assert moved.where(TIME=stretched)["UX"] == pytest.approx(x / 100, rel=1e-7)


@pytest.mark.parametrize("nodes", [4, 9])
def test_each_case_follows_its_own(nodes):
    rest = f"NSKEWS SYSTEM=1 / 2 3\nLCASE 1\nSUBMODEL {CUT}\nLCASE 2\nSUBMODEL {CUT}"
    deck = patch("SYSTEM 1 CYLINDRICAL\n" + rest)
    assert_exact(continued(run(STRIP.format(nodes=nodes)), deck))


def test_another_database_and_chosen_times():
    coarse = run(STRIP.format(nodes=4))
    source = f"FILENAME='{coarse.path / 'solvia.h5'}'"
    rest = f"LCASE 7\nSUBMODEL {source} TIME=1 {CUT}\nLCASE 8\nSUBMODEL {source} TIME=2 {CUT}"
    assert_exact(run(patch(rest, start="")), 7, 8)


def test_a_submodel_can_be_reopened_and_can_drive_another():
    both = f"LCASE 1\nSUBMODEL {CUT}\nLCASE 2\nSUBMODEL {CUT}"
    folder = continued(run(STRIP.format(nodes=4)), patch(both))
    assert_exact(continued(folder, "DATABASE OPEN\nHEADING 'again'"))
    assert "of run 3" in continued(folder, patch(both).replace("EL1=4", "EL1=2")).messages
    assert_exact(folder)


BRICKS = """
DATABASE OPEN MODEL=NEW
COORDINATES / 1 1 0 -0.05 / 2 2 0 -0.05 / 3 2 1 -0.05 / 4 1 1 -0.05
 5 1 0 0.05 / 6 2 0 0.05 / 7 2 1 0.05 / 8 1 1 0.05
MATERIAL 1 ELASTIC E=12000 NU=0
EGROUP 1 SOLID
GVOLUME 1 2 3 4 5 6 7 8 EL1=2 NODES=20
SUBMODEL TIME=1 {gap} INPUT=SURFACE / 1 4 8 5 / 2 3 7 6
LIST SUBMODEL
"""


def test_a_shell_drives_a_solid():
    folder = run(STRIP.format(nodes=4))
    assert (
        "outside the coarse mesh, by about 0.05"
        in continued(folder, BRICKS.format(gap=""), 2).messages
    )
    listed = folder.write("fine.in", BRICKS.format(gap="GAP=0.051")).fea("run", "fine.in")
    assert "Cut boundary" in listed.stdout
    assert np.abs(folder.table("NAVERAGE N1").cell("SXX")) == pytest.approx(600)


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (patch(f"SUBMODEL TIME=1 {CUT}", reach=4.1), "cut node 3 lies outside the coarse mesh"),
        (patch(f"SUBMODEL TIME=1 {CUT}", reach=40), "cut node 3 lies outside the coarse mesh"),
        (patch(f"SUBMODEL {CUT}"), "TIME= 1 or 2"),
        (patch(f"SUBMODEL RUN=2 {CUT}"), "no earlier run 2"),
        (patch(f"SUBMODEL TIME=1 COARSE-ZONE=WEB {CUT}"), "no zone WEB; use EG1"),
        (patch(f"SUBMODEL FILENAME='none.h5' {CUT}"), "run the coarse model first"),
        (patch(f"SUBMODEL FILENAME='fine.in' {CUT}"), "not a fea database"),
        (patch(f"SUBMODEL FILENAME='solvia.h5' {CUT}", start=""), "needs a coarse solution"),
    ],
)
def test_refusals(deck, message):
    assert message in continued(run(STRIP.format(nodes=4)), deck, 2).messages


def test_the_coarse_model_must_be_solved():
    assert "needs a coarse solution" in refusal(patch(f"SUBMODEL {CUT}", start=""))
    folder = Folder().write("deck.in", STRIP.format(nodes=4))
    folder.fea("pre", "deck.in")
    assert "no static solution" in continued(folder, patch(f"SUBMODEL {CUT}"), 2).messages


def test_a_case_without_its_cut_is_warned_of():
    deck = patch(f"LCASE 1\nSUBMODEL {CUT}\nLCASE 2\nLOADS CONCENTRATED / 1 Z 1")
    assert "its cut is clamped" in continued(run(STRIP.format(nodes=4)), deck).messages


TWO_SHEETS = """
SET TOLERANCE=0
COORDINATES / 1 0 0 / 2 4 0 / 3 4 1 / 4 0 1 / 5 0 0 / 6 4 0 / 7 4 1 / 8 0 1
MATERIAL 1 ELASTIC E=1
EGROUP 1 PLANE STRESS / ENODES / 1 1 2 3 4
EGROUP 2 PLANE STRESS / ENODES / 1 5 6 7 8
FIXBOUNDARIES / 1 4 5 8
LOADS CONCENTRATED / 2 X 1 / 3 X 1
"""


def test_doubtful_sources_are_refused():
    folder = run(TWO_SHEETS)
    assert "move differently" in continued(folder, patch(f"SUBMODEL {CUT}"), 2).messages
    chosen = f"SUBMODEL COARSE-ZONE=EG1 {CUT}"
    assert "have no direction Z" in continued(folder, patch(chosen), 2).messages
    continued(folder, patch(f"MASTER IDOF=001110\nSUBMODEL COARSE-ZONE=EG1 DIRECTIONS=12 {CUT}"))
    assert folder.table("NLIST N2").cell("UX") == pytest.approx(4.2)


FRAME = """
{start}
COORDINATES / 1 {first} / 2 {last}
MATERIAL 1 ELASTIC E=1
EGROUP 1 BEAM
SECTION 1 GENERAL AREA=1 RINERTIA=1 SINERTIA=1 TINERTIA=1
GLINE 1 2 EL=4
"""


def test_members_are_cut_at_their_nodes():
    coarse = FRAME.format(start="", first=0, last=4) + "FIXBOUNDARIES / 1\nLOADS CONC / 2 Y 6"
    folder, cut = run(coarse), "SUBMODEL / 1 2"
    assert (
        "outside"
        in continued(folder, FRAME.format(start=OPEN, first=1, last=2.5) + cut, 2).messages
    )
    continued(folder, FRAME.format(start=OPEN, first=1, last=2) + cut)
    assert folder.table("NLIST N102").cell("UY") == pytest.approx(1.5**2 * (12 - 1.5))


@pytest.mark.parametrize("cell", [name for name in CELLS if name != "point1"])
@settings(max_examples=3, deadline=None, derandomize=True)
@given(seed=st.integers(0, 1000))
def test_points_are_found_in_distorted_cells(cell, seed):
    random, reference = np.random.default_rng(seed), CELLS[cell]
    xyz = np.pad(reference.points, ((0, 0), (0, 3 - reference.dimension)))
    xyz = (xyz + 0.1 * np.roll(xyz, 1, axis=1) ** 2) @ (np.eye(3) + 0.3 * random.random((3, 3)))
    natural = random.dirichlet(np.full(len(reference.corners), 0.3), 10) @ reference.corners
    found = locate(cell, xyz[None], shape_values(cell, natural) @ xyz)
    assert found.natural[np.argsort(found.points)] == pytest.approx(natural, abs=1e-9)
    assert found.distance.max() < 1e-9
