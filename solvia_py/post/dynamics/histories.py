"""The time histories in use: those of the runs, or a weighted sum of labelled ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.histories import TimeHistory
from solvia_py.post.responses import Response, State, Term
from solvia_py.store.database import Run


class Weighted(NamedTuple):
    factor: float
    run: Run


def history_request(run: Run) -> TimeHistory | None:
    return next((each for each in run.model.analyses if isinstance(each, TimeHistory)), None)


def saved_steps(parts: Sequence[Weighted]) -> dict[float, Response]:
    """The steps that all parts have saved, by TIME."""
    terms: dict[float, list[Term]] = {}
    for factor, run in parts:
        series = run.series["history"]
        for step, time in enumerate(series.times.tolist()):
            terms.setdefault(time, []).append(Term(series, step, factor))
    return {time: State(each) for time, each in terms.items() if len(each) == len(parts)}


def porthole_history(
    parts: Sequence[Weighted], kind: str, unknown: int
) -> tuple[np.ndarray, np.ndarray] | None:
    """The times and values of one result at every step, if NHIST-PORTHOLE kept it in all parts."""
    columns = []
    for factor, run in parts:
        request = history_request(run)
        kept = request.saving.porthole.get(kind) if request else None
        if kept is None or unknown not in kept:
            return None
        series = run.series["porthole"]
        index = (slice(None), int(np.searchsorted(kept, unknown)))
        columns.append(factor * series.read(f"summary/{kind}", index))
    return (series.times, np.sum(columns, axis=0)) if columns else None


def holding(responses: dict[float, Response], part: str) -> dict[float, Response]:
    """The responses that have results of "nodes" or of "elements"; all, if none has."""
    kept = {
        time: each
        for time, each in responses.items()
        if not isinstance(each, State) or all(t.series.holds(part, t.step) for t in each.terms)
    }
    return kept or responses


def only_history(runs: Sequence[Run]) -> list[Weighted]:
    found = [Weighted(1.0, run) for run in runs if "history" in run.series]
    if len(found) > 1:
        raise InputError(
            "several runs have a time history; label them with DISKFILE, and choose one with "
            "DISKFILE or add them with DATABASE NHIST-PORTHOLE=COMBINATION"
        )
    return found
