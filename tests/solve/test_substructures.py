"""A model with substructures must give the full model's results, from fewer factorisations."""

import numpy as np
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from solvia_py.solve.reduction import condensation
from tests.helpers import refusal, run

PANEL = """
COORDINATES / 1 1 0 0 / 2 2 0 0.2 / 3 2 1 0.2 / 4 1 1 0
MATERIAL 1 ELASTIC E=2E5 NU=0.3 DENSITY=2 ALPHA=1E-5
EGROUP 1 SHELL
THICKNESS 1 0.1
GSURFACE 1 2 3 4 EL1=3 EL2=2 NODES=4
EGROUP 2 BEAM
SECTION 1 RECTANGULAR WTOP=0.1 D=0.2
GLINE 1 2 EL=3
ZONE PANEL EGROUP / 1 2
SUBSTRUCTURE PANEL
{copies}
FIXBOUNDARIES INPUT=LINES / 1 4
LCASE 1
LOADS MASSPROPORTIONAL XFACTOR=1 YFACTOR=2 ZFACTOR=-3
LCASE 2
LOADS CONCENTRATED INPUT=ZONE WHOLE / 4 0.1
LOADS DISPLACEMENTS / 1 3 0.001
LCASE 3
LOADS TEMPERATURE INPUT=ZONE WHOLE / 50
{more}
"""
ROW = "TRANSLATE PANEL COPIES=2 XSTEP=1 ZSTEP=0.2"
NESTED = """
MIRROR PANEL NY=1 Y=1
ZONE PAIR EGROUP / 1 2
SUBSTRUCTURE PAIR
TRANSLATE PAIR XSTEP=1 ZSTEP=0.2
ZONE FOUR EGROUP / 1 2
SUBSTRUCTURE FOUR
MIRROR FOUR NX=1 X=3
"""


def panels(copies, more=""):
    return PANEL.format(copies=copies, more=more)


def same_as_full(deck):
    """Compares all stored results; returns the folder of the model with substructures."""
    folder = run(deck)
    messages = folder.messages
    full = run("\n".join(x for x in deck.splitlines() if not x.startswith("SUBSTRUCTURE")))
    script = ("NLIST TIME=ALL", "NLIST KIND=REACTION TIME=ALL", "ELIST TIME=ALL")
    for ours, theirs in zip(folder.tables(*script), full.tables(*script), strict=True):
        names = " ".join(
            n for n in list(ours)[2 if "NODE" in ours else 4 :] if ours[n].dtype == float
        )
        expected = theirs.array(names)
        assert np.abs(ours.array(names) - expected).max() < 1e-9 * np.abs(expected).max()
    folder.messages = messages
    return folder


def test_placements_share_one_factorisation(monkeypatch):
    sizes, factorise = [], condensation.factorise
    monkeypatch.setattr(
        condensation, "factorise", lambda matrix: sizes.append(matrix.shape[0]) or factorise(matrix)
    )
    listed = same_as_full(panels(ROW)).table("LIST SUBSTRUCTURES")
    # Six interior nodes, once; then three joints of three nodes.
    assert sizes == [36, 54]
    assert list(listed.array("PLACEMENTS CONDENSATIONS CONDENSED-UNKNOWNS")[0]) == [3, 1, 108]


def test_three_levels_with_mirrors():
    listed = same_as_full(panels(NESTED)).table("LIST SUBSTRUCTURES")
    assert list(listed["PLACEMENTS"]) == [8, 4, 2]
    assert list(listed["CONDENSATIONS"]) == [1, 1, 1]


@settings(max_examples=5, deadline=None, derandomize=True, phases=[Phase.explicit, Phase.generate])
@given(st.integers(20, 100), st.tuples(*[st.integers(-3, 3)] * 2), st.integers(1, 3))
def test_turned_placements_equal_the_full_model(angle, lean, copies):
    turn = f"ROTATE PANEL COPIES={copies} ANGLE={angle} AX={lean[0]} AY={lean[1]} AZ=4 X=2 Z=0.2"
    deck = panels(turn, "LCASE 4\nLOADS CONCENTRATED / 3 Y 1\nLCOMBINATION 9 / 1 2 / 4 -1")
    listed = same_as_full(deck).table("LIST SUBSTRUCTURES")
    assert (listed.cell("PLACEMENTS"), listed.cell("CONDENSATIONS")) == (copies + 1, 1)


@settings(max_examples=5, deadline=None, derandomize=True, phases=[Phase.explicit, Phase.generate])
@given(st.integers(105, 126), st.sampled_from(["3", "12", "123456"]), st.integers(101, 104))
def test_supports_and_constraints_inside_one_placement(node, directions, tied):
    more = f"FIXBOUNDARIES {directions} / {node}\nCOUPLE 2 / 2 {tied}"
    same_as_full(panels(ROW, more))


def test_the_factors_alone_solve_the_system(monkeypatch):
    """Iterative refinement must not be what makes the answer right."""
    monkeypatch.setattr(
        "solvia_py.linalg.definite.DefiniteSolver.solve_refined", lambda own, f: own.factor.solve(f)
    )
    assert "warning" not in same_as_full(panels(NESTED)).messages


TRUSS = """
COORDINATES / 1 0 0 / 2 0 1 / 3 1 0 / 4 1 1 / 5 2 0 / 6 2 1
MATERIAL 1 ELASTIC E=100 DENSITY=1
EGROUP 1 TRUSS AREA=1
ENODES / 1 1 3 / 2 2 4 / 3 3 4 / 4 3 5 / 5 4 6 / 6 5 6 / 7 1 4 {brace}
ZONE BAYS EGROUP / 1
SUBSTRUCTURE BAYS
TRANSLATE BAYS XSTEP=2
FIXBOUNDARIES 12 / 1 2
LOADS CONCENTRATED / 4 Y 1 / 102 Y 1
{more}
"""


def truss(more="", brace="/ 8 3 6"):
    return TRUSS.format(more=more, brace=brace)


def test_a_placement_that_was_changed_is_condensed_by_itself():
    folder = same_as_full(truss("ENODES / 99 4 5"))
    assert "condensed 2 times" in folder.messages


def test_the_whole_model_may_be_one():
    assert "leaving 0 of" in same_as_full(truss("SUBSTRUCTURE WHOLE")).messages


def test_a_mechanism_is_named():
    assert "mechanism: node" in refusal(truss(brace=""), 3)


def test_other_analyses_say_that_they_solve_the_full_model():
    assert "frequencies analysis solves the full model" in run(truss("FREQUENCIES")).messages
    assert "warning: substructures serve linear" in run(panels(ROW, "ANALYSIS PDELTA=YES")).messages


def test_one_without_an_interior_is_reported():
    assert "no free interior node" in same_as_full(truss("SUBSTRUCTURE EL4")).messages


def test_bad_zones_are_refused():
    assert "substructure already" in refusal(truss("SUBSTRUCTURE BAYS"))
    assert "has no elements" in refusal(truss("SUBSTRUCTURE N1"))
