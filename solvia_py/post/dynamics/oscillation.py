"""Steady harmonic motion: its instants, and the peak of any result over a cycle."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.post.responses import Peak, Quantity, Response, State, Superposition, Term, weighted
from solvia_py.post.session import Session

_DERIVATIVES = {"nodes/VELOCITY": 1, "nodes/ACCELERATION": 2}
_SAMPLES = 120  # of a cycle: the peak of a sine is missed by at most 0.04%


class Phasor(State):
    """A weighted sum of steps times exp(i omega t), at the instant when omega t is `degrees`."""

    def __init__(
        self, source: Superposition, weights: np.ndarray, omega: float, degrees: float = 0
    ) -> None:
        self._turn = np.exp(1j * np.radians(degrees)).round(15)
        super().__init__(weighted(source.terms, weights * self._turn))
        self._source, self._weights, self.omega = source, weights, omega

    def at(self, degrees: float) -> "Phasor":
        return Phasor(self._source, self._weights, self.omega, degrees)

    def amplitudes(self, path: str, *index: Any) -> np.ndarray:
        """Complex, and the same at every instant."""
        order = _DERIVATIVES.get(path, 0)
        steps = self._source.read("nodes/DISPLACEMENT" if order else path, *index)
        return np.tensordot((1j * self.omega) ** order * self._weights, steps, 1)

    def read(self, path: str, *index: Any) -> np.ndarray:
        return (self._turn * self.amplitudes(path, *index)).real


class Amplitude(NamedTuple):
    """The largest size that each result reaches in a cycle. A time average keeps its sign."""

    motion: Phasor

    def evaluate(self, quantity: Quantity) -> np.ndarray:
        start, eighth, quarter = (quantity(self.motion.at(degrees)) for degrees in (0, 45, 90))
        if start.any() and np.array_equal(start, eighth) and np.array_equal(start, quarter):
            return start
        # The square of a linear result, or of von Mises stress, is mean + a cos 2x + b sin 2x.
        mean, a = (start**2 + quarter**2) / 2, (start**2 - quarter**2) / 2
        b = eighth**2 - mean
        squares, irregular = mean + np.hypot(a, b), np.zeros(start.shape, bool)
        for degrees in (200, 290):
            twice = np.radians(2 * degrees)
            fitted = mean + a * np.cos(twice) + b * np.sin(twice)
            misfit = np.abs(quantity(self.motion.at(degrees)) ** 2 - fitted)
            irregular |= misfit > 1e-8 * squares + 1e-26 * squares.max()
        if not irregular.any():
            return np.sqrt(squares)
        sampled = np.zeros(start.shape)
        for degrees in np.arange(_SAMPLES) * 360 / _SAMPLES:
            sampled = np.maximum(sampled, np.abs(quantity(self.motion.at(degrees))))
        return np.where(irregular, sampled, np.sqrt(squares))

    def phase(self, quantity: Quantity) -> np.ndarray:
        """Degrees by which a linear result leads; NaN for any other, and for zero."""
        real, imaginary, *opposite = (quantity(self.motion.at(d)) for d in (0, -90, 180, 90))
        misfit = np.hypot(real + opposite[0], imaginary + opposite[1])
        linear = misfit < 1e-6 * np.hypot(real, imaginary)
        return np.where(linear, np.degrees(np.arctan2(imaginary + 0.0, real)), np.nan)


def stored_motions(session: Session) -> dict[float, Phasor]:
    """Those of COMPLEX-HARMONIC, by frequency."""
    steps = [
        (float(hertz), Term(series, step))
        for series in session.series("harmonic")
        for step, hertz in enumerate(series.times)
    ]
    if len(dict(steps)) < len(steps):
        raise InputError("two runs have results at one frequency; use DATABASE CREATE")
    return {
        hertz: Phasor(Superposition([term]), np.ones(1), 2 * np.pi * hertz) for hertz, term in steps
    }


def _seen_as(form: Callable[[Phasor], Response]) -> Callable[[Session], dict[float, Response]]:
    return lambda session: {hertz: form(each) for hertz, each in stored_motions(session).items()}


HARMONIC_TYPES = {
    "AMPLITUDE": _seen_as(lambda motion: Peak(Amplitude(motion), motion.at(1))),
    "REAL": _seen_as(lambda motion: motion),
    "IMAGINARY": _seen_as(lambda motion: motion.at(-90)),
}
