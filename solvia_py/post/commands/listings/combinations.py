"""Combinations of load cases."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import POST
from solvia_py.deck.layouts import Layout
from solvia_py.diagnostics import InputError
from solvia_py.output.table import Table, stacked
from solvia_py.post import nodal
from solvia_py.post.commands.curves import ELEMENT_POINT
from solvia_py.post.dynamics.oscillation import HARMONIC_TYPES
from solvia_py.post.responses import Combined, Peak, Quantity, Response, State
from solvia_py.post.session import RESPONSE_TYPES, Session
from solvia_py.post.views.view import one_point


def _largest_in_size(values: np.ndarray) -> np.ndarray:
    return np.take_along_axis(values, np.abs(values).argmax(axis=0)[None], axis=0)[0]


def _one_in_full(share: float) -> Callable[[np.ndarray], np.ndarray]:
    """The worst of all ways to take one part in full and a share of the others."""
    return lambda values: (1 - share) * abs(values).max(axis=0) + share * abs(values).sum(axis=0)


RULES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "ADD": lambda values: values.sum(axis=0),
    "SRSS": lambda values: np.sqrt((values**2).sum(axis=0)),
    "ABS": lambda values: np.abs(values).sum(axis=0),
    "THIRTYPERCENT": _one_in_full(0.3),
    "FORTYPERCENT": _one_in_full(0.4),
    "MAX": lambda values: values.max(axis=0),
    "MIN": lambda values: values.min(axis=0),
    "ABSMAX": _largest_in_size,
    "ADDIFPOSITIVE": lambda values: np.maximum(values, 0).sum(axis=0),
    "ADDIFNEGATIVE": lambda values: np.minimum(values, 0).sum(axis=0),
}
_SIGNLESS = ("SRSS", "ABS", "THIRTYPERCENT", "FORTYPERCENT")
_ROWS = Layout(
    Real("TIME", "a load case, or whatever SOURCE counts"),
    Real("FACTOR", "", 1.0),
    Choice(
        "SOURCE", RESPONSE_TYPES, "", "TIMERESULTS", synonyms={"COMBINATION": "CASECOMBINATION"}
    ),
)
_CONDITION = Choice("FUNCTION", "ADDIFPOSITIVE ADDIFNEGATIVE", "the sign that admits a case")


class Part(NamedTuple):
    source: str
    time: float
    factor: float
    response: Response


class Combination(NamedTuple):
    function: str
    parts: list[Part]
    response: Response


class Combinations(dict[int, Combination]):
    pass


# Stored results come before combinations, so that defining one does not change the default.
RESPONSE_TYPES.update(HARMONIC_TYPES)
RESPONSE_TYPES["CASECOMBINATION"] = lambda session: {
    float(number): each.response for number, each in session.topic(Combinations).items()
}


def _parts(session: Session, command: Command) -> list[Part]:
    table, parts = command.table(), []
    for source, time, factor, place in zip(
        table["SOURCE"], table["TIME"], table["FACTOR"], table.places, strict=True
    ):
        time, response = session.response_at(source, time, place)
        if factor < 0 and not isinstance(response, State | Peak):
            raise InputError(
                "an envelope or an SRSS has no sign to reverse; use FUNCTION=MIN", place
            )
        parts.append(Part(source, time, float(factor), response))
    return parts


def _define(session: Session, command: Command, function: str, parts: list[Part]) -> None:
    combinations = session.topic(Combinations)
    if command["N"] in combinations:
        raise command.error(f"CASE-COMBINATION {command['N']} is defined twice")
    states = [p.response.scaled(p.factor) for p in parts if isinstance(p.response, State)]
    others = [(p.factor, p.response) for p in parts if not isinstance(p.response, State)]
    peaks = [p.response.scaled(p.factor) for p in parts if isinstance(p.response, Peak)]
    if function == "ADD":
        if len({np.sign(peak.factor) for peak in peaks} - {0}) > 1:
            raise command.error(
                "peaks have no sign, so one cannot cancel another; give their factors one sign"
            )
        total = State(term for state in states for term in state.terms)
        response: Response = (
            Combined([(1.0, total)] * bool(states) + others, RULES["ADD"]) if others else total
        )
    else:
        response = Combined([(p.factor, p.response) for p in parts], RULES[function])
    only_peaks = len(peaks) == len(parts) and min(peak.factor for peak in peaks) >= 0
    if only_peaks or (peaks and function in _SIGNLESS):
        response = Peak(response, State(term for peak in peaks for term in peak.sample.terms))
    combinations[command["N"]] = Combination(function, parts, response)


@POST.command(
    "CASE-COMBINATION n STANDARD",
    "Combine factored load cases, or earlier combinations. SET RESPONSETYPE=CASECOMBINATION shows "
    "it as TIME n. Every rule but ADD acts on each listed value by itself, so those values need "
    "not occur together. A MODAL-COMBINATION or an AMPLITUDE adds its size, or with a negative "
    "factor subtracts it.",
    Choice(
        "FUNCTION",
        list(RULES),
        "a sum; the root of the sum of squares; the sum of sizes; the largest size plus 30% or 40% "
        "of the others; three envelopes; the sum of the positive or the negative values",
        "ADD",
        synonyms={"LINEAR": "ADD", "ENVELOPE": "ABSMAX"},
    ),
    rows=_ROWS,
    default=True,
)
def standard(session: Session, command: Command) -> None:
    _define(session, command, command["FUNCTION"], _parts(session, command))


def _conditional(session: Session, command: Command, quantity: Quantity) -> None:
    sign, parts = 1 if command["FUNCTION"] == "ADDIFPOSITIVE" else -1, _parts(session, command)
    if not all(isinstance(part.response, State) for part in parts):
        raise command.error("a conditional combination takes load cases and their sums only")
    values = np.array([part.factor * part.response.evaluate(quantity).item() for part in parts])
    admitted = sign * values > 1e-12 * np.abs(values).max()
    if not admitted.any():
        session.report.note("no case has that sign, so this combination is zero", command.place)
    factored = zip(parts, admitted, strict=True)
    _define(session, command, "ADD", [p._replace(factor=p.factor * keep) for p, keep in factored])


@POST.command(
    "CASE-COMBINATION n EPK-CONDITIONAL",
    "Add those whole load cases in which one element result has the given sign.",
    _CONDITION,
    *ELEMENT_POINT,
    rows=_ROWS,
)
def element_conditional(session: Session, command: Command) -> None:
    _conditional(session, command, one_point(session, command))


@POST.command(
    "CASE-COMBINATION n NODE-CONDITIONAL",
    "Add those whole load cases in which one nodal result has the given sign.",
    _CONDITION,
    Integer("NODE"),
    nodal.DIRECTION,
    nodal.KIND,
    rows=_ROWS,
)
def node_conditional(session: Session, command: Command) -> None:
    quantity = nodal.nodal_quantity(session, command, np.array([session.node(command, "NODE")]))
    index = nodal.component(command)
    _conditional(session, command, lambda state: quantity(state)[:, index])


@POST.command("LIST CASE-COMBINATION", "List the cases and factors that each combination took.")
def list_combinations(session: Session, command: Command) -> list[Table]:
    if not session.topic(Combinations):
        raise command.error("no CASE-COMBINATION is defined")
    return stacked(
        [
            Table(
                "Case combinations",
                {
                    "COMBINATION": number,
                    "FUNCTION": each.function,
                    "SOURCE": [part.source for part in each.parts],
                    "TIME": [part.time for part in each.parts],
                    "FACTOR": [part.factor for part in each.parts],
                },
            )
            for number, each in sorted(session.topic(Combinations).items())
        ]
    )
