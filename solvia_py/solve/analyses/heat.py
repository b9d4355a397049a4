"""Heat conduction, steady or transient, and its eigenvalues."""

from dataclasses import replace
from itertools import islice

import numpy as np

from solvia_py.diagnostics import Report, Unsolvable, counted
from solvia_py.linalg.definite import Singular
from solvia_py.linalg.eigen import lowest_modes
from solvia_py.model.heat import ComputedTemperatures, Heat
from solvia_py.model.loads import Heating, Load
from solvia_py.model.model import Model
from solvia_py.model.results import Results
from solvia_py.progress import stage
from solvia_py.solve.fields.conduction import Conduction, Step
from solvia_py.solve.recovery import batches, store_element_results
from solvia_py.solve.structure import Structure

SERIES, MODES = "heat", "heat-modes"
BALANCE_COLUMNS = ("SUPPLIED", "CONVECTION", "FIXED", "STORED", "BALANCE")
UNBALANCED = 1e-3
ROUND_OFF = 1e-11  # of the terms of K T, which cancel


def run(request: Heat, structure: Structure, results: Results, report: Report) -> str:
    system = Conduction(request, structure)
    parts = [f"{len(system.free)} unknowns"]
    if len(request.times):
        parts.append(_history(system, structure, results))
    if request.mode_count:
        parts.append(_modes(system, results, report))
    return f"heat: {', '.join(parts)}"


def _history(system: Conduction, structure: Structure, results: Results) -> str:
    request, model = system.request, structure.model
    steps = system.transient() if request.stepping else system.steady()
    wanted = {each.step for each in model.loads if isinstance(each, ComputedTemperatures)}
    kept: dict[int, np.ndarray] = {}
    worst, low, high = 0.0, np.inf, -np.inf
    with stage("conducting heat", len(request.times)) as progress:
        for span in batches(model, len(request.times)):
            batch = list(enumerate(islice(steps, span.stop - span.start), span.start))
            indices = np.array([index for index, _ in batch])
            found = Step(*map(np.column_stack, zip(*(step for _, step in batch), strict=True)))
            kept |= {index: step.temperatures for index, step in batch if index in wanted}
            worst = max(worst, _store(system, results, indices, found))
            meshed = found.temperatures[system.is_meshed]
            low, high = min(low, meshed.min()), max(high, meshed.max())
            progress.done += len(batch)
    if not worst < UNBALANCED:
        text = f"the heat is out of balance by {worst:.0e}: the conductivities differ too widely"
        raise Unsolvable(text, request.place)
    if kept:
        loads = [part for load in model.loads for part in _as_heating(model, load, kept)]
        structure.model = replace(model, loads=tuple(loads))
    count = len(request.times)
    what = counted(count, "time step" if request.stepping else "steady state")
    return f"{what} from {low:.6g} to {high:.6g} degrees, in balance within {max(worst, 1e-12):.0e}"


def _store(system: Conduction, results: Results, indices: np.ndarray, steps: Step) -> float:
    """Check (node, step) arrays and append those to be saved. Returns the worst balance."""
    stepping = system.request.stepping
    supplied, ambient = system.supplied @ steps.factors, system.ambient @ steps.factors
    convected = ambient - system.convection @ steps.acting
    stored = system.capacity @ steps.rates if stepping else steps.rates
    reactions = system.conductance @ steps.acting + stored - supplied - convected
    reactions[~system.is_fixed] = 0
    flows = np.array([supplied, convected, reactions, stored])
    totals = flows.sum(axis=1)
    noise = ROUND_OFF / UNBALANCED * system.total.diagonal() @ np.abs(steps.acting)
    scale = np.abs(flows).sum(axis=(0, 1)) + noise
    balance = np.abs(totals[:3].sum(axis=0) - totals[3]) / np.where(scale > 0, scale, 1)
    saved = stepping.saved[indices] if stepping else np.ones(len(indices), bool)
    if saved.any():
        summary = np.c_[totals.T, balance][saved]
        results.append(SERIES, "time", system.request.times[indices[saved]])
        results.append(SERIES, "summary/HEAT-BALANCE", summary, BALANCE_COLUMNS)
        results.append(SERIES, "nodes/HEAT-REACTION", reactions.T[saved, :, None], ["HEAT"])
        _store_temperatures(system, results, SERIES, steps.temperatures[:, saved])
    return float(balance.max())


def _store_temperatures(
    system: Conduction, results: Results, series: str, temperatures: np.ndarray
) -> None:
    results.append(series, "nodes/TEMPERATURE", temperatures.T[..., None], ["TEMPERATURE"])
    store_element_results(results, series, system.model, np.repeat(temperatures, 6, axis=0))


def _as_heating(model: Model, load: Load, temperatures: dict[int, np.ndarray]) -> list[Load]:
    if not isinstance(load, ComputedTemperatures):
        return [load]
    return [
        Heating(
            load.case,
            load.function,
            np.full(len(block), load.places[0]),
            index,
            np.arange(len(block)),
            temperatures[load.step][block.nodes] - block.material.reference_temperature,
            np.zeros((len(block), 2)),
        )
        for index, block in enumerate(model.blocks)
        if block.material
    ]


def _modes(system: Conduction, results: Results, report: Report) -> str:
    """K x = lambda C x: left to itself, the shape x decays as exp(-lambda t)."""
    request, capacity = system.request, system.reduce(system.capacity)
    if not capacity.count_nonzero():
        text = "no node that is free to change its temperature has heat capacity"
        raise Unsolvable(text, request.place)
    system.refuse_floating(
        system.convection + system.capacity, "no fixed temperature, no convection and no capacity"
    )
    guides = np.c_[np.ones(len(system.free)), system.model.nodes.xyz[system.free]]
    stiffness, extra = system.reduce(system.total), system.reduce(system.convection)
    try:
        values, vectors, proved = lowest_modes(
            stiffness, capacity, request.mode_count, system.root, guides, extra
        )
    except Singular as singular:
        raise system.too_loose(singular) from None
    if len(values) < request.mode_count:
        text = f"NEIG={request.mode_count}, but the model has only {len(values)} thermal modes"
        report.note(text, request.place)
    if not proved:
        text = "round-off prevents the count that proves no thermal mode was skipped"
        report.warn(text, request.place)
    results.append(MODES, "time", np.arange(1.0, len(values) + 1))
    results.append(MODES, "summary/EIGENVALUE", values[:, None], ["EIGENVALUE"])
    shapes = np.zeros((len(system.model.nodes), len(values)))
    shapes[system.free] = vectors
    for steps in batches(system.model, len(values)):
        _store_temperatures(system, results, MODES, shapes[:, steps])
    return f"{counted(len(values), 'eigenvalue')} from {values[0]:.6g}"
