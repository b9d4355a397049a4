"""What the commands that define members have in common."""

from collections.abc import Callable, Iterator

from solvia_py.deck.command import Command
from solvia_py.deck.layouts import RowTable
from solvia_py.design.diagrams import Buckling
from solvia_py.model.units import Units
from solvia_py.post.design.chain import Chain
from solvia_py.post.design.floors import qualified
from solvia_py.post.design.schedule import Loads, Outcome, Schedule
from solvia_py.post.session import Session


def buckling(command: Command, axis: str, chain: Chain) -> Buckling:
    return Buckling(command.get(f"L{axis}", chain.length), command[f"K{axis}"])


def strength(command: Command, name: str, units: Units, low: float, high: float) -> float:
    """A strength that must lie between these limits in ksi, which also catches a slip of units."""
    # The slack admits the round metric grades.
    if not 0.98 * low <= command[name] / units.ksi <= 1.02 * high:
        raise command.error(
            f"{name} must lie from {low * units.ksi:.4g} to {high * units.ksi:.4g} in the deck's "
            f"units, {units}",
            name,
        )
    return command[name]


def chains(session: Session, command: Command, table: RowTable) -> Iterator[tuple[int, int, Chain]]:
    """For each row: its index, its member's number, and the elements."""
    for row, ends in enumerate(session.nodes_in(table, "N1", "N2")):
        chain = Chain(session.model, ends, command["GROUP"], table.places[row])
        for node in chain.ends_in_a_span():
            session.report.warn(
                f"nothing holds node {node}, yet spans, unbraced lengths and deflections are "
                "measured from the member's ends; let it run from support to support",
                chain.place,
            )
        yield row, int(table["MEMBER"][row]), chain


def enlist(
    session: Session,
    number: int,
    chain: Chain,
    design: Callable[[Loads], Outcome],
    spectra: bool = False,
) -> None:
    """Put a member on the schedule, to be designed when a listing asks for it."""
    session.topic(Schedule).add(
        number, lambda loads: qualified(design(loads), chain), chain.place, spectra
    )
