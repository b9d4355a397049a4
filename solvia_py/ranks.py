"""The processes of an MPI job. Rank 0 runs the command; the others wait for tasks from it."""

import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from solvia_py.diagnostics import UNSOLVABLE, InputError, Problem

Result = TypeVar("Result")
_SIZES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE")  # as Open MPI and MPICH set them
EAGER_SECONDS, NAP_SECONDS = 0.05, 0.005

_count = 1


def launched() -> bool:
    """Whether mpirun started several of this process."""
    return any(os.environ.get(name, "1") != "1" for name in _SIZES)


def count() -> int:
    """The ranks that take tasks now, with this one."""
    return _count


@cache
def world() -> Any:
    if not any(name in os.environ for name in _SIZES):
        # Alone, Open MPI needs neither its daemon nor a network.
        os.environ.setdefault("OMPI_MCA_ess_singleton_isolated", "1")
        os.environ.setdefault("OMPI_MCA_btl", "self")
    try:
        from mpi4py import MPI
        from mpi4py.util import pkl5
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"MPI does not load ({error}); install it again, with the extra 'mpi'"
        ) from None
    return pkl5.Intracomm(MPI.COMM_WORLD)  # its messages may exceed 2 GB


@cache
def neighbours() -> int:
    """The ranks that share this one's memory, with it. All must ask at once the first time."""
    from mpi4py import MPI

    return world().Split_type(MPI.COMM_TYPE_SHARED).Get_size()


@contextmanager
def job() -> Iterator[bool]:
    """Yields True on rank 0 at once, and False on the others when that has finished."""
    global _count
    ranks = world()
    if ranks.size == 1:
        raise InputError("mpi4py was not built for the MPI of this mpirun; install it again")
    if len(set(ranks.allgather((Path.cwd(), *sys.argv[1:])))) > 1:
        raise InputError("all ranks of a job must run the same command in the same folder")
    if ranks.rank:
        _serve()
        yield False
        return
    _count = ranks.size
    try:
        yield True
    finally:
        _count = 1
        for rank in range(1, ranks.size):
            ranks.send(None, rank)


def on_each(task: Callable[..., Result], arguments: Sequence[tuple]) -> list[Result]:
    """Call a module's function on every rank at once, each with its own arguments.

    A Problem is raised here, so a task must not raise one while others wait for it.
    """
    if _count == 1:
        return [task(*arguments[0])]
    with _ending_job_on_failure():
        for rank in range(1, _count):
            world().send((task, arguments[rank]), rank)
        results = world().gather(_attempt(task, arguments[0]))
    for result in results:
        if isinstance(result, Exception):
            raise result
    return results


def _serve() -> None:
    import numpy as np

    with _ending_job_on_failure(), np.errstate(over="raise", invalid="raise", divide="raise"):
        while order := _next_order():
            world().gather(_attempt(*order))


def _next_order() -> tuple[Callable, tuple] | None:
    """MPI would wait by spinning, on a core that rank 0 may need."""
    start = time.monotonic()
    while not world().Iprobe(0):
        time.sleep(NAP_SECONDS * (time.monotonic() - start > EAGER_SECONDS))
    return world().recv(source=0)


def _attempt(task: Callable, arguments: tuple) -> Any:
    from numpy.linalg import LinAlgError

    try:
        return task(*arguments)
    except (Problem, FloatingPointError, LinAlgError) as fault:  # the model's, not the rank's
        return fault


@contextmanager
def _ending_job_on_failure() -> Iterator[None]:
    """The others may be inside a call that needs this rank, and would wait there for ever."""
    try:
        yield
    except MemoryError:
        _abort("there is not enough memory")
    except BaseException as error:
        _abort(f"{type(error).__name__}: {error}")


def _abort(reason: str) -> NoReturn:
    ranks = world()
    text = f"rank {ranks.rank} of {ranks.size} failed ({reason}), so the job ends"
    print(f"fea: error: {text}; the database is as it was before this step", file=sys.stderr)
    sys.stderr.flush()
    ranks.Abort(UNSOLVABLE)
    raise SystemExit(UNSOLVABLE)
