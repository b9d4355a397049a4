"""The strains of a surface that has a displacement u and a rotation vector q at each point.

With tangents a1, a2 and the normal n, and commas for derivatives:

    membrane   sym(a_i . u,j)               shear      n . u,i + q . (n x a_i)
    bending    sym((n x a_i) . q,j)         drilling   (a2 . u,1 - a1 . u,2) / 2 - q . n

No derivative of the normal appears, so rigid motion strains nothing on any geometry, and elements
may meet at any angle. With the drilling strain held to zero this is the Sanders-Koiter theory.
"""

from typing import NamedTuple

import numpy as np

MEMBRANE, BENDING, SHEAR, DRILLING = slice(0, 3), slice(3, 6), slice(6, 8), 8
_A1, _A2, _N, _B1, _B2 = range(5)  # the vectors; _B is n x a
_U, _Q = range(2)
_VALUE, _BY1, _BY2 = range(3)
# For each strain: factor, vector, field, derivative.
_TERMS: tuple[list[tuple[float, int, int, int]], ...] = (
    [(1, _A1, _U, _BY1)],
    [(1, _A2, _U, _BY2)],
    [(1, _A1, _U, _BY2), (1, _A2, _U, _BY1)],
    [(1, _B1, _Q, _BY1)],
    [(1, _B2, _Q, _BY2)],
    [(1, _B1, _Q, _BY2), (1, _B2, _Q, _BY1)],
    [(1, _N, _U, _BY1), (1, _B1, _Q, _VALUE)],
    [(1, _N, _U, _BY2), (1, _B2, _Q, _VALUE)],
    [(0.5, _A2, _U, _BY1), (-0.5, _A1, _U, _BY2), (-1, _N, _Q, _VALUE)],
)


def _table() -> np.ndarray:
    """(vector, component, strain, direction, derivative)."""
    table = np.zeros((5, 3, len(_TERMS), 2, 3, 3))
    for strain, terms in enumerate(_TERMS):
        for factor, vector, field, derivative in terms:
            table[vector, :, strain, field, :, derivative] = factor * np.eye(3)
    return table.reshape(5, 3, len(_TERMS), 6, 3)


_TABLE = _table()


class Strains(NamedTuple):
    """(element, point, strain, unknown) matrices at the integration points, in r, s, t."""

    nodal: np.ndarray
    inner: np.ndarray | None  # of modes that belong to one element alone


def strain_rows(
    tangents: np.ndarray,
    normal: np.ndarray,
    values: np.ndarray,
    gradients: np.ndarray,
    strains: slice = slice(None),
) -> np.ndarray:
    """(element, point, strain, node, direction) for shape functions and their derivatives.

    Unit tangents with derivatives by length give physical strains; the natural tangents with
    natural derivatives give covariant ones.
    """
    normal = normal[..., None, :]
    vectors = np.concatenate([tangents, normal, np.cross(normal, tangents)], axis=-2)
    factors = vectors.reshape(-1, 15) @ _TABLE[:, :, strains].reshape(15, -1)
    values = np.broadcast_to(values[..., None, :], gradients[..., :1, :].shape)
    rows = factors.reshape(*vectors.shape[:-2], -1, 3) @ np.concatenate([values, gradients], -2)
    return np.ascontiguousarray(rows.reshape(*rows.shape[:-2], -1, 6, rows.shape[-1]).mT)


def by_unknown(rows: np.ndarray) -> np.ndarray:
    """Joins the last two axes, of nodes and directions."""
    return rows.reshape(*rows.shape[:-2], -1)
