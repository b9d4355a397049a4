"""Load combinations, P-delta, one-way members, buckling, prestress and inertia relief."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Flag, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, report_each
from solvia_py.diagnostics import InputError, listing
from solvia_py.model.analyses import Frequencies, Statics
from solvia_py.model.loads import BodyForce
from solvia_py.model.stability import (
    Buckling,
    CombinedStatics,
    Conditions,
    LoadCombination,
    NonlinearStatics,
    OneWay,
    PrestressedFrequencies,
)
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.analysis import Plan
from solvia_py.pre.commands.groups.trusses import behaviour

SENSES = {"TENSION": 1, "COMPRESSION": -1}
_TWISTING = "moments, torque and twist count in the geometric stiffness of beams"
_LOADS = "a load case, a combination or a time; needed if there are several"


class Wishes:
    """What the deck asks for. An option that is in force is held as its place."""

    def __init__(self) -> None:
        self.options = dict.fromkeys(("PDELTA", "TWISTING", "INERTIA-RELIEF"), 0)
        self.combinations: dict[int, Command] = {}
        self.rows: dict[int, tuple[LoadCombination, np.ndarray]] = {}
        self.buckling: Command | None = None
        self.prestress: Command | None = None


@PRE.extend(
    "ANALYSIS",
    Flag("PDELTA", "second-order statics: equilibrium in the displaced position", None),
    Flag("TWISTING", f"for PDELTA and PRESTRESS: {_TWISTING}; else only axial force does", None),
    Flag("INERTIA-RELIEF", "the model accelerates in the rigid motions that are left free", None),
)
def analysis(build: Builder, command: Command) -> None:
    options = build.topic(Wishes).options
    for name, value in command.given(*options).items():
        options[name] = command.place_of(name) * value


@PRE.extend(
    "FREQUENCIES",
    Flag("PRESTRESS", "the stresses of the loads stiffen or soften the structure"),
    Real("LCASE", f"for PRESTRESS: {_LOADS}", None),
    Flag("SPINSOFTENING", "for PRESTRESS: a centrifugal load grows as mass moves outward", True),
)
def frequencies(build: Builder, command: Command) -> None:
    build.topic(Wishes).prestress = command if command["PRESTRESS"] else None
    if command["PRESTRESS"]:
        command.given("LCASE", "SPINSOFTENING")


@PRE.command(
    "BUCKLING-LOADS",
    "Find the lowest positive factors on the loads at which the structure buckles, and the modes.",
    Integer("NEIG", "the number of modes", 1),
    Real("LCASE", f"the loads that the factor multiplies: {_LOADS}", None),
    Real("CONSTANT", "likewise, loads that act as well and are not multiplied", None),
    Flag("TWISTING", f"{_TWISTING}, so that lateral-torsional buckling is found", True),
    Flag(
        "FOLLOWER", "pressure on faces and edges stays normal to them; else it keeps its direction"
    ),
)
def buckling_loads(build: Builder, command: Command) -> None:
    command.given()
    build.topic(Wishes).buckling = command


@PRE.command(
    "LCOMBINATION n",
    "A sum of factored load cases that is solved as one, and is TIME n in POST. With PDELTA or "
    "one-way members, a deck that has combinations solves only those.",
    rows=Layout(Integer("LCASE"), Real("FACTOR", "", 1.0)),
)
def load_combination(build: Builder, command: Command) -> None:
    wishes, number, table = build.topic(Wishes), command["N"], command.table()
    if number in wishes.combinations and not build.is_reopened(command):
        raise command.error(f"LCOMBINATION {number} is defined twice")
    wishes.combinations[number] = command
    wishes.rows[number] = (LoadCombination(table["LCASE"], table["FACTOR"]), table.places)


def _founded_group(build: Builder, command: Command) -> None:
    """The group keeps BEHAVIOUR among its options, where `_one_way` finds it."""


for _family in ("SHELL", "PLATE"):
    _sense = behaviour("of the foundation; the ground lies on the side of -t")
    PRE.extend(f"EGROUP n {_family}", _sense)(_founded_group)


def _combinations(build: Builder) -> dict[int, LoadCombination]:
    wishes, cases = build.topic(Wishes), build.topic(Plan).cases
    for number, (combination, places) in wishes.rows.items():
        if number in cases:
            text = f"{number} is the number of a load case; give the combination another"
            build.report.error(text, wishes.combinations[number].place)
        known = f"use {listing(sorted(cases), last='or')}" if cases else "the deck has no LCASE"
        unknown = ~np.isin(combination.cases, list(cases))
        report_each(build.report, unknown, places, f"this load case is not defined; {known}")
    return {number: wishes.rows[number][0] for number in sorted(wishes.rows)}


def _one_way(build: Builder) -> Iterator[OneWay]:
    for group in build.groups.values():
        if not (sense := SENSES.get(group.options.get("BEHAVIOUR", ""))):
            continue
        blocks = [(i, b) for i, b in enumerate(build.blocks) if b.group == group.number]
        for index, block in blocks:
            if block.family == "beam":
                acts = block.data.foundation[:, 1:3].any()
            else:
                acts = not hasattr(block.data, "foundation") or block.data.foundation.any()
            if acts:
                blocks = []
                yield OneWay(index, sense)
        if blocks:
            raise InputError(
                f"BEHAVIOUR is that of the foundation, and group {group.number} rests on none; "
                "for one-way members use a TRUSS or SPRING group",
                group.place,
            )


def plan_stability(build: Builder) -> None:
    """Runs after the other analyses are planned, and puts its own requests in their place."""
    if build.report.status:
        return
    wishes, options = build.topic(Wishes), build.topic(Wishes).options
    conditions = Conditions(
        _combinations(build),
        tuple(_one_way(build)),
        bool(options["PDELTA"]),
        bool(options["TWISTING"]),
    )
    nonlinear = {"PDELTA": options["PDELTA"]} if conditions.pdelta else {}
    for each in conditions.one_way[:1]:
        nonlinear["BEHAVIOUR"] = build.groups[build.blocks[each.block].group].place
    stressed = {"BUCKLING-LOADS": wishes.buckling, "PRESTRESS": wishes.prestress}
    in_use = nonlinear | {name: each.place for name, each in stressed.items() if each}
    if options["INERTIA-RELIEF"]:
        for name, place in in_use.items():
            raise InputError(f"{name} cannot go with INERTIA-RELIEF; remove one of them", place)
        in_use["INERTIA-RELIEF"] = options["INERTIA-RELIEF"]
    for command in list(wishes.combinations.values())[:1]:
        in_use["LCOMBINATION"] = command.place
    if options["TWISTING"] and not (conditions.pdelta or wishes.prestress):
        build.report.warn("TWISTING has no effect without PDELTA or PRESTRESS", options["TWISTING"])
    if in_use:
        _refuse_others(build, in_use)
        _plan_statics(build, conditions, nonlinear)


def _refuse_others(build: Builder, in_use: dict[str, int]) -> None:
    for name, place in in_use.items():
        for request in build.requests.values():
            if request.takes_loads and not isinstance(request, Statics):
                other = request.title
                text = f"{name} needs static loads, and the {other} analysis cannot honour it"
                raise InputError(f"{text}; remove it, or use two decks", place)
        if not build.loads and name != "BEHAVIOUR":
            raise InputError(f"{name} needs loads, and the deck has none", place)
        if build.solvia99 and name in ("PDELTA", "BEHAVIOUR", "PRESTRESS"):
            raise InputError(
                f"{name} cannot go with --solvia99, whose forces do not balance", place
            )
    modal = build.requests.get("frequencies")
    if modal and "PRESTRESS" not in in_use:
        effects = {
            "BEHAVIOUR": "take all one-way members as engaged both ways, and all gaps as closed",
            "PDELTA": "are those of the unloaded structure",
        }
        for name in (name for name in effects if name in in_use):
            text = f"the frequencies {effects[name]}; PRESTRESS=YES finds them under the loads"
            build.report.warn(text, modal.place)


def _plan_statics(build: Builder, conditions: Conditions, nonlinear: dict[str, int]) -> None:
    wishes, requests, statics = build.topic(Wishes), build.requests, build.requests.get("statics")
    if not isinstance(statics, Statics):
        return
    combinations, relief = conditions.combinations, wishes.options["INERTIA-RELIEF"]
    times = np.union1d(statics.times, list(combinations))
    if nonlinear:
        solved = np.array(list(combinations), float) if combinations else times
        requests["statics"] = NonlinearStatics(max(nonlinear.values()), solved, conditions)
        used = [case for each in combinations.values() for case in each.cases]
        for case, place in build.topic(Plan).cases.items():
            if combinations and case not in used:
                text = f"load case {case} is in no combination, so it has no static solution"
                build.report.warn(text, place)
    elif combinations or relief:
        requests["statics"] = CombinedStatics(relief, times, combinations, bool(relief))
    if command := wishes.prestress:
        modal = requests["frequencies"]
        assert isinstance(modal, Frequencies)
        requests["frequencies"] = PrestressedFrequencies(
            **vars(modal),
            time=_chosen(command, "LCASE", times),
            spin_softening=command["SPINSOFTENING"],
            conditions=conditions,
        )
    if command := wishes.buckling:
        constant = _chosen(command, "CONSTANT", times) if "CONSTANT" in command else None
        others = times[times != constant] if "LCASE" not in command else times
        requests["buckling"] = Buckling(
            command.place,
            command["NEIG"],
            _chosen(command, "LCASE", others),
            constant,
            command["FOLLOWER"],
            replace(conditions, twisting=command["TWISTING"]),
        )
    spinning = [each for each in build.loads if isinstance(each, BodyForce) and each.spin.any()]
    if spinning and (conditions.pdelta or wishes.buckling):
        text = "in PDELTA and BUCKLING-LOADS this load does not grow as the mass moves outward"
        build.report.warn(text, spinning[0].places[0])


def _chosen(command: Command, name: str, times: np.ndarray) -> float:
    if not len(times):
        raise command.error("all loads are CONSTANT; put those to be multiplied in another LCASE")
    known = listing((f"{time:g}" for time in times), last="or")
    if name not in command:
        if len(times) > 1:
            raise command.error(f"{command.name} needs {name}= to choose its loads; use {known}")
        return float(times[0])
    matches = times[np.isclose(times, command[name], rtol=1e-6, atol=0)]
    if not len(matches):
        raise command.error(f"no loads have the number {command[name]:g}; use {known}", name)
    return float(matches[np.argmin(np.abs(matches - command[name]))])
