"""One writer at a time. The system drops the lock of a process that dies."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solvia_py.diagnostics import InputError

_held: set[Path] = set()


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


@contextmanager
def locked(database: Path) -> Iterator[None]:
    """Keep other commands from writing a database. May be nested."""
    path = database.resolve().with_name(f".{database.resolve().name}.lock")
    if path in _held:
        yield
        return
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise InputError(f"cannot write {database}: {error.strerror}") from None
    try:
        # The last holder removes the file, so the one that we locked may no longer be it.
        if not (
            _try_lock(descriptor)
            and path.exists()
            and os.path.samestat(os.fstat(descriptor), path.stat())
        ):
            raise InputError(
                f"another fea command is writing {database}; wait, or use another --db"
            )
        _held.add(path)
        try:
            yield
        finally:
            _held.remove(path)
            with suppress(OSError):
                path.unlink()
    finally:
        os.close(descriptor)
