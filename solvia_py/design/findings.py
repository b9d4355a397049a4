"""What a check gives back: a finding, with the calculation that led to it."""

import re
from collections.abc import Iterable, Iterator, Mapping
from math import isnan, nan
from typing import NamedTuple

OK, FAILS, NOT_CHECKED = "OK", "FAILS", "NOT CHECKED"


class NotCovered(Exception):
    """The case lies outside the clauses that are implemented."""

    def __init__(self, reason: str, clause: str) -> None:
        super().__init__(reason)
        self.reason, self.clause = reason, clause


class Step(NamedTuple):
    symbol: str
    value: float
    formula: str  # arithmetic on earlier symbols; or words, in square brackets
    clause: str


class Sheet:
    """Records a calculation. `sheet("Fe", value, formula, clause)` gives the value back."""

    def __init__(self, given: Mapping[str, object] | None = None) -> None:
        self.given, self.steps = given or {}, list[Step]()

    def __call__(self, symbol: str, value: float, formula: str = "", clause: str = "") -> float:
        self.steps.append(Step(symbol, float(value), formula, clause))
        return float(value)

    def least(self, symbol: str, steps: Iterable[Step]) -> Step:
        """Record the least of several limit states, with the clause of the one that governs."""
        steps = list(steps)
        least, names = min(steps, key=lambda each: each.value), [each.symbol for each in steps]
        formula = f"min({', '.join(names)})" if len(names) > 1 else names[0]
        return self.step(symbol, least.value, formula, least.clause)

    def step(self, symbol: str, value: float, formula: str, clause: str) -> Step:
        self(symbol, value, formula, clause)
        return self.steps[-1]

    def lines(self) -> Iterator[tuple[Step, str]]:
        """Each step, and its formula with the numbers put in."""
        known = {k: f"{v:.6g}" for k, v in self.given.items() if isinstance(v, int | float)}
        for step in self.steps:
            numbers = re.sub(r"[A-Za-z]\w*", lambda m: known.get(m[0], m[0]), step.formula)
            plain = step.formula.startswith("[") or numbers == step.formula
            yield step, "" if plain else numbers
            known[step.symbol] = f"({step.value:.6g})" if step.value < 0 else f"{step.value:.6g}"


class Finding(NamedTuple):
    """One limit state under one combination. Without a capacity it is not checked."""

    name: str
    clause: str
    demand: float = nan
    capacity: float = nan
    distance: float = nan  # along the member
    sheet: Sheet | None = None
    remark: str = ""
    combination: float = nan

    @property
    def ratio(self) -> float:
        return self.demand / self.capacity

    @property
    def status(self) -> str:
        return NOT_CHECKED if isnan(self.ratio) else OK if self.ratio <= 1 else FAILS


def unchecked(name: str, reason: str, clause: str) -> Finding:
    return Finding(name, clause, remark=reason)


def governing(findings: Iterable[Finding]) -> Finding:
    """A failure comes before what is not checked, and that before any pass."""
    order = {OK: 0, NOT_CHECKED: 1, FAILS: 2}
    return max(findings, key=lambda f: (order[f.status], 0 if isnan(f.ratio) else f.ratio))


def worst_of_each(findings: Iterable[Finding]) -> list[Finding]:
    """One finding for each limit state, and one more for each reason to leave it unchecked."""
    alike: dict[tuple[str, str], list[Finding]] = {}
    for each in findings:
        alike.setdefault((each.name, each.remark * isnan(each.ratio)), []).append(each)
    return [governing(group) for group in alike.values()]
