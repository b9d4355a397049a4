"""Heat conduction: its materials and analyses, and its temperatures as a load on the structure."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.diagnostics import InputError, listing
from solvia_py.model.analyses import Statics
from solvia_py.model.heat import ComputedTemperatures, Conductor, Heat, Stepping
from solvia_py.model.loads import TimeFunction
from solvia_py.model.materials import ThermoElastic
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.analyses.analysis import MOST_STEPS, Plan
from solvia_py.pre.drafts.conductors import ThermalMaterials, only_conducts
from solvia_py.pre.drafts.heat import HeatDraft, conduction_block, draft_of, environment_sources


def _define(build: Builder, command: Command, material: Conductor | float) -> None:
    materials = build.topic(ThermalMaterials)
    if command["N"] in materials and not build.is_reopened(command):
        raise command.error(f"T-MATERIAL {command['N']} is defined twice")
    materials[command["N"]] = material
    draft_of(build, command)


@PRE.command(
    "T-MATERIAL n CONDUCTION",
    "How the elements of MATERIAL=n conduct and store heat.",
    Real("K", "the conductivity, if it is the same in all directions", None, above=0),
    *(
        Real(f"K{a}", f"else that along the material axis {a.lower()}", None, above=0)
        for a in "ABC"
    ),
    Real("C", "the capacity per volume: density times specific heat", 0.0, least=0),
)
def conductor(build: Builder, command: Command) -> None:
    if ("K" in command) == bool(command.given("KA", "KB", "KC")):
        raise command.error("give the conductivity either as K=, or as KA=, KB= and KC=")
    along = np.array([command.get(f"K{axis}", command.get("K", np.nan)) for axis in "ABC"])
    material = Conductor(command["N"], command.place, 0.0, 0.0, 0.0, 0.0, along, command["C"])
    _define(build, command, material)


@PRE.command(
    "T-MATERIAL n CONVECTION",
    "A film, for T-BOUNDARIES.",
    Real("H", "heat per area, time and degree", above=0),
)
def film(build: Builder, command: Command) -> None:
    _define(build, command, float(command["H"]))


@PRE.command(
    "T-ANALYSIS",
    "The kind of heat conduction. Without it, a steady state is found at each time of MASTER.",
    Choice("TYPE", "STEADY TRANSIENT", "STEADY unless given", None),
    Integer("NSTEP", "the number of steps; as in MASTER unless given", None, most=MOST_STEPS),
    Real("DT", "the step; as in MASTER unless given", None, above=0),
    Real(
        "THETA",
        "0.5, unless given, is Crank-Nicolson; 1 is backward Euler",
        None,
        least=0.5,
        most=1,
    ),
    Choice("HEATMATRIX", "CONSISTENT LUMPED", "of capacity; CONSISTENT unless given", None),
    Integer("SAVE", "store every nth step of a transient, and the last; 1 unless given", None),
)
def thermal_analysis(build: Builder, command: Command) -> None:
    draft = draft_of(build, command)
    draft.options, draft.options_place = draft.options | command.given(), command.place


@PRE.command(
    "T-EIGENVALUES",
    "Find the slowest rates at which temperatures decay, and their shapes.",
    Integer("NEIG", "the number of modes", 1),
)
def thermal_eigenvalues(build: Builder, command: Command) -> None:
    draft_of(build, command).mode_count = command["NEIG"]


@PRE.command("SOLVIA-TEMP", "Solve the heat conduction that the T- commands describe.")
def solve_heat(build: Builder, command: Command) -> None:
    build.topic(HeatDraft).solve_place = command.place


class _StressTimes(list[float]):
    """The times at which LOADS HEAT has statics solved."""

    place = 0


@PRE.command(
    "LOADS HEAT",
    "Load the structure with the temperatures of SOLVIA-TEMP; each material's TREF is free of "
    "strain. Without LCASE, statics is solved at TIME=, or at each time in the rows.",
    Real("TIME", "of the conduction; the last unless given", None),
    rows=Layout(Real("TIME"), flat=True),
    late=True,
)
def heat_load(build: Builder, command: Command) -> None:
    times, places = _times(build, draft_of(build, command)), np.array([command.place])
    for load in build.loads:
        if isinstance(load, ComputedTemperatures) and load.case == build.current_case:
            raise command.error("this load case already has LOADS HEAT")
    wanted, where = np.array([command.get("TIME", times[-1])]), [command.place_of("TIME")]
    if command.has_rows:
        if "TIME" in command or build.topic(Plan).cases:
            raise command.error("rows of times cannot go with TIME= or LCASE; use one or the other")
        table = command.table()
        wanted, where = table["TIME"], table.places.tolist()
    steps = np.clip(np.rint(wanted / times[0]) - 1, 0, len(times) - 1).astype(int)
    for row in np.flatnonzero(~np.isclose(times[steps], wanted, 1e-6, 0))[:1]:
        text = (
            f"the conduction has no step at {wanted[row]:g}; the nearest is {times[steps[row]]:g}"
        )
        raise InputError(text, where[row])
    steps, chosen = np.unique(steps), build.topic(_StressTimes)
    # One steady state holds at all times, and a load case is a time of its own.
    sets_times = len(times) > 1 and not build.topic(Plan).cases
    chosen[:], chosen.place = times[steps].tolist() * sets_times, command.place
    build.loads += [ComputedTemperatures(build.current_case, 0, places, s) for s in steps.tolist()]


def _times(build: Builder, draft: HeatDraft) -> np.ndarray:
    plan = build.topic(Plan)
    size, count = draft.options.get("DT", plan.step_size), draft.options.get("NSTEP", plan.steps)
    return size * np.arange(1, count + 1)


def _stepping(build: Builder, draft: HeatDraft, count: int) -> Stepping | None:
    options = draft.options
    if options.get("TYPE") != "TRANSIENT":
        if draft.initial_place:
            text = "initial temperatures need T-ANALYSIS TRANSIENT"
            raise InputError(text, draft.initial_place)
        for name in {"THETA", "SAVE", *["HEATMATRIX"] * (not draft.mode_count)} & set(options):
            build.report.warn(f"{name} has no effect in a steady state", draft.options_place)
        return None
    if "DT" not in options and not build.topic(Plan).step_size_given:
        raise InputError("a transient needs NSTEP= and DT=", draft.options_place)
    initial = np.full(len(build.nodes), np.nan)
    for each in draft.initial:
        initial[each.nodes] = each.values
    unset = any(np.isnan(initial[block.nodes]).any() for block in build.blocks)
    if unset and draft.uniform_initial is None:
        text = "nodes without an initial temperature start at 0; see T-INITIAL TEMPERATURE="
        build.report.warn(text, draft.options_place)
    saved = np.arange(1, count + 1) % options.get("SAVE", 1) == 0
    saved[[-1, *(each.step for each in build.loads if isinstance(each, ComputedTemperatures))]] = 1
    initial = np.nan_to_num(initial, nan=draft.uniform_initial or 0.0)
    return Stepping(options.get("THETA", 0.5), initial, saved)


def plan_heat(build: Builder) -> None:
    draft = build.topic(HeatDraft)
    if build.report.status or not (draft.places or draft.solve_place):
        return
    if not draft.solve_place:
        raise InputError("this serves heat conduction; add SOLVIA-TEMP", min(draft.places))
    blocks = tuple(conduction_block(build, block) for block in build.blocks)
    sources, times = (*draft.sources, *environment_sources(build, draft)), _times(build, draft)
    stepping = _stepping(build, draft, len(times))
    stresses = any(isinstance(each, ComputedTemperatures) for each in build.loads)
    if draft.mode_count and not (sources or draft.fixed or stepping or stresses):
        times = times[:0]
    stores = any(isinstance(b.material, Conductor) and b.material.capacity for b in blocks)
    if (stepping or draft.mode_count) and not stores:
        text = "transients and eigenvalues need heat capacity; give a T-MATERIAL C="
        raise InputError(text, draft.options_place or draft.solve_place)
    _warn_of_bystanders(build, draft)
    build.requests["heat"] = Heat(
        draft.solve_place,
        blocks,
        tuple(film for _, film in draft.films),
        sources,
        tuple(draft.fixed),
        times,
        stepping,
        draft.options.get("HEATMATRIX") == "LUMPED",
        draft.mode_count,
    )
    if only_conducts(build):
        build.blocks[:] = blocks
    else:
        _plan_stress(build)


def _warn_of_bystanders(build: Builder, draft: HeatDraft) -> None:
    restraints, report = build.restraints, build.report
    joints = [each.places for each in restraints.links] + [e.places for e in restraints.equations]
    for places in joints[:1]:
        text = "links, ties and constraints carry no heat; only elements that share nodes do"
        report.warn(text, places[0])
    if only_conducts(build) and (restraints.fixed.any() or build.masses.any()):
        text = "supports and masses have no effect on heat; T-LOADS TEMPERATURE fixes temperatures"
        report.warn(text, draft.solve_place)
    meshed = np.concatenate([block.nodes.ravel() for block in build.blocks])
    if len(loose := np.setdiff1d(np.arange(len(build.nodes)), meshed)):
        names = listing(build.nodes.numbers[loose])
        text = f"nodes of no element have no temperature, and are listed with 0: {names}"
        report.note(text, build.nodes.places[loose[0]])


def _plan_stress(build: Builder) -> None:
    loads = [each for each in build.loads if isinstance(each, ComputedTemperatures)]
    if not loads:
        return
    materials = [block.material for block in build.blocks if block.material]
    for material in (each for each in materials if isinstance(each, ThermoElastic)):
        text = f"MATERIAL {material.number} depends on temperature, and cannot take LOADS HEAT"
        raise InputError(f"{text}; use LOADS TEMPERATURE", loads[0].places[0])
    if not any(material.expands for material in materials):
        text = "these temperatures strain nothing: give a material ALPHA="
        build.report.warn(text, loads[0].places[0])
    if not (chosen := build.topic(_StressTimes)):
        return
    if build.topic(Plan).dynamic_place:
        raise InputError("LOADS HEAT serves statics; remove TYPE=DYNAMIC", chosen.place)
    times = np.array(chosen)
    build.requests.setdefault("statics", Statics(chosen.place, times))
    # Each field of temperature is a pattern that acts at its own time alone.
    for load, values in zip(loads, np.eye(len(times)), strict=True):
        number = max(build.time_functions, default=0) + 1
        build.time_functions[number] = TimeFunction(times, values, chosen.place)
        build.loads[build.loads.index(load)] = ComputedTemperatures(
            0, number, load.places, load.step
        )


def put_heat_first(build: Builder) -> None:
    if build.report.status or "heat" not in build.requests:
        return
    build.requests = {"heat": build.requests.pop("heat"), **build.requests}
    others = list(build.requests.values())[1:]
    if not others and (place := build.topic(Plan).dynamic_place):
        text = "TYPE=DYNAMIC has no effect on heat; a transient is T-ANALYSIS TRANSIENT"
        build.report.warn(text, place)
    if others and only_conducts(build):
        place = build.loads[0].places[0] if build.loads else others[0].place
        raise InputError("this serves a structure, and the deck has no MATERIAL for one", place)
    for load in [each for each in build.loads if isinstance(each, ComputedTemperatures)][:1]:
        if any(each.takes_loads and not isinstance(each, Statics) for each in others):
            raise InputError("LOADS HEAT serves statics, not dynamics", load.places[0])
