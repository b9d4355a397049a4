"""Buckling factors, and the summaries and limits of nonlinear statics and inertia relief."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.languages import POST
from solvia_py.output.table import Table
from solvia_py.post.commands.listings.combinations import Combinations
from solvia_py.post.commands.listings.summaries import mode_labels, summary
from solvia_py.post.responses import State
from solvia_py.post.session import Session

NONLINEAR = "summary/NONLINEAR"
ENVELOPES = ("MAX", "MIN", "ABSMAX")


@POST.command(
    "BUCKLING-LOADS",
    "List the factors on the loads at which the structure buckles; a negative one is for the "
    "loads reversed. RESPONSETYPE=BUCKLINGMODE shows the modes.",
)
def buckling_loads(session: Session, command: Command) -> Table:
    factors = summary(session, command, "buckling", "FACTOR", "the deck needs BUCKLING-LOADS")[:, 0]
    labels = mode_labels(session, command, "buckling", len(factors))
    columns = {"MODE": labels["MODE"], "FACTOR": factors} | labels
    return Table("Buckling load factors", columns, {"FACTOR": 0.0})


def _by_step(session: Session, command: Command, path: str, remedy: str) -> dict[str, np.ndarray]:
    if not (found := [each for each in session.series("static") if path in each]):
        raise command.error(f"the database holds no such results; the deck needs {remedy}")
    values = np.concatenate([each.read(path) for each in found])
    times = np.concatenate([each.times for each in found])
    return {"TIME": times, **dict(zip(found[0].columns(path), values.T, strict=True))}


@POST.command(
    "LIST ITERATIONS",
    "List, for each nonlinear step, the number of solutions that it took, and how many one-way "
    "members and points of one-way foundations are slack.",
)
def list_iterations(session: Session, command: Command) -> Table:
    found = _by_step(session, command, NONLINEAR, "PDELTA or one-way members")
    counts = {name: found[name].astype(int) for name in ("ITERATIONS", "SLACK")}
    return Table("Iterations", {"TIME": found["TIME"], **counts})


@POST.command(
    "LIST INERTIA-RELIEF",
    "List the acceleration of the centre of mass, and the angular acceleration, of each step.",
)
def list_inertia_relief(session: Session, command: Command) -> Table:
    found = _by_step(session, command, "summary/ACCELERATION", "ANALYSIS INERTIA-RELIEF=YES")
    names, lever = list(found)[1:], np.repeat([1.0, session.nodes.size], 3)
    size = (np.abs([found[name] for name in names]).max(axis=1) * lever).max()
    return Table("Rigid-body acceleration", found, dict(zip(names, size / lever, strict=True)))


def _refuse_superposition(session: Session, command: Command) -> None:
    """An envelope picks one true state for each value; any sum or multiple is no state at all."""
    nonlinear: list[bool] = []

    def note(state: State) -> np.ndarray:
        nonlinear.extend(NONLINEAR in term.series for term in state.terms)
        return np.zeros(1)

    combinations = session.topic(Combinations)
    combination = combinations[command["N"]]
    for part in combination.parts:
        part.response.evaluate(note)
        alone = combination.function in ENVELOPES or (
            combination.function == "ADD" and len(combination.parts) == 1
        )
        if any(nonlinear) and not (alone and part.factor == 1):
            del combinations[command["N"]]
            raise command.error(
                "results of P-delta or of one-way members cannot be added up or scaled; declare "
                "the sum in the deck with LCOMBINATION, or take an envelope with FUNCTION=MAX, "
                "MIN or ABSMAX"
            )
        nonlinear.clear()


for _form in ("STANDARD", "EPK-CONDITIONAL", "NODE-CONDITIONAL"):
    POST.extend(f"CASE-COMBINATION n {_form}")(_refuse_superposition)
