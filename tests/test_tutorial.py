from tests.helpers import ROOT, Folder


def test_the_demo_runs_and_its_checks_hold():
    result = Folder().fea("run", ROOT / "decks/tutorial/portal-frame.in", "--no-plots")
    assert "CHECK: 3 of 3 hold" in result.stderr


def test_design_names_the_girders_whose_axial_force_a_rigid_floor_hides():
    result = Folder().fea("run", ROOT / "decks/tutorial/braced-building.in", "--no-plots")
    assert "NOT CHECKED: member 11 and 14" in result.stderr
