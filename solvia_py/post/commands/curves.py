"""One result against time, or along a line."""

from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Name
from solvia_py.deck.languages import POST
from solvia_py.deck.layouts import Layout
from solvia_py.output.table import Table
from solvia_py.post import nodal
from solvia_py.post.dynamics.histories import holding, porthole_history
from solvia_py.post.responses import Quantity, Response
from solvia_py.post.session import TIME_RANGE, Session, time_bounds
from solvia_py.post.views.view import PointResults, one_point
from solvia_py.shared.plots import CURVE_STYLE, draw
from solvia_py.shared.zones import GROUP

CURVE_OPTIONS = (
    Choice("OUTPUT", "PLOT LIST ALL", "PLOT in a script; LIST on the command line", None),
    *CURVE_STYLE,
)
ELEMENT_KIND = Name("KIND", "a column of ELIST, such as MS or SRR")
ELEMENT_POINT = (Integer("ELEMENT"), Integer("POINT", "", 1), ELEMENT_KIND, GROUP)


def curve(session: Session, command: Command, table: Table, y_label: str = "") -> Table | None:
    """Draw or list as OUTPUT= says. CHECK can judge the table in either case."""
    output = command["OUTPUT"] or ("LIST" if session.direct else "PLOT")
    session.tables = [table]
    if output != "LIST":
        draw(session, command, y_label=y_label)
    return None if output == "PLOT" else table


def _value_table(title: str, labels: dict[str, np.ndarray], values: np.ndarray) -> Table:
    return Table(title, labels | {"VALUE": values}, {"VALUE": np.abs(values).max()})


def _values(responses: dict[float, Response], quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
    values = [response.evaluate(quantity).item() for response in responses.values()]
    return np.array(list(responses)), np.array(values)


def node_values(session: Session, command: Command, kind: str) -> tuple[np.ndarray, np.ndarray]:
    """The times and values of NODE= and DIRECTION=, at every step if NHIST-PORTHOLE kept that."""
    node, index = session.node(command, "NODE"), nodal.component(command, kind)
    parts = session.histories() if session.kind_of_response(command) == "TIMERESULTS" else []
    stored = nodal.NODAL_KINDS[kind].path.removeprefix("nodes/")
    if "SYSTEM" not in command and (found := porthole_history(parts, stored, 6 * node + index)):
        low, high = time_bounds(command, whole=True) or (-np.inf, np.inf)
        if not (chosen := (low <= found[0]) & (found[0] <= high)).any():
            raise command.error("the history has no TIME in this range", "TEND")
        return found[0][chosen], found[1][chosen]
    if parts and len(holding(session.time_results(), "nodes")) < 2:
        raise command.error(
            f"the history of this result at node {command['NODE']} was not saved; name it in the "
            "deck's NHIST-PORTHOLE, or add NSAVESTEPS",
            "NODE",
        )
    quantity = nodal.nodal_quantity(session, command, np.array([node]), kind)
    responses = session.responses(command, whole=True, part="nodes")
    return _values(responses, lambda state: quantity(state)[:, index])


def _history(
    session: Session, command: Command, title: str, name: str, found: tuple[np.ndarray, np.ndarray]
) -> Table | None:
    table = _value_table(session.title(title, command), {"TIME": found[0]}, found[1])
    return curve(session, command, table, name)


@POST.command(
    "NHISTORY",
    "One result at one node, against TIME.",
    Integer("NODE"),
    nodal.DIRECTION,
    nodal.KIND,
    *TIME_RANGE[1:],
    nodal.SYSTEM,
    *CURVE_OPTIONS,
)
def node_history(session: Session, command: Command) -> Table | None:
    name = nodal.NODAL_KINDS[command["KIND"]].columns[nodal.component(command)]
    title = f"{nodal.title_of(session, command)}: {name} at node {command['NODE']}"
    return _history(session, command, title, name, node_values(session, command, command["KIND"]))


@POST.command(
    "EHISTORY",
    "One result at one element point, against TIME.",
    *ELEMENT_POINT,
    *TIME_RANGE[1:],
    *CURVE_OPTIONS,
)
def element_history(session: Session, command: Command) -> Table | None:
    title = f"{command['KIND']} at element {command['ELEMENT']}, point {command['POINT']}"
    responses, result = session.responses(command, whole=True), one_point(session, command)
    found = _values(responses, result)
    result.warn_of_inertia(responses.values(), found[1])
    return _history(session, command, title, command["KIND"], found)


class ElementLine(NamedTuple):
    keys: np.ndarray
    points: np.ndarray
    places: np.ndarray


class ResultLines:
    def __init__(self) -> None:
        self.of_nodes: dict[str, np.ndarray] = {}
        self.of_elements: dict[str, ElementLine] = {}


@POST.command(
    "NPLINE", "Name a line of nodes.", Name("NAME"), rows=Layout(Integer("NODE"), flat=True)
)
def node_line(session: Session, command: Command) -> None:
    session.topic(ResultLines).of_nodes[command["NAME"]] = session.nodes_in(command.table(), "NODE")


@POST.command(
    "EPLINE",
    "Name a line of element points.",
    Name("NAME"),
    GROUP,
    rows=Layout(Integer("ELEMENT"), repeated=[Integer("POINT")]),
)
def element_line(session: Session, command: Command) -> None:
    table = command.table()
    keys = session.find_elements(table["ELEMENT"], table.places, command["GROUP"])
    given = table.given("POINT")
    line = ElementLine(
        keys[np.nonzero(given)[0]], table["POINT"][given], table.places_of("POINT")[given]
    )
    session.topic(ResultLines).of_elements[command["NAME"]] = line


def _along(
    session: Session, command: Command, what: str, labels: dict, xyz: np.ndarray, quantity: Quantity
) -> Table | None:
    responses = session.responses(command, part="nodes" if "NODE" in labels else "elements")
    values = np.array([response.evaluate(quantity) for response in responses.values()])
    if isinstance(quantity, PointResults):
        quantity.warn_of_inertia(responses.values(), values)
    distance = np.r_[0, np.cumsum(np.linalg.norm(np.diff(xyz, axis=0), axis=1))]
    labels = {"TIME": np.array(list(responses))[:, None], **labels, "DISTANCE": distance}
    title = session.title(f"{what} along {command['LINENAME']}", command)
    return curve(session, command, _value_table(title, labels, values), what)


@POST.command(
    "NLINE",
    "One result along an NPLINE.",
    Name("LINENAME"),
    nodal.DIRECTION,
    nodal.KIND,
    *TIME_RANGE,
    nodal.SYSTEM,
    *CURVE_OPTIONS,
)
def along_nodes(session: Session, command: Command) -> Table | None:
    lines = session.topic(ResultLines).of_nodes
    nodes = session.look_up(lines, command["LINENAME"], "NPLINE", command.place_of("LINENAME"))
    quantity, index = nodal.nodal_quantity(session, command, nodes), nodal.component(command)
    name, labels = (
        nodal.NODAL_KINDS[command["KIND"]].columns[index],
        {"NODE": session.nodes.numbers[nodes]},
    )
    xyz = session.nodes.xyz[nodes]
    return _along(session, command, name, labels, xyz, lambda state: quantity(state)[:, index])


@POST.command(
    "ELINE",
    "One result along an EPLINE.",
    Name("LINENAME"),
    ELEMENT_KIND,
    *TIME_RANGE,
    *CURVE_OPTIONS,
)
def along_elements(session: Session, command: Command) -> Table | None:
    lines = session.topic(ResultLines).of_elements
    line = session.look_up(lines, command["LINENAME"], "EPLINE", command.place_of("LINENAME"))
    results = PointResults(session, command, *line)
    labels = {"GROUP": line.keys >> 32, "ELEMENT": line.keys % 2**32, "POINT": line.points}
    return _along(session, command, command["KIND"], labels, results.positions(), results)
