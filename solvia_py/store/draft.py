"""A new file, made beside the old one, that takes its place only when whole."""

import io
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from solvia_py.diagnostics import InputError


class Draft(io.FileIO):
    """HDF5 crashes as it closes a file that it failed to write, so it is told of no failure.

    Failures are kept, and raised when HDF5 is out of the way.
    """

    def __init__(self, target: Path) -> None:
        self._target = target.resolve()
        # Under the database's lock one name is enough; what a killed command left is written over.
        self._path = self._target.with_name(f".{self._target.name}.part")
        self._failure: OSError | None = None
        self._told = False
        with self._noting_failure():
            super().__init__(self._path, "w+")
        self._raise_failure()

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._failure = self._failure or error

    def _raise_failure(self) -> None:
        if self._failure:
            self._told, reason = True, self._failure.strerror
            raise InputError(f"cannot write {self._target.name}: {reason}; it is left as it was")

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        with self._noting_failure():
            while rest and not self._failure:
                rest = rest[super().write(rest) :]
        return size

    def truncate(self, size: int | None = None) -> int:
        with self._noting_failure():
            return super().truncate(size)
        return size or 0

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Put calls to HDF5 in this. Ctrl-C waits for them, as it would be a failure to write."""
        interrupts = []
        is_main = threading.current_thread() is threading.main_thread()
        handler = signal.signal(signal.SIGINT, lambda *_: interrupts.append(1)) if is_main else None
        try:
            yield
        finally:
            if handler is not None:
                signal.signal(signal.SIGINT, handler)
            if interrupts:
                signal.raise_signal(signal.SIGINT)
            if not self._told:
                self._raise_failure()

    def __exit__(self, kind: type[BaseException] | None, *_: Any) -> None:
        try:
            with self._noting_failure():
                if kind is None:
                    os.fsync(self.fileno())
                self.close()
                if kind is None and not self._failure:
                    self._path.replace(self._target)
            if kind is None:
                self._raise_failure()
        finally:
            self._path.unlink(missing_ok=True)
