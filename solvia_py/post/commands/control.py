"""The runs in use, the defaults of a script, and where its listings go."""

from pathlib import Path

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Text
from solvia_py.deck.languages import POST
from solvia_py.model.model import Model
from solvia_py.output.printer import writable
from solvia_py.post.session import RESPONSETYPE, TIME, Session


@POST.command(
    "DATABASE",
    "CREATE reads the last run, as does a script without this command. ADD reads all runs, which "
    "must share one mesh; their modes are numbered on from run to run.",
    Choice("ACTION", "CREATE ADD OPEN", "OPEN is the same as CREATE", "CREATE"),
)
def database(session: Session, command: Command) -> None:
    runs = session.all_runs if command["ACTION"] == "ADD" else session.all_runs[-1:]
    if not all(_same_mesh(run.model, session.model) for run in runs[:-1]):
        raise command.error("the runs of this database have different meshes and cannot be added")
    session.runs = runs


def _same_mesh(first: Model, second: Model) -> bool:
    """Stresses are derived with the last run's sections, so those must agree as well."""

    def arrays(model: Model) -> list[np.ndarray]:
        data = [v for b in model.blocks for v in vars(b.data).values() if isinstance(v, np.ndarray)]
        return [model.nodes.xyz, *(block.nodes for block in model.blocks), *data]

    ours, theirs = arrays(first), arrays(second)
    return len(ours) == len(theirs) and all(map(np.array_equal, ours, theirs))


@POST.command("SET", "Defaults for the commands that follow.", RESPONSETYPE, TIME)
def settings(session: Session, command: Command) -> None:
    if command.get("RESPONSETYPE", session.response_type) != session.response_type:
        session.response_type, session.time = command["RESPONSETYPE"], None
    session.time = command.get("TIME", session.time)


@POST.command("EGROUP n", "Element numbers that follow belong to this group.")
def element_group(session: Session, command: Command) -> None:
    session.zone_of_groups(np.array([command["N"]]), np.array([command.place]))
    session.current_group = command["N"]


@POST.command(
    "WRITE",
    "Copy the listings that follow to a file, in the format of standard output.",
    Text("FILENAME", "inside the working folder"),
)
def write(session: Session, command: Command) -> None:
    inputs = [session.database, *(Path(name) for name, _ in session.report.sources.files)]
    path = writable(command["FILENAME"], inputs)
    if not session.report.status:
        session.printer.copy_to(path)
