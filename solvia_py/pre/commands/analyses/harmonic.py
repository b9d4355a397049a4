"""The steady response to harmonic loads."""

from dataclasses import replace

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, report_each
from solvia_py.diagnostics import AlreadyReported, InputError
from solvia_py.model.harmonic import ComplexHarmonic
from solvia_py.model.loads import BodyForce, Heating
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.analysis import Plan

MOST_STEPS = 100_000


class Phases(dict[int, tuple[float, int]]):
    """By time function, the degrees and their place."""


@PRE.command(
    "COMPLEX-HARMONIC",
    "Find the steady response to the loads, taken as amplitudes, at each of a series of "
    "frequencies. In time functions, and as TIME in POST, the frequency stands for time.",
    Choice(
        "INCREMENTATION",
        "LINEAR LOGARITHMIC",
        "steps of equal size, or of equal ratio",
        "LINEAR",
        aliases=["INTERVAL"],
    ),
    rows=Layout(
        Real("FREQUENCY", "in Hz", above=0),
        Integer("STEPS", "up to the frequency of the next row", 1, most=MOST_STEPS),
        Real("END", "in the last row: where its steps end", None, above=0),
    ),
)
def complex_harmonic(build: Builder, command: Command) -> None:
    table = command.table()
    ends, places, open_ended = table["FREQUENCY"], table.places, not table.given("END")[-1]
    if open_ended and table["STEPS"][-1] > 1:
        raise InputError("the last row needs a third value, where its steps end", places[-1])
    following = np.r_[ends[1:], table["END"][-1]]
    text = "a row ends where the next starts; remove its third value"
    faulty = report_each(
        build.report, table.given("END") & (table["END"] != following), places, text
    )
    if faulty | report_each(build.report, following <= ends, places, "frequencies must increase"):
        raise AlreadyReported
    spaced = np.linspace if command["INCREMENTATION"] == "LINEAR" else np.geomspace
    spans = list(zip(ends, following, table["STEPS"], strict=True))[: len(ends) - open_ended]
    steps = [spaced(start, end, count + 1)[1:] for start, end, count in spans]
    build.requests["harmonic"] = ComplexHarmonic(command.place, np.hstack([ends[0], *steps]), {})


@PRE.extend(
    "TIMEFUNCTION n", Real("PHASE", "in COMPLEX-HARMONIC, the degrees by which its loads lead", 0.0)
)
def phase(build: Builder, command: Command) -> None:
    build.topic(Phases)[command["N"]] = (command["PHASE"], command.place_of("PHASE"))


def _yield_to_statics(build: Builder) -> None:
    """Both would take the loads, so the one of the later run holds."""
    static, request = build.topic(Plan).static_place, build.requests.get("harmonic")
    if not (static and request) or build.is_inherited(static, request.place):
        return
    if not build.is_inherited(request.place, static):
        raise InputError("COMPLEX-HARMONIC takes the place of statics; remove one of them", static)
    del build.requests["harmonic"]


def plan_response(build: Builder) -> None:
    _yield_to_statics(build)
    phases, request = build.topic(Phases), build.requests.get("harmonic")
    report, plan = build.report, build.topic(Plan)
    if not isinstance(request, ComplexHarmonic):
        for degrees, place in phases.values():
            if degrees and not build.is_excused("COMPLEX-HARMONIC", None):
                report.error("PHASE has a meaning only with COMPLEX-HARMONIC", place)
        return
    radians = {number: float(np.radians(degrees)) for number, (degrees, _) in phases.items()}
    build.requests["harmonic"] = replace(request, phases=radians)
    for place in list(plan.cases.values())[:1]:
        report.error("COMPLEX-HARMONIC applies all loads together; remove LCASE", place)
    if plan.steps > 1 or plan.step_size != 1:
        report.error("COMPLEX-HARMONIC has no time steps; remove NSTEP and DT", plan.steps_place)
    if not build.loads and not report.status:
        report.error("COMPLEX-HARMONIC needs loads, which give the amplitudes", request.place)
    for load in build.loads:
        if isinstance(load, Heating) or (isinstance(load, BodyForce) and load.spin.any()):
            text = "temperature and spin are steady, so COMPLEX-HARMONIC cannot take them"
            raise InputError(f"{text}; solve them in a run of their own", load.places[0])
