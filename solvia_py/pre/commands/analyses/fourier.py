"""Loads that vary round a body of revolution, and the analyses that work harmonic by harmonic."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer, Real, Text
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, report_each
from solvia_py.diagnostics import AlreadyReported, InputError
from solvia_py.elements.quadrature import gauss_between
from solvia_py.model.analyses import Analysis, Frequencies, Statics
from solvia_py.model.continua import SideLoad
from solvia_py.model.loads import BodyForce, Heating, ImposedDisplacements, Load, NodalForces
from solvia_py.model.materials import ThermoElastic
from solvia_py.model.revolution import (
    FourierBuckling,
    FourierFrequencies,
    FourierStatics,
    VaryingLoad,
)
from solvia_py.model.stability import Buckling, CombinedStatics, PrestressedFrequencies
from solvia_py.pre.builder import Builder

MOST_HARMONICS = 1000
ROUGH = 0.05  # of a function's root mean square, that its series may miss without a note
UNIFORM = (1 + 0j,)
_ORDER = Integer("HARMONIC", "the number of waves round the axis", least=0, most=MOST_HARMONICS)
_LAST = Integer("LASTHARMONIC", "the series ends with this harmonic", least=0, most=MOST_HARMONICS)


class _Variation(NamedTuple):
    terms: tuple[complex, ...]  # the cosine's factor plus i times the sine's, from harmonic 0
    case: int
    place: int


class _Harmonics:
    """Only the loads of the variation in force are in `Builder.loads`, so that a temperature or
    a displacement counts as given twice only within one variation."""

    def __init__(self) -> None:
        self.current = _Variation(UNIFORM, 0, 0)
        self.shelved: dict[tuple[complex, ...], list[Load]] = {}
        self.ranges: dict[str, np.ndarray] = {}  # by request
        self.place = 0  # of something that asks for harmonics
        self.emptied: _Variation | None = None  # in force at the last DELETE LOADS


def _vary(build: Builder, terms: tuple[complex, ...], place: int) -> None:
    state = build.topic(_Harmonics)
    before, state.current = state.current, _Variation(terms, build.current_case, place)
    if before.terms != UNIFORM:
        new = [load for load in build.loads if load not in state.shelved.get(before.terms, [])]
        for load in new:
            _check_varying(build, load, before)
        if not (new or before is state.emptied or build.report.status):
            build.report.warn("no loads follow this FOURIER, so it has no effect", before.place)
        for load in [each for each in new if build.is_inherited(before.place, each.places[0])][:1]:
            text = "this load varies round the axis by the FOURIER of an earlier run"
            build.report.warn(f"{text}; give that again, or FOURIER UNIFORM", load.places[0])
    state.shelved[before.terms] = list(build.loads)
    build.loads[:] = state.shelved.get(terms, [])
    state.place = state.place or place


def _check_varying(build: Builder, load: Load, variation: _Variation) -> None:
    fault = ""
    if load.case != variation.case:
        fault = f"the FOURIER of load case {variation.case} is still in force; give another"
    elif not isinstance(load, NodalForces | ImposedDisplacements | SideLoad | Heating):
        fault = "this load cannot be made to vary round the axis; give FOURIER UNIFORM before it"
    elif isinstance(load, Heating) and isinstance(build.blocks[load.block].material, ThermoElastic):
        fault = "a temperature that changes the stiffness cannot vary round the axis"
    if fault:
        build.report.error(fault, load.places[0])


@PRE.command(
    "FOURIER UNIFORM",
    "The loads that follow are the same on every meridian, as they are before any FOURIER. With "
    "any FOURIER, a body of revolution also takes torsion, and weight or spin in any direction.",
    late=True,
)
def uniform(build: Builder, command: Command) -> None:
    _vary(build, UNIFORM, command.place)


@PRE.command(
    "FOURIER COSINE",
    "The loads that follow are multiplied by cos(HARMONIC x THETA). THETA runs about Z from Y "
    "towards X, and on every meridian X, Y and Z mean the hoop, radial and axial directions.",
    _ORDER,
    late=True,
)
@PRE.command(
    "FOURIER SINE",
    "The loads that follow are multiplied by sin(HARMONIC x THETA).",
    _ORDER,
    late=True,
)
def one_term(build: Builder, command: Command) -> None:
    if command.variant == "SINE" and not command["HARMONIC"]:
        raise command.error("the sine of harmonic 0 is nothing; use FOURIER UNIFORM", "HARMONIC")
    factor = 1j if command.variant == "SINE" else 1 + 0j
    _vary(build, (0j,) * command["HARMONIC"] + (factor,), command.place)


def _series(angles: np.ndarray, amounts: np.ndarray, last: int) -> np.ndarray:
    """Of amounts, in value times radians, at some angles in degrees."""
    terms = np.array([amounts @ np.exp(1j * n * np.radians(angles)) for n in range(last + 1)])
    for part in (terms.real, terms.imag):
        part[np.abs(part) < 1e-12 * np.abs(amounts).sum()] = 0
    return np.r_[terms[0] / 2, terms[1:]] / np.pi


def _expand(
    build: Builder, command: Command, stops: np.ndarray, function: Callable[..., np.ndarray]
) -> None:
    """Of a function that is smooth between the stops, in degrees, and zero outside them."""
    last = command["LASTHARMONIC"]
    if not 0 < stops[-1] - stops[0] <= 360:
        raise command.error("the angles must increase, and span no more than 360 degrees")
    stops = np.union1d(stops, np.linspace(stops[0], stops[-1], 720 + 1 + last))
    angles, weights = (each.ravel() for each in gauss_between(stops[:-1], stops[1:], 8))
    values, weights = function(angles) + 0 * angles, np.radians(weights)
    terms = _series(angles, values * weights, last)
    if not terms.any():
        raise command.error(f"this function has no term up to harmonic {last}", "LASTHARMONIC")
    kept = np.pi * ((np.abs(terms) ** 2).sum() + abs(terms[0]) ** 2)
    if (missed := np.sqrt(max(0, 1 - kept / (weights @ values**2)))) > ROUGH:
        text = f"harmonics 0 to {last} miss {missed:.0%} of this function, in root mean square"
        build.report.note(f"{text}; see whether more of them change the results", command.place)
    _vary(build, tuple(terms), command.place)


@PRE.command(
    "FOURIER FORMULA",
    "The loads that follow are multiplied by the Fourier series of a function of the angle.",
    Text("FORMULA", "in THETA, in degrees"),
    _LAST,
    Real("FROM", "the function is zero before this angle", -180.0),
    Real("UNTIL", "and after this one; a full turn on unless given", None),
    late=True,
)
def formula(build: Builder, command: Command) -> None:
    def function(angles: np.ndarray) -> np.ndarray:
        try:
            return command.parameters.evaluate(command["FORMULA"], {"THETA": angles})
        except InputError as error:
            raise command.error(error.text, "FORMULA") from None

    stops = np.array([command["FROM"], command.get("UNTIL", command["FROM"] + 360)])
    _expand(build, command, stops, function)


@PRE.command(
    "FOURIER TABLE",
    "Likewise, of a function that is linear between its rows and zero outside them.",
    _LAST,
    rows=Layout(Real("THETA", "degrees"), Real("VALUE")),
    late=True,
)
def tabulated(build: Builder, command: Command) -> None:
    table = command.table()
    backwards = np.diff(table["THETA"], prepend=-np.inf) <= 0
    if report_each(build.report, backwards, table.places, "the angles must increase"):
        raise AlreadyReported
    _expand(
        build, command, table["THETA"], lambda at: np.interp(at, table["THETA"], table["VALUE"])
    )


@PRE.command(
    "FOURIER POINT",
    "The loads that follow act on one meridian: what is otherwise per radian is now the whole "
    "load. The series converges slowly near that meridian.",
    Real("THETA", "degrees"),
    _LAST,
    late=True,
)
def point(build: Builder, command: Command) -> None:
    terms = _series(np.array([command["THETA"]]), np.ones(1), command["LASTHARMONIC"])
    _vary(build, tuple(terms), command.place)


@PRE.extend("DELETE LOADS")
def delete_loads(build: Builder, command: Command) -> None:
    state = build.topic(_Harmonics)
    state.shelved, state.emptied = {}, state.current


@PRE.extend("LOADS TEMPERATURE")
def warn_of_reference(build: Builder, command: Command) -> None:
    references = (block.material.reference_temperature for block in build.blocks if block.material)
    if build.topic(_Harmonics).current.terms != UNIFORM and any(references):
        text = "what varies round the axis is these temperatures less TREF"
        build.report.warn(f"{text}; LOADS THERMAL gives the rise itself", command.place)


_RANGE = (
    Integer(
        "HARMONIC",
        "in a body of revolution, find NEIG modes with this many waves round the axis",
        None,
        least=0,
        most=MOST_HARMONICS,
    ),
    Integer("LASTHARMONIC", "and in each harmonic up to this", None, least=0, most=MOST_HARMONICS),
)


@PRE.extend("FREQUENCIES", *_RANGE)
@PRE.extend("BUCKLING-LOADS", *_RANGE)
def search_range(build: Builder, command: Command) -> None:
    state, key = build.topic(_Harmonics), command.name.partition("-")[0].lower()
    state.ranges.pop(key, None)
    if command.given("HARMONIC", "LASTHARMONIC"):
        first = command.get("HARMONIC", 0)
        if (last := command.get("LASTHARMONIC", first)) < first:
            raise command.error("LASTHARMONIC must not be below HARMONIC", "LASTHARMONIC")
        state.ranges[key], state.place = np.arange(first, last + 1), state.place or command.place


def gather_loads(build: Builder) -> None:
    state = build.topic(_Harmonics)
    _vary(build, UNIFORM, 0)
    for terms, loads in state.shelved.items():
        for load in loads if terms != UNIFORM else ():
            if isinstance(load, ImposedDisplacements):
                build.restraints.fixed.flat[load.unknowns] = True
            timing = (load.case, load.function, load.places[:1])
            build.loads.append(VaryingLoad(*timing, load, np.real(terms), np.imag(terms)))


def plan_harmonics(build: Builder) -> None:
    state = build.topic(_Harmonics)
    shells = [block for block in build.blocks if block.family == "revolution"]
    if build.report.status:
        return
    if not (shells or state.place):
        _warn_of_ring_buckling(build)
        return
    from solvia_py.pre.checks import revolution

    revolution.warn_of_loads_on_axis(build)
    if shells:
        revolution.check_shells(build, shells)
    if state.place:
        has_first = any(1 in each for each in state.ranges.values())
        revolution.check_for_harmonics(
            build, state.place, has_first or any(map(_sways, build.loads))
        )
        build.requests = {key: _in_harmonics(state, key, r) for key, r in build.requests.items()}
        return
    revolution.hold_poles(build, shells)
    for request in build.requests.values():
        if isinstance(request, Buckling):
            text = "a shell of revolution mostly buckles in waves round its axis"
            raise InputError(f"{text}; give HARMONIC= and LASTHARMONIC=", request.place)
        if isinstance(request, CombinedStatics) and request.inertia_relief:
            raise InputError(
                "AXISHELL elements take no INERTIA-RELIEF; support them", request.place
            )
        if isinstance(request, Frequencies):
            text = "these are the axisymmetric modes only; HARMONIC= finds others, often lower"
            build.report.note(text, request.place)


def _warn_of_ring_buckling(build: Builder) -> None:
    has_rings = any(getattr(block.data, "kind", "") == "AXISYMMETRIC" for block in build.blocks)
    if has_rings and (request := build.requests.get("buckling")):
        text = "these are the axisymmetric modes only; HARMONIC= finds others, often far lower"
        build.report.warn(text, request.place)


def _sways(load: Load) -> bool:
    """Whether it may have a term in harmonic 1."""
    if isinstance(load, BodyForce):
        return bool(load.off_axis.any())
    return isinstance(load, VaryingLoad) and bool(load.cosines[1:2].any() or load.sines[1:2].any())


def _in_harmonics(state: _Harmonics, key: str, request: Analysis) -> Analysis:
    if type(request) is Statics:
        return FourierStatics(state.place, request.times, {})
    if type(request) is CombinedStatics and not request.inertia_relief:
        return FourierStatics(state.place, request.times, request.combinations)
    if type(request) not in (Frequencies, PrestressedFrequencies, Buckling):
        name = "inertia relief" if isinstance(request, CombinedStatics) else request.module
        raise InputError(
            f"the {name.replace('_', ' ')} analysis cannot be done in Fourier harmonics; they "
            "serve linear statics, FREQUENCIES and BUCKLING-LOADS",
            request.place or state.place,
        )
    if key not in state.ranges:
        raise InputError("in a deck with Fourier harmonics this needs HARMONIC=", request.place)
    if isinstance(request, Buckling):
        return FourierBuckling(request.place, request, state.ranges[key])
    assert isinstance(request, Frequencies)
    return FourierFrequencies(request.place, request, state.ranges[key])
