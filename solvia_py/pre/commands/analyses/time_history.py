"""Time histories: the integrator, the modes, the motion of the ground and the initial state."""

from dataclasses import replace
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.diagnostics import InputError
from solvia_py.model.analyses import Frequencies
from solvia_py.model.histories import GroundMotion, Method, StartValues, Superposition, TimeHistory
from solvia_py.model.records import join_rows
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.analysis import Plan
from solvia_py.pre.commands.analyses.portholes import Portholes
from solvia_py.pre.commands.loading.loads import FUNCTION, first_mentions, timing
from solvia_py.pre.mesh.selection import INPUT, node_rows, select_nodes
from solvia_py.shared.general import vector, vector_fields


class _Draft:
    def __init__(self) -> None:
        self.method = Method("NEWMARK", 0.25, 0.5)
        self.static_correction = 0  # the place of STATIC-CORRECTION=YES
        self.percents: dict[int, float] = {}  # by mode; 0 stands for all others
        self.damping_place = 0
        self.ground: list[GroundMotion] = []
        self.start: dict[str, list[StartValues]] = {}
        self.static_start = 0  # the place of INITIAL-CONDITIONS STATIC


@PRE.extend(
    "ANALYSIS",
    Choice(
        "METHOD",
        "NEWMARK WILSON HILBER-HUGHES CENTRAL-DIFFERENCE",
        "the integrator of a time history; NEWMARK unless given",
        None,
    ),
    Real("DELTA", "NEWMARK's factor for velocity; above 0.5 it damps", 0.5, least=0.5, most=1),
    Real("ALPHA", "NEWMARK's for displacement; (DELTA + 0.5)^2 / 4 unless given", None, least=0),
    Real("THETA", "for WILSON", 1.4, least=1.37, most=2),
    Real("GAMMA", "for HILBER-HUGHES, down to -1/3", -0.1, least=-0.33334, most=0),
    Flag("STATIC-CORRECTION", "with IMODS=1, add the static response of the modes left out"),
)
def integration(build: Builder, command: Command) -> None:
    draft = build.topic(_Draft)
    if any(name in command for name in ("METHOD", "DELTA", "ALPHA", "THETA", "GAMMA")):
        draft.method = _method(command.get("METHOD", draft.method.name), command)
        build.topic(Plan).history_places["the integrator"] = command.place
    if "STATIC-CORRECTION" in command:
        draft.static_correction = command.place * command["STATIC-CORRECTION"]
        build.topic(Plan).history_places["STATIC-CORRECTION"] = draft.static_correction


def _method(name: str, command: Command) -> Method:
    if name == "WILSON":
        return Method(name, 1 / 6, 0.5, theta=command["THETA"])
    if name == "HILBER-HUGHES":
        alpha = max(command["GAMMA"], -1 / 3)
        return Method(name, (1 - alpha) ** 2 / 4, 0.5 - alpha, alpha=alpha)
    if name == "CENTRAL-DIFFERENCE":
        return Method(name, 0.0, 0.5)
    return Method(name, command.get("ALPHA", (command["DELTA"] + 0.5) ** 2 / 4), command["DELTA"])


@PRE.command(
    "MODAL-DAMPING",
    "The damping of each mode in a time history with IMODS=1, in percent of critical. It adds to "
    "any other damping.",
    Real("PERCENT", "of the modes that no row names", 0.0, least=0),
    rows=Layout(Integer("MODE"), Real("PERCENT", least=0)),
)
def modal_damping(build: Builder, command: Command) -> None:
    draft, table = build.topic(_Draft), command.table(may_be_empty=True)
    if not len(table) and "PERCENT" not in command:
        raise command.error("MODAL-DAMPING needs PERCENT=, or rows of 'mode percent'")
    rows = dict(zip(table["MODE"].tolist(), table["PERCENT"].tolist(), strict=True))
    draft.percents, draft.damping_place = {0: command["PERCENT"], **rows}, command.place
    build.topic(Plan).history_places[command.name] = command.place


@PRE.command(
    "GROUND-ACCELERATION",
    "Shake all supports alike in a time history. Displacements and velocities are then relative "
    "to the ground, and accelerations are absolute. Several of these add up.",
    *vector_fields("{}", "X, Y, Z: the acceleration, which the time function scales"),
    FUNCTION,
    late=True,
)
def ground_acceleration(build: Builder, command: Command) -> None:
    if not command.given("X", "Y", "Z"):
        raise command.error("GROUND-ACCELERATION needs X=, Y= or Z=")
    motion = GroundMotion(timing(build, command)["function"], vector(command, "{}"), command.place)
    if motion.acceleration[build.restraints.suppressed[:3]].any():
        text = "the ground moves in a direction that MASTER IDOF holds, so it strains nothing there"
        build.report.warn(text, command.place)
    build.topic(_Draft).ground.append(motion)


_START: dict[str, Any] = {
    "rows": node_rows(
        Integer("DIRECTION", "1 to 6, in the node's skew axes if it has any", most=6), Real("VALUE")
    ),
    "late": True,
}


@PRE.command("INITIAL-CONDITIONS DISPLACEMENTS", "Displacements at time 0.", *INPUT, **_START)
@PRE.command("INITIAL-CONDITIONS VELOCITIES", "Velocities at time 0.", *INPUT, **_START)
def initial_values(build: Builder, command: Command) -> None:
    nodes, table = select_nodes(build, command)
    earlier = build.topic(_Draft).start.setdefault(command.variant, [])
    unknowns, values = 6 * nodes + table["DIRECTION"] - 1, table["VALUE"]
    known = [(each.unknowns, each.values) for each in earlier]
    new = first_mentions(build, known, unknowns, values, table.places, "initial value")
    earlier.append(StartValues(unknowns[new], values[new], table.places[new]))


@PRE.command(
    "INITIAL-CONDITIONS STATIC",
    "Start from static equilibrium under the loads at time 0, such as the structure's weight. "
    "Without this, those loads strike at time 0. Initial displacements add to that state.",
    late=True,
)
def static_start(build: Builder, command: Command) -> None:
    build.topic(_Draft).static_start = command.place


@PRE.command("DELETE INITIAL-CONDITIONS", "Remove the initial conditions given so far.", late=True)
def delete_start(build: Builder, command: Command) -> None:
    draft = build.topic(_Draft)
    draft.start, draft.static_start = {}, 0


@PRE.command("DELETE GROUND-ACCELERATION", "Remove the ground motion given so far.", late=True)
def delete_ground(build: Builder, command: Command) -> None:
    build.topic(_Draft).ground.clear()


def plan_history(build: Builder) -> None:
    if build.report.status:
        return
    plan, draft = build.topic(Plan), build.topic(_Draft)
    causes = [each.place for each in draft.ground]
    causes += [int(each[0].places[0]) for each in draft.start.values()]
    causes += [draft.static_start] * bool(draft.static_start)
    other = next((each for each in build.requests.values() if each.takes_loads), None)
    if other or not plan.dynamic_place or not (build.loads or causes):
        remedy = "this deck asks for another analysis" if other else "add ANALYSIS TYPE=DYNAMIC"
        if causes:
            raise InputError(f"this acts only in a time history; {remedy}", causes[0])
        for name, place in plan.history_places.items():
            if place:
                build.report.warn(f"{name} has no effect: the deck asks for no time history", place)
        return
    _check_history(build, plan)
    build.requests["time history"] = TimeHistory(
        plan.dynamic_place,
        plan.steps,
        plan.step_size,
        plan.steps_place,
        draft.method,
        _superposition(build, plan, draft),
        tuple(draft.ground),
        {kind: join_rows(parts) for kind, parts in draft.start.items()},
        bool(draft.static_start),
        build.topic(Portholes).saving(plan.steps),
    )


def _check_history(build: Builder, plan: Plan) -> None:
    if plan.cases:
        text = "a time history has no load cases; use time functions, or remove TYPE=DYNAMIC"
        raise InputError(text, min(plan.cases.values()))
    if not plan.step_size_given:
        raise InputError(
            "TYPE=DYNAMIC with loads asks for a time history, which needs MASTER NSTEP= DT=; "
            "for statics, remove TYPE=DYNAMIC",
            plan.dynamic_place,
        )
    for block in build.blocks:
        if block.material and block.material.hysteretic_damping:
            raise InputError(
                "HYSTERETIC-DAMPING has no meaning in a time history; for the same loss at the "
                "angular frequency omega, use VISCOUS-DAMPING = loss factor / omega",
                block.material.place,
            )


def _superposition(build: Builder, plan: Plan, draft: _Draft) -> Superposition | None:
    if not plan.superposed:
        if plan.mode_count:
            text = "NMODES has no effect without IMODS=1: this time history is integrated directly"
            build.report.warn(text, plan.dynamic_place)
        if place := draft.damping_place or draft.static_correction:
            raise InputError("this serves mode superposition only; add ANALYSIS IMODS=1", place)
        return None
    modes = build.requests.get("frequencies")
    if not isinstance(modes, Frequencies):
        if not plan.mode_count:
            raise InputError("IMODS=1 needs NMODES=, or FREQUENCIES", plan.dynamic_place)
        modes = Frequencies(plan.dynamic_place, plan.mode_count, False, False)
    count = plan.mode_count or modes.count
    if max(draft.percents, default=0) > count:
        text = f"mode {max(draft.percents)} is not among the {count} that are superposed"
        build.report.warn(text, draft.damping_place)
    percents = [draft.percents.get(mode + 1, draft.percents.get(0, 0.0)) for mode in range(count)]
    return Superposition(
        replace(modes, count=count), np.array(percents) / 100, bool(draft.static_correction)
    )
