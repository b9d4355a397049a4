"""Listings of substructures, Guyan reduction and cyclic symmetry."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.languages import POST
from solvia_py.model.reduction import Condensation
from solvia_py.output.table import Table
from solvia_py.post.session import Session


def _last_summary(
    session: Session, command: Command, series: str, name: str, needs: str
) -> dict[str, np.ndarray]:
    path = f"summary/{name}"
    for each in session.series(series)[-1:]:
        if path in each:
            return dict(zip(each.columns(path), each.read(path).T, strict=True))
    raise command.error(f"the database holds no such results; the deck needs {needs}")


def _mode_table(session: Session, title: str, columns: dict[str, np.ndarray]) -> Table:
    hertz = session.series("modes")[-1].read("summary/OMEGA")[:, 0] / (2 * np.pi)
    return Table(title, {"MODE": np.arange(1, len(hertz) + 1), "FREQUENCY": hertz, **columns})


@POST.command(
    "LIST SUBSTRUCTURES",
    "List how often each substructure is placed and condensed, the nodes through which it acts on "
    "the rest, and the unknowns that all its placements take out of the model.",
)
def list_substructures(session: Session, command: Command) -> Table:
    sizes = _last_summary(session, command, "substructures", "SIZES", "SUBSTRUCTURE and statics")
    analyses = session.series("substructures")[-1].run.model.analyses
    request = next(each for each in analyses if isinstance(each, Condensation))
    names = [each.name for each in request.substructures]
    return Table("Substructures", {"NAME": names} | {n: v.astype(int) for n, v in sizes.items()})


@POST.command(
    "LIST GUYAN",
    "List for each mode the estimated fraction by which its frequency is too high (ERROR), and its "
    "RATIO to the lowest frequency with the masters held.",
)
def list_guyan(session: Session, command: Command) -> Table:
    quality = _last_summary(session, command, "modes", "GUYAN", "GUYAN")
    return _mode_table(session, "Guyan reduction", quality)


@POST.command("LIST CYCLIC", "List the harmonic index of each mode of a cyclic structure.")
def list_cyclic(session: Session, command: Command) -> Table:
    found = _last_summary(session, command, "modes", "CYCLIC", "CYCLIC and FREQUENCIES")
    return _mode_table(session, "Cyclic modes", {"HARMONIC": found["HARMONIC"].astype(int)})
