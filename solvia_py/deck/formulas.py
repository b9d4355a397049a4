"""Numbers, $parameters and arithmetic. A deck is data: nothing here runs Python from it."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from lark import UnexpectedInput
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive

from solvia_py.deck.grammar import parser
from solvia_py.diagnostics import InputError, listing

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([ED][-+]?[0-9]+)?", re.IGNORECASE)
_FORTRAN_NUMBER = re.compile(r"([-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+))([-+][0-9]+)")
_FORMULA = re.compile(r".*[$(]|[-+.0-9].*[*^]")

# Angles are in degrees, as everywhere in a deck.
_FUNCTIONS: dict[str, tuple[int, Callable[..., Any]]] = {
    "SQRT": (1, np.sqrt),
    "ABS": (1, np.abs),
    "EXP": (1, np.exp),
    "LOG": (1, np.log),
    "SIN": (1, lambda angle: np.sin(np.radians(angle))),
    "COS": (1, lambda angle: np.cos(np.radians(angle))),
    "TAN": (1, lambda angle: np.tan(np.radians(angle))),
    "ASIN": (1, lambda ratio: np.degrees(np.arcsin(ratio))),
    "ACOS": (1, lambda ratio: np.degrees(np.arccos(ratio))),
    "ATAN": (1, lambda ratio: np.degrees(np.arctan(ratio))),
    "ATAN2": (2, lambda y, x: np.degrees(np.arctan2(y, x))),
    "MIN": (2, np.minimum),
    "MAX": (2, np.maximum),
}


def plain_number(text: str) -> float | None:
    """The value of 10E3, 1.D3 or Fortran's 1.5-3; None for anything that is not a number."""
    if _NUMBER.fullmatch(text):
        value = float(text.upper().replace("D", "E"))
    elif parts := _FORTRAN_NUMBER.fullmatch(text):
        value = float("E".join(parts.groups()))
    else:
        return None
    if not math.isfinite(value):
        raise InputError(f"{text} is too large a number")
    return value


def is_formula(text: str) -> bool:
    return bool(_FORMULA.match(text))


class Parameters:
    """The $parameters of a deck. Values given with -D win over those of PARAMETER."""

    def __init__(self, values: Mapping[str, float | str] | None = None) -> None:
        self.values = dict(values or {})
        self.overridden: set[str] = set()
        self.mentioned: set[str] = set()

    def override(self, name: str, text: str) -> None:
        name = "$" + name.upper().removeprefix("$")
        self.values[name] = self.value_of(text)
        self.overridden.add(name)

    def define(self, name: str, value: float | str) -> None:
        self.mentioned.add(name)
        if name not in self.overridden:
            self.values[name] = value

    def value_of(self, text: str) -> float | str:
        """The number that a field stands for, or the word that it is."""
        if text.upper() in self.values:
            return self.look_up(text.upper())
        if is_formula(text):
            return float(self.evaluate(text))
        number = plain_number(text)
        return text if number is None else number

    def look_up(self, name: str) -> float | str:
        if name not in self.values:
            raise InputError(f"{name} is not defined; put PARAMETER {name}=... before its use")
        self.mentioned.add(name)
        return self.values[name]

    def evaluate(self, formula: str, variables: Mapping[str, Any] | None = None) -> Any:
        """The value of a formula; an array if `variables` (such as X, Y, Z) are arrays."""
        try:
            tree = parser("formula").parse(formula.upper())
            with np.errstate(all="raise", under="ignore"):
                value = _Evaluator(self, {"PI": math.pi, **(variables or {})}).transform(tree)
        except UnexpectedInput:
            raise InputError(
                f"cannot read the formula {formula}; one with blanks or '/' goes in brackets"
            ) from None
        except (VisitError, FloatingPointError) as error:
            cause = getattr(error, "orig_exc", error)
            if isinstance(cause, FloatingPointError):
                raise InputError(f"{formula} has no finite value") from None
            raise cause from None
        return value


class _Evaluator(Transformer_NonRecursive):
    def __init__(self, parameters: Parameters, variables: Mapping[str, Any]) -> None:
        super().__init__()
        self.parameters, self.variables = parameters, variables

    def __default__(self, data: str, children: list[Any], meta: Any) -> Any:
        # The grammar names each operator after the NumPy function that computes it.
        return getattr(np, data)(*children)

    def number(self, children: list[str]) -> float | None:
        return plain_number(children[0])

    def name(self, children: list[str]) -> Any:
        name = str(children[0])
        if name in self.variables:
            return self.variables[name]
        if not name.startswith("$"):
            raise InputError(f"{name} is not known in this formula; did you mean ${name}?")
        value = self.parameters.look_up(name)
        if isinstance(value, str):
            raise InputError(f"{name} is '{value}', not a number")
        return value

    def call(self, children: list[Any]) -> Any:
        name, *arguments = children
        if name not in _FUNCTIONS:
            raise InputError(f"unknown function {name}; use {listing(_FUNCTIONS, 20, 'or')}")
        count, function = _FUNCTIONS[name]
        if len(arguments) != count:
            raise InputError(f"{name} takes {count} value{'s' * (count > 1)}")
        return function(*arguments)
