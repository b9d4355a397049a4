"""Statics with P-delta or one-way members: each case or combination is solved by itself."""

import numpy as np

from solvia_py.diagnostics import Report, counted
from solvia_py.model.results import Results
from solvia_py.model.stability import NonlinearStatics
from solvia_py.solve import equilibrium
from solvia_py.solve.analyses.combined_statics import store_factors
from solvia_py.solve.analyses.statics import SERIES
from solvia_py.solve.recovery import store_nodal
from solvia_py.solve.stability import cautions
from solvia_py.solve.stability.states import State, States
from solvia_py.solve.structure import Structure

COLUMNS = ("PDELTA", "ITERATIONS", "SLACK")
LARGE_MOTION = 0.1  # of the size of the model


def run(request: NonlinearStatics, structure: Structure, results: Results, report: Report) -> str:
    conditions = request.conditions
    states = States(structure, conditions, request.place)
    worst, most = 0.0, 0
    for time in request.times:
        factors, what = states.factors(time), states.name(time)
        if conditions.pdelta:
            state = states.second_order(factors, what)
            _caution(states, state, what)
        else:
            state = states.first_order(factors, what)
        equilibrium.judge(state.balance, report, request.place)
        worst, most = max(worst, state.balance.balance.max()), max(most, state.iterations)
        slack = np.count_nonzero(~state.settled.engaged)
        summary = np.array([[conditions.pdelta, state.iterations, slack]], float)
        times = np.array([time])
        results.append(SERIES, "time", times)
        results.append(SERIES, "summary/NONLINEAR", summary, COLUMNS)
        results.append(SERIES, "summary/EQUILIBRIUM", state.balance.as_array(), equilibrium.COLUMNS)
        store_factors(results, states.loading, times, factors[None], conditions.combinations)
        store_nodal(results, SERIES, "DISPLACEMENT", state.settled.displacements[:, None])
        store_nodal(results, SERIES, "REACTION", state.reactions[:, None])
        store_nodal(results, SERIES, "LOAD", states.loading.applied @ factors[:, None])
        state.results.store(results, SERIES)
    kinds = ["P-delta"] * conditions.pdelta + ["one-way members"] * bool(conditions.one_way)
    count, noun = len(request.times), "combination" if conditions.combinations else "load case"
    return (
        f"statics with {' and '.join(kinds)}: {len(structure.static_unknowns)} unknowns, "
        f"{counted(count, noun)}, up to {counted(most, 'iteration')}, "
        f"in balance within {max(worst, 1e-9):.0e}"
    )


def _caution(states: States, state: State, what: str) -> None:
    structure, stresses, twisting = (
        states.structure,
        states.stresses(state),
        states.conditions.twisting,
    )
    cautions.warn_of_long_beams(structure, states.stressing, stresses.beams, twisting)
    if not twisting:
        cautions.warn_of_twisting(states, state, stresses, what)
    travel = np.abs(state.settled.displacements.reshape(-1, 6)[:, :3]).max()
    if (share := travel / structure.model.nodes.size) > LARGE_MOTION:
        structure.report.warn(
            f"under {what} a node moves by {share:.2g} of the model's size; P-delta holds for "
            "small rotations only",
            states.place,
        )
