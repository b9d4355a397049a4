"""The options that say how to solve: --solver, --threads and --timings."""

import functools
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

import click

from solvia_py import progress, ranks, solvers
from solvia_py.cli.group import show
from solvia_py.diagnostics import InputError, listing
from solvia_py.threads import core_count, thread_limits

_solver_option = click.option(
    "--solver",
    type=click.Choice(["auto", *solvers.SOLVERS], case_sensitive=False),
    help="Of the equations: the best one installed unless this or FEA_SOLVER names another.",
)
_threads_option = click.option(
    "--threads", type=click.IntRange(1, 1024), help="Cores to use; under mpirun, for each rank."
)
_timings_option = click.option(
    "--timings", is_flag=True, help="Show the time of each stage, the solver and the peak memory."
)


def solver_option(command: Callable) -> Callable:
    """The choice travels in the environment, which worker processes inherit."""

    @functools.wraps(command)
    def with_solver(solver: str | None, **options: Any) -> None:
        with _environment({"FEA_SOLVER": solver} if solver else {}):
            solvers.requested()
            command(**options)

    return _solver_option(with_solver)


def solving_options(command: Callable) -> Callable:
    """Under mpirun, only rank 0 goes on to the command."""

    @functools.wraps(command)
    def prepared(threads: int | None, timings: bool, **options: Any) -> None:
        with ExitStack() as stack:
            if ranks.launched() and not {"FEA_THREADS", "OMP_NUM_THREADS"} & set(os.environ):
                threads = threads or 1
            stack.enter_context(_environment(thread_limits(threads) if threads else {}))
            if ranks.launched():
                _require_mumps()
                stack.enter_context(_environment({"FEA_SOLVER": "mumps"}))
                if not stack.enter_context(ranks.job()):
                    return
            solvers.used.clear()
            if timings:
                stack.enter_context(_timings())
            command(**options)
            if solvers.requested() == "multigrid" and solvers.used - {"multigrid"}:
                show(
                    f"fea: note: {solvers.direct()} factorised what multigrid could not solve: "
                    "that takes only a linear static stiffness, and cannot count modes"
                )

    return solver_option(_threads_option(_timings_option(prepared)))


def _require_mumps() -> None:
    if not solvers.is_installed("mumps"):
        raise InputError("mpirun needs mpi4py and MUMPS; run pip install '.[mpi]' in fea's folder")
    if (name := solvers.requested()) not in ("auto", "mumps"):
        raise InputError(f"the solver '{name}' runs in one process; under mpirun, use mumps")


@contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _timings() -> Iterator[None]:
    """Also when the command fails, since that is when one wonders where the memory went."""
    start = time.perf_counter()
    with progress.timing() as times:
        try:
            yield
        finally:
            total = time.perf_counter() - start
            for label, spans in times.items():
                show(f"{sum(spans):9.2f} s  {label}" + f", {len(spans)} times" * (len(spans) > 1))
            show(f"{total - sum(map(sum, times.values())):9.2f} s  imports, files and listings")
            show(f"{total:9.2f} s  in all")
            peaks = ranks.on_each(peak_memory, [()] * ranks.count())
            where = f"; ranks: {len(peaks)}" * (len(peaks) > 1)
            show(
                f"solver: {listing(sorted(solvers.used)) or 'none'}{where}; "
                f"threads: {core_count()}; peak memory: {listing(peaks)}"
            )


def peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured"
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f} MB"
