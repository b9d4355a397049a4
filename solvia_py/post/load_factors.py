"""The loads that a sum of static steps stands under."""

from collections import defaultdict

import numpy as np

from solvia_py.model.model import Model
from solvia_py.post.responses import State, Term


def load_factors(model: Model, state: State) -> dict[tuple[int, int], float]:
    """On the loads of each case and time function."""
    patterns = sorted({(load.case, load.function) for load in model.loads})
    factors: dict[tuple[int, int], float] = defaultdict(float)
    for term in state.terms:
        for pattern, factor in zip(patterns, _of_step(model, term, patterns), strict=True):
            factors[pattern] += term.weight.real * factor
    return factors


def _of_step(model: Model, term: Term, patterns: list[tuple[int, int]]) -> list[float]:
    if "summary/FACTORS" in term.series:
        return term.series.read("summary/FACTORS", term.step).tolist()
    time = term.series.times[term.step]
    functions = {n: np.interp(time, f.times, f.values) for n, f in model.time_functions.items()}
    return [float(time == case if case else functions.get(n, 1)) for case, n in patterns]
