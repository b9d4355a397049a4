"""Small rigid motions, and turning six-component vectors between axes."""

import numpy as np


def rigid_arm(arm: np.ndarray) -> np.ndarray:
    """(..., 6, 6): the motion at the tip of an arm from that of its root, u + rotation x arm.

    Its transpose carries a force and a moment from the tip to the root.
    """
    matrix = np.tile(np.eye(6), (*arm.shape[:-1], 1, 1))
    x, y, z = np.moveaxis(arm, -1, 0)
    matrix[..., 0, 4], matrix[..., 0, 5] = z, -y
    matrix[..., 1, 5], matrix[..., 1, 3] = x, -z
    matrix[..., 2, 3], matrix[..., 2, 4] = y, -x
    return matrix


def block_diagonal(*blocks: np.ndarray) -> np.ndarray:
    """(..., n, n) from square blocks of one size."""
    size = blocks[0].shape[-1]
    matrix = np.zeros((*blocks[0].shape[:-2], size * len(blocks), size * len(blocks)))
    for index, block in enumerate(blocks):
        span = slice(index * size, (index + 1) * size)
        matrix[..., span, span] = block
    return matrix


def turned(axes: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """The components along `axes` (rows) of (..., 6) forces and moments, or motions."""
    triples = vectors.reshape(*vectors.shape[:-1], 2, 3)
    product = triples @ axes.mT
    return product.reshape(*product.shape[:-2], 6)


def apply(matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Matrix times vector, with all leading axes broadcast."""
    return (matrix @ vectors[..., None])[..., 0]
