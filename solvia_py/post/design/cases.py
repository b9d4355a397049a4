"""The combinations that design uses: each a state in equilibrium, whose loads are known."""

from functools import cached_property

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.post.load_factors import load_factors
from solvia_py.post.responses import Response, State
from solvia_py.post.session import Session


class Case:
    def __init__(self, session: Session, number: float, response: Response, place: int) -> None:
        if not isinstance(response, State):
            raise InputError(
                f"combination {number:g} is an envelope, whose forces do not occur together; "
                "list the combinations that it spans instead",
                place,
            )
        static = session.all_runs[-1].series.get("static")
        if static is None or any(term.series is not static for term in response.terms):
            raise InputError("design takes static results of the last run only", place)
        if "summary/ACCELERATION" in static:
            raise InputError("design does not cover models under inertia relief", place)
        self.model, self.number, self.state, self.series = session.model, number, response, static
        self.second_order = False
        if "summary/NONLINEAR" in static:
            if [term.weight for term in response.terms] != [1]:
                raise InputError(
                    "nonlinear results cannot be added or scaled; declare LCOMBINATION in the deck",
                    place,
                )
            self.second_order = bool(response.read("summary/NONLINEAR")[0])
        self._arrays: dict[str, np.ndarray] = {}
        self._largest: dict[str, np.ndarray] = {}

    def read(self, path: str) -> np.ndarray:
        if path not in self._arrays:
            self._arrays[path] = self.state.read(path)
        return self._arrays[path]

    def largest(self, path: str) -> np.ndarray:
        """The greatest size in each column of an array of element results."""
        if path not in self._largest:
            self._largest[path] = np.abs(self.read(path)).max(axis=(0, 1))
        return self._largest[path]

    @property
    def is_one_of_several_cases(self) -> bool:
        acting = {case for (case, _), factor in self.factors.items() if factor}
        alone = acting == {self.number} and set(self.factors.values()) == {0, 1}
        return alone and len({case for case, _ in self.factors}) > 1

    @cached_property
    def factors(self) -> dict[tuple[int, int], float]:
        """On the loads of each case and time function."""
        return load_factors(self.model, self.state)
