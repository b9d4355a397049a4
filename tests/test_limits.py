"""Each stated limit is refused at once, with a located error, under a cap on memory."""

import os
import subprocess
import sys

import pytest

from tests.frames import CANTILEVER, TIP_LOAD
from tests.helpers import ROOT, Folder

SQUARE = "COORDINATES / 3 4 4 / 4 0 4 / 5 0 0 4 / 6 4 0 4 / 7 4 4 4 / 8 0 4 4\n"
EXCESSES = {
    "nodes of a line": (SQUARE + "GLINE 2 3 EL=2000000000", "nodes"),
    "nodes of a surface": (
        SQUARE + "EGROUP 2 SHELL\nGSURFACE 5 6 7 8 EL1=99999 EL2=99999",
        "more than",
    ),
    "nodes of a volume": (
        SQUARE + "EGROUP 2 SOLID\nGVOLUME 3 4 1 2 7 8 5 6 EL1=1 EL2=99999 EL3=99999",
        "more than",
    ),
    "nodes of copies": (SQUARE + "GLINE 2 3 EL=9000\nTRANSLATE COPIES=99999 ZSTEP=1", "nodes"),
    "rows of TO": ("ENODES / 2 0 1 2 TO 2000000000 0 1 2", "rows"),
    "steps": ("MASTER NSTEP=2000000000", "at most"),
    "line length": ("* " + "x" * 1_100_000, "characters long"),
    "ragged rows": ("FIXBOUNDARIES\n" + "1 " * 90_000 + "\n1" * 90_000, "far longer"),
    "READ depth": ("READ deep0.dat", "nests"),
    "READ count": ("READ wide0.dat", "times"),
    "nesting": ("MASSES / 1 " + "(" * 9000 + "1" + ")" * 9000, "deep"),
    "power": ("MASSES / 1 9**9**9**9", "no finite value"),
    "size": ("MASSES / 1 1E200", "sizes run"),
}
CAPPED = """
import resource, sys
from solvia_py.cli import commands
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30,) * 2)
for deck in sys.argv[1:]:
    print("DECK", file=sys.stderr)
    assert commands().main(["pre", deck], standalone_mode=False) == 2
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX limits")
def test_excesses_are_refused_within_a_gigabyte():
    folder = Folder()
    for level in range(30):
        folder.write(f"deep{level}.dat", f"READ deep{level + 1}.dat")
        folder.write(f"wide{level}.dat", f"READ wide{level + 1}.dat\n" * 9 * (level < 15))
    for index, (lines, _) in enumerate(EXCESSES.values()):
        folder.write(f"{index}.in", CANTILEVER + TIP_LOAD + lines)
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, *(f"{index}.in" for index in range(len(EXCESSES)))],
        cwd=folder.path,
        env=os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr[-2000:]
    for (name, (_, words)), messages in zip(
        EXCESSES.items(), done.stderr.split("DECK\n")[1:], strict=True
    ):
        location, _, text = messages.splitlines()[0].partition(": error: ")
        assert location.count(":") == 2 and words in text, name
