"""Settings of the interpreter and its libraries that suit a short numerical run."""

import gc
import os
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h


def tune() -> None:
    # Most objects of a short run are those of imports, which the collector would scan in vain.
    gc.set_threshold(100_000)
    # The cores serve the element kernels and the sparse solver. OpenBLAS gains little on matrices
    # as small as ours, and its idle threads spin in their way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        _keep_freed_memory()


def _keep_freed_memory() -> None:
    """Else each chunk of elements gives its scratch arrays back, and pays to have them again."""
    import ctypes

    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        mallopt(_M_TRIM_THRESHOLD, 128 << 20)
