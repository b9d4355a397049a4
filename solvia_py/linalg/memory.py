"""How much more memory this process may take, so that a solver can refuse before it is killed."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from solvia_py.diagnostics import InputError, Unsolvable
from solvia_py.threads import core_count

GB = 1e9
NEGLIGIBLE = 0.01 * GB  # asking the kernel would take longer than the work
THREAD_ADDRESSES = 0.08 * GB  # which a new thread reserves for its stack and heap
PROC, CGROUPS = Path("/proc"), Path("/sys/fs/cgroup")
# For versions 2 and 1: the folder, the limit, the use, and the part of it that is only cache.
_CGROUP_FILES = {
    "": ("", "memory.max", "memory.current", ("active_file", "inactive_file")),
    "memory": (
        "memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
}


class TooLarge(Unsolvable):
    """A forecast exceeds the memory at hand."""

    def __init__(self, work: str, needed: float, free: float) -> None:
        self.forecast = f"{work} would take {needed / GB:.3g} GB of memory"
        super().__init__(
            f"{self.forecast}, and {max(free, 0) / GB:.3g} GB is free; "
            "use a coarser mesh, symmetry, or more memory"
        )


def require(needed: float, work: str) -> None:
    """Raise TooLarge unless `needed` more bytes fit."""
    if needed < NEGLIGIBLE and "FEA_MEMORY" not in os.environ:
        return
    if needed > (free := available()):
        raise TooLarge(work, needed, free)


def available(sharers: int = 1) -> float:
    """Bytes, by the tightest limit that can be read. Swap is not counted.

    So many `sharers` have equal claims on what the machine has free.
    """
    if stated := os.environ.get("FEA_MEMORY"):
        with suppress(ValueError):
            if float(stated) > 0:
                return float(stated) * GB
        raise InputError(f"FEA_MEMORY is '{stated}'; give a positive number of GB")
    return min([min([_machine(), *_control_groups()]) / sharers, *_process_limits()])


def _numbers(path: Path) -> dict[str, int]:
    """The lines 'name number ...' of a kernel file, if there is one."""
    try:
        lines = map(str.split, path.read_text(errors="replace").splitlines())
    except OSError:
        return {}
    return {w[0].rstrip(":"): int(w[1]) for w in lines if len(w) > 1 and w[1].isdecimal()}


def _machine() -> float:
    if (free := _numbers(PROC / "meminfo").get("MemAvailable")) is not None:
        return 1024 * free
    with suppress(AttributeError, ValueError, OSError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return math.inf


def _control_groups() -> Iterator[float]:
    """The limits of containers and batch queues; each group up to the root may set one."""
    try:
        lines = (PROC / "self/cgroup").read_text().splitlines()
    except OSError:
        return
    for _, controller, name in (line.split(":", 2) for line in lines):
        if controller not in _CGROUP_FILES:
            continue
        mount, limit, used, caches = _CGROUP_FILES[controller]
        own = Path(name.lstrip("/"))
        for folder in (CGROUPS / mount / group for group in (own, *own.parents)):
            with suppress(OSError, ValueError):  # absent, or "max"
                room = int((folder / limit).read_text()) - int((folder / used).read_text())
                statistics = _numbers(folder / "memory.stat")
                yield room + sum(statistics.get(cache, 0) for cache in caches)


def _process_limits() -> Iterator[float]:
    """ulimit -v and -d."""
    if sys.platform == "win32":
        return
    import resource

    # A solver may start one pool of threads to factorise and another to solve.
    reserved = (2 * core_count() + 1) * THREAD_ADDRESSES
    for kind, used, spare in (
        (resource.RLIMIT_AS, "VmSize", reserved),
        (resource.RLIMIT_DATA, "VmData", 0),
    ):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield limit - spare - 1024 * _numbers(PROC / "self/status").get(used, 0)
