"""Shift-invert Lanczos on several vectors at once (Grimes, Lewis and Simon, 1994).

A solve is bound by reading the factors, so eight right-hand sides cost little more than one. This
takes only the easy, large problems: with no restarts and no cure for a breakdown, it gives up.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

WIDTH = 8
RESIDUAL = 1e-9  # of K^-1 M x - x / lambda, against x / lambda
MOST_FLOATS = 1 << 27  # of the basis


def block_modes(
    solve: Callable[[np.ndarray], np.ndarray], mass: sparse.sparray, count: int
) -> np.ndarray | None:
    """(unknown, count) vectors of the lowest modes, given K^-1; None if they are not found."""
    massive = np.flatnonzero(mass.diagonal() > 0)
    spread = sparse.csr_array(mass)[:, massive]
    inner = spread[massive]
    room = min(6 * count + 20 * WIDTH, len(massive) // 2, MOST_FLOATS // len(massive))
    if room < 4 * count + 10 * WIDTH:
        return None
    start = np.random.default_rng(0).standard_normal((len(massive), WIDTH))
    try:
        flexibilities, vectors = _iterate(
            lambda block: solve(spread @ block)[massive], inner, start, count, room
        )
    except np.linalg.LinAlgError:
        return None
    # One more solve gives the unknowns without mass, and shows the true residual.
    whole = solve(spread @ vectors) / flexibilities
    residual = whole[massive] - vectors
    squares = np.einsum("ij,ij->j", residual, inner @ residual)
    return whole if squares.max() < (10 * RESIDUAL) ** 2 else None


def _iterate(
    operator: Callable[[np.ndarray], np.ndarray],
    mass: sparse.sparray,
    block: np.ndarray,
    count: int,
    room: int,
) -> tuple[np.ndarray, np.ndarray]:
    """The largest eigenpairs of an operator that is symmetric in the inner product of M."""
    basis, projected = np.empty((room, len(block))), np.zeros((room, room))
    block, _ = _normalised(block, mass)
    for end in range(WIDTH, room + 1, WIDTH):
        basis[end - WIDTH : end] = block.T
        known, block = basis[:end], operator(block)
        for _ in range(2):  # twice is enough to stay orthogonal
            overlaps = known @ (mass @ block)
            projected[:end, end - WIDTH : end] += overlaps
            block -= known.T @ overlaps
        block, coupling = _normalised(block, mass)
        if end >= 2 * count:
            values, mixes = np.linalg.eigh(projected[:end, :end], "U")
            values, mixes = values[-count:], mixes[:, -count:]
            if (np.linalg.norm(coupling @ mixes[-WIDTH:], axis=0) < RESIDUAL * values).all():
                return values, known.T @ mixes
    raise np.linalg.LinAlgError("no convergence")


def _normalised(block: np.ndarray, mass: sparse.sparray) -> tuple[np.ndarray, np.ndarray]:
    """Q and R with Q R = block and Q'MQ = 1, by Cholesky factors, twice."""
    triangle = np.eye(WIDTH)
    for _ in range(2):
        factor = np.linalg.cholesky(block.T @ (mass @ block)).T
        block, triangle = block @ np.linalg.inv(factor), factor @ triangle
    return block, triangle
