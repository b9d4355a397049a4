"""The states that fracture results may be taken from, and the loads that act in them."""

from collections.abc import Iterator

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.analyses import Statics
from solvia_py.model.heat import ComputedTemperatures, Heat
from solvia_py.model.loads import (
    BodyForce,
    ElementLoad,
    Heating,
    ImposedDisplacements,
    Load,
    NodalForces,
)
from solvia_py.model.stability import CombinedStatics, NonlinearStatics
from solvia_py.post.commands.listings.combinations import RULES
from solvia_py.post.load_factors import load_factors
from solvia_py.post.responses import Combined, Response, State
from solvia_py.store.database import Run

_PLAIN_STATICS = (Statics, CombinedStatics, NonlinearStatics)
_ENVELOPES = [RULES[name] for name in ("MAX", "MIN", "ABSMAX")]


def refuse_unfit(run: Run, response: Response) -> None:
    """J is not linear in the loads, so it needs whole static states, or envelopes of them."""
    if isinstance(response, Combined) and response.rule in _ENVELOPES:
        for factor, part in response.parts:
            if factor != 1 and not isinstance(part, State):
                raise InputError("J is not linear in the loads; scale the cases, not the envelope")
            refuse_unfit(run, part)
        return
    if not isinstance(response, State):
        raise InputError(
            "J is not linear in the loads, so this rule cannot combine it; ADD load cases, and "
            "take the MAX, MIN or ABSMAX of such sums"
        )
    static = run.series.get("static")
    # Other methods keep part of the field away from the displacements of the nodes.
    is_plain = any(type(each) in _PLAIN_STATICS for each in run.model.analyses)
    if static is None or not is_plain or any(t.series is not static for t in response.terms):
        raise InputError(
            "fracture results need the static results of the last run, from ordinary statics: "
            "not modes, dynamics, Fourier harmonics or the p-method"
        )
    if "summary/ACCELERATION" in static:
        raise InputError("fracture results do not cover inertia relief; support the model")
    if "summary/NONLINEAR" in static:
        if static.read("summary/NONLINEAR")[:, 0].any():
            raise InputError("fracture results do not cover PDELTA; solve without it")
        if [term.weight for term in response.terms] != [1]:
            text = "nonlinear results cannot be added or scaled; declare LCOMBINATION in the deck"
            raise InputError(text)


def acting_loads(run: Run, state: State) -> list[tuple[float, Load]]:
    """With their factors. Computed temperatures appear as the Heating that they stand for."""
    factors = load_factors(run.model, state)
    acting: list[tuple[float, Load]] = []
    for load in run.model.loads:
        if factor := factors[load.case, load.function]:
            if isinstance(load, ComputedTemperatures):
                acting += [(factor, each) for each in _as_heating(run, load)]
            elif isinstance(load, ElementLoad | BodyForce | NodalForces | ImposedDisplacements):
                acting.append((factor, load))
            else:
                raise InputError("the J-integral has no term for this load", load.places[0])
    return acting


def _as_heating(run: Run, load: ComputedTemperatures) -> Iterator[Load]:
    time = next(each for each in run.model.analyses if isinstance(each, Heat)).times[load.step]
    series = run.series.get("heat")
    if series is None or time not in series.times:
        text = f"the J-integral needs the temperatures of TIME {time:g}; save that step"
        raise InputError(text, load.places[0])
    field = series.read("nodes/TEMPERATURE", int(np.argmax(series.times == time)))[:, 0]
    for index, block in enumerate(run.model.blocks):
        if block.material:
            rise = field[block.nodes] - block.material.reference_temperature
            rows = np.arange(len(block))
            yield Heating(load.case, load.function, block.places, index, rows, rise, rise[:, :0])
