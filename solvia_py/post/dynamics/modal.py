"""The stored modes and their damping, for the commands that superpose them."""

from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer
from solvia_py.diagnostics import listing
from solvia_py.model.model import Model
from solvia_py.post.responses import Term
from solvia_py.post.session import Session

MODE_OPTIONS = (
    Integer("DAMPING", "the number of a DAMPING table", 1),
    Integer("MSTART", "the first mode to take", 1),
    Integer("MEND", "the last mode to take; all unless given", None),
)


class DampingTables(dict[int, dict[int, float]]):
    """By table and mode, the fraction of critical damping."""


class Modes(NamedTuple):
    numbers: np.ndarray
    terms: list[Term]
    omega: np.ndarray
    participation: np.ndarray  # (mode, 6)
    movable: np.ndarray  # (mode, 6) the mass that can move in that mode's run


def chosen_modes(session: Session, command: Command) -> Modes:
    """Those from MSTART to MEND, numbered on through the runs in use."""
    if not (found := session.series("modes")):
        raise command.error(f"{command.name} needs modes; add FREQUENCIES to the deck")
    terms = [Term(series, step) for series in found for step in range(len(series.times))]
    first, last = command["MSTART"], command["MEND"] or len(terms)
    if last > len(terms):
        raise command.error(f"the last mode is {len(terms)}; lower MEND or raise NEIG", "MEND")
    if first > last:
        raise command.error(f"MSTART lies beyond the last mode taken, {last}", "MSTART")
    if _has_damping(session.model):
        session.report.warn(
            f"{command.name} damps each mode by its percentage alone, and leaves out the model's "
            "dashpots, RAYLEIGH-DAMPING and material damping",
            command.place,
        )
    span = slice(first - 1, last)
    omega, participation, movable = (
        np.concatenate([series.read(f"summary/{name}") for series in found])[span]
        for name in ("OMEGA", "PARTICIPATION", "MOVABLE-MASS")
    )
    return Modes(np.arange(first, last + 1), terms[span], omega[:, 0], participation, movable)


def _has_damping(model: Model) -> bool:
    materials = [block.material for block in model.blocks if block.material]
    return (
        any(model.rayleigh)
        or any(each.viscous_damping or each.hysteretic_damping for each in materials)
        or any(block.family == "spring" and block.data.damping.any() for block in model.blocks)
    )


def modal_damping(session: Session, command: Command, modes: Modes) -> np.ndarray:
    """Fractions of critical, from the table that DAMPING= names."""
    number, place = command["DAMPING"], command.place_of("DAMPING")
    table = session.look_up(session.topic(DampingTables), number, "DAMPING", place)
    if missing := [str(mode) for mode in modes.numbers if mode not in table]:
        raise command.error(
            f"DAMPING {number} has no row for mode {listing(missing)}; add rows, or lower MEND",
            "DAMPING",
        )
    return np.array([table[mode] for mode in modes.numbers])
