"""What passes between `fea verify` and its workers, as plain data."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solvia_py.output.verdict import Verdict

DEFAULT_RTOL = 1e-6


class Options(NamedTuple):
    strict: bool = False
    record: bool = False
    overwrite: bool = False
    rtol: float = DEFAULT_RTOL
    atol: float = 0.0
    scratch: str | None = None  # the folder in which scratch folders are made


@dataclass
class Outcome:
    deck: str
    checks: list[Verdict] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    fault: str = ""  # why the deck could not be judged
    baseline: str = ""  # agrees, differs or recorded
    seconds: float = 0.0

    @property
    def unjudged(self) -> bool:
        return not (self.fault or self.checks or self.baseline)

    @property
    def failures(self) -> list[str]:
        """Empty if the deck passes."""
        if self.unjudged:
            return ["it has no CHECK and no baseline"]
        found = [f"{check.location}: {check.text}" for check in self.checks if not check.passed]
        found += ["its results differ from its baseline"] * (self.baseline == "differs")
        return [self.fault] * bool(self.fault) + found

    @property
    def summary(self) -> str:
        if self.fault or self.unjudged:
            return self.failures[0]
        held = sum(check.passed for check in self.checks)
        parts = [f"{held} of {len(self.checks)} checks hold"] * bool(self.checks)
        return ", ".join(parts + [f"baseline {self.baseline}"] * bool(self.baseline))
