"""The solver from Python, for notebooks and scripts. docs/python.md has examples."""

import io
import tempfile
import weakref
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from solvia_py import pipeline
from solvia_py.diagnostics import Problem, Stopped
from solvia_py.model.model import Model
from solvia_py.output.printer import Printer
from solvia_py.output.table import Table
from solvia_py.plot.figure import Figure
from solvia_py.store.database import open_runs

if TYPE_CHECKING:
    from solvia_py.output.verdict import Verdict

__all__ = ["Database", "FeaError", "Output", "Picture", "Table", "open_database", "run"]
T = TypeVar("T")


class FeaError(Exception):
    """Holds the messages that `fea` would print, and its exit status."""

    def __init__(self, text: str, status: int) -> None:
        super().__init__(text)
        self.status = status


class Picture:
    """One page. A notebook shows it; `figure` is what it holds, as plain data."""

    def __init__(self, figure: Figure) -> None:
        self.figure = figure

    def encode(self, format: str = "png") -> bytes:
        from solvia_py.plot.render import render

        if format not in ("png", "svg", "pdf"):
            raise ValueError(f"a picture is png, svg or pdf, not '{format}'")
        return render(self.figure, format)

    def save(self, path: str | Path) -> None:
        """In the format that the suffix names."""
        Path(path).write_bytes(self.encode(Path(path).suffix[1:].lower()))

    def _repr_png_(self) -> bytes:
        return self.encode()


class Output(NamedTuple):
    """What some POST commands made."""

    items: list[Table | Picture]  # in order
    checks: list["Verdict"]
    messages: list[str]  # warnings and notes

    @property
    def tables(self) -> list[Table]:
        return [item for item in self.items if isinstance(item, Table)]

    @property
    def pictures(self) -> list[Picture]:
        return [item for item in self.items if isinstance(item, Picture)]


class _Recorder(Printer):
    """A printer and an album that keep what they are given."""

    def __init__(self) -> None:
        super().__init__(io.StringIO())
        self.output = Output([], [], [])

    def print(self, table: Table) -> None:
        self.output.items.append(table)
        self.print_to_file(table)

    def put(self, figure: Figure, stem: str) -> None:
        if not any(each.figure is figure for each in self.output.pictures[-1:]):
            self.output.items.append(Picture(figure))

    def flush(self) -> None:
        """Pictures are rendered when they are asked for."""

    def guarding(self, work: Callable[[], T]) -> T:
        try:
            return work()
        except Stopped as stop:
            raise FeaError("\n".join(self.output.messages), stop.status) from None
        except Problem as problem:
            raise FeaError(problem.text, problem.status) from None
        finally:
            self.close()


class Database:
    """Each call is a POST session of its own: SET lasts only for that call."""

    def __init__(self, path: Path, messages: list[str] | None = None) -> None:
        self.path = path.absolute()
        self.messages = messages or []  # of `run`: its summaries and warnings
        self.model: Model = _Recorder().guarding(self._read_model)

    def _read_model(self) -> Model:
        with open_runs(self.path) as runs:
            return runs[-1].model

    def post(self, *commands: str) -> Output:
        """Run commands as `fea post -c` does, so a curve is listed unless it has OUTPUT=PLOT."""
        script = pipeline.Script("<python>", "\n".join(commands), direct=True)
        return self._post(lambda: script)

    def script(self, path: str | Path) -> Output:
        """Run a .post file."""
        return self._post(lambda: pipeline.Script.from_file(Path(path)))

    def table(self, *commands: str) -> Table:
        """The one table that the commands list. `table["UZ"]` is a NumPy array."""
        return _only(self.post(*commands).tables, "tables")

    def picture(self, *commands: str) -> Picture:
        """The one page that the commands draw."""
        script = pipeline.Script("<python>", "\n".join(commands))
        return _only(self._post(lambda: script).pictures, "pictures")

    def _post(self, script: Callable[[], pipeline.Script]) -> Output:
        recorder = _Recorder()
        output = recorder.output
        job = pipeline.Job(self.path, recorder, output.messages.append, plots=recorder)
        output.checks.extend(recorder.guarding(lambda: pipeline.post(job, [script()])))
        return output


def _only(items: list[T], name: str) -> T:
    if len(items) != 1:
        raise ValueError(f"these commands make {len(items)} {name}; use post(...).{name}")
    return items[0]


def open_database(path: str | Path = "solvia.h5") -> Database:
    return Database(Path(path))


def run(
    deck: str | Path,
    defines: Mapping[str, float | str] | None = None,
    *,
    database: str | Path | None = None,
    strict: bool = False,
    solvia99: bool = False,
) -> Database:
    """Read and solve a deck. `defines` override its $parameters, as -D does.

    With no `database`, the results are in a scratch file that lasts as long as they are in use,
    so that the runs of a study do not replace each other.
    """
    scratch = None if database else tempfile.TemporaryDirectory(prefix="fea-")
    path = Path(scratch.name, "solvia.h5") if scratch else Path(str(database))
    recorder = _Recorder()
    messages = recorder.output.messages
    texts = {name: str(value) for name, value in (defines or {}).items()}
    job = pipeline.Job(path, recorder, messages.append, texts, strict, solvia99)

    def steps() -> None:
        messages.append(pipeline.pre(job, Path(deck)))
        messages.append(pipeline.solve(job))

    try:
        recorder.guarding(steps)
    except BaseException:
        if scratch:
            scratch.cleanup()
        raise
    results = Database(path, messages)
    if scratch:
        weakref.finalize(results, scratch.cleanup)
    return results
