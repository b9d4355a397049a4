"""Extremes that lie between an element's result points: in a beam, or on a solid's surface."""

from collections.abc import Iterator, Mapping

import numpy as np

from solvia_py.elements.beam.geometry import beam_axis, dimensions_at, stations
from solvia_py.elements.sections import SHAPES
from solvia_py.elements.sections.solid import Pipe
from solvia_py.model.loads import BodyForce, ElementLoad
from solvia_py.model.mesh import Block
from solvia_py.output.table import Table
from solvia_py.post.extremes import MERITS
from solvia_py.post.pictures.spans import Span
from solvia_py.post.responses import Response
from solvia_py.post.views.beam import Stresses
from solvia_py.post.views.view import Chosen, View, view_with

BEAMS_AT_ONCE = 200
ROUND_FINENESS = 5  # 80 points round a section miss its peak by 1 - cos(180 / 80) = 0.08% at most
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
    if block.family != "beam":
        return []
    tables: list[Table] = []
    known = (
        view.name in ("FORCES", "STRESSES")
        and not session.histories()
        and not session.model.solvia99
        and not block.data.foundation.any()
    )
    loaded, fineness = _loaded(chosen), _fineness(block, view)
    spanned = loaded if known else loaded[:0]
    for piece in _pieces(chosen, spanned, BEAMS_AT_ONCE // fineness):
        span = Span(piece, beams=1)
        tables += _peaks(piece, span, view, listed, responses)
        known &= not span.cautions
    if fineness > 1:
        for piece in _pieces(chosen, np.setdiff1d(chosen.rows, spanned), BEAMS_AT_ONCE):
            tables += _peaks(piece, None, view, listed, responses)
    if len(loaded) and not known and block.data.stations == 2:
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


def _fineness(block: Block, view: View) -> int:
    """How many points of a section are searched for each that is listed."""
    is_round = view.name == "STRESSES" and issubclass(SHAPES[block.data.shape], Pipe)
    return ROUND_FINENESS if is_round else 1


def _pieces(chosen: Chosen, rows: np.ndarray, size: int) -> Iterator[Chosen]:
    return (chosen._replace(rows=rows[start : start + size]) for start in range(0, len(rows), size))


def _peaks(
    chosen: Chosen,
    span: Span | None,
    view: View,
    listed: Table,
    responses: Mapping[float, Response],
) -> Iterator[Table]:
    """For each beam, time and result: the best point, if it beats every listed one.

    Without a span, only the stations are searched.
    """
    block, merit = chosen.block, MERITS[chosen.command["TYPE"]]
    axis, fineness = beam_axis(chosen.xyz, block.data), _fineness(block, view)
    own = stations(axis, block.data)
    x, quantity = (span.x, span.forces) if span else (own, view_with(chosen, "FR").values)
    at_station = (np.abs(x[..., None] - own[:, None]) < 1e-9 * x.max()).any(axis=2)
    if view.name == "STRESSES":
        sizes = dimensions_at(x, axis, block.data)
        stresses = Stresses(chosen, view._replace(values=quantity), x, sizes)
        if isinstance(stresses.shape, Pipe):
            stresses.points = stresses.shape.stress_points(fineness * len(stresses.points))
        quantity = stresses.values
    each = np.arange(len(block))
    for time, response in responses.items():
        found = response.evaluate(quantity).reshape(*x.shape, -1, len(view.columns))
        for name, scale in listed.scales.items():
            values = found[..., view.columns.index(name)]
            merits = merit(values)
            along, fibre = np.divmod(merits.reshape(len(x), -1).argmax(axis=1), values.shape[2])
            peak = values[each, along, fibre]
            to_beat = np.where(at_station, merits[..., ::fineness].max(axis=2), -np.inf).max(axis=1)
            if (rows := merit(peak) > to_beat + NOTABLE * scale).any():
                labels = {"TIME": time, "GROUP": block.group, "ELEMENT": block.numbers, "POINT": 0}
                columns = labels | {"DISTANCE": x[each, along], name: peak}
                yield Table(listed.title, columns, {name: scale}).take(rows)
