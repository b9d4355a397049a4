"""Listings of the p-method."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.languages import POST
from solvia_py.output.table import Table, stacked
from solvia_py.post.session import Session
from solvia_py.store.database import Series

_WHOLE = ("MINORDER", "MAXORDER", "UNKNOWNS", "ORDER")


def _solved(session: Session, command: Command) -> list[Series]:
    found = [each for each in session.series("static") if "summary/CONVERGENCE" in each]
    if not found:
        raise command.error("the database holds no such results; the deck needs P-METHOD")
    return found


def _columns(series: Series, path: str) -> dict[str, np.ndarray]:
    """Each is (step, row)."""
    names, values = series.columns(path), series.read(path)
    columns = np.moveaxis(values.reshape(len(values), -1, len(names)), -1, 0)
    return {n: c.astype(int) if n in _WHOLE else c for n, c in zip(names, columns, strict=True)}


@POST.command(
    "LIST CONVERGENCE",
    "List each pass of P-METHOD, for every load case: the orders, the unknowns, the strain energy, "
    "the estimated error in energy norm as a fraction, and the peak von Mises stress. All other "
    "results are those of the FINAL pass.",
)
def list_convergence(session: Session, command: Command) -> list[Table]:
    tables = []
    for series in _solved(session, command):
        columns = _columns(series, "summary/CONVERGENCE")
        passes = np.arange(columns["ERROR"].shape[1]) + 1
        labels = {"TIME": series.times[:, None], "PASS": passes}
        final = {"FINAL": np.where(passes == passes[-1], "YES", "NO")}
        scales = {"ENERGY": 0.0, "ERROR": 1.0, "MISES": 0.0}
        tables.append(Table("Convergence of the p-method", labels | columns | final, scales))
    return stacked(tables)


@POST.command(
    "LIST ORDERS",
    "List the final order of each p-element, and its part in the estimated error: the squares add "
    "up to the square of the whole.",
)
def list_orders(session: Session, command: Command) -> list[Table]:
    tables = [
        Table(
            "Orders of the p-elements",
            {"TIME": series.times[:, None], "GROUP": block.group, "ELEMENT": block.numbers}
            | _columns(series, f"elements/{index}/CONVERGENCE"),
            {"ERROR": 1.0},
        )
        for series in _solved(session, command)
        for index, block in enumerate(series.run.model.blocks)
    ]
    return [each.sorted_by("TIME", "GROUP", "ELEMENT") for each in stacked(tables)]
