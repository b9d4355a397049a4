"""Writes a model for each program, runs it as a whole process, and reads one answer back."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import models
from benchmarks.models import Model
from solvia_py.threads import core_count

# A child inherits its parent's peak memory, so a small process starts and measures each program.
_STOPWATCH = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print("\\nMEASURED", time.perf_counter() - start, usage.ru_maxrss * 1024, status)
"""


class Run(NamedTuple):
    seconds: float
    memory: float  # bytes
    answer: float = 0.0
    log: str = ""


def measure(folder: Path, *command: object) -> Run:
    threads = dict.fromkeys(("OMP_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER"), str(core_count()))
    log = subprocess.run(
        [sys.executable, "-S", "-c", _STOPWATCH, *map(str, command)],
        cwd=folder,
        env=os.environ | threads,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=True,
    ).stdout
    seconds, memory, status = map(float, re.search("MEASURED (.*)", log)[1].split())
    if status:
        raise RuntimeError(f"{command[0]} failed:\n{log[-1000:]}")
    return Run(seconds, memory, log=log)


def _rows(*columns: object, form: str = "{}", gap: str = " ") -> Iterable[str]:
    count = max(len(np.atleast_1d(column)) for column in columns)
    table = np.column_stack([np.broadcast_to(c, (count, *np.shape(c)[1:])) for c in columns])
    return (form.format(gap.join(f"{value:.12g}" for value in row)) for row in table.tolist())


def _numbered(items: np.ndarray) -> np.ndarray:
    return np.arange(1, len(items) + 1)


def _write(path: Path, *parts: str | Iterable[str]) -> None:
    path.write_text("".join(f"{p}\n" if isinstance(p, str) else "\n".join(p) + "\n" for p in parts))


def fea(program: str, model: Model, folder: Path) -> Run:
    properties = {
        "SOLID": "",
        "SHELL": f"THICKNESS 1 {models.THICKNESS}",
        "BEAM": "SECTION 1 GENERAL {TORSION} {INERTIA} {INERTIA} {AREA}".format(**vars(models)),
    }
    auxiliary = [0] * (model.family == "BEAM")
    loads = ["LOADS CONCENTRATED", *_rows(model.loaded + 1, model.direction, model.load)]
    masses = ["ANALYSIS MASSMATRIX=LUMPED", "MASSES", *_rows(model.loaded + 1, models.NODE_MASS)]
    history = [
        f"ANALYSIS DYNAMIC / MASTER NSTEP={models.STEPS} DT={models.STEP}",
        f"TIMEFUNCTION 1 / 0 0 / {models.RAMP} 1 / 1E6 1",
        f"PORTHOLE SAVEDEFAULT=NO / NHIST-PORTHOLE / {model.probe + 1} {model.direction} DISP",
    ]
    analysis, query = {
        "statics": (loads, f"NHISTORY {model.probe + 1} {model.direction}"),
        "modes": ([*masses, f"FREQUENCIES NEIG={models.MODES}"], "FREQUENCIES"),
        "history": (masses + loads + history, f"NHISTORY {model.probe + 1} {model.direction}"),
    }[model.analysis]
    _write(
        folder / "model.in",
        "COORDINATES",
        _rows(_numbered(model.xyz), model.xyz),
        f"MATERIAL 1 ELASTIC E={models.MODULUS} NU={models.POISSON}",
        f"EGROUP 1 {model.family}\n{properties[model.family]}\nENODES",
        _rows(_numbered(model.elements), *auxiliary, model.elements + 1),
        "FIXBOUNDARIES",
        _rows(model.clamped + 1),
        analysis,
    )
    run = measure(folder, program, "run", "model.in", "--timings")
    listing = subprocess.check_output([program, "post", query, "--format", "csv"], cwd=folder)
    return run._replace(answer=float(listing.split()[-1].split(b",")[1]))


def calculix(program: str, model: Model, folder: Path) -> Run:
    """Bricks with incompatible modes. It stores displacements, reactions and stresses, as we do."""
    _write(
        folder / "model.inp",
        "*NODE",
        _rows(_numbered(model.xyz), model.xyz, gap=","),
        "*ELEMENT,TYPE=C3D8I,ELSET=BODY",
        _rows(_numbered(model.elements), model.elements + 1, gap=","),
        f"*NSET,NSET=TIP\n{model.probe + 1}",
        f"*MATERIAL,NAME=STEEL\n*ELASTIC\n{models.MODULUS:g},{models.POISSON}",
        "*SOLID SECTION,ELSET=BODY,MATERIAL=STEEL\n*BOUNDARY",
        _rows(model.clamped + 1, 1, 3, gap=","),
        "*STEP\n*STATIC\n*CLOAD",
        _rows(model.loaded + 1, model.direction, model.load, gap=","),
        "*NODE FILE\nU,RF\n*EL FILE\nS\n*NODE PRINT,NSET=TIP\nU\n*END STEP",
    )
    run = measure(folder, program, "model")
    displacements = (folder / "model.dat").read_text().split()[-3:]
    return run._replace(answer=float(displacements[model.direction - 1]))


def opensees(python: str, model: Model, folder: Path) -> Run:
    """With the fastest of its solvers for each job. It stores no results."""
    system = "BandSPD" if model.analysis == "history" or len(model.xyz) < 100 else "Mumps"
    columns = [1 + model.upright] * (model.family == "BEAM")
    _write(folder / "nodes", _rows(model.xyz))
    _write(folder / "elements", _rows(model.elements + 1, *columns))
    _write(folder / "clamped", _rows(model.clamped + 1))
    _write(folder / "loaded", _rows(model.loaded + 1))
    constants = {name: value for name, value in vars(models).items() if name.isupper()}
    job = [model.analysis, system, model.direction, model.load, int(model.probe) + 1]
    script = (Path(__file__).parent / "opensees_job.txt").read_text()
    settings = [f"{name} = {value}" for name, value in constants.items() if name != "MODELS"]
    _write(
        folder / "model.py", settings, f"analysis, system, direction, load, probe = {job}", script
    )
    run = measure(folder, python, "model.py")
    return run._replace(answer=float(re.search(r"RESULT (\S+)", run.log)[1]))
