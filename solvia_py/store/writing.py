"""Writing a database."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np

from solvia_py import __version__
from solvia_py.diagnostics import InputError, Message
from solvia_py.model.model import Model
from solvia_py.store import codec
from solvia_py.store.database import FORMAT, FORMAT_VERSION, Deck, open_file
from solvia_py.store.draft import Draft
from solvia_py.store.locking import locked

CHUNK_BYTES = 1 << 18
MOST_STEPS_IN_A_CHUNK = 256


def check_replaceable(path: Path) -> None:
    if path.exists():
        try:
            open_file(path).close()
        except InputError as error:
            raise InputError(f"{error.text}; it is left as it is: use another --db") from None


@contextmanager
def _replacing(path: Path) -> Iterator[tuple[h5py.File, Draft]]:
    with locked(path):
        check_replaceable(path)
        with Draft(path) as draft:
            with draft.guard():
                file = h5py.File(draft, "w")
            try:
                file.attrs["format"], file.attrs["format_version"] = FORMAT, FORMAT_VERSION
                yield file, draft
            finally:
                with draft.guard():
                    file.close()


def _versions() -> str:
    loaded = [name for name in ("numpy", "scipy", "h5py", "rslab") if name in sys.modules]
    versions = [f"{name} {sys.modules[name].__version__}" for name in loaded]
    return ", ".join([f"fea {__version__}", *versions])


def _write_messages(group: h5py.Group, messages: Sequence[Message]) -> None:
    codec.write(group, "messages", tuple(map(tuple, messages)))


def write_run(path: Path, model: Model, deck: Deck, messages: Sequence[Message], add: bool) -> None:
    """Start a database with this run, or `add` it to the runs that are there."""
    with _replacing(path) as (file, draft), draft.guard():
        if add:
            with open_file(path) as old:
                old.copy("runs", file)
        runs = file.require_group("runs")
        run = runs.create_group(str(len(runs) + 1))
        run.attrs["versions"] = _versions()
        codec.write(run, "model", model)
        for index, (name, text) in enumerate(deck.files):
            run.create_dataset(f"deck/files/{index}", data=text).attrs["name"] = name
        codec.write(run["deck"], "defines", deck.defines)
        codec.write(run["deck"], "parameters", deck.parameters)
        _write_messages(run, messages)


class SolutionWriter:
    """Streams results to disk; see solvia_py.model.results."""

    def __init__(self, group: h5py.Group, draft: Draft) -> None:
        self._group, self._draft = group, draft

    def append(
        self, series: str, path: str, values: np.ndarray, columns: Sequence[str] = ()
    ) -> None:
        with self._draft.guard():
            self._append(f"{series}/{path}", values, columns)

    def _append(self, name: str, values: np.ndarray, columns: Sequence[str]) -> None:
        if name not in self._group:
            shape = values.shape[1:]
            array = self._group.create_dataset(
                name,
                (0, *shape),
                values.dtype,
                maxshape=(None, *shape),
                chunks=_chunks(values),
                track_order=True,  # else an attribute holds 64 kB, or some 4000 names of columns
            )
            if columns:
                array.attrs["columns"] = list(columns)
        array = self._group[name]
        array.resize(len(array) + len(values), axis=0)
        array[len(array) - len(values) :] = values

    def keep_messages(self, messages: Sequence[Message]) -> None:
        _write_messages(self._group, messages)


def _chunks(values: np.ndarray) -> tuple[int, ...]:
    """Several steps of some nodes, so that neither a step nor a history reads the whole array."""
    steps = max(1, min(len(values), MOST_STEPS_IN_A_CHUNK))
    if values.ndim == 1:
        return (steps,)
    row_bytes = values.itemsize * int(np.prod(values.shape[2:]))
    steps = min(steps, max(1, int(np.sqrt(CHUNK_BYTES / row_bytes))))
    pieces = -(-values.shape[1] * row_bytes * steps // CHUNK_BYTES)
    return (steps, -(-values.shape[1] // pieces), *values.shape[2:])


@contextmanager
def writing_solution(path: Path) -> Iterator[SolutionWriter]:
    """Give the last run a new solution."""
    with _replacing(path) as (file, draft):
        with open_file(path) as old, draft.guard():
            last = str(len(old["runs"]))
            for number, run in old["runs"].items():
                copy = file.create_group(f"runs/{number}")
                copy.attrs.update(run.attrs)
                for name in run:
                    if (number, name) != (last, "solution"):
                        run.copy(name, copy)
        solution = file.create_group(f"runs/{last}/solution")
        yield SolutionWriter(solution, draft)
        solution.attrs["versions"] = _versions()
