"""Listings of piezoelectric solids."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.languages import POST
from solvia_py.model.piezo import PiezoelectricField, PiezoelectricFrequencies
from solvia_py.output.table import Table
from solvia_py.post.commands.listings.element_results import SELECTIONS
from solvia_py.post.nodal import NODAL_KINDS, NodalKind
from solvia_py.post.responses import State
from solvia_py.post.session import TIME_RANGE, Session

NODAL_KINDS["POTENTIAL"] = NodalKind("Potentials", "nodes/POTENTIAL", ("POTENTIAL",))
NODAL_KINDS["CHARGE"] = NodalKind("Charges", "nodes/CHARGE", ("CHARGE",), sparse=True)
SELECTIONS.update(EFIELD=("EFIELD",), DFIELD=("DFIELD",))


@POST.command("ELECTRODES", "List the voltage of each electrode, and its charge.", *TIME_RANGE)
def electrodes(session: Session, command: Command) -> Table:
    kinds = PiezoelectricField | PiezoelectricFrequencies
    request = next((each for each in session.model.analyses if isinstance(each, kinds)), None)
    if request is None:
        raise command.error("the model has no piezoelectric elements")

    def both(state: State) -> np.ndarray:
        return np.array([state.read("summary/POTENTIAL"), state.read("summary/CHARGE")])

    responses = session.responses(command, part="nodes")
    values = np.array([response.evaluate(both) for response in responses.values()])
    columns = {"VOLTAGE": values[:, 0], "CHARGE": values[:, 1]}
    labels = {"TIME": np.array(list(responses))[:, None], "ELECTRODE": list(request.electrodes)}
    scales = {name: float(np.abs(column).max()) for name, column in columns.items()}
    return Table(session.title("Electrodes", command), labels | columns, scales)
