"""Positive nodal masses that keep an element's mass and its centre."""

import numpy as np

_LEAST_SHARE = 0.1  # of a node's mass, that the correction of the centre must leave


def scaled_diagonal(consistent: np.ndarray, xyz: np.ndarray) -> np.ndarray:
    """(element, node) from (element, node, node), for cells whose row sums may be negative.

    The masses follow the diagonal (Hinton, Rock and Zienkiewicz, 1976), and are then tilted by a
    linear factor that puts their centre right, or a distorted element would spin as it fell.
    """
    sums, diagonal = consistent.sum(axis=2), np.einsum("eii->ei", consistent)
    shares = diagonal / diagonal.sum(axis=1, keepdims=True)
    arms = xyz - shares[:, None] @ xyz
    masses = shares * sums.sum(axis=1, keepdims=True)
    spread = np.linalg.pinv((masses[..., None] * arms).mT @ arms, hermitian=True, rtol=1e-12)
    tilt = (sums[:, None] @ arms @ spread @ arms.mT)[:, 0]
    return masses * (1 + tilt / np.maximum(1, tilt.min(axis=1, keepdims=True) / (_LEAST_SHARE - 1)))
