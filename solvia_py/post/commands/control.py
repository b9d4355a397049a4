"""The runs in use, the defaults of a script, and where its listings go."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Real, Text
from solvia_py.deck.languages import POST
from solvia_py.deck.layouts import Layout
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model
from solvia_py.output.printer import writable
from solvia_py.post.dynamics.histories import Weighted, history_request
from solvia_py.post.session import RESPONSETYPE, TIME, Session
from solvia_py.shared.disk_files import DISK_FILE
from solvia_py.store.database import Run


@POST.command(
    "DATABASE",
    "CREATE reads the last run, as does a script without this command. ADD reads all runs, which "
    "must share one mesh; their modes are numbered on from run to run.",
    Choice("ACTION", "CREATE ADD OPEN", "OPEN is the same as CREATE", "CREATE"),
    Choice(
        "NHIST-PORTHOLE",
        "YES COMBINATION",
        "histories are always read; COMBINATION sums those that the rows name, times their factors",
        "YES",
    ),
    rows=Layout(Real("FACTOR"), Text("LABEL", "as DISKFILE gave it in a deck")),
)
def database(session: Session, command: Command) -> None:
    runs = session.all_runs if command["ACTION"] == "ADD" else session.all_runs[-1:]
    session.combination = []
    if command["NHIST-PORTHOLE"] == "COMBINATION":
        session.combination = _combination(session, command)
        runs = [run for _, run in session.combination]
    elif session.history_label and command["ACTION"] != "ADD":
        runs = [_labelled(session, session.history_label, command.place)]
    _use(session, command, runs)


@POST.command(
    "DISKFILE",
    "Read the run whose time history has this label, in place of the last run.",
    DISK_FILE,
    Text("LABEL", "as DISKFILE gave it in a deck"),
)
def disk_file(session: Session, command: Command) -> None:
    command.given()
    _use(session, command, [_labelled(session, command["LABEL"], command.place_of("LABEL"))])
    session.history_label, session.combination = command["LABEL"], []


def _use(session: Session, command: Command, runs: Sequence[Run]) -> None:
    last = session.all_runs[-1]
    if not all(_same_mesh(run.model, last.model) for run in runs if run is not last):
        raise command.error("the runs of this database have different meshes and cannot be mixed")
    if not all(_same_shells(run.model, last.model) for run in runs if run is not last):
        raise command.error("the shells of these runs differ in material; use DATABASE CREATE")
    session.runs, session.model = runs, runs[-1].model


def _labelled(session: Session, label: str, place: int) -> Run:
    """A label that is used again passes to the later run."""
    requests = ((history_request(run), run) for run in session.all_runs)
    runs = {each.saving.label.upper(): run for each, run in requests if each and each.saving.label}
    return session.look_up(runs, label.upper(), "DISKFILE", place)


def _combination(session: Session, command: Command) -> list[Weighted]:
    table = command.table()
    rows = zip(table["FACTOR"].tolist(), table["LABEL"], table.places_of("LABEL"), strict=True)
    parts = [Weighted(factor, _labelled(session, str(name), at)) for factor, name, at in rows]
    requests = (history_request(run) for _, run in parts)
    if len({(each.steps, each.step_size) for each in requests if each}) > 1:
        raise command.error("these histories differ in NSTEP or DT, and cannot be combined")
    return parts


def _same_mesh(first: Model, second: Model) -> bool:
    """Stresses are derived with the last run's sections, so those must agree as well."""

    def arrays(model: Model) -> list[np.ndarray]:
        data = [v for b in model.blocks for v in vars(b.data).values() if isinstance(v, np.ndarray)]
        return [model.nodes.xyz, *(block.nodes for block in model.blocks), *data]

    ours, theirs = arrays(first), arrays(second)
    return len(ours) == len(theirs) and all(map(np.array_equal, ours, theirs))


def _same_shells(first: Model, second: Model) -> bool:
    """Their stresses and strains are derived with the last run's materials."""
    from solvia_py.elements.shell.section import section_of

    def constants(block: Block) -> np.ndarray:
        section = section_of(block.material, False, block.data.shear_factor)
        return np.concatenate([section.moduli, section.expansions, section.bounds], axis=None)

    return all(
        np.array_equal(constants(ours), constants(theirs), equal_nan=True)
        for ours, theirs in zip(first.blocks, second.blocks, strict=True)
        if ours.family == theirs.family and ours.family in ("shell", "revolution")
    )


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
