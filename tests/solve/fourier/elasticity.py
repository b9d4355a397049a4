"""Buckling of a simply supported cylinder by three-dimensional elasticity, with no elements.

The mode is exact along the axis and round it, and a polynomial through the wall.
"""

import numpy as np
from scipy import linalg


def buckling_factor(radius, wall, length, modulus, poisson, n, *, pressure=0.0, thrust=0.0):
    """On a following outer pressure, or on an axial force per radian; the least of all lengths."""
    x, weights = np.polynomial.legendre.leggauss(8)
    inner, outer = radius - wall / 2, radius + wall / 2
    r, powers = (radius + wall / 2 * x)[:, None], np.arange(5)
    shapes, slopes = x[:, None] ** powers, powers * x[:, None] ** (powers - 1.0) * 2 / wall
    u, v, w = (np.kron(each, shapes) for each in np.eye(3))  # radial, hoop and axial
    du, dv, dw = (np.kron(each, slopes) for each in np.eye(3))
    shear = modulus / (2 + 2 * poisson)
    lame = -pressure * outer**2 / (outer**2 - inner**2)
    stresses = lame * (1 - (inner / r) ** 2), lame * (1 + (inner / r) ** 2), -thrust / radius / wall

    def square(field, factor):
        return field.T @ (field * factor * r * weights[:, None] * wall / 2)

    factors = []
    for k in np.pi / length * np.arange(1, 20):
        rates = [
            (du, dv, dw),
            (-(n * u + v) / r, (n * v + u) / r, -n * w / r),
            (k * u, k * v, -k * w),
        ]
        elastic = square(
            sum(rates[i][i] for i in range(3)), 2 * shear * poisson / (1 - 2 * poisson)
        )
        elastic += sum(square(rates[i][j] + rates[j][i], shear / 2) for i, j in np.ndindex(3, 3))
        stressing = sum(square(rates[i][j], stresses[i]) for i, j in np.ndindex(3, 3))
        a, b, c = np.kron(np.eye(3), np.ones(5))
        mixed = np.outer(a, n * b - k * outer * c)
        stressing += pressure * (np.outer(a, a) + np.outer(b, b) + mixed + mixed.T)
        factors.append(1 / linalg.eigvalsh(-stressing, elastic)[-1])
    return min(factors)
