"""Listings of the J-integral and of stress intensity factors."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Name
from solvia_py.deck.languages import POST
from solvia_py.model.cracks import CRACK_TIPS
from solvia_py.output.table import Table, stacked
from solvia_py.post.responses import Response
from solvia_py.post.session import TIME_RANGE, Session

_TIPS = Name("ZONENAME", "the tips: a zone, such as N4", CRACK_TIPS)
_RINGS = Integer("RINGS", "of elements round each tip; 5, or as many as fit", None, most=100)


def _chosen(session: Session, command: Command) -> tuple[list[int], dict[float, Response]]:
    from solvia_py.post.fracture.loading import refuse_unfit

    if command["ZONENAME"] == CRACK_TIPS and CRACK_TIPS not in session.zones:
        raise command.error("the deck has no CRACK or CRACK-TIP; name the tip's node, as in N4")
    nodes = session.zone(command["ZONENAME"], command.place_of("ZONENAME")).nodes
    if not len(nodes):
        raise command.error("this zone has no nodes", "ZONENAME")
    responses = session.responses(command, part="nodes")
    for response in responses.values():
        refuse_unfit(session.all_runs[-1], response)
    return nodes[np.argsort(session.nodes.numbers[nodes])].tolist(), responses


def _table(title: str, labels: dict, names: tuple[str, ...], values: np.ndarray) -> Table:
    """`values` has J, KI and KII first on its last axis."""
    intensity = np.abs(values[..., 1:3]).max()
    scales = {"J": np.abs(values[..., 0]).max(), "KI": intensity, "KII": intensity}
    return Table(title, labels | dict(zip(names, np.moveaxis(values, -1, 0), strict=True)), scales)


@POST.command(
    "J-INTEGRAL",
    "List J, KI and KII of each ring of elements round crack tips. RADIUS is how far it reaches.",
    _TIPS,
    _RINGS,
    *TIME_RANGE,
)
def j_integral(session: Session, command: Command) -> Table:
    from solvia_py.post.fracture.assessment import ByIntegral

    (nodes, responses), tables = _chosen(session, command), []
    title = session.title("J-integral, ring by ring", command)
    for node in nodes:
        tip = ByIntegral(
            session.all_runs[-1], node, session.report, command.place, command["RINGS"]
        )
        values = np.array([response.evaluate(tip.rings) for response in responses.values()])
        labels = {
            "TIME": np.array(list(responses))[:, None],
            "NODE": session.nodes.numbers[node],
            "RING": 1 + np.arange(len(tip.domain.radii)),
            "RADIUS": tip.domain.radii,
        }
        tables.append(_table(title, labels, tip.columns[:3], values))
    return stacked(tables)[0].sorted_by("TIME", "NODE", "RING")


@POST.command(
    "STRESS-INTENSITY",
    "List J, KI and KII at crack tips. SPREAD is how far the rings stray, as a fraction of K.",
    _TIPS,
    Choice(
        "METHOD",
        "INTEGRAL DISPLACEMENTS",
        "the mean of all rings but the first; or from the faces of quarter-point elements",
        "INTEGRAL",
    ),
    _RINGS,
    *TIME_RANGE,
)
def stress_intensity(session: Session, command: Command) -> Table:
    from solvia_py.post.fracture.assessment import ByDisplacements, ByIntegral

    (nodes, responses), tables = _chosen(session, command), []
    title = session.title(f"Stress intensity, from the {command['METHOD'].lower()}", command)
    for node in nodes:
        where = session.all_runs[-1], node, session.report, command.place
        by_integral = command["METHOD"] == "INTEGRAL"
        tip = ByIntegral(*where, command["RINGS"]) if by_integral else ByDisplacements(*where)
        values = np.array([response.evaluate(tip.summary) for response in responses.values()])
        labels = {"TIME": list(responses), "NODE": session.nodes.numbers[node]}
        tables.append(_table(title, labels, tip.columns, values))
    return stacked(tables)[0].sorted_by("TIME", "NODE")
