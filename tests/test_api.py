import gc
import re
import shutil

import pytest

from solvia_py import api
from tests.helpers import ROOT

FRAME = ROOT / "decks/tutorial/portal-frame.in"
REACTIONS = "NLIST KIND=REACTION TIME=1"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_runs_of_a_study_keep_their_own_results(tmp_path):
    runs = [api.run(FRAME, {"SPAN": span}) for span in (6, 10)]
    assert [each.table(REACTIONS)["FZ"][0] for each in runs] == pytest.approx([36e3, 60e3])
    path = runs[0].path
    del runs
    gc.collect()
    assert not path.exists() and not list(tmp_path.iterdir())


def test_a_named_database_stays_and_a_script_gives_its_checks():
    api.run(FRAME, database="frame.h5")
    output = api.open_database("frame.h5").script(FRAME.with_suffix(".post"))
    assert output.tables[0]["NODE"].tolist() == [1, 4, 1, 4]
    assert len(output.checks) >= 3 and all(check.passed for check in output.checks)


def test_errors_carry_their_messages_and_status(tmp_path):
    (tmp_path / "loose.in").write_text(FRAME.read_text().replace("13 / 1 4", "3 / 1 4"))
    with pytest.raises(api.FeaError, match="node") as caught:
        api.run("loose.in")
    assert caught.value.status == 3
    with pytest.raises(api.FeaError, match="there is no database"):
        api.open_database()
    frame = api.run(FRAME)
    with pytest.raises(api.FeaError, match="<python>:1:7: error: node 9 is not defined"):
        frame.table("NLIST N9")
    with pytest.raises(ValueError, match="make 2 tables"):
        frame.table("NLIST", "ELIST")


def test_the_examples_of_the_manual_page_run(tmp_path):
    shutil.copytree(FRAME.parent, tmp_path / "decks/tutorial")
    names = {}
    for code in re.findall("```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S):
        exec(code, names)
    assert names["reactions"]["FZ"].sum() == pytest.approx(8 * 12e3)
    assert (tmp_path / "moments.pdf").read_bytes().startswith(b"%PDF")
    assert names["picture"]._repr_png_().startswith(b"\x89PNG")
