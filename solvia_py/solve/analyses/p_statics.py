"""Linear statics by the p-method: passes at rising orders, of which the last is stored."""

from functools import lru_cache

import numpy as np

from solvia_py.diagnostics import Report
from solvia_py.model.hierarchic import PStatics
from solvia_py.model.results import Results
from solvia_py.solve.analyses.combined_statics import store_factors
from solvia_py.solve.analyses.statics import SERIES, store_steps
from solvia_py.solve.p_method.estimate import Solution, squared_errors
from solvia_py.solve.p_method.skeleton import Skeleton
from solvia_py.solve.p_method.space import Space
from solvia_py.solve.p_method.storing import StoredResults
from solvia_py.solve.structure import Structure

COLUMNS = ("MINORDER", "MAXORDER", "UNKNOWNS", "ENERGY", "ERROR", "MISES")


def run(request: PStatics, structure: Structure, results: Results, report: Report) -> str:
    model, skeleton = structure.model, Skeleton(structure.model)
    ends = np.cumsum([len(block) for block in model.blocks])

    @lru_cache(maxsize=3)
    def solve(orders: bytes) -> Solution:
        by_block = np.split(np.frombuffer(orders, int), ends[:-1])
        return Solution(Space(skeleton, by_block, report), request)

    orders, passes = np.full(ends[-1], request.first_order), []
    errors = np.full((len(orders), len(request.times)), np.nan)
    while True:
        solution = solve(orders.tobytes())
        if request.estimated:
            richer = [solve((orders + more).tobytes()) for more in (1, 2)]
            errors = squared_errors([solution, *richer], orders)
            del richer
        (energy, peak), error = solution.energy_and_peak, np.sqrt(errors.sum(axis=0))
        sizes = orders.min(), orders.max(), len(solution.space.static_unknowns)
        passes.append(np.column_stack(np.broadcast_arrays(*sizes, energy, error, peak)))
        if not (raised := _to_raise(request, orders, errors)).any():
            break
        orders = orders + raised

    summary = _store(request, solution, results)
    results.append(SERIES, "summary/CONVERGENCE", np.stack(passes, axis=1), COLUMNS)
    by_element = np.stack(np.broadcast_arrays(orders, np.sqrt(errors.T)), axis=-1)[:, :, None]
    for index, own in enumerate(np.split(by_element, ends[:-1], axis=1)):
        results.append(SERIES, f"elements/{index}/CONVERGENCE", own, ("ORDER", "ERROR"))
    if request.target and error.max() > request.target:
        step = int(np.argmax(error))
        key = np.concatenate([block.keys for block in model.blocks])[np.argmax(errors[:, step])]
        report.warn(
            f"ERROR={request.target:g} is not met: at order {orders.max()} the estimate for TIME "
            f"{request.times[step]:g} is {error[step]:.2g}, most of all in element {key % 2**32} "
            f"of group {key >> 32}; make the elements smaller there, or round off a sharp corner",
            request.place,
        )
    span = " to ".join(map(str, sorted({int(orders.min()), int(orders.max())})))
    estimate = f", estimated error {error.max():.2g} in energy norm" * request.estimated
    return f"p-method: order {span}{estimate}\n{summary}"


def _to_raise(request: PStatics, orders: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """The elements with more than an even share of the error allowed, in a step that misses it."""
    allowed = (request.target or np.inf) ** 2
    missed = errors[:, errors.sum(axis=0) > allowed]
    wanting = (missed > (-1 if request.uniform else allowed / len(orders))).any(axis=1)
    return wanting & (orders < request.last_order)


def _store(request: PStatics, solution: Solution, results: Results) -> str:
    space, loading, factors = solution.space, solution.loading, solution.factors
    forces = loading.forces @ factors.T
    reactions = space.reactions(solution.internal @ factors.T - forces, solution.displacements)
    driving = space.stiffness @ loading.imposed @ factors.T
    space.skeleton.warn_of_point_supports(
        reactions.T.reshape(len(factors), -1, 6)[..., :3],
        max(np.abs(forces).max(), np.abs(driving).max()),
        space.report,
    )
    if request.combinations:
        store_factors(results, loading, request.times, factors, request.combinations)
    stored = StoredResults(space, results)
    return store_steps(
        request, space, stored, loading, factors, solution.patterns, solution.internal
    )
