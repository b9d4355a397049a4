"""Whatever befalls a command, the earlier database stays whole."""

import os
import signal
import subprocess
import sys

import h5py
import pytest

from solvia_py.store.locking import locked
from tests.frames import CANTILEVER, TIP_LOAD
from tests.helpers import ROOT, run

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX signals and limits")
DECK = CANTILEVER + TIP_LOAD

# Runs a command many times, each in a fork that meets its fate at a later write to the disk.
TRIALS = """
import os, resource, signal, sys
from pathlib import Path
from solvia_py.cli import commands
from solvia_py.store.draft import Draft
from solvia_py.deck.languages import PRE
from solvia_py.solve.analyses import statics
PRE.commands
fate, *words = sys.argv[1:]
before, write = Path("solvia.h5").read_bytes(), Draft.write

def doomed(count):
    def counted(self, data):
        nonlocal count
        if (count := count - 1) == 0 and fate != "full":
            os.kill(os.getpid(), getattr(signal, fate))
        return write(self, data)
    if fate == "full":
        resource.setrlimit(resource.RLIMIT_FSIZE, (700 * count,) * 2)
    Draft.write = counted
    commands()(words)

count = 1
while True:
    if not os.fork():
        doomed(count)
    status = os.waitstatus_to_exitcode(os.wait()[1])
    print("TRIAL", status, Path("solvia.h5").read_bytes() == before, flush=True)
    if not status:
        break
    count = 2 * count + 1
"""


@pytest.mark.parametrize("words", [("pre", "other.in"), ("solve",)])
@pytest.mark.parametrize(
    ("fate", "status", "message"),
    [("SIGKILL", -signal.SIGKILL, ""), ("SIGINT", 130, "interrupted"), ("full", 2, "cannot write")],
)
def test_a_kill_an_interrupt_or_a_full_disk_at_any_point(words, fate, status, message):
    folder = run(DECK).write("other.in", DECK.replace("-3", "-6"))
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", TRIALS, fate, *words]
    done = subprocess.run(command, cwd=folder.path, env=environment, capture_output=True, text=True)
    *trials, last = [line.split()[1:] for line in done.stdout.splitlines() if "TRIAL" in line]
    assert len(trials) > 3 and last[0] == "0"
    assert all(trial == [str(status), "True"] for trial in trials), done.stderr
    assert "Traceback" not in done.stderr
    assert not message or done.stderr.count(message) == len(trials)
    assert sorted(path.name for path in folder.path.iterdir()) == [
        "deck.in",
        "other.in",
        "solvia.h5",
    ]


def test_a_second_writer_is_refused_while_readers_go_on():
    folder = run(DECK)
    with locked(folder.path / "solvia.h5"):
        processes = [folder.process(*words) for words in (["run", "deck.in"], ["post", "NLIST"])]
        (_, refusal), (listing, _) = (each.communicate() for each in processes)
    assert [each.returncode for each in processes] == [2, 0]
    assert "another fea command is writing" in refusal and "-8.00000E-03" in listing


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99])
def test_a_truncated_file_is_refused(share):
    folder = run(DECK)
    os.truncate(folder.path / "solvia.h5", int(share * (folder.path / "solvia.h5").stat().st_size))
    for words in (["solve"], ["post", "NLIST"], ["diff", "solvia.h5", "solvia.h5"]):
        assert "damaged" in folder.fea(*words, status=2).stderr


def test_a_file_with_a_part_missing_is_refused():
    for part in ("model/nodes/xyz", "model/blocks", "deck", "solution/static/nodes"):
        folder = run(DECK)
        with h5py.File(folder.path / "solvia.h5", "r+") as file:
            del file[f"runs/1/{part}"]
        assert "error" in folder.fea("post", "NLIST", status=2).stderr


def test_a_newer_format_is_neither_read_nor_overwritten():
    folder = run(DECK)
    with h5py.File(folder.path / "solvia.h5", "r+") as file:
        file.attrs["format_version"] += 1
    for words in (["pre", "deck.in"], ["solve"], ["post", "NLIST"]):
        assert "upgrade fea" in folder.fea(*words, status=2).stderr


def test_a_script_writes_outside_the_folder_only_by_permission(tmp_path):
    folder = run(DECK)
    (folder.path / "link").symlink_to(tmp_path)
    for name in (tmp_path / "a.lis", "link/a.lis"):
        script = ("-c", f"WRITE '{name}'", "-c", "NLIST")
        assert "--allow-write" in folder.fea("post", *script, status=2).stderr
        assert not list(tmp_path.iterdir())
    folder.fea("post", *script, "--allow-write", tmp_path)
    assert "UZ" in (tmp_path / "a.lis").read_text()
