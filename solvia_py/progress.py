"""A status line on a terminal, for work that takes long enough to wonder about."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

QUIET_SECONDS = 0.5
REFRESH_SECONDS = 0.25


class Stage:
    """One step of the work. Set `done` as it advances, if it has a known `total`."""

    def __init__(self, label: str, total: int) -> None:
        self.label, self.total, self.done = label, total, 0
        self.inner_seconds = 0.0

    def __str__(self) -> str:
        return f"{self.label} {100 * self.done // self.total}%" if self.total else self.label


_stages: list[Stage] = []
_timings: list[dict[str, list[float]]] = []


@contextmanager
def timing() -> Iterator[dict[str, list[float]]]:
    """By label, the seconds of each stage that ends in the block, less those of inner stages."""
    _timings.append({})
    try:
        yield _timings[-1]
    finally:
        _timings.pop()


@contextmanager
def stage(label: str, total: int = 0) -> Iterator[Stage]:
    """Show `label` while the block runs. Stages nest; logs and pipes get nothing."""
    finished = threading.Event()
    painter = None
    if not _stages and sys.stderr.isatty():
        # A thread keeps the clock running while a factorisation holds the main one.
        painter = threading.Thread(target=_paint, args=(finished,), daemon=True)
        painter.start()
    _stages.append(Stage(label, total))
    start = time.perf_counter()
    try:
        yield _stages[-1]
    finally:
        seconds, ended = time.perf_counter() - start, _stages.pop()
        if _stages:
            _stages[-1].inner_seconds += seconds
        for times in _timings:
            times.setdefault(label, []).append(seconds - ended.inner_seconds)
        finished.set()
        if painter:
            painter.join()


def _paint(finished: threading.Event) -> None:
    start = time.monotonic()
    if finished.wait(QUIET_SECONDS):
        return
    while not finished.is_set():
        line = ": ".join(map(str, _stages))
        print(f"\r{line} ({time.monotonic() - start:.0f} s)\x1b[K", end="", file=sys.stderr)
        sys.stderr.flush()
        finished.wait(REFRESH_SECONDS)
    print("\r\x1b[K", end="", file=sys.stderr, flush=True)
