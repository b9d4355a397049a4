"""Plates and shells for the property suite."""

from tests.elements.cases import Case

_DEGREES = {"triangle3": 1, "quad4": 1, "triangle6": 2, "quad8": 2, "quad9": 2, "quad16": 3}


def _case(kind, cell):
    group = f"EGROUP 1 {kind}\nTHICKNESS 1 0.03"
    return Case(f"{kind} {cell}", cell, group, 6, _DEGREES[cell], 0.03, bends=True)


CASES = [
    *(_case("SHELL", cell) for cell in _DEGREES),
    *(_case("PLATE", cell) for cell in ("triangle3", "quad4")),
    _case("SHELL INCOMPATIBLE=NO", "quad4"),
]
