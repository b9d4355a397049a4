"""Listings of results at nodes."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Directions, Name
from solvia_py.deck.languages import POST
from solvia_py.elements.rigid import rigid_arm
from solvia_py.model.mesh import FORCES
from solvia_py.output.scales import ROUND_OFF
from solvia_py.output.table import Table, stacked
from solvia_py.post.extremes import EXTREME_OPTIONS, extremes
from solvia_py.post.nodal import KIND, NODAL_KINDS, SYSTEM, nodal_quantity, title_of
from solvia_py.post.responses import Response, State
from solvia_py.post.round_off import nodal_yardstick, scales
from solvia_py.post.session import TIME_RANGE, Session

ROWS_AT_ONCE = 1 << 17
ZONE = Name("ZONENAME", "a zone, such as N4, EL5 or EG2", "WHOLE")
_DIRECTIONS = Directions("DIRECTION", "the columns wanted", (0, 1, 2, 3, 4, 5))


def _zone_nodes(session: Session, command: Command) -> np.ndarray:
    nodes = session.zone(command["ZONENAME"], command.place_of("ZONENAME")).nodes
    return nodes[np.argsort(session.nodes.numbers[nodes])]


@POST.command(
    "NLIST",
    "List results at nodes, in global axes. Reactions are the forces of supports, grounded springs "
    "and foundations on the structure; loads include those on elements, as nodal forces.",
    ZONE,
    _DIRECTIONS,
    KIND,
    *TIME_RANGE,
    SYSTEM,
)
def node_list(session: Session, command: Command) -> Table:
    return _node_table(session, command, session.responses(command, part="nodes"))


def _node_table(session: Session, command: Command, responses: dict[float, Response]) -> Table:
    kind, nodes = NODAL_KINDS[command["KIND"]], _zone_nodes(session, command)
    quantity = nodal_quantity(session, command, nodes)
    values = np.array([response.evaluate(quantity) for response in responses.values()])
    yardstick = nodal_yardstick(session, responses, kind.path, len(kind.columns))
    sizes = scales(session, kind.columns, values, yardstick)
    if kind.sparse and "ZONENAME" not in command:
        listed = (np.abs(values) > ROUND_OFF * np.array(list(sizes.values()))).any(axis=(0, 2))
        if command["KIND"] == "REACTIONS":
            listed |= session.model.supports.fixed[nodes].any(axis=1)
        nodes, values = nodes[listed], values[:, listed]
    wanted = command["DIRECTION"] if len(kind.columns) == 6 else range(len(kind.columns))
    columns = {kind.columns[index]: values[..., index] for index in wanted}
    labels = {"TIME": np.array(list(responses))[:, None], "NODE": session.nodes.numbers[nodes]}
    return Table(
        session.title(title_of(session, command), command),
        labels | columns,
        {n: sizes[n] for n in columns},
    )


@POST.command(
    "NMAX",
    "List the extreme values of each result at nodes, over the chosen times.",
    ZONE,
    _DIRECTIONS,
    KIND,
    *EXTREME_OPTIONS,
    *TIME_RANGE,
    SYSTEM,
)
def node_extremes(session: Session, command: Command) -> list[Table]:
    responses = list(session.responses(command, part="nodes").items())
    size, leaders = max(1, ROWS_AT_ONCE // len(session.nodes)), []
    # A long history is thinned piece by piece to the rows that can be among the extremes.
    for start in range(0, len(responses), size):
        table = _node_table(session, command, dict(responses[start : start + size]))
        if len(responses) > size:
            orders = [np.argsort(table[name], kind="stable") for name in table.scales]
            count = command["NUMBER"]
            table = table.take(np.unique([np.r_[each[:count], each[-count:]] for each in orders]))
        leaders.append(table)
    return stacked(extremes(stacked(leaders)[0], command, ("TIME", "NODE")))


def _resultant(session: Session, command: Command) -> Table:
    kind, nodes = NODAL_KINDS[command.get("KIND", "REACTIONS")], _zone_nodes(session, command)
    arms, responses = rigid_arm(session.nodes.xyz[nodes]), session.responses(command, part="nodes")

    def total(state: State) -> np.ndarray:
        forces = state.read(kind.path)[nodes]
        return np.array([np.einsum("nij,ni->j", arms, forces), np.abs(forces).sum(axis=0)])

    values = np.array([response.evaluate(total) for response in responses.values()])
    columns = {"TIME": list(responses), **dict(zip(FORCES, values[:, 0].T, strict=True))}
    title = session.title(f"Sum of {kind.title.lower()}, about the origin", command)
    yardstick = nodal_yardstick(session, responses, kind.path, len(FORCES))
    return Table(title, columns, scales(session, FORCES, values, yardstick))


SUMMATIONS = {"REACTIONS": _resultant, "LOADS": _resultant}


@POST.command(
    "SUMMATION",
    "Sum the reactions or the loads, with moments about the origin.",
    Choice("KIND", SUMMATIONS, "", "REACTIONS"),
    ZONE,
    *TIME_RANGE,
)
def summation(session: Session, command: Command) -> Table:
    return SUMMATIONS[command["KIND"]](session, command)
