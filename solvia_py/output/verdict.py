"""The outcome of one CHECK."""

from typing import NamedTuple


class Verdict(NamedTuple):
    location: str
    quantity: str
    expected: float | str
    obtained: float | str | None  # None if the CHECK found no single cell
    allowed: float  # the largest difference that passes
    vendor: str | None  # as typed, so that its digits show its precision
    source: str
    passed: bool
    text: str
