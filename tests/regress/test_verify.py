import json
import sys
from xml.etree import ElementTree

import pytest

from solvia_py.regress import discovery, pool
from tests.frames import CANTILEVER, TIP_LOAD
from tests.helpers import Folder

DECK = CANTILEVER + TIP_LOAD


def check(value):
    return f"NLIST N2\nCHECK COLUMN=UZ VALUE={value} LABEL='tip <&|>'\n"


def suite(**decks):
    folder = Folder()
    for name, (deck, script) in decks.items():
        folder.write(f"decks/{name}.in", deck)
        if script:
            folder.write(f"decks/{name}.post", script)
    return folder


GOOD = (DECK, "WRITE a.lis\n" + check(-0.008))


def test_each_deck_fails_alone_and_all_reports_say_why():
    folder = suite(
        a=GOOD, b=(DECK, check(-0.009)), c=(DECK, "NLIST"), d=(DECK + "OOPS", ""), e=GOOD
    )
    reports = ("--junit", "out/r.xml", "--json", "r.json", "--markdown", "r.md")
    output = folder.fea("verify", "decks", "-j", 2, *reports, status=1).stdout
    failure = (
        "decks/b.post:2:1: CHECK failed: tip <&|>: expected -0.009, obtained -0.008: error +11.1"
    )
    assert failure in output and "no CHECK" in output and "decks/d.in:8:1: error" in output
    assert output.endswith("2 passed, 3 failed\n")
    assert not [*folder.path.rglob("*.h5"), *folder.path.rglob("*.lis")]

    junit = ElementTree.parse(folder.path / "out/r.xml").find("testsuite")
    assert [junit.get(key) for key in ("tests", "failures", "errors")] == ["5", "2", "1"]
    assert "tip <&|>" in junit.find("testcase[@name='b']/failure").get("message")
    decks = json.loads((folder.path / "r.json").read_text())["decks"]
    assert [each["passed"] for each in decks] == [True, False, False, False, True]
    assert decks[1]["checks"][0]["obtained"] == pytest.approx(-0.008)
    assert r"tip \<\&\|\>" in (folder.path / "r.md").read_text().splitlines()[4]


# A worker whose solver dies or hangs on the decks so named.
FAULTY_WORKER = """
import os, time
from solvia_py import pipeline
from solvia_py.regress import worker
run = pipeline.run
def faulty(job, deck):
    if deck.stem == "b_crash": os.abort()
    if deck.stem == "c_hang": time.sleep(1000)
    return run(job, deck)
pipeline.run = faulty
worker.main()
"""


def test_a_crash_fails_one_deck(monkeypatch):
    monkeypatch.setattr(pool, "WORKER", [sys.executable, "-c", FAULTY_WORKER])
    output = suite(a=GOOD, b_crash=GOOD, d=GOOD).fea("verify", "decks", status=1).stdout
    assert "b_crash.in: it crashed" in output and "2 passed, 1 failed" in output


def test_a_hang_is_stopped(monkeypatch):
    monkeypatch.setattr(pool, "WORKER", [sys.executable, "-c", FAULTY_WORKER])
    output = suite(c_hang=GOOD).fea("verify", "decks", "--timeout", 0.2, status=1).stdout
    assert "stopped after 0.2 s" in output


def test_a_check_after_end_fails_the_deck():
    folder = suite(a=(DECK, f"{GOOD[1]}\nEND\n{GOOD[1]}"))
    assert "this CHECK follows END" in folder.fea("verify", "decks", status=1).stdout


def test_workers_share_the_cores(monkeypatch):
    code = "import os; print('ready'); raise SystemExit('threads ' + os.environ['OMP_NUM_THREADS'])"
    monkeypatch.setattr(pool, "WORKER", [sys.executable, "-c", code])
    monkeypatch.setenv("FEA_THREADS", "6")
    assert "threads 3" in suite(a=GOOD, b=GOOD).fea("verify", "decks", "-j", 2, status=1).stdout


def test_shards_and_patterns_keep_continued_runs_together():
    more = ("database open\nLOADS CONCENTRATED / 2 3 -3", check(-0.016))
    folder = suite(a=GOOD, b1=(DECK, ""), b2=more, c=GOOD)

    def ran(*options):
        lines = folder.fea("verify", "decks", *options).stdout.splitlines()[:-1]
        return [line.split("/")[1].split(".")[0] for line in lines]

    assert (ran("--shard", "1/2"), ran("--shard", "2/2")) == (["a", "c"], ["b2"])
    assert ran("-k", "B2") == ["b2"]
    for options in (("-k", "nothing"), ("--shard", "3/2"), ("--overwrite",), ("nowhere",)):
        folder.fea("verify", "decks", *options, status=2)


def test_a_baseline_is_recorded_once_and_replaced_only_on_request():
    folder = suite(a=(DECK, ""), wrong=(DECK, check(1)))
    baseline = folder.path / "decks/a.baseline.h5"
    assert "baseline recorded" in folder.fea("verify", "decks", "--record", status=1).stdout
    assert not (folder.path / "decks/wrong.baseline.h5").exists()
    recorded = baseline.read_bytes()
    folder.write("decks/a.in", DECK.replace("E=1000", "E=1001"))
    output = folder.fea("verify", "decks/a.in", "--record", status=1).stdout
    assert "baseline differs" in output and "node 2" in output
    assert baseline.read_bytes() == recorded
    assert "baseline agrees" in folder.fea("verify", "decks/a.in", "--rtol", 0.002).stdout
    folder.fea("verify", "decks/a.in", "--record", "--overwrite")
    assert baseline.read_bytes() != recorded


def test_a_title_does_not_excuse_the_deck_before_it_from_having_a_check():
    folder = suite(a=(DECK, ""), b=("HEADING 'Beam / data of 1999'\n" + DECK, GOOD[1]))
    assert len(discovery.chains(discovery.find_decks([folder.path]))) == 2


def test_a_closed_pipe_is_no_success():
    folder = suite(a=(DECK, check(1)))
    process = folder.process("run", "decks/a.in")
    process.stdout.close()
    process.communicate()
    assert process.returncode == 141
