"""Results of Fourier harmonics: on any meridian, summed or one harmonic at a time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Real, Value
from solvia_py.deck.languages import POST
from solvia_py.diagnostics import listing
from solvia_py.model.mesh import FORCES
from solvia_py.model.revolution import TERMS
from solvia_py.output.table import Table
from solvia_py.post.commands.listings.node_results import SUMMATIONS
from solvia_py.post.responses import Response, State
from solvia_py.post.round_off import scales
from solvia_py.post.session import RESPONSE_TYPES, Session
from solvia_py.store.database import Series

_SERIES = {"TIMERESULTS": "static", "VIBRATIONMODE": "modes", "BUCKLINGMODE": "buckling"}


class _Meridian:
    theta = 0.0
    harmonic: int | None = None  # None for the sum of all


class _Summed(Series):
    """A series as it is on the meridian that is chosen whenever it is read."""

    def __init__(self, series: Series, terms: Series, meridian: _Meridian) -> None:
        vars(self).update(vars(series))
        self._terms, self._meridian = terms, meridian
        self._steps, self._harmonics = terms.read("summary/TERM").astype(int).T

    def read(self, path: str, index: Any = ...) -> np.ndarray:
        stored, meridian = super().read(path, index), self._meridian
        if path.startswith("summary") or (not meridian.theta and meridian.harmonic is None):
            return stored
        step, *rest = index
        total = np.zeros_like(stored)
        for row in np.flatnonzero(self._steps == step):
            if meridian.harmonic in (None, harmonic := self._harmonics[row]):
                turn = np.exp(-1j * np.radians(harmonic * meridian.theta % 360)).round(15)
                total += (turn * self._terms.read(path, (row, *rest))).real
        return total


def _on_meridian(kind: str) -> Callable[[Session], dict[float, Response]]:
    plain, name = RESPONSE_TYPES[kind], TERMS.format(_SERIES[kind])

    def responses(session: Session) -> dict[float, Response]:
        found = plain(session)
        summed = {
            each.run: _Summed(each.run.series[_SERIES[kind]], each, session.topic(_Meridian))
            for each in session.series(name)
        }
        for time, state in found.items() if summed else ():
            assert isinstance(state, State)
            terms = (t._replace(series=summed.get(t.series.run, t.series)) for t in state.terms)
            found[time] = State(terms)
        return found

    return responses


RESPONSE_TYPES.update({kind: _on_meridian(kind) for kind in _SERIES})


def _stored_harmonics(session: Session) -> list[int]:
    found = (each for name in _SERIES.values() for each in session.series(TERMS.format(name)))
    return sorted({int(n) for each in found for n in each.read("summary/TERM")[:, 1]})


@POST.command(
    "MERIDIAN",
    "Show the results of Fourier harmonics on this meridian, with X, Y and Z as its hoop, radial "
    "and axial directions. Without this command they are summed at THETA=0.",
    Real("THETA", "degrees about Z, from Y towards X", 0.0),
    Value("HARMONIC", "one term of the series, or ALL for their sum", "ALL"),
)
def choose_meridian(session: Session, command: Command) -> None:
    if not (stored := _stored_harmonics(session)):
        raise command.error("the database holds no Fourier harmonics; see 'fea help FOURIER'")
    meridian, harmonic = session.topic(_Meridian), command["HARMONIC"]
    if str(harmonic).upper() != "ALL" and harmonic not in stored:
        known = listing(["ALL", *stored], last="or")
        raise command.error(f"there is no such harmonic; use {known}", "HARMONIC")
    meridian.theta = command["THETA"]
    meridian.harmonic = None if isinstance(harmonic, str) else int(harmonic)
    term = "" if meridian.harmonic is None else f"harmonic {meridian.harmonic} "
    session.viewpoint = f", {term}at THETA={meridian.theta:g}"


def _total(session: Session, command: Command) -> Table:
    path = f"summary/{command['KIND']}"
    responses = session.responses(command, part="nodes")
    values = np.array(
        [each.evaluate(lambda state: state.read(path)) for each in responses.values()]
    )
    columns = {"TIME": np.array(list(responses)), **dict(zip(FORCES, values.T, strict=True))}
    what = command["KIND"].partition("-")[2].lower()
    title = session.title(f"Sum of {what} round the whole body, about the origin", command)
    title = title.removesuffix(session.viewpoint)
    return Table(title, columns, scales(session, FORCES, values))


SUMMATIONS |= {"TOTAL-REACTIONS": _total, "TOTAL-LOADS": _total}


@POST.extend("SUMMATION")
def note_meridian(session: Session, command: Command) -> None:
    if not command["KIND"].startswith("TOTAL") and session.series(TERMS.format("static")):
        text = (
            "this sum is per radian on one meridian; TOTAL-REACTIONS and TOTAL-LOADS go all round"
        )
        session.report.note(text, command.place)


@POST.extend("MODAL-COMBINATION n")
@POST.extend("NHARMONIC-RESPONSE")
@POST.extend("EHARMONIC-RESPONSE")
def refuse_superposition(session: Session, command: Command) -> None:
    if session.series(TERMS.format("modes")):
        raise command.error(f"{command.name} cannot use the modes of Fourier harmonics")
