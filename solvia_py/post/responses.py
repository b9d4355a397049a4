"""What a listing is taken from: a stored step, a sum of steps, or a rule that combines them.

A listing says how to get its quantity from one State, and `Response.evaluate` does the rest. So an
envelope of von Mises stress, or the SRSS of a base shear, combines the quantity itself.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.store.database import Series

Quantity = Callable[["State"], np.ndarray]


class Response(Protocol):
    def evaluate(self, quantity: Quantity) -> np.ndarray: ...


class Term(NamedTuple):
    series: Series
    step: int
    weight: complex = 1.0  # of a complex step, the real part is taken after weighting

    def read(self, path: str, *index: Any) -> np.ndarray:
        if path not in self.series:
            what = "element results" if path.startswith("elements") else path.split("/")[-1]
            raise InputError(f"the database holds no {what} for this RESPONSETYPE")
        return self.weight * self.series.read(path, (self.step, *index))


def weighted(terms: Iterable[Term], weights: Iterable[complex]) -> list[Term]:
    pairs = zip(terms, weights, strict=True)
    return [term._replace(weight=term.weight * weight) for term, weight in pairs]


class State:
    """A weighted sum of stored steps: a state in equilibrium."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self.terms = tuple(terms)

    def evaluate(self, quantity: Quantity) -> np.ndarray:
        return quantity(self)

    def scaled(self, factor: float) -> "State":
        return State(term._replace(weight=term.weight * factor) for term in self.terms)

    def read(self, path: str, *index: Any) -> np.ndarray:
        """One step of a stored array; `index` may narrow it by integers and slices."""
        if not self.terms:
            raise InputError("this combination holds no load case")
        return np.real(sum(term.read(path, *index) for term in self.terms))

    def columns(self, path: str) -> list[str]:
        return self.terms[0].series.columns(path)


class Superposition:
    """Many weighted sums of the same steps, which are read from the database only once."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self.terms = terms
        self._arrays: dict[str, np.ndarray] = {}

    def read(self, path: str, *index: Any) -> np.ndarray:
        """With the term as the first axis."""
        if (key := f"{path}{index}") not in self._arrays:
            self._arrays[key] = np.array([term.read(path, *index) for term in self.terms])
        return self._arrays[key]

    def state(self, weights: np.ndarray) -> State:
        return _Superposed(self, weights)


class _Superposed(State):
    def __init__(self, source: Superposition, weights: np.ndarray) -> None:
        super().__init__(weighted(source.terms, weights))
        self._source, self._weights = source, weights

    def read(self, path: str, *index: Any) -> np.ndarray:
        used = np.flatnonzero(self._weights)
        span = slice(used.min(), used.max() + 1) if len(used) else slice(1)
        return np.tensordot(self._weights[span], self._source.read(path, *index)[span], 1).real


class Peak(NamedTuple):
    """The size of a result that swings both ways, times a factor.

    A negative factor gives the swing the other way. Von Mises stress and the like are the same
    both ways and stay positive; `sample`, any one of the states passed through, shows which.
    """

    size: Response
    sample: State
    factor: float = 1.0

    def scaled(self, factor: float) -> "Peak":
        return self._replace(factor=self.factor * factor)

    def evaluate(self, quantity: Quantity) -> np.ndarray:
        values = self.factor * self.size.evaluate(quantity)
        if self.factor >= 0:
            return values
        forth, back = quantity(self.sample), quantity(self.sample.scaled(-1))
        return np.where((forth > 0) & np.isclose(forth, back, 1e-9, 0), -values, values)


class Combined(NamedTuple):
    """A rule applied, value by value, to the (part, ...) results of several responses."""

    parts: Sequence[tuple[float, Response]]
    rule: Callable[[np.ndarray], np.ndarray]

    def evaluate(self, quantity: Quantity) -> np.ndarray:
        values = [
            part.scaled(factor).evaluate(quantity)
            if isinstance(part, State | Peak)
            else factor * part.evaluate(quantity)
            for factor, part in self.parts
        ]
        return self.rule(np.array(values))


def steps_of(all_series: Sequence[Series], renumber: bool = False) -> dict[float, Response]:
    """The stored steps by TIME. With `renumber` those of later runs are numbered on."""
    steps = [
        (time, Term(each, step)) for each in all_series for step, time in enumerate(each.times)
    ]
    times = [float(index + 1 if renumber else time) for index, (time, _) in enumerate(steps)]
    if len(set(times)) < len(times):
        raise InputError("two runs have results at one TIME; number their load cases apart")
    return {time: State([term]) for time, (_, term) in zip(times, steps, strict=True)}
