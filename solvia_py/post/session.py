"""The state of a POST script, and the loop that runs its commands."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Real, Value
from solvia_py.diagnostics import InputError, Report, listing
from solvia_py.model.mesh import Nodes
from solvia_py.output.printer import Printer
from solvia_py.output.table import Table
from solvia_py.plot.album import Album
from solvia_py.post.dynamics.histories import (
    Weighted,
    history_request,
    holding,
    only_history,
    saved_steps,
)
from solvia_py.post.responses import Response, steps_of
from solvia_py.shared.workspace import Workspace
from solvia_py.store.database import Run, Series

# For each RESPONSETYPE, its responses by TIME. The first that has any is the default.
RESPONSE_TYPES: dict[str, Callable[["Session"], dict[float, Response]]] = {
    "TIMERESULTS": lambda session: session.time_results(),
    "VIBRATIONMODE": lambda session: steps_of(session.series("modes"), renumber=True),
    "BUCKLINGMODE": lambda session: steps_of(session.series("buckling"), renumber=True),
}
# A KIND= or CONTOUR= that only one analysis gives, with the RESPONSETYPE that is then the default.
HOME_OF_KIND: dict[str, str] = {}
RESPONSETYPE = Choice("RESPONSETYPE", RESPONSE_TYPES, "what TIME counts, if not as SET", None)
TIME = Value("TIME", "a time, case, mode or combination, or ALL; the last unless SET", None)
TIME_RANGE = (
    TIME,
    Real("TSTART", "the first TIME of a range; alone, just that one", None),
    Real("TEND", "the last TIME of a range", None),
    RESPONSETYPE,
)
SAME_TIME = 1e-6


class Session(Workspace):
    def __init__(
        self,
        runs: Sequence[Run],
        database: Path,
        printer: Printer,
        report: Report,
        plots: Album | None,
    ) -> None:
        super().__init__(report, plots)
        self.all_runs, self.runs = runs, runs[-1:]
        self.database, self.printer = database, printer
        self.model = runs[-1].model
        self.heading = self.model.heading
        self.zones, self.systems = dict(self.model.zones), dict(self.model.systems)
        self.combination: list[Weighted] = []  # of time histories, from DATABASE
        self.history_label = ""  # from DISKFILE
        self.response_type: str | None = None
        self.time: float | str | None = None
        self.viewpoint = ""  # ends each title, where results depend on more than TIME
        self.direct = False  # commands come from the command line, where a curve means its table
        self.tables: list[Table] = []  # of the latest listing, for CHECK

    @property
    def nodes(self) -> Nodes:
        return self.model.nodes

    def element_sets(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        return ((block.keys, block.nodes) for block in self.model.blocks)

    def series(self, name: str) -> list[Series]:
        """Of each run in use that has such results."""
        if not all(run.is_solved for run in self.runs):
            raise InputError("the model has not been solved; run 'fea solve' first")
        return [run.series[name] for run in self.runs if name in run.series]

    def histories(self) -> list[Weighted]:
        self.series("history")
        return self.combination or only_history(self.runs)

    def time_results(self) -> dict[float, Response]:
        static, history = steps_of(self.series("static")), saved_steps(self.histories())
        if static and history:
            raise InputError("static results and a time history cannot be added; use CREATE")
        return static or history

    def run(self, commands: Sequence[Command]) -> None:
        """After an error the rest is still checked, but nothing more is listed."""
        for command in commands:
            result, done = None, False
            with self.report.collecting(command.place):
                if not command.faulty:
                    result, done = command.run(self), True
            if not done:
                self.excuse(command)
            if result is not None:
                self.tables = [result] if isinstance(result, Table) else list(result)
                for table in self.tables if not self.report.status else ():
                    self.printer.print(table)
            self.report.flush()

    def kind_of_response(self, command: Command) -> str:
        chosen = command.get("RESPONSETYPE", self.response_type)
        if not chosen and (own := HOME_OF_KIND.get(command.get("KIND", command.get("CONTOUR")))):
            chosen = own if RESPONSE_TYPES[own](self) else None
        return chosen or next(
            (k for k, each in RESPONSE_TYPES.items() if each(self)), "TIMERESULTS"
        )

    def available(self, kind: str, place: int) -> dict[float, Response]:
        if responses := RESPONSE_TYPES[kind](self):
            return dict(sorted(responses.items()))
        others = listing([name for name, each in RESPONSE_TYPES.items() if each(self)], last="or")
        raise InputError(f"there are no results of RESPONSETYPE={kind}; use {others}", place)

    def response_at(self, kind: str, time: float, place: int) -> tuple[float, Response]:
        responses = self.available(kind, place)
        nearest = min(responses, key=lambda each: abs(each - time))
        if abs(nearest - time) > _slack(time):
            known = listing((f"{each:g}" for each in responses), last="or")
            if kind == "TIMERESULTS" and self.histories():
                text = f"TIME {time:g} is not a step that was saved; the nearest is {nearest:.10g}"
                raise InputError(text, place)
            raise InputError(f"{kind} has no TIME {time:g}; use {known}", place)
        return nearest, responses[nearest]

    def responses(
        self, command: Command, whole: bool = False, part: str = "elements"
    ) -> dict[float, Response]:
        """Those that the parameters of TIME_RANGE choose. With `whole`, the default is all.

        Of a time history, ranges and defaults take the steps at which `part` was saved.
        """
        kind = self.kind_of_response(command)
        responses = holding(self.available(kind, command.place_of("RESPONSETYPE")), part)
        time = command.get("TIME")
        if (bounds := time_bounds(command, whole)) is not None:
            responses = {t: each for t, each in responses.items() if bounds[0] <= t <= bounds[1]}
            if not responses:
                raise command.error(f"{kind} has no TIME in this range", "TEND")
        else:
            fallback = "ALL" if whole else max(responses) if self.time is None else self.time
            time = next(
                each for each in (time, command.get("TSTART"), fallback) if each is not None
            )
            if not isinstance(time, str):
                return dict([self.response_at(kind, time, command.place_of("TIME"))])
            if time.upper() != "ALL":
                raise command.error(f"TIME is a number or ALL, not '{time}'", "TIME")
        if kind == "TIMERESULTS":
            self._note_unsaved_steps(command, len(responses), bounds or (-np.inf, np.inf))
        return responses

    def _note_unsaved_steps(
        self, command: Command, count: int, bounds: tuple[float, float]
    ) -> None:
        for _, run in self.histories()[:1]:
            request = history_request(run)
            assert request
            first, last = np.clip(np.array(bounds) / request.step_size, 0, request.steps)
            if count < (steps := int(np.floor(last) - np.ceil(first)) + 1):
                text = f"only {count} of these {steps} steps were saved, so peaks may be missed"
                self.report.note(text, command.place)

    def title(self, what: str, command: Command) -> str:
        kind = self.kind_of_response(command)
        return (what if kind == "TIMERESULTS" else f"{what}, {kind}") + self.viewpoint


def time_bounds(command: Command, whole: bool) -> tuple[float, float] | None:
    """The range that TSTART and TEND give, if any. With `whole`, TSTART alone is one."""
    time, start, end = (command.get(name) for name in ("TIME", "TSTART", "TEND"))
    if time is not None and (start is not None or end is not None):
        raise command.error("give TIME, or TSTART and TEND, but not both", "TIME")
    if end is None and not (whole and start is not None):
        return None
    return (
        -np.inf if start is None else start - _slack(start),
        np.inf if end is None else end + _slack(end),
    )


def _slack(time: float) -> float:
    """Times typed to six digits still match, and whole numbers never match their neighbours."""
    return min(SAME_TIME * abs(time), 0.1)
