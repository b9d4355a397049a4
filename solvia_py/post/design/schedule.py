"""What a script has asked to be designed, and under which loads."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Integer, Real
from solvia_py.design.findings import Finding
from solvia_py.diagnostics import AlreadyReported, InputError
from solvia_py.model.units import Units
from solvia_py.output.table import Table
from solvia_py.plot.figure import Chart
from solvia_py.post.design.cases import Case
from solvia_py.post.responses import Response
from solvia_py.post.session import Session

MEMBER_ENDS = (Integer("MEMBER", "its number"), Integer("N1", "its ends"), Integer("N2"))
SLAB_STEEL = ("ASTOPX", "ASTOPY", "ASBOTTOMX", "ASBOTTOMY")
GROUP = Integer("GROUP", "the element group, where several lie on the line", None)
FRAME = Choice(
    "FRAME",
    "BRACED SWAY",
    "needed for compression; a SWAY frame is checked only after ANALYSIS PDELTA=YES",
    None,
)
CANTILEVER = Flag("CANTILEVER", "N2 is a free tip, though something hangs from it")


def buckling_fields(axis: str, meaning: str) -> tuple[Real, Real]:
    return (
        Real(
            f"L{axis}", f"unbraced length for {meaning}; the member's unless given", None, above=0
        ),
        Real(f"K{axis}", "its effective length factor; 1 unless given", None, above=0),
    )


class Loads(NamedTuple):
    strength: dict[float, Case]
    sustained: dict[float, Case]  # the lasting part of some of those
    service: list[tuple[Case, float]]  # each with the length over the deflection allowed
    shaking: dict[float, Response]  # the sizes that spectra add to some of `strength`, either way

    def require_static(self, place: int) -> None:
        for number in self.shaking:
            raise InputError(
                f"combination {number:g} holds a spectrum, which only steel members take; design "
                "concrete under equivalent static forces",
                place,
            )


class Outcome(NamedTuple):
    code: str
    section: str
    findings: Sequence[Finding]
    elements: np.ndarray  # their keys
    remark: str = ""
    reinforcement: Callable[[Command], Table] | None = None
    interaction: Callable[[], Chart] | None = None
    contours: Mapping[str, np.ndarray] | None = None  # of values that differ between elements


class Schedule:
    def __init__(self) -> None:
        self.loads = Loads({}, {}, [], {})
        self.members: dict[int, Callable[[Loads], Outcome]] = {}
        self.outcomes: dict[int, Outcome] = {}  # kept until the loads change

    def add(
        self, number: int, design: Callable[[Loads], Outcome], place: int, spectra: bool = False
    ) -> None:
        """With `spectra`, the design allows for `Loads.shaking`."""

        def checked(loads: Loads) -> Outcome:
            if not spectra:
                loads.require_static(place)
            return design(loads)

        if self.members.setdefault(number, checked) is not checked:
            raise InputError(f"member {number} is defined twice", place)


_DEFINING = ("DESIGN-LOADS", "STEEL-MEMBERS", "CONCRETE-BEAMS", "CONCRETE-COLUMNS", "CONCRETE-SLAB")


def outcomes(session: Session, command: Command) -> dict[int, Outcome]:
    """Of the member that MEMBER= names, or of all."""
    schedule = session.topic(Schedule)
    if any(name in _DEFINING for name, _ in session.excused):
        raise AlreadyReported
    if not schedule.members:
        raise command.error(f"nothing is to be designed; use {', '.join(_DEFINING[1:])}")
    if not schedule.loads.strength:
        raise command.error("design needs factored combinations; name them in DESIGN-LOADS")
    chosen = [command.get("MEMBER")] if "MEMBER" in command else sorted(schedule.members)
    for number in chosen:
        if number not in schedule.outcomes:
            design = session.look_up(schedule.members, number, "member", command.place_of("MEMBER"))
            schedule.outcomes[number] = design(schedule.loads)
    return {number: schedule.outcomes[number] for number in chosen}


def units_of(session: Session, command: Command) -> Units:
    if session.model.units is None:
        raise command.error("design needs the deck's UNITS, such as UNITS KIP IN; add them there")
    if session.model.solvia99:
        raise command.error("design needs exact beam forces; run the deck without --solvia99")
    return session.model.units
