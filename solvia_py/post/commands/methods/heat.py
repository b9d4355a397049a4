"""Listings of heat conduction."""

from dataclasses import replace

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice
from solvia_py.deck.languages import POST
from solvia_py.model.heat import Heat
from solvia_py.output.table import Table
from solvia_py.post.commands.listings.element_results import SELECTIONS
from solvia_py.post.commands.listings.node_results import SUMMATIONS, ZONE
from solvia_py.post.commands.listings.summaries import summary
from solvia_py.post.nodal import NODAL_KINDS, NodalKind
from solvia_py.post.responses import State, steps_of
from solvia_py.post.session import HOME_OF_KIND, RESPONSE_TYPES, Session

RESPONSE_TYPES["CONDUCTION"] = lambda session: steps_of(session.series("heat"))
RESPONSE_TYPES["THERMALMODE"] = lambda session: steps_of(session.series("heat-modes"), True)
NODAL_KINDS["TEMPERATURE"] = NodalKind("Temperatures", "nodes/TEMPERATURE", ("TEMPERATURE",))
NODAL_KINDS["HEAT"] = NodalKind("Heat reactions", "nodes/HEAT-REACTION", ("HEAT",), sparse=True)
HOME_OF_KIND.update(TEMPERATURE="CONDUCTION", HEAT="CONDUCTION")
SELECTIONS["TFLUX"] = ("TFLUX",)


@POST.command(
    "T-DATABASE",
    "Read the heat conduction of the last run: listings and plots then show temperature and flux, "
    "until DATABASE returns to the structure. A deck with nothing but heat does not need it.",
    Choice("ACTION", "CREATE OPEN", no_effect=True),
)
def thermal_database(session: Session, command: Command) -> None:
    run = session.all_runs[-1]
    request = next((each for each in run.model.analyses if isinstance(each, Heat)), None)
    if request is None:
        raise command.error("the database holds no heat conduction; the deck needs SOLVIA-TEMP")
    session.runs, session.combination = [run], []
    session.model = replace(run.model, blocks=request.blocks, loads=())
    session.response_type = "CONDUCTION" if len(request.times) else "THERMALMODE"
    session.time = None


@POST.extend("DATABASE")
def leave_heat(session: Session, command: Command) -> None:
    if session.response_type in ("CONDUCTION", "THERMALMODE"):
        session.response_type, session.time = None, None


@POST.command("T-EIGENVALUES", "List the thermal modes. Each decays as exp(-time / TIME-CONSTANT).")
def eigenvalues(session: Session, command: Command) -> Table:
    values = summary(session, command, "heat-modes", "EIGENVALUE", "the deck needs T-EIGENVALUES")
    values = values[:, 0]
    columns = {"EIGENVALUE": values, "TIME-CONSTANT": 1 / np.where(values > 0, values, np.nan)}
    modes = np.arange(1, len(values) + 1)
    return Table("Thermal eigenvalues", {"MODE": modes, **columns}, dict.fromkeys(columns, 0.0))


@POST.command(
    "LIST HEAT-BALANCE",
    "List the heat that enters per time: SUPPLIED by flux and generation, by CONVECTION, and at "
    "FIXED temperatures. Their sum is STORED, but for the share BALANCE of all that flows.",
)
def heat_balance(session: Session, command: Command) -> Table:
    values = summary(session, command, "heat", "HEAT-BALANCE", "the deck needs SOLVIA-TEMP")
    found = session.series("heat")
    columns = dict(zip(found[0].columns("summary/HEAT-BALANCE"), values.T, strict=True))
    scales = dict.fromkeys(columns, float(np.abs(values[:, :-1]).max())) | {"BALANCE": 1.0}
    times = np.concatenate([each.times for each in found])
    return Table("Heat balance", {"TIME": times, **columns}, scales)


def _total_heat(session: Session, command: Command) -> Table:
    nodes = session.zone(command[ZONE.name], command.place_of(ZONE.name)).nodes
    responses, path = session.responses(command, part="nodes"), NODAL_KINDS["HEAT"].path

    def total(state: State) -> np.ndarray:
        flows = state.read(path)[nodes, 0]
        return np.array([flows.sum(), np.abs(flows).sum()])

    sums, sizes = np.transpose([response.evaluate(total) for response in responses.values()])
    columns = {"TIME": list(responses), "HEAT": sums}
    return Table("Sum of heat reactions", columns, {"HEAT": sizes.max()})


SUMMATIONS["HEAT"] = _total_heat
