"""Which analyses to run."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Code, Flag, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.diagnostics import InputError
from solvia_py.model.analyses import Frequencies, Statics
from solvia_py.pre.builder import Builder

MOST_STEPS = 10_000_000


class Plan:
    """What MASTER, ANALYSIS and LCASE say."""

    def __init__(self) -> None:
        self.steps, self.step_size = 1, 1.0
        self.steps_place, self.step_size_given = 0, False
        self.superposed, self.mode_count = False, 0  # IMODS=1, and NMODES
        self.history_places: dict[str, int] = {}  # of what only a time history uses; 0 if undone
        self.dynamic_place = 0  # of TYPE=DYNAMIC, if that is in force
        self.static_place = 0  # likewise, of TYPE=STATIC
        self.damping_place = 0  # of RAYLEIGH-DAMPING
        self.cases: dict[int, int] = {}  # number to place

    def times(self) -> np.ndarray:
        return self.step_size * np.arange(1, self.steps + 1)


@PRE.command(
    "MASTER",
    "Directions held at every node, and the time steps.",
    Code("IDOF", "1 holds that global direction everywhere, as in a plane model", None),
    Integer("NSTEP", "the number of steps; 1 unless given", None, most=MOST_STEPS),
    Real("DT", "the step, so that the times are DT, 2 DT and so on; 1 unless given", None, above=0),
)
def master(build: Builder, command: Command) -> None:
    plan = build.topic(Plan)
    if "IDOF" in command:
        build.restraints.suppressed = np.array(command["IDOF"])
    plan.steps, plan.step_size = command.get("NSTEP", plan.steps), command.get("DT", plan.step_size)
    if "NSTEP" in command or "DT" in command:
        plan.steps_place = command.place
    plan.step_size_given |= "DT" in command


@PRE.command(
    "ANALYSIS",
    "The kind of analysis. Without it, loads are solved by linear statics.",
    Choice(
        "TYPE",
        "STATIC DYNAMIC",
        "DYNAMIC with loads is a time history; FREQUENCIES needs neither",
        None,
    ),
    Choice("MASSMATRIX", "CONSISTENT LUMPED", "CONSISTENT unless given", None),
    Flag("SPARSE", no_effect=True),
    Integer(
        "IMODS", "1 makes a time history superpose modes; 0 and 2 do not", None, least=0, most=2
    ),
    Integer("NMODES", "how many it superposes; NEIG unless given", None, aliases=["NMODS"]),
)
def analysis(build: Builder, command: Command) -> None:
    plan = build.topic(Plan)
    if "TYPE" in command:
        plan.dynamic_place = command.place * (command["TYPE"] == "DYNAMIC")
        plan.static_place = command.place * (command["TYPE"] == "STATIC")
    if "IMODS" in command:
        plan.superposed = command["IMODS"] == 1
        plan.history_places["IMODS=1"] = command.place * plan.superposed
    plan.mode_count = command.get("NMODES", plan.mode_count)
    if "MASSMATRIX" in command:
        build.lumped_mass = command["MASSMATRIX"] == "LUMPED"


@PRE.command(
    "FREQUENCIES",
    "Find the lowest natural frequencies and their shapes.",
    Choice(
        "METHOD",
        "SUBSPACE-ITERATION DETERMINANT-SEARCH LANCZOS",
        "the method is always Lanczos",
        synonyms={"SUBSPACE-ITERATIONS": "SUBSPACE-ITERATION"},
        no_effect=True,
    ),
    Integer("NEIG", "the number of modes", 1),
    Flag("RIGIDMODES", "modes of zero frequency are meant, and need no warning"),
    Flag("MODALSTRESSES", "store the element results of each mode", True),
    Real("SSTOL", no_effect=True),
    Real("FSHIFT", "the lowest modes are found whatever the shift", most=0, no_effect=True),
    Integer("NQ", no_effect=True),
    Integer("IACCN", least=0, no_effect=True),
    aliases=["FREQUENCY"],
)
def frequencies(build: Builder, command: Command) -> None:
    build.requests["frequencies"] = Frequencies(
        command.place, command["NEIG"], command["RIGIDMODES"], command["MODALSTRESSES"]
    )


def plan_statics(build: Builder) -> None:
    """Statics takes the loads that no other analysis has taken."""
    plan = build.topic(Plan)
    if build.report.status or any(each.takes_loads for each in build.requests.values()):
        return
    if plan.dynamic_place and not build.requests:
        raise InputError(
            "TYPE=DYNAMIC has nothing to compute; add loads, GROUND-ACCELERATION or "
            "INITIAL-CONDITIONS for a time history, or FREQUENCIES",
            plan.dynamic_place,
        )
    if build.loads or not build.requests:
        if not build.loads:
            build.report.warn("the deck has no loads and asks for no frequencies")
        times = np.array(sorted(plan.cases), float) if plan.cases else plan.times()
        build.requests = {"statics": Statics(0, times), **build.requests}


def check_cases(build: Builder) -> None:
    report, plan = build.report, build.topic(Plan)
    if not plan.cases:
        return
    if plan.steps > 1 or plan.step_size != 1:
        report.error("a deck with LCASE has no time steps; remove NSTEP and DT", plan.steps_place)
    for function in build.time_functions.values():
        report.error("a deck with LCASE has no time functions", function.place)
    for load in [load for load in build.loads if not load.case][:1]:
        report.error("this load belongs to no case; put an LCASE before it", load.places[0])
    loaded = {load.case for load in build.loads}
    for case, place in plan.cases.items():
        if case not in loaded and not report.status:
            report.warn(f"load case {case} has no loads", place)
