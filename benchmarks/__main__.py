"""Runs the benchmark and writes its table."""

import argparse
import math
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import programs
from benchmarks.models import MODELS, Model
from benchmarks.programs import Run
from solvia_py.threads import core_count

Program = Callable[[Model, Path], Run]
IMPORTS = "import numpy, scipy.sparse.linalg, h5py, lark, click"
PAGE = """\
# Benchmark

Written by `make bench` on {machine}.
Programs: {versions}.

Each time is the wall time of one whole process, from the input file to its results, and the median
of {runs} runs that take turns with the other programs. Memory is the peak resident size. A time
counts only if the answer is within 1% of the peer's. `benchmarks/models.py` has the models, whose
inner nodes are shaken off their grid. The peer is CalculiX for the block and OpenSees, on the
fastest of its solvers, for the others; OpenSees stores no results, while CalculiX and `fea` do.

| Job | Unknowns | Peer | Default install | Speed-up | With `mkl` | Speed-up |
|---|---|---|---|---|---|---|
{race}

The tiny deck takes {startup:.2f} times as long as `python -c "{imports}"`.

## Ten times the size

The default install, one run each at the larger size. "Solver" is ordering and factorising, or the
multigrid iterations where those are chosen; "with its factors" is the eigensolver or the time
steps, which are repeated solutions; "the rest" should grow in step with the model.

| Job | Unknowns | Solver | With its factors | The rest | In all | Memory |
|---|---|---|---|---|---|---|
{growth}
"""


def race(model: Model, contestants: dict[str, Program], runs: int) -> dict[str, Run]:
    found: dict[str, list[Run]] = {name: [] for name in contestants}
    for _ in range(runs):
        for name, program in contestants.items():
            with tempfile.TemporaryDirectory() as folder:
                found[name].append(program(model, Path(folder)))
            print(f"{name:8} {found[name][-1].seconds:7.2f} s", file=sys.stderr)
    return {name: sorted(each)[len(each) // 2] for name, each in found.items()}


def _unknowns(run: Run) -> str:
    return f"{int(re.search(r'([0-9]+) unknowns', run.log)[1]):,}"


def _cost(run: Run) -> str:
    return f"{run.seconds:.2f} s, {run.memory / 1e6:.0f} MB"


def race_row(job: str, found: dict[str, Run]) -> str:
    peer, cells = found["peer"], []
    for ours in (found["default"], found["mkl"]):
        agree = math.isclose(ours.answer, peer.answer, rel_tol=0.01)
        cells += [_cost(ours), f"{peer.seconds / ours.seconds:.1f}" if agree else "answers differ"]
    return f"| {' | '.join([job, _unknowns(found['default']), _cost(peer), *cells])} |"


def growth_row(job: str, run: Run) -> str:
    stages = [(float(s), label) for s, label in re.findall(r"(?m)^ *([0-9.]+) s  (.*)", run.log)]
    solver, repeated = (
        sum(seconds for seconds, label in stages if re.search(words, label))
        for words in ("factorising|ordering|multigrid", "finding modes|time steps")
    )
    times = (solver, repeated, run.seconds - solver - repeated, run.seconds)
    name = re.search("solver: (.*?);", run.log)[1]
    cells = [
        f"{job} ({name})",
        _unknowns(run),
        *(f"{each:.1f} s" if each else "" for each in times),
    ]
    return f"| {' | '.join(cells)} | {run.memory / 1e6:.0f} MB |"


def _versions(options: argparse.Namespace) -> str:
    def installed(folder: Path, *packages: str) -> list[str]:
        code = f"import importlib.metadata as m; print(*(m.version(p) for p in {packages}))"
        found = subprocess.check_output([folder / "bin/python", "-c", code], text=True).split()
        return [f"{name} {version}" for name, version in zip(packages, found, strict=True)]

    calculix = subprocess.run([options.ccx, "-v"], capture_output=True, text=True).stdout.split()[
        -1
    ]
    ours = installed(options.default, "solvia-py", "numpy", "scipy", "rslab")
    others = installed(options.mkl, "mkl") + installed(options.peer, "openseespy")
    return ", ".join(
        [f"Python {platform.python_version()}", *ours, *others, f"CalculiX {calculix}"]
    )


def _machine() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{core_count()} cores of {processor[1] if processor else platform.machine()}, on Linux"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("default", "mkl", "peer"):
        parser.add_argument(
            name, type=lambda path: Path(path).absolute(), help="a virtual environment"
        )
    parser.add_argument("--ccx", default="ccx")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--size", type=float, default=1, help="a factor on all models, for a trial")
    options = parser.parse_args()
    ours = {n: partial(programs.fea, vars(options)[n] / "bin/fea") for n in ("default", "mkl")}
    python = options.default / "bin/python"
    rows, growth = [], []
    for job, make in MODELS.items():
        print(job, file=sys.stderr)
        peer = partial(programs.opensees, options.peer / "bin/python")
        others = {"peer": partial(programs.calculix, options.ccx) if job == "block" else peer}
        if job == "tiny":
            others["imports"] = lambda _, folder: programs.measure(folder, python, "-c", IMPORTS)
        found = race(make(1 if job == "tiny" else options.size), ours | others, options.runs)
        rows.append(race_row(job, found))
        if job != "tiny":
            larger = race(make(10 * options.size), {"default": ours["default"]}, 1)
            growth += [growth_row(job, each["default"]) for each in (found, larger)]
    page = PAGE.format(
        machine=_machine(),
        versions=_versions(options),
        runs=options.runs,
        race="\n".join(rows),
        growth="\n".join(growth),
        startup=found["default"].seconds / found["imports"].seconds,
        imports=IMPORTS,
    )
    print(page, end="")


if __name__ == "__main__":
    main()
