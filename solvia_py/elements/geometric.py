"""Geometric stiffness that several families share: of a string, a rigid arm, a spinning body."""

import numpy as np


def cross_matrix(vectors: np.ndarray) -> np.ndarray:
    """(..., 3, 3) X with X b = vector x b."""
    return np.cross(np.eye(3), vectors[..., None, :])


def string_stiffness(span: np.ndarray, tension: np.ndarray) -> np.ndarray:
    """(element, 6, 6) on the translations of both ends: tension / length, across the span."""
    length = np.linalg.norm(span, axis=1)[:, None, None]
    across = np.eye(3) - span[:, :, None] * span[:, None, :] / length**2
    return np.kron([[1, -1], [-1, 1]], tension[:, None, None] / length * across)


def arm_stiffness(arm: np.ndarray, pull: np.ndarray, twisting: bool) -> np.ndarray:
    """(..., 3, 3) on the rotation p of a rigid arm, with the force `pull` on its tip.

    To second order the tip moves by a further p x (p x arm) / 2. Without `twisting`, only the
    force along the arm counts, as it does in the beams around it.
    """
    if not twisting:
        square = (arm**2).sum(axis=-1, keepdims=True)
        pull = arm * (arm * pull).sum(axis=-1, keepdims=True) / np.where(square > 0, square, 1)
    outer = pull[..., :, None] * arm[..., None, :]
    return np.einsum("...ii->...", outer)[..., None, None] * np.eye(3) - (outer + outer.mT) / 2


def spin_stiffness(spin: np.ndarray, inertia: np.ndarray) -> np.ndarray:
    """(..., 6, 6) of a body with this (..., 6, 6) mass about its centre, carried round at `spin`.

    It is the second derivative of the centrifugal potential: moving outward adds to the force,
    and a body turns so as to spin about the axis of its greatest inertia.
    """
    turn, rotary = cross_matrix(spin), inertia[..., 3:, 3:]
    matrix = np.zeros(np.broadcast_shapes(inertia.shape, (*spin.shape[:-1], 6, 6)))
    matrix[..., :3, :3] = -turn.mT @ inertia[..., :3, :3] @ turn
    momentum = (rotary @ spin[..., None])[..., 0]
    matrix[..., 3:, 3:] = arm_stiffness(spin, momentum, True) - turn.mT @ rotary @ turn
    return matrix
