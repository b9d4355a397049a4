"""One result against frequency: from COMPLEX-HARMONIC, or by superposing modes."""

from collections import ChainMap
from collections.abc import Mapping

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import POST
from solvia_py.deck.layouts import Layout
from solvia_py.model.mesh import DIRECTIONS
from solvia_py.output.table import Table
from solvia_py.post import nodal
from solvia_py.post.commands.curves import CURVE_OPTIONS, ELEMENT_POINT, curve
from solvia_py.post.dynamics.modal import MODE_OPTIONS, Modes, chosen_modes, modal_damping
from solvia_py.post.dynamics.oscillation import Amplitude, Phasor, stored_motions
from solvia_py.post.responses import Quantity, Superposition
from solvia_py.post.session import SAME_TIME, Session
from solvia_py.post.views.view import PointResults, choose, one_point, view_with

MOST_FREQUENCIES = 100_000
_POWERS = {"P-ACTIVE": np.real, "P-REACTIVE": np.imag}
_RANGE = (
    Real("FSTART", "the lowest frequency listed", 0.0, least=0),
    Real("FEND", "the highest", None, above=0),
)
_SWEEP = (
    Real("FSTART", "the first frequency, in Hz", above=0),
    Real("FSTEP", "the step; a hundredth of the range unless given", None, above=0),
    Real("FEND", "the last frequency; FSTART unless given", None, above=0),
    *MODE_OPTIONS,
    *CURVE_OPTIONS,
)
_LOADS = Layout(
    Integer("NODE"),
    Choice(
        "DIRECTION",
        nodal.DIRECTION.options,
        "a digit follows the node's skew axes if it has any; a word is always global",
    ),
    Real("AMPLITUDE", "of the force or moment"),
    Real("PHASE", "the degrees by which it leads", 0.0),
)
_BY_MODES = (
    "against frequency, by superposing the modes, under the harmonic loads in the rows. Modes "
    "that are left out add nothing, not even their static share."
)


def _curve(
    session: Session, command: Command, title: str, hertz: list, values: list, phases: list
) -> Table | None:
    columns = {"FREQUENCY": hertz, "VALUE": values, "PHASE": phases}
    scales = {"VALUE": np.abs(values).max(), "PHASE": 180.0}
    return curve(session, command, Table(title, columns, scales))


def _amplitudes(
    session: Session,
    command: Command,
    motions: Mapping[float, Phasor],
    title: str,
    quantity: Quantity,
) -> Table | None:
    cycles = [Amplitude(motion) for motion in motions.values()]
    values = [cycle.evaluate(quantity).item() for cycle in cycles]
    if isinstance(quantity, PointResults):
        quantity.warn_of_inertia(cycles, np.array(values))
    phases = [cycle.phase(quantity).item() for cycle in cycles]
    return _curve(session, command, title, list(motions), values, phases)


def _at_node(session: Session, command: Command) -> tuple[str, Quantity]:
    quantity = nodal.nodal_quantity(session, command, np.array([session.node(command, "NODE")]))
    kind, index = nodal.NODAL_KINDS[command["KIND"]], nodal.component(command)
    title = f"{kind.title}: {kind.columns[index]} at node {command['NODE']}"
    return title, lambda state: quantity(state)[:, index]


def _in_element(session: Session, command: Command) -> tuple[str, Quantity]:
    where = f"at element {command['ELEMENT']}, point {command['POINT']}"
    keys = session.find_elements(
        [command["ELEMENT"]], command.place_of("ELEMENT"), command["GROUP"]
    )
    ((_, chosen),) = choose(session, command, keys)
    # SOLVIA's decks ask a spring for its force by the name of the first stress.
    if chosen.block.family == "spring" and command["KIND"] == "SXX" and command["POINT"] == 1:
        view = view_with(chosen, "FR")
        text = f"group {chosen.block.group} holds springs, which have no stress; FR is listed"
        session.report.warn(text, command.place_of("KIND"))
        return f"FR {where}", lambda state: view.values(state)[0, :, view.columns.index("FR")]
    return f"{command['KIND']} {where}", one_point(session, command)


def _stored(session: Session, command: Command) -> dict[float, Phasor]:
    if not (motions := stored_motions(session)):
        raise command.error("the database holds no such results; the deck needs COMPLEX-HARMONIC")
    low, high = command["FSTART"] * (1 - SAME_TIME), (command["FEND"] or np.inf) * (1 + SAME_TIME)
    if chosen := {hertz: motions[hertz] for hertz in sorted(motions) if low <= hertz <= high}:
        return chosen
    span = f"{min(motions):g} to {max(motions):g} Hz"
    raise command.error(f"no solved frequency lies in this range; they run from {span}", "FSTART")


@POST.command(
    "NCOMPLEX-HARMONIC",
    "The amplitude and phase of one result at one node, against frequency.",
    Integer("NODE"),
    nodal.DIRECTION,
    Choice(
        "KIND",
        ChainMap[str, object](dict(_POWERS), nodal.NODAL_KINDS),  # type: ignore[arg-type]
        "P-ACTIVE and P-REACTIVE are the power that loads and moving supports feed in there",
        "DISPLACEMENTS",
    ),
    *_RANGE,
    nodal.SYSTEM,
    *CURVE_OPTIONS,
)
def node_complex(session: Session, command: Command) -> Table | None:
    motions = _stored(session, command)
    if (part := _POWERS.get(command["KIND"])) is None:
        return _amplitudes(session, command, motions, *_at_node(session, command))
    node, title = session.node(command, "NODE"), f"{command['KIND']} into node {command['NODE']}"
    powers = np.array([motion.amplitudes("nodes/POWER", node) for motion in motions.values()])
    if "DIRECTION" in command:
        index = list(nodal.DIRECTION.options).index(command["DIRECTION"]) % 6
        powers, title = powers[:, [index]], f"{title}, {DIRECTIONS[index]}"
    values = list(part(powers.sum(axis=1)))
    return _curve(session, command, title, list(motions), values, [np.nan])


@POST.command(
    "ECOMPLEX-HARMONIC",
    "The amplitude and phase of one result at one element point, against frequency.",
    *ELEMENT_POINT,
    *_RANGE,
    *CURVE_OPTIONS,
)
def element_complex(session: Session, command: Command) -> Table | None:
    return _amplitudes(session, command, _stored(session, command), *_in_element(session, command))


def _frequencies(command: Command) -> np.ndarray:
    start, end = command["FSTART"], command["FEND"] or command["FSTART"]
    if end < start:
        raise command.error("FEND must not be below FSTART", "FEND")
    step = command["FSTEP"] or (end - start) / 100 or 1
    if (steps := (end - start) / step) > MOST_FREQUENCIES:
        raise command.error(f"that is over {MOST_FREQUENCIES} frequencies; raise FSTEP", "FSTEP")
    return start + step * np.arange(int(steps + SAME_TIME) + 1)


def _modal_forces(session: Session, command: Command, shapes: Superposition) -> np.ndarray:
    table = command.table()
    nodes, options = session.nodes_in(table, "NODE"), list(nodal.DIRECTION.options)
    is_global, direction = np.divmod([options.index(word) for word in table["DIRECTION"]], 6)
    axes = np.where(is_global[:, None, None], np.eye(3), session.model.supports.axes_of(nodes))
    rows = np.arange(len(nodes))
    motions = shapes.read("nodes/DISPLACEMENT")[:, nodes].reshape(-1, len(nodes), 2, 3)
    along = (motions[:, rows, direction // 3] * axes[rows, direction % 3]).sum(axis=-1)
    for place in table.places[~along.any(axis=0)][:1]:
        session.report.warn("no mode moves this node in this direction, so the load is idle", place)
    return along @ (table["AMPLITUDE"] * np.exp(1j * np.radians(table["PHASE"])))


def _refuse_repeated_modes(session: Session, command: Command, modes: Modes) -> None:
    """Runs on the same supports have the same modes, which would be counted twice."""
    runs = dict.fromkeys(term.series.run for term in modes.terms)
    supports = {
        (run.model.supports.fixed | run.model.supports.suppressed).tobytes()
        + run.model.constraints.factors.tobytes()
        for run in runs
    }
    if len(supports) < len(runs):
        raise command.error(
            "these modes come from runs with the same supports, so they would count twice; "
            "use DATABASE CREATE, or MSTART and MEND"
        )


def _by_modes(session: Session, command: Command) -> dict[float, Phasor]:
    modes, hertz = chosen_modes(session, command), _frequencies(command)
    _refuse_repeated_modes(session, command, modes)
    damping, shapes = modal_damping(session, command, modes), Superposition(modes.terms)
    forces, omega = _modal_forces(session, command, shapes), 2 * np.pi * hertz[:, None]
    stiffness = modes.omega**2 - omega**2 + 2j * damping * modes.omega * omega
    for step, mode in np.argwhere(np.abs(stiffness) < 1e-5 * omega**2)[:1]:
        raise command.error(
            f"{hertz[step]:.6g} Hz is the frequency of mode {modes.numbers[mode]}, which has no "
            "damping and would swing without bound; add damping, or move the frequency"
        )
    if omega.max() > modes.omega.max():
        session.report.note(
            f"the modes reach only {modes.omega.max() / (2 * np.pi):.4g} Hz; above that, any "
            "higher ones would govern the response",
            command.place,
        )
    return {
        float(each): Phasor(shapes, weights, 2 * np.pi * each)
        for each, weights in zip(hertz, forces / stiffness, strict=True)
    }


@POST.command(
    "NHARMONIC-RESPONSE",
    f"The amplitude and phase of one result at one node {_BY_MODES}",
    Integer("NODE"),
    nodal.DIRECTION,
    Choice("KIND", "DISPLACEMENTS VELOCITY ACCELERATION REACTIONS", "", "DISPLACEMENTS"),
    *_SWEEP,
    nodal.SYSTEM,
    rows=_LOADS,
)
def node_by_modes(session: Session, command: Command) -> Table | None:
    return _amplitudes(session, command, _by_modes(session, command), *_at_node(session, command))


@POST.command(
    "EHARMONIC-RESPONSE",
    f"The amplitude and phase of one result at one element point {_BY_MODES}",
    *ELEMENT_POINT,
    *_SWEEP,
    rows=_LOADS,
)
def element_by_modes(session: Session, command: Command) -> Table | None:
    motions = _by_modes(session, command)
    return _amplitudes(session, command, motions, *_in_element(session, command))
