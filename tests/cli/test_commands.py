import os
import subprocess
import sys

import pytest

from solvia_py import progress
from tests.frames import CANTILEVER, TIP_LOAD
from tests.helpers import ROOT, Folder, run

DECK = CANTILEVER + TIP_LOAD
BAD = "NLIST N2\nCHECK COLUMN=UZ VALUE=1"


def test_the_three_steps_as_separate_processes():
    folder = Folder().write("deck.in", DECK)
    for words in (("pre", "deck.in"), ("solve",), ("post", "NLIST", "KIND=REACTION")):
        process = folder.process(*words)
        output, messages = process.communicate()
        assert (process.returncode, messages) == (0, "")
    assert "-1.20000E+01" in output


def test_help_loads_no_numerical_package():
    code = "import sys; from solvia_py.cli import commands; commands(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"numpy", "scipy", "h5py", "lark"} & set(loaded)


def test_the_database_can_be_named(monkeypatch):
    folder = Folder().write("deck.in", DECK)
    folder.fea("run", "deck.in", "--db", "other.h5")
    assert "no database" in folder.fea("post", "NLIST", status=2).stderr
    monkeypatch.setenv("FEA_DB", "other.h5")
    assert "-8.00000E-03" in folder.fea("post", "NLIST").stdout


def test_post_takes_a_script_then_options_and_else_standard_input():
    folder = run(DECK).write("a.post", "NLIST N1\nEND")
    assert folder.fea("post", "a.post", "-c", "SUMMATION").stdout.count("TIME") == 2
    assert "Reactions" in folder.fea("post", input="NLIST KIND=REAC\n").stdout
    assert "cannot read" in folder.fea("post", "missing.post", status=2).stderr


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_the_prompt_survives_an_error():
    keyboard, terminal = os.openpty()
    folder = run(DECK)
    process = folder.process("post", stdin=terminal)
    os.write(keyboard, b"NONSENSE\nNLIST N2,\nDIRECTION=3\nEND\n")
    output, messages = process.communicate(timeout=60)
    os.close(keyboard), os.close(terminal)
    assert process.returncode == 0
    assert "post> " in messages and "not a POST command" in messages
    assert "-8.00000E-03" in output


def test_progress_shows_on_a_terminal_only(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    with progress.stage("piped"):
        pass
    assert not capsys.readouterr().err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = ""
    with progress.stage("solving"), progress.stage("assembling", 4) as stage:
        stage.done = 1
        while "assembling 25%" not in shown:
            shown += capsys.readouterr().err
    assert "solving: assembling 25%" in shown


def test_run_exits_with_1_when_a_check_fails():
    folder = Folder().write("deck.in", DECK).write("deck.post", BAD)
    assert "deck.post:2:1: CHECK failed" in folder.fea("run", "deck.in", status=1).stderr
