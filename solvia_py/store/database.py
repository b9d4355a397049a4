"""Reading a database."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np

from solvia_py.diagnostics import InputError, Message
from solvia_py.model.model import Model
from solvia_py.store import codec

FORMAT = "fea database"
FORMAT_VERSION = 1


class Deck(NamedTuple):
    """The input of one run."""

    files: list[tuple[str, str]]  # name and text, in the order read
    defines: dict[str, str]  # from -D
    parameters: dict[str, float | str]  # all $parameters as the deck left them


class Series:
    """The steps of one kind of result; solvia_py.model.results lists the paths."""

    def __init__(self, group: h5py.Group, run: "Run") -> None:
        self._group, self.run = group, run
        self._arrays: dict[str, h5py.Dataset] = {}
        self.times: np.ndarray = group["time"][...]

    def __contains__(self, path: str) -> bool:
        return path in self._arrays or path in self._group

    def _array(self, path: str) -> h5py.Dataset:
        if path not in self._arrays:
            self._arrays[path] = self._group[path]
        return self._arrays[path]

    def read(self, path: str, index: Any = ...) -> np.ndarray:
        """If `index` is a tuple that starts with one step, that is an index into `times`."""
        part = path.partition("/")[0]
        if part in self._rows and isinstance(index, tuple) and not isinstance(index[0], slice):
            if not self.holds(part, index[0]):
                raise InputError(
                    f"the results of {part} were not saved at TIME {self.times[index[0]]:g}; "
                    f"see {part[0].upper()}SAVESTEPS in the deck"
                )
            index = (self._rows[part][index[0]], *index[1:])
        return self._array(path)[index]

    def paths(self) -> list[str]:
        """Of all arrays of results."""
        found: list[str] = []
        self._group.visititems(
            lambda path, item: found.append(path) if "columns" in item.attrs else None
        )
        return found

    def steps_of(self, part: str) -> np.ndarray:
        """The steps that the rows of the arrays of "nodes", "elements" or "summary" belong to."""
        return np.array(list(self._rows.get(part, range(len(self.times)))), int)

    def holds(self, part: str, step: int) -> bool:
        """Whether the arrays of "nodes" or of "elements" have this step."""
        return part not in self._rows or step in self._rows[part]

    @cached_property
    def _rows(self) -> dict[str, dict[int, int]]:
        """A time history may save some steps only; steps/<part> then lists which."""
        if "steps" not in self._group:
            return {}
        steps = self._group["steps"]
        listed: dict[str, list[int]] = {
            p: steps[p][...].tolist() if p in steps else [] for p in ("nodes", "elements")
        }
        return {part: {step: row for row, step in enumerate(s)} for part, s in listed.items()}

    def columns(self, path: str) -> list[str]:
        return list(self._array(path).attrs["columns"])


class Run:
    def __init__(self, group: h5py.Group) -> None:
        self._group = group

    @cached_property
    def model(self) -> Model:
        return codec.read(self._group["model"])

    @cached_property
    def deck(self) -> Deck:
        deck = self._group["deck"]
        texts = [deck["files"][str(index)] for index in range(len(deck["files"]))]
        files = [(text.attrs["name"], text[()].decode()) for text in texts]
        return Deck(files, codec.read(deck["defines"]), codec.read(deck["parameters"]))

    @property
    def is_solved(self) -> bool:
        return "solution" in self._group

    @cached_property
    def series(self) -> dict[str, Series]:
        groups = self._group["solution"].items() if self.is_solved else ()
        return {name: Series(group, self) for name, group in groups if "time" in group}

    def messages(self) -> list[Message]:
        """The warnings and notes of pre and of solve."""
        paths = [path for path in ("messages", "solution/messages") if path in self._group]
        return [Message(*each) for path in paths for each in codec.read(self._group[path])]


def _opened(path: Path) -> h5py.File:
    try:
        # Writers replace the file rather than change it, so readers need no lock.
        return h5py.File(path, "r", locking=False)
    except OSError:
        # Within one process HDF5 wants one setting, and a notebook may have the file open already.
        return h5py.File(path, "r")


def open_file(path: Path) -> h5py.File:
    """Open one of our databases for reading, or say why not."""
    if not path.exists():
        raise InputError(f"there is no database {path}; run 'fea pre DECK' first")
    try:
        file = _opened(path)
    except PermissionError:
        raise InputError(f"cannot read {path}: Permission denied") from None
    except OSError:
        raise InputError(f"{path} is not a fea database, or it is damaged") from None
    if str(file.attrs.get("format")) != FORMAT:
        file.close()
        raise InputError(f"{path} is not a fea database")
    if (version := file.attrs.get("format_version", 0)) > FORMAT_VERSION:
        file.close()
        raise InputError(f"{path} has format {version}, newer than this fea reads; upgrade fea")
    return file


@contextmanager
def open_runs(path: Path) -> Iterator[list[Run]]:
    """The runs of a database, oldest first."""
    try:
        with open_file(path) as file:
            yield [Run(file[f"runs/{number + 1}"]) for number in range(len(file["runs"]))]
    except (OSError, KeyError, RuntimeError, ValueError, TypeError) as error:
        # Arrays are read on demand, so damage can come to light anywhere in the caller's block.
        if not _comes_from_reading(error):
            raise
        raise InputError(f"{path} is damaged ({error}); run its deck again") from None


def _comes_from_reading(error: BaseException) -> bool:
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    return frame.f_globals.get("__name__", "").startswith(("h5py", "solvia_py.store"))
