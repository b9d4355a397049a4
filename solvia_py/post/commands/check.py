"""CHECK: judges one cell of the latest listing."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Flag, Integer, Item, Name, Real, Text, Value
from solvia_py.deck.languages import POST
from solvia_py.diagnostics import Message, listing
from solvia_py.output.table import Table
from solvia_py.output.verdict import Verdict
from solvia_py.post.session import SAME_TIME, Session

DEFAULT_RTOL = 0.005
_SELECTORS = ("NODE", "ELEMENT", "POINT", "GROUP", "MODE", "TIME")


class Verdicts(list[Verdict]):
    pass


@POST.command(
    "CHECK",
    "Judge one cell of the latest listing. Any column can choose the row, as NODE= does; choosing "
    "no row, or several, fails. A failed CHECK makes the exit status 1.",
    Name("COLUMN", "the column to judge", "VALUE"),
    Value("VALUE", "the expected value"),
    Real("RTOL", f"relative tolerance; {DEFAULT_RTOL} unless this or ATOL is given", None, least=0),
    Real("ATOL", "absolute tolerance, added to the relative one", None, least=0),
    Flag("ABS", "judge the size, not the sign"),
    Text("VENDOR", "another program's result, for the record", None),
    Text("SOURCE", "where the expected value comes from", ""),
    Text("LABEL", "a name for the quantity", ""),
    *(Integer(name, "", None) for name in _SELECTORS[:-1]),
    Real("TIME", "", None),
    selectors=True,
)
def check(session: Session, command: Command) -> None:
    command.given()
    column, expected = command["COLUMN"], command["VALUE"]
    selectors = command.given(*_SELECTORS) | {n: _typed(i) for n, i in command.selectors.items()}
    if expected == 0 and not command.given("RTOL", "ATOL"):
        raise command.error("a CHECK against 0 needs ATOL=", "VALUE")
    if session.report.status:
        return
    rtol = command.get("RTOL", 0.0 if "ATOL" in command else DEFAULT_RTOL)
    allowed = 0.0 if isinstance(expected, str) else command.get("ATOL", 0.0) + rtol * abs(expected)
    where = " ".join(f"{name}={_shown(value)}" for name, value in selectors.items())
    quantity = command["LABEL"] or f"{column} {where}".strip()
    obtained, reason = _cell(session.tables, column, selectors)
    if isinstance(obtained, float) and command["ABS"]:
        obtained, expected = (
            abs(obtained),
            abs(expected) if isinstance(expected, float) else expected,
        )
    if isinstance(obtained, float) and isinstance(expected, float):
        passed = abs(obtained - expected) <= allowed
        error = f"{(obtained - expected) / abs(expected):+.3%}" if expected else f"{obtained:+.3g}"
        limit = f"{allowed / abs(expected):.3%}" if expected else f"{allowed:.3g}"
        reason = f"expected {expected:.7g}, obtained {obtained:.7g}: error {error}, allowed {limit}"
    else:
        passed = obtained is not None and _shown(obtained).upper() == _shown(expected).upper()
        reason = reason or f"expected {_shown(expected)}, obtained {_shown(obtained)}"
    text, vendor = f"{quantity}: {reason}", command["VENDOR"]
    vendor = vendor.lstrip("-") if vendor and command["ABS"] else vendor
    location = str(session.report.sources.locate(command.place))
    session.topic(Verdicts).append(
        Verdict(
            location,
            quantity,
            expected,
            obtained,
            allowed,
            vendor,
            command["SOURCE"],
            passed,
            text,
        )
    )
    if not passed:
        session.report.show(session.report.format(Message("CHECK failed", text, command.place)))


def _typed(item: Item) -> float | str:
    return item.text if item.number is None else item.number


def _shown(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _cell(
    tables: list[Table], column: str, selectors: dict[str, float | str]
) -> tuple[float | str | None, str]:
    """The one chosen cell, or None and the reason."""
    if not tables:
        return None, "no listing comes before this CHECK"
    fitting = [table for table in tables if {column, *selectors} <= set(table.columns)]
    if not fitting:
        names = listing(dict.fromkeys(name for table in tables for name in table.columns), 40)
        return None, f"the listing lacks a column named here; it has {names}"
    cells = []
    for table in fitting:
        rows = np.ones(len(table), bool)
        for name, value in selectors.items():
            rows &= _matches(table[name], value)
        cells += table[column][rows].tolist()
    if len(cells) != 1:
        return None, f"this chooses {len(cells)} rows of the listing, and must choose one"
    return cells[0] if isinstance(cells[0], str) else float(cells[0]), ""


def _matches(cells: np.ndarray, value: float | str) -> np.ndarray:
    if cells.dtype.kind in "OU" or isinstance(value, str):
        return np.char.upper(cells.astype(str)) == _shown(value).upper()
    if cells.dtype.kind == "f":
        return np.abs(cells - value) <= min(SAME_TIME * abs(value), 0.1) + 1e-12 * np.nanmax(
            np.abs(cells), initial=0
        )
    return cells == value
