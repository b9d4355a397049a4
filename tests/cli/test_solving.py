import os
import subprocess
import sys

import pytest

from solvia_py import progress, solvers
from tests.helpers import ROOT, Folder, refusal, run
from tests.solids import block

DECK = block((2, 1, 1))


def test_timings_name_the_stages_the_solver_and_the_memory(backend):
    folder = run(DECK)
    result = folder.fea("solve", "--timings")
    for words in ("s  assembling stiffness", "s  in all", f"solver: {backend};", "peak memory:"):
        assert words in result.stderr
        assert words not in result.stdout


def test_a_stage_is_not_charged_for_those_within_it(monkeypatch):
    monkeypatch.setattr(progress.time, "perf_counter", iter([0, 1, 3, 4, 8, 16]).__next__)
    with progress.timing() as times, progress.stage("outer"):
        for _ in range(2):
            with progress.stage("inner"):
                pass
    assert times == {"inner": [2, 4], "outer": [10]}


def test_the_options_hold_for_one_command():
    before = dict(os.environ)
    messages = run(DECK, "--solver", "SuperLU", "--threads", "3", "--timings").messages
    assert "solver: superlu; threads: 3;" in messages
    assert os.environ == before


def test_threads_are_limited_before_numpy_loads():
    script = """if True:
        import os, sys
        def spy(event, arguments):
            if event == "import" and arguments[0] == "numpy":
                print("limit", os.environ.get("OMP_NUM_THREADS"), flush=True)
                os._exit(0)
        sys.addaudithook(spy)
        from solvia_py.cli import main
        main()"""
    words = [sys.executable, "-c", script, "solve", "--threads", "7"]
    assert subprocess.check_output(words, cwd=ROOT, text=True) == "limit 7\n"


def test_a_missing_solver_names_its_extra(monkeypatch):
    monkeypatch.setitem(solvers.SOLVERS, "pardiso", solvers.Solver("", ("not_there",), "mkl"))
    assert "pip install '.[mkl]'" in refusal(DECK, 2, "--solver", "pardiso")


def test_pardiso_is_preferred(monkeypatch):
    if not solvers.is_installed("pardiso"):
        pytest.skip("the solver pardiso is not installed")
    monkeypatch.delenv("FEA_SOLVER")
    assert "solver: pardiso;" in run(DECK, "--timings").messages


def test_verify_hands_the_solver_to_its_workers(monkeypatch):
    monkeypatch.setenv("FEA_SOLVER", "no such solver")
    Folder().fea("verify", ROOT / "decks/tutorial/portal-frame.in", "--solver", "superlu")
