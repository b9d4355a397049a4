"""Numbers as they are written on pictures."""

from collections.abc import Iterable

import numpy as np


def numbers(values: Iterable[float], digits: int = 4) -> list[str]:
    """With one power of ten, a multiple of three, and with digits enough to tell them apart."""
    array = np.array(list(values), float)
    largest = np.abs(array).max(initial=0)
    if not 0 < largest < np.inf:
        return [f"{value + 0:g}" for value in array]
    power = 0 if 1e-3 <= largest < 1e5 else 3 * int(np.floor(np.log10(largest) / 3))
    array = np.where(np.abs(array) > 1e-12 * largest, array, 0) / 10.0**power
    for kept in range(digits, 13):
        texts = [np.format_float_positional(v, kept, fractional=False, trim="-") for v in array]
        if len(set(texts)) == len(set(array)):
            break
    suffix = f"e{power}" if power else ""
    return [(text + suffix * (text != "0")).replace("-", "\N{MINUS SIGN}") for text in texts]


def number(value: float, digits: int = 4) -> str:
    return numbers([value], digits)[0]
