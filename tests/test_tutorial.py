from tests.helpers import ROOT, Folder


def test_the_demo_runs_and_its_checks_hold():
    result = Folder().fea("run", ROOT / "decks/tutorial/portal-frame.in", "--no-plots")
    assert "CHECK: 3 of 3 hold" in result.stderr
