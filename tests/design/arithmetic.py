"""A calculation sheet must say what was calculated."""

import math

from pytest import approx

NAMES = {"sqrt": math.sqrt, "pi": math.pi, "min": min, "max": max, "abs": abs}


def redo(sheet):
    """Work out each line from its printed numbers."""
    for step, numbers in sheet.lines():
        if numbers and math.isfinite(step.value):
            redone = eval(numbers.replace("^", "**"), dict(NAMES))
            assert redone == approx(step.value, rel=3e-4, abs=1e-4), (step, numbers)
