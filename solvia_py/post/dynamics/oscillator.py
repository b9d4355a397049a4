"""The peak response of an oscillator to a base acceleration that is linear between samples."""

import numpy as np
from scipy.signal import lfilter

SAMPLES_IN_A_PERIOD = 100  # a peak between them is missed by at most 0.05%


def peak_response(base: np.ndarray, step: float, omega: float, ratio: float) -> np.ndarray:
    """The largest relative displacement, relative velocity and absolute acceleration, from rest.

    With the root s of the free motion, z' = s z - base gives u = Im z / Im s. Over a step in which
    the base is linear, that equation is integrated exactly.
    """
    pieces = int(np.ceil(SAMPLES_IN_A_PERIOD * min(omega * step / (2 * np.pi), 1)))
    base = np.interp(np.arange((len(base) - 1) * pieces + 1) / pieces, np.arange(len(base)), base)
    step /= pieces
    root = omega * (-ratio + 1j * np.sqrt(1 - ratio**2))
    growth = np.expm1(root * step)
    new = (growth / (root * step) - 1) / root
    old = growth / root - new
    z, _ = lfilter([-new, -old], [1, -1 - growth], base, zi=[new * base[0]])
    return np.array([np.abs((root**n * z).imag).max() for n in range(3)]) / root.imag
