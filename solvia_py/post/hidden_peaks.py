"""Extremes that lie between an element's result points: along a beam, or on a solid's surface."""

from collections.abc import Iterator, Mapping

import numpy as np

from solvia_py.elements.beam.geometry import dimensions_at
from solvia_py.model.loads import BodyForce, ElementLoad
from solvia_py.output.table import Table
from solvia_py.post.extremes import MERITS
from solvia_py.post.pictures.spans import Span
from solvia_py.post.responses import Response
from solvia_py.post.views.beam import Stresses
from solvia_py.post.views.view import Chosen, View

BEAMS_AT_ONCE = 200
NOTABLE = 1e-8  # of a result's scale: a peak must beat the stations by more than round-off


def between_points(
    chosen: Chosen, view: View, listed: Table, responses: Mapping[float, Response]
) -> list[Table]:
    """More rows for each result of `listed`; or a note, where they cannot be found."""
    session, block = chosen.session, chosen.block

    def note(text: str) -> None:
        session.report.note(text, chosen.command.place)

    if block.family == "continuum" and view.at_nodes and not block.data.lists_nodes:
        note(
            f"group {block.group} lists integration points, and its surface may have larger "
            "values; see NAVERAGE, or give its EGROUP RESULTS=NSTRESSES"
        )
    if block.family != "beam" or not len(rows := _loaded(chosen)):
        return []
    tables: list[Table] = []
    known = (
        view.name in ("FORCES", "STRESSES")
        and not session.histories()
        and not session.model.solvia99
        and not block.data.foundation.any()
    )
    for start in range(0, len(rows) * known, BEAMS_AT_ONCE):
        span = Span(chosen._replace(rows=rows[start : start + BEAMS_AT_ONCE]), beams=1)
        tables += _peaks(span, view, listed, responses)
        known &= not span.cautions
    if not known and block.data.stations == 2:
        note(
            f"the beams of group {block.group} are loaded between their ends, where results "
            "may be larger; STATIONS= in their EGROUP samples the span"
        )
    return tables


def _loaded(chosen: Chosen) -> np.ndarray:
    """The rows of the chosen beams that carry a load between their ends."""
    loaded = np.zeros(len(chosen.rows), bool)
    for load in (load for run in chosen.session.runs for load in run.model.loads):
        if isinstance(load, ElementLoad) and load.block == chosen.block_index:
            loaded |= np.isin(chosen.rows, load.rows)
        loaded |= isinstance(load, BodyForce)
    return chosen.rows[loaded]


def _peaks(
    span: Span, view: View, listed: Table, responses: Mapping[float, Response]
) -> Iterator[Table]:
    """For each beam, time and result: the best point of the span, if it beats every station."""
    block, merit = span.block, MERITS[span.chosen.command["TYPE"]]
    stations = span.elements.stations
    at_station = (np.abs(span.x[..., None] - stations[:, None]) < 1e-9 * span.x.max()).any(axis=2)
    quantity = span.forces
    if view.name == "STRESSES":
        sizes = dimensions_at(span.x, span.elements.axis, block.data)
        quantity = Stresses(span.chosen, view._replace(values=span.forces), span.x, sizes).values
    for time, response in responses.items():
        found = response.evaluate(quantity).reshape(*span.x.shape, -1, len(view.columns))
        for name, scale in listed.scales.items():
            fibres = found[..., view.columns.index(name)]
            values = np.take_along_axis(fibres, merit(fibres).argmax(axis=2)[..., None], 2)[..., 0]
            best = merit(values).argmax(axis=1)
            peak, x = (each[np.arange(len(block)), best] for each in (values, span.x))
            to_beat = np.where(at_station, merit(values), -np.inf).max(axis=1)
            columns = {"TIME": time, "GROUP": block.group, "ELEMENT": block.numbers, "POINT": 0}
            table = Table(listed.title, columns | {"DISTANCE": x, name: peak}, {name: scale})
            if (rows := merit(peak) > to_beat + NOTABLE * scale).any():
                yield table.take(rows)
