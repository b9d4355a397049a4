"""Loads along a beam, in its own axes. Each kind answers the same two questions."""

from collections.abc import Callable

import numpy as np

from solvia_py.elements.beam.member import Member, along
from solvia_py.elements.quadrature import gauss_between
from solvia_py.elements.rigid import apply

Field = Callable[[np.ndarray], np.ndarray]  # (element, point) distances to (element, point, 6)


class SpanLoad:
    """No load at all; `breaks` are where the section forces of a load are not smooth."""

    def __init__(self, member: Member) -> None:
        self.member = member
        self.breaks = np.zeros((len(member.length), 0))

    def nodal_forces(self) -> np.ndarray:
        """(element, 12): the fixed-end forces reversed, by reciprocity."""
        return np.zeros((len(self.breaks), 12))

    def beyond(self, x: np.ndarray) -> np.ndarray:
        """The resultant about x of the part of the load beyond x."""
        return np.zeros((*x.shape, 6))

    def free_strain(self, x: np.ndarray) -> np.ndarray:
        return np.zeros((*x.shape, 6))


class Spread(SpanLoad):
    def __init__(self, member: Member, extent: np.ndarray, intensity: Field) -> None:
        super().__init__(member)
        self.breaks, self.intensity = extent, intensity

    def nodal_forces(self) -> np.ndarray:
        x, weights = self.member.quadrature(self.breaks[:, :1], self.breaks[:, 1:])
        return np.einsum("ep,epij,epi->ej", weights, self.member.shapes(x), self.intensity(x))

    def beyond(self, x: np.ndarray) -> np.ndarray:
        start, end = self.breaks[:, :1], self.breaks[:, 1:]
        points, weights = gauss_between(np.clip(x, start, end), end + 0 * x, 3)
        values = self.intensity(points.reshape(len(x), -1)).reshape(*points.shape, 6)
        return _carried(weights[..., None] * values, points - x[..., None]).sum(axis=2)


class Point(SpanLoad):
    def __init__(self, member: Member, position: np.ndarray, values: np.ndarray) -> None:
        super().__init__(member)
        self.breaks, self.values = position[:, None], values

    def nodal_forces(self) -> np.ndarray:
        return np.einsum("eij,ei->ej", self.member.shapes(self.breaks)[:, 0], self.values)

    def beyond(self, x: np.ndarray) -> np.ndarray:
        # A station under the load shows the side towards end 1. A load on an end is outside.
        counted = (self.breaks >= x - 1e-9 * self.member.length) & (self.breaks > 0)
        return _carried(self.values[:, None] * counted[..., None], self.breaks - x)


class Strain(SpanLoad):
    """Strains and curvatures that the flexible part would take if it were free."""

    def __init__(self, member: Member, field: Field) -> None:
        super().__init__(member)
        self.field = field

    def free_strain(self, x: np.ndarray) -> np.ndarray:
        return self.field(x)

    def nodal_forces(self) -> np.ndarray:
        member = self.member
        x, weights = (each[:, 0] for each in gauss_between(member.start, member.end, 2))
        growth = np.einsum("ep,epi->ei", weights, apply(along(member.end - x), self.field(x)))
        return apply(member.end_forces.mT, growth)


def _carried(forces: np.ndarray, arm: np.ndarray) -> np.ndarray:
    """Forces and moments that act `arm` further along r, as seen from here."""
    carried = forces * np.ones_like(arm)[..., None]
    carried[..., 4] -= arm * carried[..., 2]
    carried[..., 5] += arm * carried[..., 1]
    return carried
