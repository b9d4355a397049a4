"""The extreme values in a listing."""

from collections.abc import Sequence

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer
from solvia_py.output.scales import ROUND_OFF
from solvia_py.output.table import Table
from solvia_py.post.responses import Quantity, Response

EXTREME_OPTIONS = (
    Integer("NUMBER", "how many of each result", 1),
    Choice(
        "TYPE", "ABSMAX MAX MIN", "largest in size, with its sign; highest; or lowest", "ABSMAX"
    ),
)
MERITS = {"ABSMAX": np.abs, "MAX": np.positive, "MIN": np.negative}
_SAME = 8  # digits; values that agree so far rank in the order of the listing
STEPS_AT_ONCE = 32


def leading(
    responses: dict[float, Response], quantity: Quantity, command: Command
) -> dict[float, Response]:
    """Of many responses, those that hold the extremes of a (..., column) quantity."""
    if len(responses) <= STEPS_AT_ONCE:
        return responses
    bounds = []
    for response in responses.values():
        values = response.evaluate(quantity)
        values = values.reshape(-1, values.shape[-1])
        bounds.append([values.min(axis=0), values.max(axis=0)])
    sizes, merits = np.abs(bounds).max(axis=1), MERITS[command["TYPE"]](bounds).max(axis=1)
    scale = np.where(sizes.any(axis=0), sizes.max(axis=0), 1)
    order = np.argsort(-np.round(merits / scale, _SAME), axis=0, kind="stable")
    # The largest in size set the scale of round-off.
    steps = np.union1d(order[: command["NUMBER"]], sizes.argmax(axis=0))
    items = list(responses.items())
    return dict(items[step] for step in steps)


def extremes(table: Table, command: Command, labels: Sequence[str]) -> list[Table]:
    """A table for each column of results: RESULT, RANK, the labels of the row, VALUE."""
    found = []
    for name, scale in table.scales.items():
        merit = MERITS[command["TYPE"]]
        order = np.argsort(-np.round(merit(table[name]) / (scale or 1), _SAME), kind="stable")
        rows = table.take(order[: command["NUMBER"]])
        values = np.where(np.abs(rows[name]) > ROUND_OFF * scale, rows[name], 0.0)
        columns = {"RESULT": name, "RANK": np.arange(1, len(rows) + 1)}
        columns |= {label: rows[label] for label in labels}
        columns |= {"VALUE": values} | {n: rows[n] for n in rows.columns if n == "DISTANCE"}
        found.append(Table(f"{table.title}: extremes", columns, {"VALUE": 0.0}))
    return found
