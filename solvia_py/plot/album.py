"""Where figures go."""

from collections import Counter
from collections.abc import Callable
from typing import Protocol

from solvia_py.diagnostics import InputError
from solvia_py.output.printer import writable
from solvia_py.plot.figure import Figure


class Album(Protocol):
    def put(self, figure: Figure, stem: str) -> None:
        """Take a new figure, or the latest again now that it has more on it."""

    def flush(self) -> None:
        """Bring what the user sees up to date."""


class Files:
    """Writes STEM-1.png, STEM-2.png and so on in the working folder."""

    def __init__(self, show: Callable[[str], None], format: str = "png") -> None:
        self._show, self._format = show, format
        self._counts: Counter[str] = Counter()
        self._figure: Figure | None = None
        self._name, self._changed = "", False

    def put(self, figure: Figure, stem: str) -> None:
        if figure is not self._figure:
            self.flush()
            self._counts[stem] += 1
            self._figure, self._name = figure, f"{stem}-{self._counts[stem]}.{self._format}"
        self._changed = True

    def flush(self) -> None:
        if self._figure is None or not self._changed:
            return
        from solvia_py.plot.render import render

        self._changed = False
        try:
            writable(self._name, ()).write_bytes(render(self._figure, self._format))
        except OSError as error:
            raise InputError(f"cannot write {self._name}: {error.strerror}") from None
        self._show(f"picture: {self._name}")
