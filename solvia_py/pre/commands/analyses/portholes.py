"""Which results of a time history are saved."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Integer, Text
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.diagnostics import InputError
from solvia_py.model.histories import HISTORY_KINDS, Saving
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.analysis import Plan
from solvia_py.shared.disk_files import DISK_FILE

_RANGES = range(1, 6)
_SCANS = {"DISPSCAN": "DISPLACEMENT", "VELSCAN": "VELOCITY", "ACCSCAN": "ACCELERATION"}


class Portholes:
    def __init__(self) -> None:
        self.save_all = True
        self.ranges: dict[str, Command] = {}  # the latest NSAVESTEPS and ESAVESTEPS
        self.unknowns: dict[str, np.ndarray] = {}
        self.scanned: dict[str, bool] = {}
        self.label = ""

    def saving(self, steps: int) -> Saving:
        """The nodes of the last step are always saved."""
        return Saving(
            np.array([*self._steps("NSAVESTEPS", steps), (steps, steps, 1)]),
            np.array(self._steps("ESAVESTEPS", steps), int).reshape(-1, 3),
            self.unknowns,
            tuple(kind for kind, wanted in self.scanned.items() if wanted),
            self.label,
        )

    def _steps(self, name: str, steps: int) -> list[tuple[int, int, int]]:
        if (command := self.ranges.get(name)) is None:
            return [(0, steps, 1)] * self.save_all
        found = []
        for n in _RANGES:
            if command.given(f"FIRST{n}", f"LAST{n}", f"INCR{n}"):
                first, last = command[f"FIRST{n}"], min(command.get(f"LAST{n}", steps), steps)
                if first > last:
                    text = f"this range holds no step: it starts at {first} and ends at {last}"
                    raise InputError(text, command.place_of(f"FIRST{n}"))
                found.append((first, last, command[f"INCR{n}"]))
        return found


def _portholes(build: Builder, command: Command) -> Portholes:
    build.topic(Plan).history_places[command.name] = command.place
    return build.topic(Portholes)


@PRE.command(
    "PORTHOLE",
    "What a time history saves where NSAVESTEPS and ESAVESTEPS do not say.",
    Flag("SAVEDEFAULT", "YES saves every step; NO only the nodes of the last", True),
)
def porthole(build: Builder, command: Command) -> None:
    _portholes(build, command).save_all = command["SAVEDEFAULT"]


_RANGE_FIELDS = [
    field
    for n in _RANGES
    for field in (
        Integer(f"FIRST{n}", "the first step of a range; 0 is the start" * (n == 1), 0, least=0),
        Integer(f"LAST{n}", "its last; NSTEP unless given" * (n == 1), None, least=0),
        Integer(f"INCR{n}", "its increment" * (n == 1), 1),
    )
]


@PRE.command("NSAVESTEPS", "The steps whose results are saved for all nodes.", *_RANGE_FIELDS)
@PRE.command("ESAVESTEPS", "The steps whose results are saved for all elements.", *_RANGE_FIELDS)
def save_steps(build: Builder, command: Command) -> None:
    if not command.given():
        raise command.error(f"{command.name} needs FIRST1=, LAST1= or INCR1=")
    _portholes(build, command).ranges[command.name] = command


@PRE.command(
    "NHIST-PORTHOLE",
    "Save chosen results of nodes at every step, for NHISTORY and RESPONSE-SPECTRUM.",
    *(
        Choice(name, "ABSMAX NO", f"keep each node's peak {kind.lower()}, for LIST SCAN", "NO")
        for name, kind in _SCANS.items()
    ),
    rows=Layout(
        Integer("NODE"),
        Integer("DIRECTION", "1 to 6, in global axes", most=6),
        Choice("KIND", HISTORY_KINDS, "", "DISPLACEMENT"),
    ),
    late=True,
)
def node_porthole(build: Builder, command: Command) -> None:
    portholes, scans = _portholes(build, command), command.given(*_SCANS)
    portholes.scanned |= {_SCANS[name]: value == "ABSMAX" for name, value in scans.items()}
    table = command.table(may_be_empty=bool(scans))
    unknowns = 6 * build.nodes_in(table, "NODE") + table["DIRECTION"] - 1
    for kind in np.unique(table["KIND"]).tolist():
        earlier = portholes.unknowns.get(kind, np.zeros(0, int))
        portholes.unknowns[kind] = np.union1d(earlier, unknowns[table["KIND"] == kind])


@PRE.command(
    "DISKFILE",
    "Label this run's time history, so that POST can choose it or combine it with others. "
    "No file is made: all runs stay in the one database.",
    DISK_FILE,
    Text("LABEL"),
)
def disk_file(build: Builder, command: Command) -> None:
    command.given()
    _portholes(build, command).label = command["LABEL"]
