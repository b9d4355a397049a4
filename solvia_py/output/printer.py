"""Where tables go: standard output, and the file that WRITE names."""

from collections.abc import Collection
from contextvars import ContextVar
from pathlib import Path
from typing import TextIO

from solvia_py.diagnostics import InputError
from solvia_py.output.render import RENDERERS, Renderer
from solvia_py.output.table import Table

_INPUT_SUFFIXES = (".in", ".post", ".h5")
# Besides the working folder. Only the user sets this, on the command line; a deck cannot.
ALLOWED_FOLDERS: ContextVar[Collection[Path]] = ContextVar("allowed_folders", default=())


def writable(name: str, inputs: Collection[Path]) -> Path:
    """The path of a file that a deck asks for: in the working folder, and none of its inputs."""
    path = Path(name).resolve()
    if not any(path.is_relative_to(each.resolve()) for each in (Path(), *ALLOWED_FOLDERS.get())):
        raise InputError(
            f"{name} lies outside the working folder; --allow-write FOLDER permits that"
        )
    if ".git" in (part.lower() for part in path.parts):
        raise InputError(f"{name} lies in a .git folder, where a deck may not write")
    if path.suffix.lower() in _INPUT_SUFFIXES or path in {each.resolve() for each in inputs}:
        raise InputError(f"{name} names a deck, a script or a database; choose another name")
    return path


class Printer:
    def __init__(self, stream: TextIO, format: str = "text") -> None:
        self._renderer = RENDERERS[format]
        self._screen = self._renderer(stream)
        self._file: Renderer | None = None

    def print(self, table: Table) -> None:
        self._screen.add(table)
        self.print_to_file(table)

    def print_to_file(self, table: Table) -> None:
        if self._file:
            self._file.add(table)

    def copy_to(self, path: Path) -> None:
        self._close_file()
        try:
            self._file = self._renderer(path.open("w", encoding="utf-8"))
        except OSError as error:
            raise InputError(f"cannot write {path.name}: {error.strerror}") from None

    def _close_file(self) -> None:
        if self._file:
            self._file.close()
            self._file.stream.close()
            self._file = None

    def close(self) -> None:
        self._close_file()
        self._screen.close()
