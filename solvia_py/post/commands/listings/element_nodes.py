"""Element results gathered at nodes: averaged stresses, and the resultants across a cut."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Name
from solvia_py.deck.languages import POST
from solvia_py.model.mesh import FORCES
from solvia_py.output.table import Table, stacked
from solvia_py.post.averaging import NodalAverage, regions
from solvia_py.post.commands.listings.element_results import KIND, SELECT, SYSTEM, selected
from solvia_py.post.commands.listings.node_results import SUMMATIONS, ZONE
from solvia_py.post.responses import Response, State
from solvia_py.post.round_off import scales
from solvia_py.post.session import TIME_RANGE, Session
from solvia_py.post.views import nodal_forces
from solvia_py.post.views.view import COMMON_VIEWS, choose
from solvia_py.shared.general import vector, vector_fields

COMMON_VIEWS.append(nodal_forces.views)


@POST.command(
    "NAVERAGE",
    "List element results at nodes, averaged over the elements of one group and material that meet "
    "there. DEVIATION is the widest gap between those elements in any result listed; it shrinks as "
    "the mesh is refined. A zone of nodes alone takes the elements round them.",
    ZONE,
    SELECT,
    KIND,
    *TIME_RANGE,
    SYSTEM,
)
def node_averages(session: Session, command: Command) -> list[Table]:
    zone = session.zone(command["ZONENAME"], command.place_of("ZONENAME"))
    keys = zone.elements if len(zone.elements) else session.elements_on(zone.nodes, wholly=False)
    views = [(chosen, selected(chosen)) for _, chosen in choose(session, command, keys)]
    parts = [(chosen, view) for chosen, view in views if view and view.at_nodes]
    if not parts:
        raise command.error("no element here has such results at its nodes; see ELIST")
    tables = [
        _averages(session, command, {"GROUP": group, "MATERIAL": material}, average, zone.nodes)
        for (group, material), average in regions(parts).items()
    ]
    return [each.sorted_by("TIME", "GROUP", "MATERIAL", "NODE") for each in stacked(tables)]


def _averages(
    session: Session,
    command: Command,
    labels: dict[str, int],
    average: NodalAverage,
    nodes: np.ndarray,
) -> Table:
    names = [command["KIND"]] if command["KIND"] else list(average.columns)
    wanted, columns = np.isin(average.nodes, nodes), list(map(average.columns.index, names))

    def quantity(state: State) -> np.ndarray:
        gap = average.deviation(state)[:, columns].max(axis=1)
        return np.c_[average.mean(state), gap][wanted]

    responses = session.responses(command)
    values = np.array([response.evaluate(quantity) for response in responses.values()])
    sizes = scales(session, average.columns, values[..., :-1])
    found = {name: values[..., column] for name, column in zip(names, columns, strict=True)}
    times, numbers = (
        np.array(list(responses))[:, None],
        session.nodes.numbers[average.nodes[wanted]],
    )
    return Table(
        session.title("Element results averaged at nodes", command),
        {"TIME": times, **labels, "NODE": numbers, **found, "DEVIATION": values[..., -1]},
        {name: sizes[name] for name in names} | {"DEVIATION": max(sizes[n] for n in names)},
    )


@POST.command(
    "CUT",
    "List the resultant of the forces that some nodes put on some elements: the shear, thrust and "
    "moment across a section of a wall, slab or solid.",
    Name("ZONENAME", "the elements on one side of the cut"),
    Name("NODEZONE", "the nodes on the cut"),
    *vector_fields("{}", "X, Y, Z: the point about which moments are taken"),
    *TIME_RANGE,
)
def cut(session: Session, command: Command) -> Table:
    body, section = (
        session.zone(command[n], command.place_of(n)) for n in ("ZONENAME", "NODEZONE")
    )
    keys = np.intersect1d(body.elements, session.elements_on(section.nodes, wholly=False))
    if not len(keys):
        raise command.error(
            f"no element of {command['ZONENAME']} has a node in {command['NODEZONE']}"
        )
    parts = [
        (nodal_forces.views(chosen)[0], np.isin(chosen.block.nodes, section.nodes))
        for _, chosen in choose(session, command, keys)
    ]
    arms = np.concatenate([view.positions()[on] for view, on in parts]) - vector(command, "{}")

    def resultant(state: State) -> np.ndarray:
        forces = np.concatenate([view.values(state)[on] for view, on in parts])
        forces[:, 3:] += np.cross(arms, forces[:, :3])
        return forces.sum(axis=0)

    responses = session.responses(command)
    values = np.array([response.evaluate(resultant) for response in responses.values()])
    columns = {"TIME": np.array(list(responses)), **dict(zip(FORCES, values.T, strict=True))}
    title = session.title(f"Forces of {command['NODEZONE']} on {command['ZONENAME']}", command)
    return Table(title, columns, scales(session, FORCES, values))


def _is_static(response: Response) -> bool:
    return isinstance(response, State) and all(
        "summary/EQUILIBRIUM" in term.series for term in response.terms
    )


def _work(session: Session, command: Command) -> Table:
    """Half of force times displacement: the strain energy, if no temperature acts."""
    if any(block.family == "hierarchic" for block in session.model.blocks):
        raise command.error("the nodes of p-elements miss part of the work; see LIST CONVERGENCE")
    nodes = session.zone(command["ZONENAME"], command.place_of("ZONENAME")).nodes

    def work(state: State) -> np.ndarray:
        forces = state.read("nodes/LOAD") + state.read("nodes/REACTION")
        return (forces * state.read("nodes/DISPLACEMENT"))[nodes].sum() / 2

    responses = session.responses(command)
    if not all(map(_is_static, responses.values())):
        raise command.error("WORK needs a static load case, or a plain sum of cases")
    values = np.array([response.evaluate(work) for response in responses.values()])
    title = session.title("Work of loads and reactions that grow from zero", command)
    return Table(title, {"TIME": np.array(list(responses)), "WORK": values}, {"WORK": 0.0})


SUMMATIONS["WORK"] = _work
