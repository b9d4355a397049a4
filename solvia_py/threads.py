"""How many cores to use."""

import os

# Each is read once, as its library loads.
_VARIABLES = (
    "FEA_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "RAYON_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def core_count() -> int:
    """FEA_THREADS if it is set, else the cores that this process may run on."""
    if (chosen := os.environ.get("FEA_THREADS", "")).isdecimal() and int(chosen):
        return int(chosen)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_limits(count: int) -> dict[str, str]:
    """The environment that holds this program and its libraries to so many threads."""
    return dict.fromkeys(_VARIABLES, str(count))
