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
        for series, _, _ in self.terms:
            if path not in series:
                what = "element results" if path.startswith("elements") else path.split("/")[-1]
                raise InputError(f"the database holds no {what} for this RESPONSETYPE")
        return np.real(sum(w * series.read(path, (step, *index)) for series, step, w in self.terms))

    def columns(self, path: str) -> list[str]:
        return self.terms[0].series.columns(path)


class Combined(NamedTuple):
    """A rule applied, value by value, to the (part, ...) results of several responses."""

    parts: Sequence[tuple[float, Response]]
    rule: Callable[[np.ndarray], np.ndarray]

    def evaluate(self, quantity: Quantity) -> np.ndarray:
        values = [
            quantity(part.scaled(factor))
            if isinstance(part, State)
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
