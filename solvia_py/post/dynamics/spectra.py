"""Design spectra, and the rules that estimate a peak from the peaks of the modes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.post.responses import Quantity, Superposition, Term

SLACK = 1e-9  # a value this near the edge of a table is on it
CLOSE = 1.1  # the ratio of frequencies up to which two modes are closely spaced


class Spectrum(NamedTuple):
    by_period: bool
    logarithmic: bool
    abscissas: np.ndarray  # increasing
    dampings: np.ndarray  # increasing fractions of critical
    accelerations: np.ndarray  # (abscissa, damping)

    def abscissa(self, omega: np.ndarray) -> np.ndarray:
        return 2 * np.pi / omega if self.by_period else omega / (2 * np.pi)

    def at(self, omega: np.ndarray, damping: np.ndarray) -> np.ndarray:
        """Along each curve as `logarithmic` says, then linearly between the curves."""
        wanted, known, curves = self.abscissa(omega), self.abscissas, self.accelerations.T
        if self.logarithmic:
            wanted, known, curves = np.log(wanted), np.log(known), np.log(curves)
        values = np.array([np.interp(wanted, known, curve) for curve in curves])
        shares = np.array([np.interp(damping, self.dampings, one) for one in np.eye(len(curves))])
        return (shares * (np.exp(values) if self.logarithmic else values)).sum(axis=0)


def outside(values: np.ndarray, table: np.ndarray) -> np.ndarray:
    return (values < table[0] * (1 - SLACK)) | (values > table[-1] * (1 + SLACK))


def cqc_correlation(omega: np.ndarray, damping: np.ndarray) -> np.ndarray:
    """Der Kiureghian's coefficients for white noise. Modes of one frequency move as one."""
    ratio, own, other = omega / omega[:, None], damping[:, None], damping
    above = 8 * np.sqrt(own * other) * (own + ratio * other) * ratio**1.5
    below = (
        (1 - ratio**2) ** 2
        + 4 * own * other * ratio * (1 + ratio**2)
        + 4 * (own**2 + other**2) * ratio**2
    )
    return np.divide(above, below, out=np.ones_like(below), where=below > SLACK**2)


def double_sum_correlation(omega: np.ndarray, damping: np.ndarray, duration: float) -> np.ndarray:
    """Rosenblueth's coefficients: a short record widens each mode's band, as damping does."""
    damped, band = omega * np.sqrt(1 - damping**2), damping * omega + 2 / duration
    return 1 / (1 + ((damped - damped[:, None]) / (band + band[:, None])) ** 2)


def closely_spaced(omega: np.ndarray) -> np.ndarray:
    return np.maximum.outer(omega, omega) <= CLOSE * np.minimum.outer(omega, omega)


def uncorrelated(peaks: np.ndarray, correlation: np.ndarray) -> np.ndarray:
    """(sum, mode) weights of sums of modes whose SRSS is sqrt(r' correlation r).

    Signs then count before a result is formed, which von Mises stress needs: it has none after.
    """
    values, vectors = np.linalg.eigh(correlation)
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T * peaks


class QuadraticSum(NamedTuple):
    """sqrt(|r|' coupling |r|), where r holds the result of each weighted sum of modes."""

    modes: Sequence[Term]
    weights: np.ndarray  # (sum, mode)
    coupling: np.ndarray  # (sum, sum)

    def evaluate(self, quantity: Quantity) -> np.ndarray:
        modes = Superposition(self.modes)
        # A mode swings both ways, and a principal stress differs between the two.
        sizes = np.array(
            [
                np.maximum(np.abs(quantity(modes.state(row))), np.abs(quantity(modes.state(-row))))
                for row in self.weights
            ]
        )
        return np.sqrt((sizes * np.tensordot(self.coupling, sizes, 1)).sum(axis=0))
