"""Results at nodes."""

from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Value
from solvia_py.elements.rigid import turned
from solvia_py.model.mesh import DIRECTIONS, FORCES, MOTIONS
from solvia_py.post.dynamics.histories import history_request
from solvia_py.post.responses import Quantity, State
from solvia_py.post.session import Session


class NodalKind(NamedTuple):
    title: str
    path: str
    columns: tuple[str, ...]
    sparse: bool = False  # only nodes that have any are listed


NODAL_KINDS = {
    "DISPLACEMENTS": NodalKind("Displacements", "nodes/DISPLACEMENT", MOTIONS),
    "VELOCITY": NodalKind("Velocities", "nodes/VELOCITY", MOTIONS),
    "ACCELERATION": NodalKind("Accelerations", "nodes/ACCELERATION", MOTIONS),
    "REACTIONS": NodalKind("Reactions", "nodes/REACTION", FORCES, sparse=True),
    "LOADS": NodalKind("Loads", "nodes/LOAD", FORCES, sparse=True),
}
KIND = Choice("KIND", NODAL_KINDS, "", "DISPLACEMENTS")
DIRECTION = Choice("DIRECTION", [*"123456", *DIRECTIONS], "X Y Z are 1 to 3", None)
SYSTEM = Value("SYSTEM", "give components in this coordinate system, or in SKEW axes", None)


def title_of(session: Session, command: Command) -> str:
    """The name of KIND=. Under ground motion, it says what the motion is measured from."""
    kind = command["KIND"]
    frames = dict.fromkeys(("DISPLACEMENTS", "VELOCITY"), " relative to the ground")
    frames["ACCELERATION"] = ", absolute"
    in_time = session.kind_of_response(command) == "TIMERESULTS"
    requests = [history_request(run) for _, run in session.histories()] if in_time else []
    shaken = any(each and each.ground for each in requests)
    return NODAL_KINDS[kind].title + frames.get(kind, "") * shaken


def component(command: Command, kind: str = "") -> int:
    """The index that DIRECTION= names, among the columns of KIND=."""
    if len(NODAL_KINDS[kind or command["KIND"]].columns) == 1:
        return 0
    if "DIRECTION" not in command:
        raise command.error(f"{command.name} needs DIRECTION=")
    return list(DIRECTION.options).index(command["DIRECTION"]) % 6


def nodal_quantity(
    session: Session, command: Command, nodes: np.ndarray, kind: str = ""
) -> Quantity:
    """(node, column) of KIND= in the axes of SYSTEM=."""
    path = NODAL_KINDS[kind or command["KIND"]].path
    span = slice(nodes.min(), nodes.max() + 1)
    axes = _axes(session, command, nodes)

    def values(state: State) -> np.ndarray:
        found = state.read(path, span)[nodes - span.start]
        return found if axes is None or found.shape[1] != 6 else turned(axes, found)

    return values


def _axes(session: Session, command: Command, nodes: np.ndarray) -> np.ndarray | None:
    choice = command.get("SYSTEM")
    if choice is None:
        return None
    if isinstance(choice, str) and choice.upper() == "SKEW":
        return session.model.supports.axes_of(nodes)
    number = int(choice) if isinstance(choice, float) and choice.is_integer() else choice
    system = session.look_up(session.systems, number, "SYSTEM", command.place_of("SYSTEM"))
    return system.axes_at(session.nodes.xyz[nodes])
