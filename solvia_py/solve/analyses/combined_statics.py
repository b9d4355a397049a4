"""Linear statics with the deck's own combinations, or with inertia relief."""

from collections.abc import Mapping

import numpy as np

from solvia_py.diagnostics import Report
from solvia_py.model.results import Results
from solvia_py.model.stability import CombinedStatics, LoadCombination
from solvia_py.solve.analyses.statics import SERIES, solve_patterns, store_steps
from solvia_py.solve.inertia_relief import COLUMNS, InertiaRelief
from solvia_py.solve.loading import Loading
from solvia_py.solve.stability.states import pattern_factors
from solvia_py.solve.structure import Structure


def run(request: CombinedStatics, structure: Structure, results: Results, report: Report) -> str:
    relief = InertiaRelief(structure, request.place) if request.inertia_relief else None
    if relief:
        structure = Structure(relief.model, report)
    loading = Loading(structure)
    factors = pattern_factors(loading, request.times, request.combinations)
    displacements, internal = solve_patterns(structure, loading)
    if relief:
        displacements = relief.without_rigid_motion(displacements)
        results.append(SERIES, "summary/ACCELERATION", factors @ relief.accelerations, COLUMNS)
    store_factors(results, loading, request.times, factors, request.combinations)
    return store_steps(request, structure, results, loading, factors, displacements, internal)


def store_factors(
    results: Results,
    loading: Loading,
    times: np.ndarray,
    factors: np.ndarray,
    combinations: Mapping[int, LoadCombination],
) -> None:
    if loading.patterns:
        names = [f"CASE {case} FUNCTION {function}" for case, function in loading.patterns]
        results.append(SERIES, "summary/FACTORS", factors, names)
    combined = np.isin(times, list(combinations))[:, None].astype(float)
    results.append(SERIES, "summary/COMBINED", combined, ["COMBINED"])
